"""From a row's located record to its client."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from geodata.files.columns import Record
from geodata.inputs.clients import Client, Site
from geodata.inputs.locating import state_in
from geodata.inputs.orders import windows
from geodata.inputs.orders.measures import pickup_of
from geodata.inputs.orders.options import OrderOptions

_OF_A_SITE = ("name", "lat", "lon", "phone", "note", "weekdays", "late_price")
_OF_AN_ORDER = (
    *("priority", "skills", "probability", "invoices", "may_split", "least_part"),
    *("carrier_price", "vehicle", "sequence", "position", "group", "goods"),
)
_MINUTES = {
    "service_minutes": "service_s",
    "visit_minutes": "visit_s",
    "max_late_minutes": "max_late_s",
}


def build_client(record: Record, options: OrderOptions, known: Client | None = None) -> Client:
    """What the record leaves unsaid is as `known`, or else as the settings' defaults have it."""
    measures, defaults = options.measures, options.defaults if known is None else {}
    nothing = (0.0,) * len(measures)
    client = known or Client(id=record["id"], name=_name(record), lat=0, lon=0, demand=nothing)
    amounts = record["amounts"]
    is_collection = record.get("action") == "pickup" and "pickup_site" not in record
    if is_collection and not any(amounts.get(pickup_of(measure)) for measure in measures):
        amounts = dict.fromkeys(measures, 0.0) | {
            pickup_of(measure): amounts[measure] for measure in measures if measure in amounts
        }
    demand = tuple(amounts.get(m, old) for m, old in zip(measures, client.demand, strict=True))
    handed = zip(measures, client.pickup or nothing, strict=True)
    pickup = tuple(amounts.get(pickup_of(measure), old) for measure, old in handed)
    site = client.pickup_site
    if other := record.get("pickup_site"):
        new = Site(id=f"{client.id} pickup", name=_name(other) or client.name, lat=0, lon=0)
        site = replace(site or new, **_site(other, {} if site else options.defaults, site or new))
        demand, pickup = (demand, pickup) if any(demand) else (pickup, nothing)
    given = {**defaults, **record}
    return replace(
        client,
        **_site(record, defaults, client),
        **{name: given[name] for name in _OF_AN_ORDER if name in given},
        demand=demand,
        pickup=pickup if any(pickup) else (),
        pickup_site=site,
        release_s=record.get("release_time", client.release_s),
        extra=client.extra | record.get("extra", {}),
    )


def _name(record: Record) -> str:
    """A row with no name is better known by its town than by its number."""
    is_numbered = record.get("is_numbered", "id" not in record)
    return str(
        record.get("key_name") or (is_numbered and record.get("found")) or record.get("id", "")
    )


def _site(record: Record, defaults: Mapping[str, Any], known: Site) -> Record:
    has_hours = not record.keys().isdisjoint(windows.FIRST)
    given = {name: value for name, value in defaults.items() if name != "window" or not has_hours}
    given |= record
    site = {name: given[name] for name in _OF_A_SITE if name in given}
    site |= {field: round(60 * given[name]) for name, field in _MINUTES.items() if name in given}
    if "lat" in record:
        site["located_by"] = record.get("located_by", "coordinates")
    if address := record.get("line"):
        site["address"] = address
    if state := state_in(record):
        site["state"] = state
    return site | windows.hours_in(given, known)

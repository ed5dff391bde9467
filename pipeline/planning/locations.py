"""The case's depots and orders, as a plan lists them."""

from collections.abc import Sequence
from typing import Any

from geodata.inputs.clients import Site
from pipeline.planning.case import Case
from solvers.problem import DAY_S


def location_of(case: Case, index: int) -> dict[str, Any]:
    """The fields of a Location. The pickup of a pair is listed under its order's id."""
    place = case.places[index]
    fields: dict[str, Any] = {
        "id": place.id,
        "name": place.name,
        "lon": place.lon,
        "lat": place.lat,
        "zone": case.matrix.zones[index],
        "located_by": place.located_by,
        **{name: getattr(place, name) or None for name in ("address", "phone", "note")},
    }
    if isinstance(place, Site):
        order, is_pickup = case.client(index), place is not case.client(index)
        fields |= _hours(place) | {
            "id": order.id,
            "demand": by_measure(case, [0] * len(order.demand) if is_pickup else order.demand),
            "pickup": by_measure(case, order.demand if is_pickup else order.pickup),
            "priority": order.priority,
            "probability": order.probability,
            "invoices": order.invoices,
            "extra": order.extra,
        }
    return fields


def by_measure(case: Case, amounts: Sequence[float]) -> dict[str, float]:
    return {m: round(n, 9) for m, n in zip(case.settings.measures, amounts, strict=False)}


def _hours(site: Site) -> dict[str, Any]:
    windows = [(start or 0, DAY_S if end is None else end) for start, end in site.windows]
    return {
        "window_start_s": site.window_start_s,
        "window_end_s": site.window_end_s,
        "windows": windows if site.gaps else (),
        "open_days": site.weekdays or (),
    }

"""A day's orders, read from the files that its settings name."""

import hashlib
from collections import OrderedDict
from dataclasses import replace
from pathlib import Path
from threading import Lock

from geodata import language
from geodata.files.layers import files_of
from geodata.inputs.client_files import located_places, read_clients, read_ordered
from geodata.inputs.clients import Orders
from geodata.inputs.orders.options import OrderOptions
from geodata.inputs.orders.pins import read_pins
from geodata.language import tr
from pipeline.settings.config_file import locator_of
from pipeline.storage.store import digest_of
from pipeline.workspace.workspace import Day

PINS = "divisa.pins.json"

_MOST_REMEMBERED = 4
_remembered: OrderedDict[str, Orders] = OrderedDict()
_lock = Lock()


def read_orders(day: Day) -> Orders:
    """The orders as their files have them. Scenarios that would read them alike share a reading."""
    path, options, digest = (
        day.path(day.settings.clients.path),
        order_options(day),
        orders_digest(day),
    )
    streets = options.locator.osm_path and options.locator.osm_path.stat().st_mtime_ns
    key = repr((path, digest, options, streets, language.current()))
    with _lock:
        if key not in _remembered:
            _remembered[key] = replace(read_clients(path, options), digest=digest)
            if len(_remembered) > _MOST_REMEMBERED:
                _remembered.popitem(last=False)
        return _remembered[key]


def read_changes(day: Day, path: Path, known: Orders) -> Orders:
    """Those who ordered, by the morning's file."""
    return read_ordered(path, known, order_options(day))


def places_table(day: Day, suffix: str) -> bytes:
    """The day's places as a CSV or xlsx file, which `clients.places` can read back."""
    return located_places(day.path(day.settings.clients.path), order_options(day), suffix)


def order_files(day: Day) -> list[Path]:
    """Every file that the day's orders are read from."""
    return [file for source in _sources(day) for file in files_of(source)]


def orders_digest(day: Day) -> str:
    """What `Orders.digest` would be if they were read now."""
    digests = [digest_of(source) for source in _sources(day)]
    return hashlib.sha256("".join(digests).encode()).hexdigest() if digests[1:] else digests[0]


def doubts_about(day: Day, orders: Orders) -> list[str]:
    """Signs that a file which could be read is not the day's orders."""
    name, problems = day.path(day.settings.clients.path).name, []
    if orders_digest(day) != orders.digest:
        problems.append(
            tr("{file}: changed while it was being read. Plan again once it is whole.", file=name)
        )
    if len(orders.rejected) > len(orders.clients):
        problems.append(tr("{file}: most of its rows are bad, so none is planned.", file=name))
        problems += [row.reason for row in orders.rejected]
    return problems


def _sources(day: Day) -> list[Path]:
    clients = day.settings.clients
    named = dict.fromkeys(day.path(each.path) for each in (clients, *clients.places))
    return [*named, *filter(Path.exists, [day.folder / PINS])]


def order_options(day: Day) -> OrderOptions:
    settings, clients, key = day.settings, day.settings.clients, day.settings.clients.place_key
    return OrderOptions(
        measures=settings.measures,
        capacity={m: max(v.capacity[m] for v in settings.vehicles) for m in settings.measures},
        optional_measures=clients.optional_measures,
        layout=clients.layout,
        date=day.date,
        keep_going=clients.bad_rows == "leave_out",
        keep=clients.keep,
        defaults=clients.defaults,
        places=[(day.path(each.path), each.layout) for each in clients.places],
        place_key=(key.orders, key.places) if key else None,
        pins={label: (at.lat, at.lon) for label, at in read_pins(day.folder / PINS).pins.items()},
        locator=locator_of(settings, day.folder).near((d.lon, d.lat) for d in settings.depots),
    )

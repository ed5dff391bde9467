"""A day's places and zones."""

from functools import partial

from geodata.errors import InputError, suggest
from geodata.inputs.clients import Orders, Place
from geodata.inputs.zone_files import brazilian_states, read_zones
from geodata.inputs.zones import Zones
from geodata.language import tr
from pipeline.storage.store import Stored, fingerprint
from pipeline.workspace.day_orders import load_orders as load_orders
from pipeline.workspace.orders import doubts_about as doubts_about
from pipeline.workspace.road_inputs import load_audits, load_posts
from pipeline.workspace.workspace import Day


def places(day: Day, orders: Orders) -> list[Place]:
    """Depots, clients, then the pickups of pairs: the numbering of every matrix."""
    return [*day.depots, *orders.clients, *orders.pickup_sites]


def load_zones(day: Day) -> Stored[Zones]:
    zones = day.settings.zones
    if zones is None:
        return day.store.keep(Zones, None, Zones)
    if zones.source == "brazil":
        from geodata.geocoding.brazil import edition

        return day.store.keep(Zones, (edition(), zones), partial(brazilian_states, zones.layout))
    paths = [day.path(path) for path in zones.path]
    read = partial(read_zones, paths, zones.name, zones.layout, zones.admin_level)
    return day.store.keep(Zones, ([fingerprint(path) for path in paths], zones), read)


def check_zone_names(day: Day, zones: Zones) -> None:
    if problems := unknown_zones(day, zones):
        raise InputError(*problems)


def unknown_zones(day: Day, zones: Zones) -> list[str]:
    """Every zone that the settings or the posts name must exist."""
    problems = [
        f"vehicles[{number}].forbidden_zones: "
        + tr("there is no zone {name!r}. {hint}", name=name, hint=suggest(name, zones.names))
        for number, vehicle in enumerate(day.settings.vehicles, 1)
        for name in vehicle.forbidden_zones
        if name not in zones.names
    ]
    for load in (load_audits, load_posts):
        try:
            load(day, zones)
        except InputError as error:
            problems += error.problems
    return problems

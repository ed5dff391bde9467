"""A job's input files, read once for each change in their content."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from geodata.borders import BorderRule, audit_table
from geodata.clients import Orders, Place, read_clients
from geodata.errors import InputError, suggest
from geodata.network import BorderNetwork, cut_at_borders
from geodata.roads import osm
from geodata.roads.lines import read_lines
from geodata.roads.model import Roads
from geodata.travel import coordinates
from geodata.zones import Zones, read_zones
from pipeline.store import Stored, fingerprint
from pipeline.workspace import Job

_LINE_SETTINGS = {"layer", "crs", "speed_column", "oneway_column", "length_column"}


def places(job: Job, orders: Orders) -> list[Place]:
    """Depots, then clients in the file's order: the numbering of every matrix."""
    return [*job.depots, *orders.clients]


def load_orders(job: Job) -> Orders:
    clients = job.settings.clients
    return read_clients(job.path(clients.path), job.settings.measures, clients.layer, clients.crs)


def load_zones(job: Job) -> Stored[Zones]:
    zones = job.settings.zones
    if zones is None:
        return job.store.keep(Zones, None, Zones)
    path = job.path(zones.path)
    read = partial(read_zones, path, zones.name, zones.layer, zones.crs)
    return job.store.keep(Zones, (fingerprint(path), zones), read)


def load_audits(job: Job, zones: Zones) -> np.ndarray:
    borders = job.settings.borders
    rules = [BorderRule(rule.origin, rule.destination, rule.minutes) for rule in borders.rules]
    return audit_table(zones.names, borders.default_minutes, rules)


def check_zone_names(job: Job, zones: Zones) -> None:
    """Every zone that the settings name must exist."""
    problems = [
        f"vehicles[{number}].forbidden_zones: there is no zone {name!r}. "
        + suggest(name, zones.names)
        for number, vehicle in enumerate(job.settings.vehicles, 1)
        for name in vehicle.forbidden_zones
        if name not in zones.names
    ]
    try:
        load_audits(job, zones)
    except InputError as error:
        problems += error.problems
    if problems:
        raise InputError(*problems)


def load_roads(job: Job, orders: Callable[[], Orders]) -> Stored[Roads] | None:
    """None when straight lines stand in for roads. Only a download needs the orders."""
    roads = job.settings.roads
    if roads.kind == "straight":
        return None
    if roads.kind == "overpass":
        from geodata.roads.overpass import area_around, download_roads  # osmnx is slow to import

        area = area_around(coordinates(places(job, orders())))
        request = (area, roads.overpass_url, roads.default_speed_kmh)
        return job.store.keep(Roads, request, partial(download_roads, *request))
    path, options = job.path(roads.path or ""), roads.model_dump(include=_LINE_SETTINGS)
    read = partial(_read_roads, path, roads.default_speed_kmh, options)
    return job.store.keep(Roads, (fingerprint(path), roads.default_speed_kmh, options), read)


def load_network(job: Job, roads: Stored[Roads], zones: Stored[Zones]) -> Stored[BorderNetwork]:
    return job.store.keep(
        BorderNetwork, (roads, zones), lambda: cut_at_borders(roads.value, zones.value)
    )


def _read_roads(path: Path, speed_kmh: float, options: dict[str, str | None]) -> Roads:
    name = path.name.lower()
    if not name.endswith((*osm.SUFFIXES, ".graphml")):
        return read_lines(path, speed_kmh, **options)
    if stray := [f"roads.{option}" for option, value in options.items() if value]:
        raise InputError(f"{path.name}: is not a layer of lines. Remove {', '.join(stray)}.")
    if name.endswith(osm.SUFFIXES):
        return osm.read_osm(path, speed_kmh)
    from geodata.roads.graphs import read_graphml  # osmnx is slow to import

    return read_graphml(path, speed_kmh)

"""A job's input files, read once for each change in their content."""

import hashlib
from collections.abc import Callable
from dataclasses import fields, replace
from functools import partial
from pathlib import Path

import numpy as np

from geodata.errors import InputError, suggest
from geodata.inputs.borders import BorderRule, audit_table
from geodata.inputs.client_files import read_clients, read_ordered
from geodata.inputs.clients import Orders, Place
from geodata.inputs.given_matrix import GivenMatrix, Unit, read_matrix
from geodata.inputs.posts import Posts, read_posts
from geodata.inputs.zones import Zones, read_zones
from geodata.paths.ordering import Ordering, dissect
from geodata.roads import osm
from geodata.roads.areas import Piece, pieces_around
from geodata.roads.extract import Extract
from geodata.roads.lines import LineOptions, read_lines
from geodata.roads.model import Roads
from geodata.roads.overpass import download_roads
from geodata.roads.overpass_client import OverpassClient
from geodata.roads.profile import Profile
from geodata.travel.matrix import coordinates
from geodata.travel.network import BorderNetwork, cut_at_borders
from geodata.travel.plausibility import look_swapped
from geodata.work import Report, silent
from pipeline.storage.store import Stored, digest_of, fingerprint
from pipeline.workspace.workspace import Job


def places(job: Job, orders: Orders) -> list[Place]:
    """Depots, then clients in the file's order: the numbering of every matrix."""
    return [*job.depots, *orders.clients]


def load_orders(job: Job) -> Orders:
    clients, measures = job.settings.clients, job.settings.measures
    path, keep_going = job.path(clients.path), clients.bad_rows == "leave_out"
    before = digest_of(path)
    orders = read_clients(path, measures, clients.layout, job.date, keep_going)
    orders = replace(orders, digest=before)
    if job.morning:
        ordered = read_ordered(job.morning.orders, orders, measures, clients.layout, job.date)
        return _this_morning(orders, ordered)
    if job.all_order:
        likely = (replace(client, probability=1) for client in orders.clients if client.probability)
        return replace(orders, clients=tuple(likely))
    return orders


def _this_morning(orders: Orders, ordered: Orders) -> Orders:
    """Nobody is uncertain any more: those who have not ordered will not."""
    clients = {c.id: replace(c, probability=int(c.probability == 1)) for c in orders.clients}
    clients |= {client.id: client for client in ordered.clients}
    return replace(
        orders,
        clients=tuple(clients.values()),
        notes=orders.notes + ordered.notes,
        rejected=tuple(row for row in orders.rejected if row.id not in clients),
    )


def load_zones(job: Job) -> Stored[Zones]:
    zones = job.settings.zones
    if zones is None:
        return job.store.keep(Zones, None, Zones)
    paths = [job.path(path) for path in zones.path]
    read = partial(read_zones, paths, zones.name, zones.layout, zones.admin_level)
    return job.store.keep(Zones, ([fingerprint(path) for path in paths], zones), read)


def load_audits(job: Job, zones: Zones) -> np.ndarray:
    borders = job.settings.borders
    rules = [BorderRule(rule.origin, rule.destination, rule.minutes) for rule in borders.rules]
    return audit_table(zones.names, borders.default_minutes, rules)


def load_posts(job: Job, zones: Zones) -> Posts:
    borders = job.settings.borders
    if borders.posts is None:
        return Posts()
    places = read_posts(job.path(borders.posts.path), zones.names, borders.posts.layout)
    return Posts(places, borders.post_reach_m, borders.only_at_posts)


def check_zone_names(job: Job, zones: Zones) -> None:
    if problems := unknown_zones(job, zones):
        raise InputError(*problems)


def unknown_zones(job: Job, zones: Zones) -> list[str]:
    """Every zone that the settings or the posts name must exist."""
    problems = [
        f"vehicles[{number}].forbidden_zones: there is no zone {name!r}. "
        + suggest(name, zones.names)
        for number, vehicle in enumerate(job.settings.vehicles, 1)
        for name in vehicle.forbidden_zones
        if name not in zones.names
    ]
    for load in (load_audits, load_posts):
        try:
            load(job, zones)
        except InputError as error:
            problems += error.problems
    return problems


def doubts_about(job: Job, orders: Orders) -> list[str]:
    """Signs that a file which could be read is not the day's orders."""
    path, problems = job.path(job.settings.clients.path), []
    if digest_of(path) != orders.digest:
        problems.append(
            f"{path.name}: changed while it was being read. Plan again once it is whole."
        )
    if len(orders.rejected) > len(orders.clients):
        problems.append(f"{path.name}: most of its rows are bad, so none is planned.")
        problems += [row.reason for row in orders.rejected]
    return problems


def load_own_matrix(job: Job, stops: list[Place]) -> dict[Unit, Stored[GivenMatrix]]:
    """The tables that the [matrix] section names, if there is one."""
    if (matrix := job.settings.matrix) is None:
        return {}
    tables, files = {}, matrix.files
    for unit, (name, sheet) in files.items():
        layout = replace(matrix.layout, layer=sheet)
        read = partial(read_matrix, job.path(name), unit, stops, layout)
        key = (fingerprint(job.path(name)), unit, layout, stops)
        tables[unit] = job.store.keep(GivenMatrix, key, read)
    if len(tables) == 2 and len(set(files.values())) == 1:
        km, minutes = (table.value.source for table in tables.values())
        if km == minutes:
            raise InputError(f"{km}: cannot hold both km and minutes. Name it for one of them.")
    return tables


def load_roads(
    job: Job, orders: Callable[[], Orders], report: Report = silent
) -> Stored[Roads] | None:
    """None when straight lines or a matrix stand in for roads. Only a download needs the orders."""
    roads = job.settings.roads
    if job.settings.road_source == "overpass":
        return _download(job, coordinates(places(job, orders())), report)
    if job.settings.road_source != "file":
        return None
    path = job.path(roads.path or "")
    options = roads.model_dump(include={f.name for f in fields(LineOptions)}, exclude_defaults=True)
    read = partial(_read_roads, path, roads.profile, options, report)
    return job.store.keep(Roads, (fingerprint(path), roads.profile, options), read)


def load_ordering(job: Job, roads: Stored[Roads]) -> Stored[Ordering]:
    """Keyed by the shape of the graph alone, so that other speeds reuse it."""
    tail, head = roads.value.tail, roads.value.head
    shape = [hashlib.sha256(ends.tobytes()).hexdigest() for ends in (tail, head)]
    return job.store.keep(Ordering, shape, partial(dissect, tail, head))


def load_network(job: Job, roads: Stored[Roads], zones: Stored[Zones]) -> Stored[BorderNetwork]:
    def build() -> BorderNetwork:
        return cut_at_borders(roads.value, zones.value, load_ordering(job, roads).value)

    return job.store.keep(BorderNetwork, (roads, zones), build)


def _download(job: Job, points: np.ndarray, report: Report) -> Stored[Roads]:
    roads = job.settings.roads
    pieces = pieces_around(points[~look_swapped(points, len(job.depots))])

    def keep(piece: Piece, fetch: Callable[[], Extract]) -> Extract:
        return job.store.keep(Extract, (roads.overpass_url, piece), fetch).value

    def build() -> Roads:
        client = OverpassClient(roads.overpass_url, roads.overpass_deadline_s)
        return download_roads(pieces, client, roads.profile, keep, report)

    return job.store.keep(Roads, (roads.overpass_url, pieces, roads.profile), build)


def _read_roads(path: Path, profile: Profile, options: dict, report: Report) -> Roads:
    if not osm.is_osm(path) and path.suffix.lower() != ".graphml":
        return read_lines(path, profile, LineOptions(**options))
    if stray := [f"roads.{option}" for option in options]:
        raise InputError(f"{path.name}: is not a layer of lines. Remove {', '.join(stray)}.")
    if osm.is_osm(path):
        return osm.read_osm(path, profile, report)
    from geodata.roads.graphs import read_graphml  # osmnx is slow to import

    return read_graphml(path, profile)

"""A day's roads, posts and own matrices, read once for each change in their content."""

import hashlib
from collections.abc import Callable
from dataclasses import fields, replace
from functools import partial
from pathlib import Path

import numpy as np

from geodata.errors import InputError
from geodata.geocoding import brazil
from geodata.inputs.borders import BorderRule, audit_table, empty_table
from geodata.inputs.clients import Orders, Place
from geodata.inputs.given_matrix import GivenMatrix, Unit, read_matrix
from geodata.inputs.posts import Posts, read_posts
from geodata.inputs.zones import Zones
from geodata.paths.ordering import Ordering, dissect
from geodata.roads import osm
from geodata.roads.areas import Piece, pieces_around
from geodata.roads.extract import Extract
from geodata.roads.lines import LineOptions, read_lines
from geodata.roads.model import Roads
from geodata.roads.overpass import download_roads
from geodata.roads.overpass_client import OverpassClient
from geodata.roads.profile import Profile
from geodata.travel.audits import Audits
from geodata.travel.built_in import brazils_roads
from geodata.travel.matrix import coordinates
from geodata.travel.network import BorderNetwork, cut_at_borders
from geodata.travel.plausibility import look_swapped
from geodata.work import Report, silent
from pipeline.storage.store import Stored, fingerprint
from pipeline.workspace.workspace import Day


def load_audits(day: Day, zones: Zones, empty: bool = False) -> np.ndarray:
    """Seconds of audit by the rules, or CLOSED, by [from, to]."""
    return load_tariff(day, zones, Posts(), empty).by_rule


def load_tariff(day: Day, zones: Zones, posts: Posts, empty: bool) -> Audits:
    """An empty truck has audits of its own only if some time is stated for it."""
    borders = day.settings.borders
    rules = [BorderRule(r.origin, r.destination, r.minutes, r.empty_minutes) for r in borders.rules]
    loaded_s = audit_table(zones.names, borders.default_minutes, rules)
    empty_s = empty_table(zones.names, loaded_s, borders.empty_minutes, rules)
    is_stated = np.isfinite(empty_s).any() or any(p.empty_s is not None for p in posts.places)
    return Audits(loaded_s, posts, empty_s if empty and is_stated else None)


def load_posts(day: Day, zones: Zones) -> Posts:
    borders = day.settings.borders
    if borders.posts is None:
        return Posts()
    places = read_posts(day.path(borders.posts.path), zones.names, borders.posts.layout)
    return Posts(places, borders.post_reach_m, borders.only_at_posts)


def load_own_matrix(day: Day, stops: list[Place]) -> dict[Unit, Stored[GivenMatrix]]:
    """The tables that the [matrix] section names, if there is one."""
    if (matrix := day.settings.matrix) is None:
        return {}
    tables, files = {}, matrix.files
    for unit, (name, sheet) in files.items():
        layout = replace(matrix.layout, layer=sheet)
        read = partial(read_matrix, day.path(name), unit, stops, layout)
        key = (fingerprint(day.path(name)), unit, layout, stops)
        tables[unit] = day.store.keep(GivenMatrix, key, read)
    if len(tables) == 2 and len(set(files.values())) == 1:
        km, minutes = (table.value.source for table in tables.values())
        if km == minutes:
            raise InputError(f"{km}: cannot hold both km and minutes. Name it for one of them.")
    return tables


def load_roads(
    day: Day, orders: Callable[[], Orders], report: Report = silent
) -> Stored[Roads] | None:
    """None when straight lines or a matrix stand in for roads. Only a download needs the orders."""
    roads = day.settings.roads
    if day.settings.road_source == "overpass":
        return _download(day, coordinates([*day.depots, *orders().clients]), report)
    if day.settings.road_source == "brazil":
        build = partial(brazils_roads, roads.profile)
        return day.store.keep(Roads, (brazil.edition(), roads.profile), build)
    if day.settings.road_source != "file":
        return None
    path = day.path(roads.path or "")
    options = roads.model_dump(include={f.name for f in fields(LineOptions)}, exclude_defaults=True)
    read = partial(_read_roads, path, roads.profile, options, report)
    return day.store.keep(Roads, (fingerprint(path), roads.profile, options), read)


def load_ordering(day: Day, roads: Stored[Roads]) -> Stored[Ordering]:
    """Keyed by the shape of the graph alone, so that other speeds reuse it."""
    tail, head = roads.value.tail, roads.value.head
    shape = [hashlib.sha256(ends.tobytes()).hexdigest() for ends in (tail, head)]
    return day.store.keep(Ordering, shape, partial(dissect, tail, head))


def load_network(day: Day, roads: Stored[Roads], zones: Stored[Zones]) -> Stored[BorderNetwork]:
    def build() -> BorderNetwork:
        return cut_at_borders(roads.value, zones.value, load_ordering(day, roads).value)

    return day.store.keep(BorderNetwork, (roads, zones), build)


def _download(day: Day, points: np.ndarray, report: Report) -> Stored[Roads]:
    roads = day.settings.roads
    pieces = pieces_around(points[~look_swapped(points, len(day.depots))])

    def keep(piece: Piece, fetch: Callable[[], Extract]) -> Extract:
        return day.store.keep(Extract, (roads.overpass_url, piece), fetch).value

    def build() -> Roads:
        client = OverpassClient(roads.overpass_url, roads.overpass_deadline_s)
        return download_roads(pieces, client, roads.profile, keep, report)

    return day.store.keep(Roads, (roads.overpass_url, pieces, roads.profile), build)


def _read_roads(path: Path, profile: Profile, options: dict, report: Report) -> Roads:
    if not osm.is_osm(path) and path.suffix.lower() != ".graphml":
        return read_lines(path, profile, LineOptions(**options))
    if stray := [f"roads.{option}" for option in options]:
        raise InputError(f"{path.name}: is not a layer of lines. Remove {', '.join(stray)}.")
    if osm.is_osm(path):
        return osm.read_osm(path, profile, report)
    from geodata.roads.graphs import read_graphml  # osmnx is slow to import

    return read_graphml(path, profile)

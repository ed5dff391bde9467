"""A day's roads, posts and own matrices, read once for each change in their content."""

from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from functools import partial
from pathlib import Path

import numpy as np
import shapely

from geodata.errors import InputError
from geodata.files import layers
from geodata.files.tables import FileOptions
from geodata.geocoding import brazil
from geodata.inputs.borders import BorderRule, audit_table, empty_table
from geodata.inputs.clients import Orders, Place
from geodata.inputs.given_matrix import GivenMatrix, Unit, read_matrix
from geodata.inputs.posts import Posts, read_posts
from geodata.inputs.zones import Zones
from geodata.language import tr
from geodata.roads import osm
from geodata.roads.areas import pieces_around
from geodata.roads.driving import roads_for
from geodata.roads.extract import Extract
from geodata.roads.lines import LineOptions, read_lines
from geodata.roads.model import Roads
from geodata.roads.profile import Profile
from geodata.travel.audits import Audits
from geodata.travel.built_in import brazils_roads
from geodata.travel.matrix import coordinates
from geodata.travel.plausibility import look_swapped
from geodata.work import Report, part, silent
from pipeline.settings.roads import RoadSettings
from pipeline.storage.store import Stored, fingerprint
from pipeline.workspace.road_downloads import download
from pipeline.workspace.workspace import Day


def roads_of(day: Day, vehicle: int) -> RoadSettings:
    """The [roads] settings, with the truck of one type of vehicle."""
    return day.settings.roads.for_truck(day.settings.vehicles[vehicle].truck)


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
            raise InputError(
                tr("{source}: cannot hold both km and minutes. Name it for one of them.", source=km)
            )
    return tables


def load_area(day: Day, files: Sequence[str]) -> shapely.Geometry:
    """All the polygons of these map layers, as one shape."""
    layers_read = (layers.read_layer(day.path(file), "polygon", FileOptions()) for file in files)
    shapes = [shape for layer in layers_read for shape in layer.geometry.dropna()]
    parts = shapely.get_parts(shapely.get_parts(np.array(shapes, object)))
    polygons = shapely.force_2d(parts[shapely.get_dimensions(parts) == 2])
    return shapely.union_all(shapely.make_valid(polygons, method="structure", keep_collapsed=False))


def load_roads(
    day: Day, orders: Callable[[], Orders], report: Report = silent
) -> Stored[Roads] | None:
    """Those of the first type of vehicle. Only a download needs the orders."""

    def stops() -> list[Place]:
        return [*day.depots, *(found := orders()).clients, *found.pickup_sites]

    return load_roads_for(day, 0, stops, report)


def load_roads_for(
    day: Day, vehicle: int, stops: Callable[[], list[Place]], report: Report = silent
) -> Stored[Roads] | None:
    """None when straight lines or a matrix stand in for roads."""
    roads, source = roads_of(day, vehicle), day.settings.road_source
    profile = roads.profile
    if source == "overpass":
        return _downloaded(day, coordinates(stops()), profile, report)
    if source == "brazil":
        return day.store.keep(
            Roads, (brazil.edition(), profile.sizeless), partial(brazils_roads, profile)
        )
    if source != "file":
        return None
    path = day.path(roads.path or "")
    options = roads.model_dump(include={f.name for f in fields(LineOptions)}, exclude_defaults=True)
    if not osm.is_osm(path) and path.suffix.lower() != ".graphml":
        read = partial(read_lines, path, profile, LineOptions(**options))
        return day.store.keep(Roads, (fingerprint(path), profile.sizeless, options), read)
    if stray := ", ".join(f"roads.{option}" for option in options):
        raise InputError(
            tr(
                "{file}: is not a layer of lines. Remove {settings}.",
                file=path.name,
                settings=stray,
            )
        )
    content = fingerprint(path)
    return day.store.keep(
        Roads, (content, profile), partial(_read_tagged, day, path, content, profile, report)
    )


def _read_tagged(day: Day, path: Path, content: object, profile: Profile, report: Report) -> Roads:
    if not osm.is_osm(path):
        from geodata.roads.graphs import read_graphml  # osmnx is slow to import

        return read_graphml(path, profile)
    extract = day.store.keep(
        Extract, content, partial(osm.read_extract, path, part(report, 0, 0.7))
    )
    return roads_for(extract.value, profile, path.name)


def _downloaded(day: Day, points: np.ndarray, profile: Profile, report: Report) -> Stored[Roads]:
    pieces = download(day, pieces_around(points[~look_swapped(points, len(day.depots))]), report)

    def build() -> Roads:
        extract = day.store.keep(Extract, pieces, pieces.extract).value
        roads = roads_for(extract, profile, tr("The download"))
        return replace(roads, notes=roads.notes + pieces.notes)

    return day.store.keep(Roads, (pieces, profile), build)

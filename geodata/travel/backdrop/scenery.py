"""The names and the water in an OpenStreetMap file, which routing has no use for."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from geodata.roads.osm import opening

CITY, TOWN, VILLAGE, HAMLET, DISTRICT = range(5)

_SIZES = {"city": CITY, "town": TOWN, "village": VILLAGE, "hamlet": HAMLET}
_SIZES |= dict.fromkeys(("suburb", "quarter", "neighbourhood"), DISTRICT)
_LAKES = (("natural", "water"), ("waterway", "riverbank"), ("landuse", "reservoir"))
_RIVERS = (("waterway", "river"), ("waterway", "canal"), ("natural", "coastline"))
_NO_STREETS = ("footway", "path", "cycleway", "steps", "platform", "proposed", "bridleway")
_STRAIGHT_DEGREES = 6e-5  # a name may stray so far from the middle of its street
_SHORTEST_DEGREES = 3e-4


@dataclass(frozen=True)
class PlaceName:
    name: str
    lon: float
    lat: float
    size: int  # from CITY to DISTRICT


@dataclass(frozen=True, eq=False)
class Scenery:
    streets: tuple[str, ...]
    stretches: np.ndarray  # [straight stretch of a street, end, lon or lat]
    street: np.ndarray  # by stretch, an index into `streets`
    places: tuple[PlaceName, ...]
    lakes: np.ndarray
    rivers: np.ndarray


def read_scenery(path: Path) -> Scenery:
    """What a clipped file holds only a part of is left out."""
    import osmium

    streets: dict[str, list[str]] = {}
    places, lakes, rivers, factory = [], [], [], osmium.geom.WKBFactory()
    for each in _objects(path):
        tags = each.tags
        with suppress(osmium.InvalidLocationError, RuntimeError):
            if each.is_node() and "name" in tags and tags.get("place") in _SIZES:
                places.append(PlaceName(tags["name"], each.lon, each.lat, _SIZES[tags["place"]]))
            elif (
                each.is_way() and "name" in tags and tags.get("highway", "path") not in _NO_STREETS
            ):
                line = factory.create_linestring(each)
                streets.setdefault(tags["name"], []).append(line)
            elif each.is_way() and any(tags.get(key) == value for key, value in _RIVERS):
                rivers.append(factory.create_linestring(each))
            elif each.is_area() and any(tags.get(key) == value for key, value in _LAKES):
                lakes.append(factory.create_multipolygon(each))
    return Scenery(
        tuple(streets), *_stretches(streets), tuple(places), _shapes(lakes), _shapes(rivers)
    )


def _objects(path: Path) -> Iterator[Any]:
    """libosmium drops nearly everything before Python sees it."""
    import osmium

    with opening(path) as file:
        reader = osmium.FileProcessor(file).with_locations("sparse_file_array")
        for sieve, kinds in (
            (osmium.filter.KeyFilter("place"), osmium.osm.NODE),
            (osmium.filter.KeyFilter("highway", "waterway", "natural"), osmium.osm.WAY),
            (osmium.filter.KeyFilter("name", "waterway", "natural"), osmium.osm.WAY),
            (osmium.filter.TagFilter(*_LAKES), osmium.osm.AREA | osmium.osm.RELATION),
        ):
            sieve.enable_for(kinds)
            reader.with_filter(sieve)
        # Areas need a file that is sorted by id, as a hand-edited one may not be.
        with suppress(RuntimeError):
            yield from reader.with_areas(osmium.filter.TagFilter(*_LAKES))


def _shapes(wkb: list[str]) -> np.ndarray:
    return np.asarray(shapely.from_wkb(np.array(list(map(bytes.fromhex, wkb)), object)))


def _stretches(streets: dict[str, list[str]]) -> tuple[np.ndarray, np.ndarray]:
    """Each street's ways, joined and cut again into stretches straight enough to write along."""
    if not streets:
        return np.empty((0, 2, 2)), np.empty(0, np.int64)
    ways = _shapes([way for ways in streets.values() for way in ways])
    owners = np.repeat(np.arange(len(streets)), list(map(len, streets.values())))
    joined = shapely.line_merge(shapely.multilinestrings(ways, indices=owners))
    simple = shapely.simplify(joined, _STRAIGHT_DEGREES, preserve_topology=False)
    lines, street = shapely.get_parts(simple, return_index=True)
    points, line = shapely.get_coordinates(lines, return_index=True)
    ends = np.stack([points[:-1], points[1:]], axis=1)
    kept = (line[:-1] == line[1:]) & (np.hypot(*np.diff(points, axis=0).T) > _SHORTEST_DEGREES)
    return ends[kept], street[line[:-1][kept]]

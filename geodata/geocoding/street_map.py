"""What an OpenStreetMap file knows of addresses: named streets, house numbers and towns.

As for roads, libosmium filters the file into OPL, one line to an object, and that text is parsed.
Coordinates stay text until a street is asked for, since most never are.
"""

import re
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import osmium
import shapely

from geodata import earth
from geodata.geocoding.towns import Area
from geodata.roads.osm import opening

Tags = dict[str, str]

_NAME_KEYS = ("name", "official_name", "alt_name", "short_name", "old_name")
_NOT_STREETS = {"platform", "bus_stop", "proposed", "elevator", "corridor", "raceway"}
_SETTLEMENTS = {"city", "town", "village"}
_DISTRICTS = {"suburb", "quarter", "neighbourhood", "borough", "hamlet"}
_TOWN_LEVELS, _DISTRICT_LEVELS = {"6", "7", "8"}, {"9", "10"}
_POINT = re.compile(r"x(-?[\d.]+) ?y(-?[\d.]+)")
_ESCAPE = re.compile(r"%([0-9a-f]+)%")
_STEPS = {"odd": 2, "even": 2, "all": 1}
_MOST_INTERPOLATED = 1000


@dataclass
class StreetMap:
    """`ways` and `houses` are by street name. Coordinates are OPL, for `points_of`."""

    ways: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    houses: dict[str, list[tuple[str, str]]] = field(default_factory=lambda: defaultdict(list))
    areas: list[Area] = field(default_factory=list)


def points_of(text: str) -> np.ndarray:
    """Each (lon, lat) of a node or a way. A clipped file lacks some."""
    return np.array([(float(x), float(y)) for x, y in _POINT.findall(text)]).reshape(-1, 2)


def read_street_map(path: Path) -> StreetMap:
    with tempfile.TemporaryDirectory() as scratch, opening(path) as file:
        objects = _Objects(file, Path(scratch, "objects.opl"))
        reader = _Reader()
        kinds = (("boundary", "administrative"), ("type", "associatedStreet"))
        for _, tags, members in objects.of(osmium.osm.RELATION, osmium.filter.TagFilter(*kinds)):
            reader.add_relation(tags, members)
        keys = osmium.filter.KeyFilter("addr:housenumber", "place")
        for name, tags, place in objects.of(osmium.osm.NODE, keys):
            reader.add_node(name, tags, place)
        keys = osmium.filter.KeyFilter("name", "ref", "addr:housenumber", "addr:interpolation")
        for name, tags, nodes in objects.of(osmium.osm.WAY, keys):
            reader.add_way(name, tags, nodes)
        if sides := reader.boundary_ways():
            ways = objects.of(osmium.osm.WAY, osmium.filter.IdFilter(sides))
            reader.add_boundaries({int(name[1:]): nodes for name, _, nodes in ways})
    return reader.map


class _Objects:
    """Passes over a file. Ways have coordinates once the nodes have been passed over."""

    def __init__(self, file: osmium.io.File, lines: Path) -> None:
        self._file, self._lines = file, lines
        self._places = osmium.NodeLocationsForWays(osmium.index.create_map("sparse_file_array"))
        self._places.ignore_errors()

    def of(self, kind: Any, chosen: Any) -> Iterator[tuple[str, Tags, str]]:
        style = osmium.io.File(self._lines, "opl,locations_on_ways=true,add_metadata=false")
        with (
            osmium.SimpleWriter(style, overwrite=True) as writer,
            osmium.io.Reader(self._file, kind) as reader,
        ):
            osmium.apply(reader, self._places, chosen, writer)
        with self._lines.open(encoding="utf-8", errors="replace") as lines:
            for line in lines:
                name, text, rest = line.split(" ", 2)
                if "n-" in rest and name[0] == "w":
                    rest = re.sub(r"n(-\d+)xy", lambda n: self._drafts.get(n[1], n[0]), rest)
                yield name, dict(pair.partition("=")[::2] for pair in text[1:].split(",")), rest

    @cached_property
    def _drafts(self) -> dict[str, str]:
        """Editors give new nodes negative ids, which libosmium's index does not hold."""
        return {
            str(node.id): f"n{node.id}x{node.lon:.7f}y{node.lat:.7f}"
            for node in osmium.FileProcessor(self._file, osmium.osm.NODE)
            if isinstance(node, osmium.osm.Node) and node.id < 0 and node.location.valid()
        }


class _Reader:
    def __init__(self) -> None:
        self.map = StreetMap()
        self._street_of: dict[str, str] = {}  # by member of a relation of a street's houses
        self._numbered: dict[str, tuple[int, str]] = {}  # by node: its number and its street
        self._boundaries: list[tuple[Tags, list[int]]] = []

    def add_relation(self, tags: Tags, members: str) -> None:
        if "name" not in tags:
            return
        if tags.get("type") == "associatedStreet":
            houses = re.findall(r"([nw]\d+)@house", members)
            self._street_of |= dict.fromkeys(houses, tags["name"])
        elif tags.get("admin_level") in _TOWN_LEVELS | _DISTRICT_LEVELS:
            self._boundaries.append((tags, list(map(int, re.findall(r"w(\d+)@", members)))))

    def add_node(self, name: str, tags: Tags, place: str) -> None:
        street = self._add_house(name, tags, place)
        if tags.get("addr:housenumber", "").isdecimal():
            self._numbered[name] = int(tags["addr:housenumber"]), street
        if tags.get("place") in _SETTLEMENTS | _DISTRICTS and "name" in tags:
            is_town = tags["place"] in _SETTLEMENTS
            for point in shapely.points(points_of(place)):
                self.map.areas.append(Area(_text(tags["name"]), is_town, point))

    def add_way(self, name: str, tags: Tags, nodes: str) -> None:
        self._add_house(name, tags, nodes)
        if "addr:interpolation" in tags:
            self._interpolate(tags, nodes)
        is_square = tags.get("place") == "square" or tags.get("leisure") == "park"
        if is_square or tags.get("highway", "platform") not in _NOT_STREETS:
            names = [each for key in _NAME_KEYS for each in _text(tags.get(key, "")).split(";")]
            refs = _text(tags.get("ref", "")).split(";")
            names += [f"Rodovia {ref}" for ref in refs if re.fullmatch(r"[A-Z]{2,3}[- ]\d+", ref)]
            for street in set(filter(None, names)):
                self.map.ways[street].append(nodes)

    def boundary_ways(self) -> set[int]:
        return {way for _, ways in self._boundaries for way in ways}

    def add_boundaries(self, ways: dict[int, str]) -> None:
        """An outline that the file clips is left out."""
        for tags, members in self._boundaries:
            sides = [points_of(ways.get(member, "")) for member in members]
            lines = [shapely.LineString(side) for side in sides if len(side) > 1]
            outline = shapely.build_area(shapely.MultiLineString(lines))
            if not outline.is_empty and len(lines) == len(members):
                shapely.prepare(outline)
                is_town = tags["admin_level"] in _TOWN_LEVELS
                self.map.areas.append(Area(_text(tags["name"]), is_town, outline))

    def _add_house(self, name: str, tags: Tags, where: str) -> str:
        street = tags.get("addr:street") or self._street_of.get(name) or tags.get("addr:place", "")
        if street and "addr:housenumber" in tags:
            for number in re.split("[;,]", _text(tags["addr:housenumber"])):
                self.map.houses[_text(street)].append((number.replace(" ", "").lower(), where))
        return street

    def _interpolate(self, tags: Tags, nodes: str) -> None:
        """A line along a row of houses, of which only some of its nodes have their numbers."""
        step, known = _STEPS.get(tags["addr:interpolation"]), []
        names = re.findall(r"(n-?\d+)x-?\d", nodes)
        points = points_of(nodes)
        if step and len(names) == len(points) > 1:
            along = np.append(0, earth.distance_m(points[:-1], points[1:]).cumsum())
            known = sorted(
                (*self._numbered[name], at)
                for name, at in zip(names, along, strict=True)
                if name in self._numbered
            )
        if known[1:] and (street := tags.get("addr:street") or known[0][1]):
            numbers, _, places = zip(*known, strict=True)
            for number in range(numbers[0], numbers[-1] + 1, step or 1)[:_MOST_INTERPOLATED]:
                lon, lat = (
                    np.interp(np.interp(number, numbers, places), along, a) for a in points.T
                )
                self.map.houses[_text(street)].append((str(number), f"x{lon:.7f}y{lat:.7f}"))


def _text(escaped: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), escaped).strip()

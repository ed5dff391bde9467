"""Rows that each have a place: from a table with coordinates, or from a layer of points."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import shapely

from geodata import limits
from geodata.errors import BadValue, InputError
from geodata.files import layers, values
from geodata.files.cells import Cells, Column, Words
from geodata.files.columns import Check, Record, Rows, read_rows
from geodata.files.coordinates import Axis, parse_degrees, parse_pair
from geodata.files.glossary import words_of
from geodata.files.headings import heading_key, split_unit
from geodata.files.matching import WIDEST, Columns, Matcher
from geodata.files.records import read_json, table_of_records
from geodata.files.tables import (
    SUFFIXES,
    IsHeading,
    Layout,
    Sheet,
    Table,
    choose_sheet,
    read_sheets,
)
from geodata.language import mark, tr

NAME = "name nome nombre"
FIELDS = ("lat", "lon", "coordinates")
OF_A_PLACE = "client delivery place address order visit"
"""The meanings that may qualify any heading about a stop, as in `Customer latitude`."""

HAS_ADDRESSES, HAS_COORDINATES = 1, 2  # the least scores of such headings

_LAT = "lat latitude latitud y coord_y point_y coordenada_y"
_LON = "lon longitude longitud lng long x coord_x point_x coordenada_x"
_PAIRS = (
    "coordinates coordenadas coords coordenada lat_lon lat_long lat_lng latlon latlong latlng "
    "latitude_longitude latitud_longitud gps wkt lon_lat lng_lat long_lat longitude_latitude"
)
_MAY = f"{OF_A_PLACE} coordinates position depot number"
_NEGATIVE_SIDES = ("s", "sul", "sur", "south", "w", "o", "oeste", "west")


def _degrees(axis: Axis, cells: Cells, text: str) -> float:
    """The hemisphere may stand in the heading, as in `Latitude (S)`."""
    degrees = parse_degrees(text, axis)
    return -abs(degrees) if cells.unit in _NEGATIVE_SIDES and not text[-1].isalpha() else degrees


def _metres(cells: Cells, text: str) -> float:
    if 0 < abs(number := values.parse_number(text, cells.decimal_mark)) <= 180:
        raise BadValue(
            mark("{value!r} looks like degrees, but the crs is projected. Remove the crs."), text
        )
    return number


def _pair(cells: Cells, text: str) -> tuple[float, float]:
    axes = [axis for word in words_of(cells.heading) for axis in word & {"lat", "lon"}]
    return parse_pair(text, lon_first=axes[:1] == ["lon"])


_IN_DEGREES = {
    "lat": Column(_LAT, partial(_degrees, "lat"), words=Words("lat y+coordinates", _MAY, True)),
    "lon": Column(_LON, partial(_degrees, "lon"), words=Words("lon x+coordinates", _MAY, True)),
    "coordinates": Column(
        _PAIRS,
        _pair,
        words=Words("lat+lon coordinates place position", _MAY),
        suits=lambda _, texts: any(re.search(r"\d[.,°]\d", text) for text in texts),
    ),
}
_PROJECTED = _IN_DEGREES | {
    "lat": replace(_IN_DEGREES["lat"], names=f"northing norte utm_n utm_y {_LAT} n", parse=_metres),
    "lon": replace(
        _IN_DEGREES["lon"], names=f"easting leste este utm_e utm_x {_LON} e", parse=_metres
    ),
}


class PlaceFile:
    """A file whose rows may have coordinates, in whichever system its `layout` states."""

    def __init__(self, path: Path, layout: Layout) -> None:
        self.path, self.layout, self.columns = path, layout, _IN_DEGREES
        self._transformer = None
        if layout.crs and path.suffix.lower() in SUFFIXES:
            from pyproj import Transformer  # slow to import

            crs = layers.parse_crs(layout.crs, path.name)
            self._transformer = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
            self.columns = _PROJECTED if crs.is_projected else _IN_DEGREES

    def sheets(self, columns: Columns, addresses: Sequence[str] = (), most: int = 0) -> list[Sheet]:
        """Its tables. `addresses` are those of the fields that can stand in for coordinates."""
        is_heading = self._scorer({**self.columns, **columns}, addresses)
        if self.path.suffix.lower() in SUFFIXES:
            return read_sheets(self.path, is_heading, self.layout)
        table = self._other_table(self.layout.room_for(most or limits.CLIENTS))
        return [Sheet.of(table, is_heading(table.headings))]

    def choose_position(self, matcher: Matcher, needed: bool, prefix: str = "") -> list[str]:
        """Keep the two columns, or the one that holds both. Returns their fields."""
        found, (lat, lon, pair) = matcher.found, (prefix + name for name in FIELDS)
        for names in ({lat, lon}, {pair}):
            guessed = found.keys() & names - matcher.stated.keys()
            texts = [text for name in guessed for text in matcher.sample(found[name])]
            if not needed and texts and not re.search(r"\d", "".join(texts)):
                for name in guessed:
                    del found[name]  # such as a yes or a no under GPS
        is_pair = pair in found and (pair in matcher.stated or not {lat, lon} <= found.keys())
        for name in (lat, lon) if is_pair else (pair,):
            found.pop(name, None)
        if not is_pair and (needed or found.keys() & {lat, lon}):
            lacking = [name for name in (lat, lon) if name not in found]
            matcher.problems += [matcher.lacking(n) for n in lacking if not matcher.stated.get(n)]
        return [name for name in (lat, lon, pair) if name in found]

    def settle(self, record: Record, has_more: bool = False) -> Iterator[str]:
        """Leave a `lat` and a `lon` in WGS 84, or neither. If it `has_more`, 0, 0 is neither."""
        if "coordinates" in record:
            record["lat"], record["lon"] = record.pop("coordinates")
        lat, lon = record.pop("lat", None), record.pop("lon", None)
        if lat is None or lon is None:
            return
        if lat == lon == 0:
            if not has_more:
                yield tr("latitude and longitude are 0, 0: a missing place. Fill them in.")
            return
        if self._transformer:
            lon, lat = self._transformer.transform(lon, lat)
        if math.isfinite(lon + lat):
            record.update(lat=lat, lon=lon)
        else:
            crs = self.layout.crs
            yield tr("its coordinates do not fit {crs}. Check them, and the crs.", crs=crs)

    def _scorer(self, columns: Columns, addresses: Sequence[str]) -> IsHeading:
        """Coordinates count most, under their plain names above all; then addresses."""
        stated = {heading_key(h): name for name, h in self.layout.columns.items() if h}
        names = {name for column in columns.values() for name in column.names.split()}

        @cache
        def fields(cell: str) -> dict[str, bool]:
            """The fields that a cell may head, and whether it does so plainly."""
            if (key := heading_key(cell)) in stated:
                return {stated[key]: True}
            if not (all(words_of(cell)) or {key, split_unit(cell)[0]} & names):
                loose = (n for n in FIELDS[:2] if columns[n].words.rank(cell) is not None)
                return dict.fromkeys(loose, False)
            return {name: c.is_named(cell) for name, c in columns.items() if c.is_headed(cell)}

        def score(cells: list[str]) -> float:
            known = [found for cell in cells[:WIDEST] if cell and (found := fields(cell))]
            plain = {name for each in known for name, is_plain in each.items() if is_plain}
            headed = {name for each in known for name in each}
            figures = sum(bool(re.fullmatch(r"[-\d.,:/ ]+", cell)) for cell in cells)
            if not {"lat", "lon"} <= plain and figures >= len(known):
                return 0
            has_position = [
                {"lat", "lon"} <= some or "coordinates" in some for some in (headed, plain)
            ]
            kind = 1 + sum(has_position) if has_position[0] else bool(headed & {*addresses})
            return kind + len(known) / (WIDEST + 1)

        return score

    def _other_table(self, most_rows: int) -> Table:
        if self.path.suffix.lower() == ".json":
            _, document = read_json(self.path)
            if not (isinstance(document, dict) and document.keys() & {"features", "geometry"}):
                return table_of_records(self.path.name, document, most_rows)
        stated = {name: h for name, h in self.layout.columns.items() if name not in FIELDS}
        self.layout = replace(self.layout, columns=stated)
        return _points_as_table(self.path, self.layout, most_rows)


def read_places(
    path: Path,
    columns: Columns,
    layout: Layout,
    sheets: Sequence[str] = (),
    check: Check = lambda where, record: (),
) -> Rows:
    """Each sound record has a `lat` and a `lon` in WGS 84.

    Of a workbook's several sheets, one named as in `sheets` is taken.
    """
    file = PlaceFile(path, layout)
    table = choose_sheet(file.sheets(columns), path.name, sheets).table(layout, limits.CLIENTS)
    every = {**{name: replace(c, filled=True) for name, c in file.columns.items()}, **columns}
    matcher = Matcher(table, file.layout, every)
    matcher.match(every)
    file.choose_position(matcher, needed=True)

    def settle(where: str, record: Record) -> list[str]:
        return [*file.settle(record), *check(where, record)]

    return read_rows(table, every, layout, settle, matcher)


def _points_as_table(path: Path, layout: Layout, most_rows: int) -> Table:
    frame = layers.read_layer(path, "point", layout, most_rows)
    shapes = frame.geometry.values
    single = (shapely.get_dimensions(shapes) == 0) & (shapely.get_num_coordinates(shapes) == 1)
    if not single.any() and len(single):
        raise InputError(
            tr("{file}: none of its features is one point. Give each place one.", file=path.name)
        )
    cells = {
        heading: texts
        for heading in layers.headings_of(frame)
        if any(texts := layers.column(frame, heading, path.name))
        and not any(column.is_named(heading) for column in _IN_DEGREES.values())
    }
    points, no_point = iter(shapely.get_coordinates(shapes[single]).tolist()), tr("not one point")
    pairs = [list(map(repr, next(points))) if one else [no_point] * 2 for one in single]
    cells["lon"], cells["lat"] = ([pair[axis] for pair in pairs] for axis in (0, 1))
    rows = [
        (tr("feature {number}", number=number), list(row))
        for number, row in enumerate(zip(*cells.values(), strict=True), 1)
    ]
    return Table(path.name, list(cells), rows, notes=layers.notes_of(frame))

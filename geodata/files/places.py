"""Rows that each have a place: from a table with coordinates, or from a layer of points."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import shapely
from pyproj import Transformer

from geodata import limits
from geodata.errors import InputError
from geodata.files import formats, layers, values
from geodata.files.columns import Cells, Column, Record, Rows, find_columns, has_heading, read_rows
from geodata.files.coordinates import Axis, parse_degrees, parse_pair
from geodata.files.headings import heading_key
from geodata.files.records import table_of_records
from geodata.files.tables import SUFFIXES, Layout, Table, read_table

NAME = "name nome nombre"

_LAT = "lat latitude latitud y coord_y point_y coordenada_y"
_LON = "lon longitude longitud lng long x coord_x point_x coordenada_x"
_PAIRS = (
    "coordinates coordenadas coords coordenada lat_lon lat_long lat_lng latlon latlong latlng "
    "latitude_longitude latitud_longitud gps wkt lon_lat lng_lat long_lat longitude_latitude"
)
_NEGATIVE_SIDES = ("s", "sul", "sur", "south", "w", "o", "oeste", "west")


def _degrees(axis: Axis, cells: Cells, text: str) -> float:
    """The hemisphere may stand in the heading, as in `Latitude (S)`."""
    degrees = parse_degrees(text, axis)
    return -abs(degrees) if cells.unit in _NEGATIVE_SIDES and not text[-1].isalpha() else degrees


_IN_DEGREES = {
    "lat": Column(_LAT, partial(_degrees, "lat"), needed=True, filled=True),
    "lon": Column(_LON, partial(_degrees, "lon"), needed=True, filled=True),
}
FIELDS = (*_IN_DEGREES, "coordinates")


def read_places(
    path: Path,
    columns: Mapping[str, Column],
    layout: Layout,
    sheets: Sequence[str] = (),
    check: Callable[[str, Record], Iterable[str]] = lambda where, record: (),
    optional: bool = False,
) -> Rows:
    """Each sound record has a `lat` and a `lon` in WGS 84, unless places are `optional`.

    Of a workbook's several sheets, one named as in `sheets` is taken.
    """
    transformer = None
    position = dict(_IN_DEGREES)
    if layout.crs and path.suffix.lower() in SUFFIXES:
        crs = layers.parse_crs(layout.crs, path.name)
        transformer = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        position = _projected() if crs.is_projected else position
    position["coordinates"] = Column(_PAIRS, filled=True)
    wanted = [*position, *(list(columns)[:1] if optional else ())]
    is_heading = has_heading({**position, **columns}, layout, *wanted)
    table, layout = _read(path, is_heading, layout, sheets)
    position = _position_in(table, position, layout, optional)

    def locate(where: str, record: Record) -> Iterable[str]:
        if "coordinates" in record:
            record["lat"], record["lon"] = record.pop("coordinates")
        if record.get("lat") == record.get("lon") == 0:
            yield "latitude and longitude are 0, 0: a missing place. Fill them in."
            del record["lat"], record["lon"]
        elif transformer and {"lat", "lon"} <= record.keys():
            lon, lat = transformer.transform(record.pop("lon"), record.pop("lat"))
            if math.isfinite(lon + lat):
                record.update(lat=lat, lon=lon)
            else:
                yield f"its coordinates do not fit {layout.crs}. Check them, and the crs."
        yield from check(where, record)

    stated = {
        name: h for name, h in layout.columns.items() if name in position or name not in FIELDS
    }
    return read_rows(table, {**position, **columns}, replace(layout, columns=stated), locate)


def _projected() -> dict[str, Column]:
    def metres(cells: Cells, text: str) -> float:
        if 0 < abs(number := values.parse_number(text, cells.decimal_mark)) <= 180:
            raise ValueError("looks like degrees, but the crs is projected. Remove the crs")
        return number

    return {
        "lat": Column(f"northing norte utm_n utm_y {_LAT} n", metres, needed=True, filled=True),
        "lon": Column(f"easting leste este utm_e utm_x {_LON} e", metres, needed=True, filled=True),
    }


def _position_in(
    table: Table, position: dict[str, Column], layout: Layout, optional: bool
) -> dict[str, Column]:
    """The two columns, or the one that holds both."""
    stated = {name: heading for name, heading in layout.columns.items() if name in position}
    loose = {name: replace(column, needed=False) for name, column in position.items()}
    found = find_columns(table, loose, Layout(columns=stated))
    if "coordinates" in found and ("coordinates" in stated or not {"lat", "lon"} <= found.keys()):
        lon_first = heading_key(table.headings[found["coordinates"]]).startswith(("lon", "lng"))
        pair = Column(_PAIRS, lambda _, text: parse_pair(text, lon_first), filled=not optional)
        return {"coordinates": pair}
    return {
        name: replace(position[name], needed=bool(found) or not optional, filled=not optional)
        for name in _IN_DEGREES
    }


def _read(
    path: Path, is_heading: Callable, layout: Layout, sheets: Sequence[str]
) -> tuple[Table, Layout]:
    if path.suffix.lower() in SUFFIXES:
        return read_table(path, is_heading, layout, sheets, limits.CLIENTS), layout
    if path.suffix.lower() == ".json":
        _, document = formats.read_json(path)
        if not (isinstance(document, dict) and document.keys() & {"features", "geometry"}):
            return table_of_records(path.name, document, limits.CLIENTS), layout
    columns = {name: heading for name, heading in layout.columns.items() if name not in FIELDS}
    return _points_as_table(path, layout), replace(layout, columns=columns)


def _points_as_table(path: Path, layout: Layout) -> Table:
    frame = layers.read_layer(path, "point", layout, limits.CLIENTS)
    shapes = frame.geometry.values
    single = (shapely.get_dimensions(shapes) == 0) & (shapely.get_num_coordinates(shapes) == 1)
    if not single.any() and len(single):
        raise InputError(f"{path.name}: none of its features is one point. Give each place one.")
    position = has_heading({"any": Column(f"{_LAT} {_LON} {_PAIRS}")}, Layout(), "any")
    cells = {
        heading: texts
        for heading in layers.headings_of(frame)
        if any(texts := layers.column(frame, heading, path.name)) and not position([heading])
    }
    points = iter(shapely.get_coordinates(shapes[single]).tolist())
    pairs = [list(map(repr, next(points))) if one else ["not one point"] * 2 for one in single]
    cells["lon"], cells["lat"] = ([pair[axis] for pair in pairs] for axis in (0, 1))
    rows = [
        (f"feature {n}", list(row)) for n, row in enumerate(zip(*cells.values(), strict=True), 1)
    ]
    return Table(path.name, list(cells), rows, notes=layers.notes_of(frame))

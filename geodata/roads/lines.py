"""Roads from any GIS layer of lines."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import geopandas as gpd
import numpy as np
import shapely

from geodata import layers
from geodata.errors import InputError
from geodata.roads import tags
from geodata.roads.model import Roads
from geodata.values import parse_number

T = TypeVar("T")

_STEPS_PER_DEGREE = 10**7  # points within about a centimetre are one junction


def read_lines(
    path: Path,
    default_speed_kmh: float,
    *,
    layer: str | None = None,
    crs: str | None = None,
    speed_column: str | None = None,
    oneway_column: str | None = None,
    length_column: str | None = None,
) -> Roads:
    """Lines meet where they share a point; lines that only cross are a bridge.

    Unless other columns are named, `speed_kmh` or `maxspeed`, and `oneway`, are used if present.
    """
    frame = layers.read_layer(path, "line", layer, crs)
    columns = _Columns(frame, path.name)
    speeds = columns.read(speed_column or columns.find("speed_kmh", "maxspeed"), _speed, np.nan)
    allowed = columns.read(oneway_column or columns.find("oneway"), _directions, (True, True))
    lengths = columns.read(length_column, _length, np.nan)
    if columns.problems:
        raise InputError(*columns.problems)
    lines, feature = shapely.get_parts(frame.geometry.values, return_index=True)
    is_road = (shapely.get_dimensions(lines) == 1) & (shapely.length(lines) > 0)
    lines, feature = lines[is_road], feature[is_road]
    if not len(lines):
        raise InputError(f"{path.name}: none of its lines has a length. Check the file.")
    drawn = shapely.length(lines)
    points = shapely.get_coordinates(lines)
    lon, lat = np.rint(points * _STEPS_PER_DEGREE).astype(np.int64).T
    return Roads.from_ways(
        points,
        sizes=shapely.get_num_coordinates(lines),
        keys=lon * 2**31 + lat,
        speed_kmh=(np.nan_to_num(speeds, nan=default_speed_kmh)[:, None] * allowed)[feature],
        length_m=lengths[feature] * drawn / np.bincount(feature, drawn)[feature],
    )


class _Columns:
    """Reads a layer's columns, gathering what is wrong in them."""

    def __init__(self, frame: gpd.GeoDataFrame, source: str) -> None:
        self._frame = frame
        self._source = source
        self.problems: list[str] = []

    def find(self, *names: str) -> str | None:
        headings = {heading.casefold() for heading in layers.headings_of(self._frame)}
        return next((name for name in names if name in headings), None)

    def read(self, name: str | None, parse: Callable[[str], T], blank: T) -> np.ndarray:
        cells = layers.column(self._frame, name, self._source) if name else [""] * len(self._frame)
        parsed = {"": blank}
        for number, cell in enumerate(cells, 1):
            try:
                parsed[cell] = parsed[cell] if cell in parsed else parse(cell)
            except ValueError as error:
                parsed[cell] = blank
                self.problems.append(
                    f"{self._source}, feature {number}, column {name!r}: {cell!r} {error}."
                )
        return np.array([parsed[cell] for cell in cells])


def _speed(text: str) -> float:
    return tags.parse_speed(text) or np.nan


def _directions(text: str) -> tuple[bool, bool]:
    if directions := tags.parse_oneway(text):
        return directions
    raise ValueError("is not a direction. Write yes, no, or -1 for against the line")


def _length(text: str) -> float:
    if (length_m := parse_number(text)) < 0:
        raise ValueError("is negative. Write the length in metres")
    return length_m

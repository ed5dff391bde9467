"""Roads from any GIS layer of lines."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import numpy as np
import shapely

from geodata.errors import BadValue, InputError, suggest
from geodata.files import layers
from geodata.files.columns import cell_fault
from geodata.files.tables import FileOptions
from geodata.files.values import parse_decimal
from geodata.language import mark, tr
from geodata.roads import spellings
from geodata.roads.joining import join_loose_ends
from geodata.roads.model import Roads, join_ways
from geodata.roads.profile import Profile
from geodata.roads.signs import numbered

if TYPE_CHECKING:
    import geopandas as gpd

T = TypeVar("T")

_STEPS_PER_DEGREE = 10**7  # points within about a centimetre are one junction
_NUMBERS = ("ref", "rodovia", "sigla", "br", "codigo")


@dataclass(frozen=True, kw_only=True)
class LineOptions(FileOptions):
    """Unless others are named, the columns `speed_kmh` or `maxspeed`, and `oneway`, are used."""

    speed_column: str | None = None
    class_column: str | None = None
    oneway_column: str | None = None
    length_column: str | None = None
    ref_column: str | None = None
    only: Mapping[str, Sequence[str]] = field(default_factory=dict)  # values, by column
    exclude: Mapping[str, Sequence[str]] = field(default_factory=dict)
    join_m: float = 10


def read_lines(path: Path, profile: Profile, options: LineOptions | None = None) -> Roads:
    """Lines meet where they share a point, or one ends on another. A mere crossing is a bridge."""
    options = options or LineOptions()
    columns = _Columns(layers.read_layer(path, "line", options), path.name)
    columns.keep(options.only, "roads.only", wanted=True)
    columns.keep(options.exclude, "roads.exclude", wanted=False)
    speeds = _speeds(columns, profile, options)
    allowed = columns.read(options.oneway_column or columns.find("oneway"), _directions, (1, 1))
    lengths = columns.read(options.length_column, _length, np.nan)
    named = (
        options.class_column or columns.find("highway", "fclass"),
        options.ref_column or columns.find(*_NUMBERS),
        columns.find("name", "nome", "nombre"),
    )
    sign, signs = numbered(
        zip(*(columns.read(name, str, "").tolist() for name in named), strict=True)
    )
    if columns.problems:
        raise InputError(*columns.problems)
    lines, feature = shapely.get_parts(columns.frame.geometry.values, return_index=True)
    is_road = (shapely.get_dimensions(lines) == 1) & (shapely.length(lines) > 0)
    is_road &= allowed[feature].any(axis=1)
    lines, feature = lines[is_road], feature[is_road]
    if not len(lines):
        raise InputError(
            tr("{file}: none of its lines has a length. Check the file.", file=path.name)
        )
    drawn = shapely.length(lines)
    points = shapely.get_coordinates(lines)
    lon, lat = np.rint(points * _STEPS_PER_DEGREE).astype(np.int64).T
    roads, end_points = join_ways(
        points,
        sizes=shapely.get_num_coordinates(lines),
        keys=lon * 2**31 + lat,
        speed_kmh=(speeds[:, None] * allowed)[feature],
        length_m=lengths[feature] * drawn / np.bincount(feature, drawn)[feature],
    )
    sign = np.repeat(sign[feature], shapely.get_num_coordinates(lines))[end_points[:, 0]]
    roads = replace(roads, sign=sign, names=signs, notes=tuple(columns.notes))
    return join_loose_ends(roads, options.join_m)


class _Columns:
    """Reads a layer's columns, gathering what is wrong in them. Values match in any case."""

    def __init__(self, frame: "gpd.GeoDataFrame", source: str) -> None:
        self.frame = self._whole = frame
        self._source = source
        self.problems: list[str] = []
        self.notes = list(layers.notes_of(frame))

    def find(self, *names: str) -> str | None:
        headings = {heading.casefold() for heading in layers.headings_of(self.frame)}
        return next((name for name in names if name in headings), None)

    def keep(
        self, values_by_column: Mapping[str, Sequence[str]], setting: str, wanted: bool
    ) -> None:
        for name, values in values_by_column.items():
            self.expect(name, values, setting)
            listed = {value.casefold() for value in values}
            cells = layers.column(self.frame, name, self._source)
            self.frame = self.frame[[(cell.casefold() in listed) == wanted for cell in cells]]
            if self.frame.empty:
                raise InputError(
                    tr(
                        "{source}: {setting} leaves none of its lines.",
                        source=self._source,
                        setting=setting,
                    ),
                    *self.notes,
                )

    def expect(self, name: str, values: Sequence[str], setting: str) -> None:
        """A value that no line has may be a slip, or be gone from this edition of the layer."""
        cells = sorted(set(layers.column(self._whole, name, self._source)))
        known = {cell.casefold() for cell in cells}
        self.notes += [
            tr(
                "{setting}: no line has {value!r} in {column}. {hint}",
                setting=setting,
                value=value,
                column=name,
                hint=suggest(value, cells),
            )
            for value in values
            if value.casefold() not in known
        ]

    def read(self, name: str | None, parse: Callable[[str], T], blank: T) -> np.ndarray:
        cells = layers.column(self.frame, name, self._source) if name else [""] * len(self.frame)
        parsed = {"": blank}
        for index, cell in zip(self.frame.index, cells, strict=True):
            try:
                parsed[cell] = parsed[cell] if cell in parsed else parse(cell)
            except ValueError as error:
                parsed[cell] = blank
                where = tr("{source}, feature {number}", source=self._source, number=str(index + 1))
                self.problems.append(f"{where}, {cell_fault(name or '', cell, error)}")
        return np.array([parsed[cell] for cell in cells])


def _speeds(columns: _Columns, profile: Profile, options: LineOptions) -> np.ndarray:
    """A line's own speed, or else that of its class, or else the default."""
    plain, by_class = profile.plain_speed_kmh, {k.casefold(): v for k, v in profile.speeds.items()}
    if bool(by_class) != bool(options.class_column):
        raise InputError(
            tr("roads: for a layer of lines, set both speeds and class_column, or neither.")
        )
    if options.class_column:
        columns.expect(options.class_column, list(profile.speeds), "roads.speeds")
    of_class = columns.read(
        options.class_column,
        lambda name: profile.capped(by_class.get(name.casefold(), plain)),
        plain,
    )
    column = options.speed_column or columns.find("speed_kmh", "maxspeed")
    own = columns.read(column, partial(_speed, profile, column or ""), np.nan)
    return np.where(np.isnan(own), of_class, own)


def _speed(profile: Profile, column: str, text: str) -> float:
    speed = spellings.parse_speed(text)
    is_limit = column.casefold() == "maxspeed"  # in OpenStreetMap's words, such as `signals`
    if speed is None:
        if is_limit or parse_decimal(text) <= 0:
            return np.nan
        raise BadValue(mark("{value!r} is not a speed. Write km/h, from 1 to 200."), text)
    if is_limit or speed == spellings.NO_LIMIT:
        return profile.estimated(min(speed, profile.top_speed_kmh))
    return profile.capped(speed)


def _directions(text: str) -> tuple[int, int]:
    if directions := spellings.parse_oneway(text):
        return directions
    raise BadValue(
        mark("{value!r} is not a direction. Write yes, no, or -1 for against the line."), text
    )


def _length(text: str) -> float:
    if (length_m := parse_decimal(text)) < 0:
        raise BadValue(mark("{value!r} is negative. Write the length in metres."), text)
    return length_m

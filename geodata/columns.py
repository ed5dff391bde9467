"""From a table's text to values: finding each column by its heading, and parsing its cells."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import shapely

from geodata import layers, values
from geodata.errors import InputError, suggest
from geodata.tables import SUFFIXES, Table, heading_key, read_table

Parser = Callable[[str], Any]


@dataclass(frozen=True)
class Column:
    """`names` are the keys of its headings, the best first."""

    names: tuple[str, ...]
    parse: Parser
    needed: bool = False


@dataclass
class Rows:
    """The sound rows, each with where it is, and what is wrong with the others."""

    columns: dict[str, int]
    read: list[tuple[str, dict[str, Any]]] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def required(parse: Parser) -> Parser:
    def checked(text: str) -> Any:
        if not text:
            raise ValueError("is empty. Fill it in, or remove the row")
        return parse(text)

    return checked


def optional(parse: Parser) -> Parser:
    return lambda text: parse(text) if text else None


NAME = ("name", "nome", "nombre")
COORDINATES = {
    "lat": Column(
        ("lat", "latitude", "latitud", "y"), required(partial(values.parse_degrees, limit=90)), True
    ),
    "lon": Column(
        ("lon", "longitude", "longitud", "lng", "long", "x"),
        required(partial(values.parse_degrees, limit=180)),
        True,
    ),
}


def read_places(path: Path, layer: str | None = None, crs: str | None = None) -> Table:
    """A table with coordinates, or a layer of points as one. A workbook's layers are its sheets."""
    if path.suffix.lower() not in SUFFIXES:
        return _points_as_table(path, layer, crs)
    if crs:
        raise InputError(f"{path.name}: `crs` applies to map layers only. Remove it.")
    latitudes = COORDINATES["lat"].names
    return read_table(path, lambda cells: any(heading_key(c) in latitudes for c in cells), layer)


def read_rows(
    table: Table,
    columns: Mapping[str, Column],
    check: Callable[[str, dict[str, Any]], list[str]] = lambda where, row: [],
) -> Rows:
    """Parse each row. `check` sees a row's sound cells, and says what is wrong between them."""
    rows = Rows(find_columns(table, columns))
    for where, cells in table.rows:
        row, faults = {}, []
        for name, index in rows.columns.items():
            try:
                row[name] = columns[name].parse(cells[index])
            except ValueError as error:
                faults.append(cell_fault(table.headings[index], cells[index], error))
        faults += check(where, row)
        if row.get("lat") == row.get("lon") == 0:
            faults.append("latitude and longitude are 0, 0: a missing place. Fill them in.")
        rows.problems += [f"{table.source}, {where}, {fault}" for fault in faults]
        if not faults:
            rows.read.append((where, row))
    return rows


def cell_fault(heading: str, cell: str, error: ValueError) -> str:
    fault = f"column {heading!r}: {repr(cell) if cell else 'the cell'} {error}"
    return fault if fault.endswith((".", "?")) else f"{fault}."


def find_columns(table: Table, columns: Mapping[str, Column]) -> dict[str, int]:
    # A Shapefile cuts headings to ten letters.
    cut = table.source.lower().endswith((".shp", ".zip"))
    keys = [heading_key(heading) for heading in table.headings]
    found, problems = {}, []
    for name, column in columns.items():
        spellings = [*column.names, *(spelling[:10] for spelling in column.names if cut)]
        key = next((spelling for spelling in spellings if spelling in keys), None)
        if key is not None and keys.count(key) > 1:
            problems.append(f"{table.source}: has two columns headed {key!r}. Rename one.")
        elif key is not None:
            found[name] = keys.index(key)
        elif column.needed:
            hint = suggest(name, filter(None, table.headings))
            problems.append(f"{table.source}: needs a column headed {name!r}. {hint}")
    if problems:
        raise InputError(*problems)
    return found


def _points_as_table(path: Path, layer: str | None, crs: str | None) -> Table:
    frame = layers.read_layer(path, "point", layer, crs)
    shapes = frame.geometry.values
    single = (shapely.get_dimensions(shapes) == 0) & (shapely.get_num_coordinates(shapes) == 1)
    if not single.all():
        raise InputError(
            *(
                f"{path.name}, feature {index + 1}: is not one point. Give each place one."
                for index in (~single).nonzero()[0]
            )
        )
    coordinates = [name for column in COORDINATES.values() for name in column.names]
    cells = {
        heading: texts
        for heading in layers.headings_of(frame)
        if any(texts := layers.column(frame, heading, path.name))
        and heading_key(heading) not in coordinates
    }
    cells["lon"], cells["lat"] = (
        [repr(degrees) for degrees in axis] for axis in shapely.get_coordinates(shapes).T.tolist()
    )
    rows = enumerate(zip(*cells.values(), strict=True), 1)
    return Table(path.name, list(cells), [(f"feature {n}", list(row)) for n, row in rows])

"""Clients, from a table or a layer of points."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import shapely

from geodata import layers, values
from geodata.errors import InputError, some_of, suggest
from geodata.tables import TEXT_SUFFIXES, Table, heading_key, read_table

DEMAND = "demand"

_SYNONYMS = {
    "id": ("id",),
    "name": ("name", "nome", "nombre"),
    "lat": ("lat", "latitude", "latitud", "y"),
    "lon": ("lon", "longitude", "longitud", "lng", "long", "x"),
    DEMAND: (DEMAND, "demanda"),
    "window_start": ("window_start",),
    "window_end": ("window_end",),
    "service_minutes": ("service_minutes",),
    "release_time": ("release_time",),
    "priority": ("priority", "prioridade", "prioridad"),
    "skills": ("skills",),
}
RESERVED_COLUMNS = frozenset(_SYNONYMS) - {DEMAND}
_LONGEST_SERVICE_MINUTES = 100_000


@dataclass(frozen=True, kw_only=True)
class Place:
    """A depot or a client."""

    id: str
    name: str
    lat: float
    lon: float


@dataclass(frozen=True, kw_only=True)
class Client(Place):
    """One order. `demand` has an amount for each measure of the trucks' capacity."""

    demand: tuple[float, ...]
    window_start_s: int | None = None
    window_end_s: int | None = None
    service_s: int = 0
    release_s: int = 0
    priority: int = 0
    skills: tuple[str, ...] = ()


@dataclass(frozen=True)
class Orders:
    """A client file as understood: its clients, and what was assumed or left unread."""

    clients: tuple[Client, ...]
    notes: tuple[str, ...] = ()


def read_clients(
    path: Path,
    measures: Sequence[str] = (DEMAND,),
    layer: str | None = None,
    crs: str | None = None,
) -> Orders:
    """Read every client, or raise one InputError that lists every bad cell."""
    table = _read_table(path, layer, crs)
    columns = _match_columns(table, measures)
    parsers = _parsers(table, measures)
    clients, problems = [], []
    first_use: dict[str, str] = {}
    for number, (where, cells) in enumerate(table.rows, 1):
        row: dict[str, Any] = {"id": str(number), DEMAND: 1.0}
        faults = []
        for field, index in columns.items():
            try:
                row[field] = parsers[field](cells[index])
            except ValueError as error:
                cell = repr(cells[index]) if cells[index] else "the cell"
                faults.append(f"column {table.headings[index]!r}: {cell} {error}")
        if (
            "id" in columns
            and (earlier := first_use.setdefault(cells[columns["id"]], where)) != where
        ):
            faults.append(f"id {row['id']!r} is also in {earlier}. Give each order its own id")
        if row.get("lat") == row.get("lon") == 0:
            faults.append("latitude and longitude are 0, 0: a missing place. Fill them in")
        problems += [f"{table.source}, {where}, {fault}." for fault in faults]
        if not faults:
            clients.append(_client(row, measures))
    if problems:
        raise InputError(*problems)
    return Orders(tuple(clients), _notes(table, columns, measures))


def _read_table(path: Path, layer: str | None, crs: str | None) -> Table:
    if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise InputError(f"{path.name}: workbooks cannot be read. Save the sheet as CSV.")
    if path.suffix.lower() not in TEXT_SUFFIXES:
        return _points_as_table(path, layer, crs)
    if layer or crs:
        raise InputError(f"{path.name}: `layer` and `crs` apply to map layers only. Remove them.")
    return read_table(path, lambda cells: any(heading_key(c) in _SYNONYMS["lat"] for c in cells))


def _points_as_table(path: Path, layer: str | None, crs: str | None) -> Table:
    frame = layers.read_layer(path, "point", layer, crs)
    shapes = frame.geometry.values
    single = (shapely.get_dimensions(shapes) == 0) & (shapely.get_num_coordinates(shapes) == 1)
    if not single.all():
        raise InputError(
            *(
                f"{path.name}, feature {index + 1}: is not one point. Give each client one."
                for index in (~single).nonzero()[0]
            )
        )
    coordinates = (*_SYNONYMS["lat"], *_SYNONYMS["lon"])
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


def _match_columns(table: Table, measures: Sequence[str]) -> dict[str, int]:
    synonyms = {field: names for field, names in _SYNONYMS.items() if field != DEMAND}
    synonyms |= {measure: _SYNONYMS.get(measure, (heading_key(measure),)) for measure in measures}
    # A Shapefile cuts headings to ten letters.
    cut = table.source.lower().endswith((".shp", ".zip"))
    keys = [heading_key(heading) for heading in table.headings]
    columns, problems = {}, []
    for field, names in synonyms.items():
        spellings = [*names, *(name[:10] for name in names if cut)]
        key = next((name for name in spellings if name in keys), None)
        if key is not None and keys.count(key) > 1:
            problems.append(f"{table.source}: has two columns headed {key!r}. Rename one.")
        elif key is not None:
            columns[field] = keys.index(key)
        elif field in ("lat", "lon") or (field in measures and field != DEMAND):
            hint = suggest(field, filter(None, table.headings))
            problems.append(f"{table.source}: needs a column headed {field!r}. {hint}")
    if problems:
        raise InputError(*problems)
    return columns


def _parsers(table: Table, measures: Sequence[str]) -> Mapping[str, Callable[[str], Any]]:
    amount = partial(values.parse_amount, decimal_mark=table.decimal_mark)

    def service(text: str) -> int:
        if amount(text) > _LONGEST_SERVICE_MINUTES:
            raise ValueError("is too long. Write the minutes spent at the client")
        return round(60 * amount(text))

    return {
        "id": _required(str),
        "name": str,
        "lat": _required(partial(values.parse_degrees, limit=90)),
        "lon": _required(partial(values.parse_degrees, limit=180)),
        "window_start": _optional(values.parse_clock),
        "window_end": _optional(values.parse_clock),
        "service_minutes": _optional(service),
        "release_time": _optional(values.parse_clock),
        "priority": _optional(_priority),
        "skills": lambda text: tuple(filter(None, map(str.strip, re.split(r"[,;|]", text)))),
        **{measure: _required(amount) for measure in measures},
    }


def _priority(text: str) -> int:
    if not re.fullmatch(r"(100|\d\d?)([.,]0+)?", text):
        raise ValueError("is not a priority. Write a whole number from 0 to 100, the most urgent")
    return int(values.parse_number(text))


def _required(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    def checked(text: str) -> Any:
        if not text:
            raise ValueError("is empty. Fill it in, or remove the row")
        return parse(text)

    return checked


def _optional(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    return lambda text: parse(text) if text else None


def _client(row: dict[str, Any], measures: Sequence[str]) -> Client:
    start, end = row.get("window_start"), row.get("window_end")
    return Client(
        id=row["id"],
        name=row.get("name") or row["id"],
        lat=row["lat"],
        lon=row["lon"],
        demand=tuple(row[measure] for measure in measures),
        window_start_s=start,
        window_end_s=end if end is None else values.end_after(start or 0, end),
        service_s=row.get("service_minutes") or 0,
        release_s=row.get("release_time") or 0,
        priority=row.get("priority") or 0,
        skills=row.get("skills", ()),
    )


def _notes(table: Table, columns: dict[str, int], measures: Sequence[str]) -> tuple[str, ...]:
    notes = []
    if table.rows and "id" not in columns:
        notes.append(f"{table.source} has no id column, so its rows are numbered from 1.")
    if table.rows and DEMAND in measures and DEMAND not in columns:
        notes.append(f"{table.source} has no demand column, so each client counts 1.")
    unread = [h for index, h in enumerate(table.headings) if h and index not in columns.values()]
    if unread:
        notes.append(f"These columns of {table.source} are not used: {some_of(unread, 12)}.")
    return tuple(notes)

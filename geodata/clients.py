"""Clients, from a table or a layer of points."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from geodata import values
from geodata.columns import COORDINATES, NAME, Column, optional, read_places, read_rows, required
from geodata.errors import InputError, some_of
from geodata.tables import Table, heading_key

DEMAND = "demand"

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
    table = read_places(path, layer, crs)
    first_use: dict[str, str] = {}

    def repeated_id(where: str, row: dict[str, Any]) -> list[str]:
        if "id" not in row or (earlier := first_use.setdefault(row["id"], where)) == where:
            return []
        return [f"id {row['id']!r} is also in {earlier}. Give each order its own id."]

    rows = read_rows(table, _columns(measures, table.decimal_mark), repeated_id)
    if rows.problems:
        raise InputError(*rows.problems)
    clients = (
        _client({"id": str(number), DEMAND: 1.0} | row, measures)
        for number, (_, row) in enumerate(rows.read, 1)
    )
    return Orders(tuple(clients), _notes(table, rows.columns, measures))


def reserved_columns() -> set[str]:
    """The names that no measure of capacity may have."""
    return set(_columns((), "."))


def _columns(measures: Sequence[str], decimal_mark: str) -> dict[str, Column]:
    amount = partial(values.parse_amount, decimal_mark=decimal_mark)
    clock = optional(values.parse_clock)

    def service(text: str) -> int:
        if amount(text) > _LONGEST_SERVICE_MINUTES:
            raise ValueError("is too long. Write the minutes spent at the client")
        return round(60 * amount(text))

    return {
        "id": Column(("id",), required(str)),
        "name": Column(NAME, str),
        **COORDINATES,
        "window_start": Column(("window_start",), clock),
        "window_end": Column(("window_end",), clock),
        "service_minutes": Column(("service_minutes",), optional(service)),
        "release_time": Column(("release_time",), clock),
        "priority": Column(("priority", "prioridade", "prioridad"), optional(_priority)),
        "skills": Column(("skills",), _skills),
        **{
            measure: Column((DEMAND, "demanda"), required(amount))
            if measure == DEMAND
            else Column((heading_key(measure),), required(amount), needed=True)
            for measure in measures
        },
    }


def _skills(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, re.split(r"[,;|]", text))))


def _priority(text: str) -> int:
    if not re.fullmatch(r"(100|\d\d?)([.,]0+)?", text):
        raise ValueError("is not a priority. Write a whole number from 0 to 100, the most urgent")
    return int(values.parse_number(text))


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

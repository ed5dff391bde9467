"""A user's own table of kilometres or minutes between stops, in square or long form."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Literal

import numpy as np

from geodata import limits
from geodata.errors import BadValue, InputError, some_of
from geodata.files.cells import BLANKS, Cells, Column, Marks
from geodata.files.columns import cell_fault, located, too_wide
from geodata.files.matching import find_columns, has_heading
from geodata.files.tables import Layout, Table, read_table
from geodata.inputs.clients import Place
from geodata.language import mark, tr

Unit = Literal["km", "minutes"]

NO_WAY = np.inf

_ENDS = {
    "from": Column("from from_id origin origem origen de desde", needed=True),
    "to": Column("to to_id destination destino para hasta", needed=True),
}
_AMOUNTS = {
    "km": Column("km distance distancia value valor", unit="km", needed=True),
    "minutes": Column(
        "minutes min minutos time tempo tiempo duration duracao duracion value valor",
        unit="min",
        needed=True,
    ),
}
_LARGEST = {"km": 40_000, "minutes": 100_000}
_NO_WAY_MARKS = ("x", "-1", "inf")
_MOST_PROBLEMS = 200


@dataclass(frozen=True, eq=False)
class GivenMatrix:
    amounts: np.ndarray  # [from, to], or NO_WAY
    source: str  # the file, sheet and column
    notes: tuple[str, ...] = ()


def read_matrix(
    path: Path, unit: Unit, places: Sequence[Place], layout: Layout | None = None
) -> GivenMatrix:
    """Stops go by id, or else by name. The table may list more places than these."""
    labels = {_key(text) for place in places for text in (place.id, place.name)}

    layout = layout or Layout()
    ends = [has_heading(_ENDS, layout, end) for end in _ENDS]

    def is_long(cells: list[str]) -> bool:
        return all(has_end(cells) for has_end in ends)

    def is_heading(cells: list[str]) -> bool:
        return is_long(cells) or any(_key(cell) in labels for cell in cells[1:])

    table = read_table(path, is_heading, layout, _AMOUNTS[unit].names.split())
    reader = _Reader(table, unit, layout)
    if is_long(table.headings):
        reader.read_long()
    else:
        reader.read_square(labels)
    if reader.problems:
        raise InputError(*reader.problems)
    return _between(places, reader, table.source)


def _key(label: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", label).casefold().split())


class _Reader:
    """Reads a table into `amounts`, by its own numbering of `labels`. A blank is NaN."""

    def __init__(self, table: Table, unit: Unit, layout: Layout) -> None:
        self._table, self._unit, self._layout = table, unit, layout
        self._cells = Cells(Marks(table, layout).of_file)
        self._parse = lru_cache(None, typed=True)(self._amount)
        self.source = table.source
        self.labels: dict[str, int] = {}
        self.amounts = np.empty((0, 0))
        self.problems = [
            located(table, where, fault)
            for where, cells in table.rows
            for fault in too_wide(table, cells)
        ]

    def read_square(self, stops: set[str]) -> None:
        table = self._table
        corner = min((next(i for i, c in enumerate(row) if c) for _, row in table.rows), default=0)
        columns = [
            index for index, heading in enumerate(table.headings) if index > corner and heading
        ]
        named = {_key(cells[corner]) for _, cells in table.rows} | stops
        columns = [
            index
            for index in columns
            if _key(table.headings[index]) in named or self._has_figures(index)
        ]
        across = [table.headings[index] for index in columns]
        down = [cells[corner] for _, cells in table.rows]
        for fault, names in (
            (mark("{source}: has two columns for {name!r}."), across),
            (mark("{source}: has two rows for {name!r}."), down),
        ):
            repeats = [
                name for name, uses in Counter(map(_key, names)).items() if name and uses > 1
            ]
            self.problems += [tr(fault, source=table.source, name=name) for name in repeats]
        # Mirroring would hide a stop that is spelt one way across and another way down.
        lone = set(map(_key, across)) ^ set(map(_key, down))
        if lone & stops and lone - stops:
            odd = some_of(repr(name) for name in (*across, *down) if _key(name) in lone)
            self.problems.append(
                tr(
                    "{source}: its rows and columns differ in {names}.",
                    source=table.source,
                    names=odd,
                )
            )
        origins, destinations = self._number(down, across)
        for origin, (where, cells) in zip(origins, table.rows, strict=True):
            if not cells[corner]:
                self.problems.append(
                    tr(
                        "{source}, {row}: names no stop in its first cell.",
                        source=table.source,
                        row=where,
                    )
                )
            self.amounts[origin, destinations] = [self._cell(where, cells, i) for i in columns]

    def read_long(self) -> None:
        table, columns = self._table, _ENDS | {self._unit: _AMOUNTS[self._unit]}
        other = _AMOUNTS.keys() - {self._unit}
        stated = {name: h for name, h in self._layout.columns.items() if name not in other}
        start, end, amount = find_columns(table, columns, Layout(columns=stated)).values()
        self._cells = Marks(table, self._layout).cells(amount, columns[self._unit])
        self.source = tr(
            "{source}, column {heading!r}", source=self.source, heading=table.headings[amount]
        )
        ends = self._number(*([cells[index] for _, cells in table.rows] for index in (start, end)))
        for origin, destination, (where, cells) in zip(*ends, table.rows, strict=True):
            value, earlier = self._cell(where, cells, amount), self.amounts[origin, destination]
            if not (cells[start] and cells[end]):
                self.problems.append(
                    tr(
                        "{source}, {row}: needs both its stops. Fill them in.",
                        source=table.source,
                        row=where,
                    )
                )
            elif np.isnan(earlier):
                self.amounts[origin, destination] = value
            elif value != earlier and not np.isnan(value):
                self.problems.append(
                    tr(
                        "{source}, {row}: an earlier row gives {amount:g} from {start!r} to "
                        "{end!r}. Keep one of the two.",
                        source=table.source,
                        row=where,
                        amount=earlier,
                        start=cells[start],
                        end=cells[end],
                    )
                )

    def _has_figures(self, index: int) -> bool:
        """As against a column of remarks."""
        return any(re.fullmatch(r"[\d.,:]+", cells[index]) for _, cells in self._table.rows)

    def _number(self, *sides: list[str]) -> list[list[int]]:
        labels = self.labels
        numbers = [[labels.setdefault(_key(name), len(labels)) for name in side] for side in sides]
        limits.check(self.source, len(labels), limits.CLIENTS + 1000, "places")
        self.amounts = np.full((len(labels),) * 2, np.nan)
        return numbers

    def _cell(self, where: str, cells: list[str], index: int) -> float:
        try:
            return self._parse(cells[index])
        except ValueError as error:
            if len(self.problems) < _MOST_PROBLEMS:
                fault = cell_fault(self._table.headings[index], cells[index], error)
                self.problems.append(f"{self._table.source}, {where}, {fault}")
            return np.nan

    def _amount(self, text: str) -> float:
        if text in BLANKS:
            return np.nan
        if text.casefold() in _NO_WAY_MARKS:
            return NO_WAY
        is_span = self._unit == "minutes" and any(sign in text for sign in ":hm")
        amount = (self._cells.minutes if is_span else self._cells.amount)(text)
        if amount > _LARGEST[self._unit]:
            raise BadValue(
                mark("{value!r} is too large. Write {unit}, or x where there is no way."),
                text,
                unit=self._unit,
            )
        return amount


def _between(places: Sequence[Place], reader: _Reader, source: str) -> GivenMatrix:
    found = [reader.labels.get(_key(p.id), reader.labels.get(_key(p.name))) for p in places]
    if absent := [repr(p.id) for p, number in zip(places, found, strict=True) if number is None]:
        raise InputError(
            tr(
                "{source}: does not list {names}. Give each depot and client a row, "
                "under its id or its name.",
                source=source,
                names=some_of(absent, 20),
            )
        )
    numbers = np.array(found)
    if clashes := list(_clashes(places, numbers)):
        raise InputError(*(f"{source}: {clash}" for clash in clashes))
    amounts = reader.amounts[np.ix_(numbers, numbers)]
    amounts[numbers[:, None] == numbers] = 0
    blank = np.isnan(amounts)
    amounts[blank] = amounts.T[blank]
    missing = np.argwhere(np.triu(np.isnan(amounts)))
    if len(missing):
        pairs = ", ".join(
            tr("{one!r} and {other!r}", one=places[i].id, other=places[j].id)
            for i, j in islice(missing, 5)
        )
        raise InputError(
            tr(
                "{source}: has no figure for {count:,} of the pairs of stops, such as {pairs}. "
                "Fill them in, or write x where there is no way.",
                source=source,
                count=len(missing),
                pairs=pairs,
            )
        )
    note = tr(
        "{source} gives {count:,} of its pairs one way only; the way back is taken as equal.",
        source=source,
        count=int(blank.sum()),
    )
    return GivenMatrix(amounts, reader.source, (note,) if blank.any() else ())


def _clashes(places: Sequence[Place], numbers: np.ndarray) -> Iterator[str]:
    """Orders may share a row only if they are at one place."""
    first: dict[int, Place] = {}
    for place, number in zip(places, numbers.tolist(), strict=True):
        other = first.setdefault(number, place)
        if (other.lon, other.lat) != (place.lon, place.lat):
            yield tr(
                "one row fits both {one!r} and {other!r}, which are at different places. "
                "Give each its own id, and list it under that.",
                one=other.id,
                other=place.id,
            )

"""From a table's text to values: finding each column by its heading, and parsing its cells."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from geodata.errors import InputError, some_of, suggest
from geodata.files import values
from geodata.files.headings import conversion, heading_key, split_unit
from geodata.files.tables import Layout, Table

Record = dict[str, Any]

BLANKS = ("", "-", "\N{EN DASH}", "\N{EM DASH}")
_ERRORS = {
    *("#N/A", "#N/D", "#REF", "#¡REF", "#VALUE", "#VALOR", "#¡VALOR", "#DIV/0", "#¡DIV/0"),
    *("#NAME", "#NOME", "#¿NOMBRE", "#NUM", "#NÚM", "#NULL", "#UNCALCULATED"),
}
_SHAPEFILE_LETTERS = 10
_SAMPLE = 200  # rows, and columns
_USUAL_MARKS = {",": ".,", ";": ",."}  # by delimiter: for decimals, and for thousands


@dataclass(frozen=True)
class Cells:
    """How one column's numbers are written. `scale` turns its heading's unit into ours."""

    decimal_mark: str = ""
    scale: float = 1
    unit: str = ""

    def amount(self, text: str) -> float:
        if self.unit and text.casefold().endswith(self.unit):
            text = text[: -len(self.unit)]
        return round(self.scale * values.parse_amount(text, self.decimal_mark), 12)

    def minutes(self, text: str) -> float:
        """A number in the column's unit, or a span such as `0:15`, `1h30` or `15 min`."""
        if counted := re.fullmatch(r"([\d.,]+)\s*min(s|utos|utes)?\.?", text, re.IGNORECASE):
            minutes = values.parse_amount(counted[1], self.decimal_mark)
        elif ":" in text or "h" in text.lower():
            minutes = values.parse_clock(text) / 60
        else:
            minutes = self.amount(text)
        if minutes > 100_000:
            raise ValueError("is too long. Write the minutes")
        return minutes


@dataclass(frozen=True)
class Column:
    """`names` are the keys of its headings, the best first. Of `guesses`, only one may be there.

    A column that is `needed` must be there. One that is `filled` may have no empty cell.
    """

    names: str
    parse: Callable[[Cells, str], Any] = lambda _, text: text
    guesses: str = ""
    unit: str = ""
    needed: bool = False
    filled: bool = False

    def fits(self, heading: str, name: str, is_cut: bool = False) -> bool:
        key, (stem, unit) = heading_key(heading), split_unit(heading)
        if key == name or (is_cut and key == name[:_SHAPEFILE_LETTERS].rstrip("_")):
            return True
        return stem == name and conversion(unit, self.unit) is not None


@dataclass(frozen=True)
class BadRow:
    where: str
    record: Record  # its sound cells
    faults: tuple[str, ...]


@dataclass
class Rows:
    """The sound rows, each with where it is, and the others. `taken` has each field's heading."""

    table: Table
    taken: dict[str, str]
    read: list[tuple[str, Record]] = field(default_factory=list)
    bad: list[BadRow] = field(default_factory=list)

    def sound(self) -> list[tuple[str, Record]]:
        """Every row, or one InputError that lists every fault."""
        if self.bad:
            raise InputError(*(fault for row in self.bad for fault in row.faults))
        return self.read

    @property
    def notes(self) -> list[str]:
        source, notes = self.table.source, list(self.table.notes)
        if any(heading_key(heading) != name for name, heading in self.taken.items()):
            pairs = ", ".join(f"{heading!r} for {name}" for name, heading in self.taken.items())
            notes.append(f"The columns of {source} are taken as: {pairs}.")
        if unread := [h for h in self.table.headings if h and h not in self.taken.values()]:
            notes.append(f"These columns of {source} are not used: {some_of(unread, 12)}.")
        return notes


def has_heading(columns: Mapping[str, Column], layout: Layout, *fields: str) -> Callable:
    """A test of whether some cells hold the heading of any of these fields."""

    def test(cells: list[str]) -> bool:
        stated = {heading_key(layout.columns[name]) for name in fields if name in layout.columns}
        return any(
            heading_key(cell) in stated
            or any(columns[f].fits(cell, name) for f in fields for name in columns[f].names.split())
            for cell in cells[:500]
            if cell
        )

    return test


def read_rows(
    table: Table,
    columns: Mapping[str, Column],
    layout: Layout,
    check: Callable[[str, Record], Iterable[str]] = lambda where, record: (),
) -> Rows:
    """Parse each row. `check` sees a row's sound cells, and says what is wrong between them."""
    found, marks = find_columns(table, columns, layout), Marks(table, layout)
    rows = Rows(table, {name: table.headings[index] for name, index in found.items()})
    formats = {name: marks.cells(index, columns[name]) for name, index in found.items()}
    for where, cells in table.rows:
        record, faults = {}, list(too_wide(table, cells))
        for name, index in () if faults else found.items():
            column, text = columns[name], cells[index]
            try:
                if text.startswith("#") and text.upper().rstrip("!?") in _ERRORS:
                    raise ValueError(
                        "is a formula with no result. Mend it, and save the file again"
                    )
                if text not in BLANKS:
                    record[name] = column.parse(formats[name], text)
                elif column.filled:
                    raise ValueError("is empty. Fill it in, or remove the row")
            except ValueError as error:
                faults.append(cell_fault(table.headings[index], text, error))
        faults += check(where, record)
        if faults:
            placed = tuple(located(table, where, fault) for fault in faults)
            rows.bad.append(BadRow(where, record, placed))
        else:
            rows.read.append((where, record))
    return rows


def located(table: Table, where: str, fault: str) -> str:
    is_of_the_row = fault.startswith(("has ", "needs "))
    return f"{table.source}, {where}{':' if is_of_the_row else ','} {fault}"


def too_wide(table: Table, cells: list[str]) -> Iterable[str]:
    if len(cells) > len(table.headings):
        yield (
            f"has {len(cells)} cells under {len(table.headings)} headings. "
            "Put quotes around any value that holds the separator."
        )


def cell_fault(heading: str, cell: str, error: ValueError) -> str:
    fault = f"column {heading!r}: {repr(cell[:80]) if cell else 'the cell'} {error}"
    return fault if fault.endswith((".", "?")) else f"{fault}."


def find_columns(table: Table, columns: Mapping[str, Column], layout: Layout) -> dict[str, int]:
    """Stated headings come first, then known ones, then guesses. None is taken twice."""
    found: dict[str, int] = {}
    problems = [
        f"{table.source}: has no field {name!r} to give a column to. {suggest(name, columns)}"
        for name in layout.columns.keys() - columns.keys()
    ]
    is_cut = table.source.lower().endswith((".shp", ".zip"))

    def fitting(column: Column, spellings: list[str]) -> list[str]:
        return [h for h in table.headings if any(column.fits(h, s, is_cut) for s in spellings)]

    def take(name: str, headings: list[str]) -> None:
        free = [
            i for i, h in enumerate(table.headings) if h in headings and i not in found.values()
        ]
        if len(free) > 1:
            problems.append(
                f"{table.source}: {some_of(repr(table.headings[i]) for i in free)} could each be "
                f'the {name}. Rename one, or say which in its settings: columns.{name} = "..."'
            )
        found.update({name: free[0]} if free else {})

    for name, heading in layout.columns.items():
        if heading and name in columns:
            alike = [h for h in table.headings if heading_key(h) == heading_key(heading)]
            take(name, [heading] if heading in alike else alike)
            if name not in found:
                hint = suggest(heading, filter(None, table.headings))
                problems.append(f"{table.source}: has no column {heading!r} for {name}. {hint}")
    unstated = {name: column for name, column in columns.items() if name not in layout.columns}
    for name, column in unstated.items():
        for spelling in column.names.split():
            if name not in found:
                take(name, fitting(column, [spelling]))
    for name, column in unstated.items():
        if name not in found:
            take(name, fitting(column, column.guesses.split()))
    problems += [
        f"{table.source}: needs a column headed {name!r}. "
        + suggest(name, filter(None, table.headings))
        + f' Or name its column in the settings: columns.{name} = "..."'
        for name, column in columns.items()
        if column.needed and name not in found and not layout.columns.get(name)
    ]
    if problems:
        raise InputError(*problems)
    return {name: found[name] for name in columns if name in found}


class Marks:
    """Finds the decimal mark of a column from its own numbers, or else from the whole file's."""

    def __init__(self, table: Table, layout: Layout) -> None:
        self._table, self._stated = table, layout.decimal

    def cells(self, index: int, column: Column) -> Cells:
        own = values.decimal_mark_in(row[index] for _, row in self._table.rows)
        unit = split_unit(self._table.headings[index])[1]
        scale = conversion(unit, column.unit) or 1
        mark = self._stated or (self.of_file if own is None else own)
        return Cells(mark, scale, unit or column.unit)

    @cached_property
    def of_file(self) -> str:
        """A workbook's text is anyone's typing, and so are points in a file of semicolons."""
        sample = [cell for _, row in self._table.rows[:_SAMPLE] for cell in row[:_SAMPLE]]
        mark, delimiter = values.decimal_mark_in(sample), self._table.delimiter
        if mark is None and delimiter in _USUAL_MARKS:
            usual, other = tuple(_USUAL_MARKS[delimiter])
            mark = "" if any(re.fullmatch(rf"\d+[{other}]\d+", c) for c in sample) else usual
        is_mixed = not delimiter or (delimiter == ";" and mark == ".")
        return self._stated or ("" if is_mixed else mark or "")

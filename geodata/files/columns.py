"""From a table's text to values: parsing the cells of each field's column, row by row."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import Any

from geodata.errors import BadValue, InputError, some_of
from geodata.files.cells import BLANKS, Cells, Column, is_error
from geodata.files.headings import heading_key
from geodata.files.matching import Columns, Matcher
from geodata.files.tables import Layout, Table
from geodata.language import mark, tr

Record = dict[str, Any]
Check = Callable[[str, Record], Iterable[str]]
"""Sees where a row is and its sound cells, and says what is wrong between them."""


class RowFault(str):
    """A fault of which the row itself is the subject."""


@dataclass
class Row:
    where: str
    cells: list[str]
    record: Record = field(default_factory=dict)  # its sound cells
    faults: list[str] = field(default_factory=list)  # each with its file and row


@dataclass
class Rows:
    """A table's rows, parsed. `taken` has the heading of each field."""

    table: Table
    taken: dict[str, str]
    all: list[Row] = field(default_factory=list)
    also_used: list[str] = field(default_factory=list)  # headings that serve no field
    doubts: list[str] = field(default_factory=list)  # of faulty columns, taken for their words

    def fault(self, row: Row, *faults: str) -> None:
        row.faults += [located(self.table, row.where, fault) for fault in faults]

    def sound(self) -> list[tuple[str, Record]]:
        """Every row with where it is, or one InputError that lists every fault."""
        if faults := [fault for row in self.all for fault in row.faults]:
            raise InputError(*faults, *self.doubts)
        return [(row.where, row.record) for row in self.all]

    @property
    def notes(self) -> list[str]:
        source, notes = self.table.source, list(self.table.notes)
        if any(heading_key(heading) != name for name, heading in self.taken.items()):
            pairs = ", ".join(
                tr("{heading!r} for {field}", heading=heading, field=name)
                for name, heading in self.taken.items()
            )
            notes.append(
                tr("The columns of {file} are taken as: {pairs}.", file=source, pairs=pairs)
            )
        used = {"", *self.taken.values(), *self.also_used, *self.table.filtered_by}
        if unread := some_of((h for h in self.table.headings if h not in used), 12):
            notes.append(
                tr("These columns of {file} are not used: {names}.", file=source, names=unread)
            )
        return notes


def read_rows(
    table: Table,
    columns: Columns,
    layout: Layout,
    check: Check = lambda where, record: (),
    matcher: Matcher | None = None,
) -> Rows:
    """Parse each row. The columns are looked for, unless a `matcher` has them already."""
    if matcher is None:
        matcher = Matcher(table, layout, columns)
        matcher.match(columns)
    found = matcher.result(columns)
    rows = Rows(table, {name: table.headings[index] for name, index in found.items()})
    parsers = {  # a column's cells mostly repeat
        name: lru_cache(1024, typed=True)(
            partial(_value, columns[name], matcher.marks.cells(index, columns[name]))
        )
        for name, index in found.items()
    }
    faulty = set()
    for where, cells in table.rows:
        row, faults = Row(where, cells), list(too_wide(table, cells))
        for name, index in () if faults else found.items():
            try:
                if (value := parsers[name](cells[index])) is not None:
                    row.record[name] = value
            except ValueError as error:
                if not columns[name].lenient:
                    faults.append(cell_fault(table.headings[index], cells[index], error))
                    faulty.add(name)
        rows.fault(row, *faults, *check(where, row.record))
        rows.all.append(row)
    rows.doubts = [
        tr(
            "{file}: {heading!r} is taken for {field}. If it is something else, write "
            'columns.{field} = "" in the settings.',
            file=table.source,
            heading=heading,
            field=name,
        )
        for name, heading in rows.taken.items()
        if name in faulty - matcher.stated.keys() and columns[name].words.phrases
        if not columns[name].is_named(heading)
    ]
    return rows


def without_strays(table: Table, used: Iterable[int]) -> Table:
    """Rows that are empty in every used column, as a report's footer is, are passed over."""
    indexes = list(used)
    strays = {
        where: next(filter(None, cells), "")[:40]
        for where, cells in table.rows
        if all(cells[index] in BLANKS for index in indexes)
    }
    if not strays:
        return table
    note = tr(
        "{file}: empty in every column that is used, and passed over: {rows}.",
        file=table.source,
        rows=some_of(f"{where} ({text!r})" for where, text in strays.items()),
    )
    rows = [row for row in table.rows if row[0] not in strays]
    return replace(table, rows=rows, notes=(*table.notes, note))


def located(table: Table, where: str, fault: str) -> str:
    return f"{table.source}, {where}{':' if isinstance(fault, RowFault) else ','} {fault}"


def too_wide(table: Table, cells: list[str]) -> Iterable[str]:
    if len(cells) > len(table.headings):
        yield RowFault(
            tr(
                "has {cells} cells under {headings} headings. "
                "Put quotes around any value that holds the separator.",
                cells=len(cells),
                headings=len(table.headings),
            )
        )


def cell_fault(heading: str, cell: str, error: ValueError) -> str:
    fault = error.about(cell) if isinstance(error, BadValue) else f"{cell[:80]!r} {error}"
    return in_column(heading, fault if fault.endswith((".", "?")) else f"{fault}.")


def in_column(heading: str, fault: str) -> str:
    return tr("column {heading!r}: {fault}", heading=heading, fault=fault)


def _value(column: Column, cells: Cells, text: str) -> Any:
    if is_error(text) and column.may_fail:
        return None
    if is_error(text):
        raise BadValue(
            mark("{value!r} is a formula with no result. Mend it, and save the file again."), text
        )
    if text not in BLANKS:
        return column.parse(cells, text)
    if column.filled:
        raise BadValue(mark("the cell is empty. Fill it in, or remove the row."), text)
    return None

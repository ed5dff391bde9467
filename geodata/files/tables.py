"""The one reader of tables. Every cell stays text until its column's parser reads it."""

import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, compress, islice
from pathlib import Path

from geodata import limits
from geodata.errors import InputError, some_of, suggest
from geodata.files import delimited, workbooks
from geodata.files.filters import Filter, choose_rows
from geodata.files.headings import heading_key
from geodata.files.text import decode, read_bytes
from geodata.files.totals import find_totals
from geodata.language import tr

SUFFIXES = (".csv", ".tsv", ".tab", ".txt", *workbooks.SUFFIXES)

_TITLE_ROWS = 30

Row = tuple[str, list[str]]
IsHeading = Callable[[list[str]], float]
"""How surely some cells are the headings: 0 if not. Sheets are compared by its whole part."""


@dataclass(frozen=True, kw_only=True)
class FileOptions:
    """What a user may state about any file."""

    layer: str | None = None
    crs: str | None = None
    encoding: str | None = None


@dataclass(frozen=True, kw_only=True)
class Layout(FileOptions):
    """What a user may state about a table. `columns` gives a heading for any of its fields."""

    decimal: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    only: Filter = field(default_factory=dict)
    exclude: Filter = field(default_factory=dict)

    def room_for(self, most_rows: int) -> int:
        """The rows that may be read, if `most_rows` may be left once they are filtered."""
        return max(most_rows, limits.PLACES) if self.only or self.exclude else most_rows


@dataclass(frozen=True)
class Table:
    """A file's headings and rows. Each row comes with where it is, such as `row 7`.

    A row has a cell under each heading, and more only if it is faulty.
    """

    source: str
    headings: list[str]
    rows: list[Row]
    delimiter: str = ""
    notes: tuple[str, ...] = ()
    filtered_by: tuple[str, ...] = ()  # headings

    def alike(self, heading: str) -> list[int]:
        """The columns with this very heading, or else with one like it."""
        key, numbered = heading_key(heading), list(enumerate(self.headings))
        same = [index for index, each in numbered if each == heading]
        return same or [index for index, each in numbered if heading_key(each) == key]

    def index(self, heading: str, purpose: str) -> int:
        """The column that a setting names."""
        if not (alike := self.alike(heading)):
            raise InputError(self.lacks(heading, purpose))
        return alike[0]

    def lacks(self, heading: str, purpose: str) -> str:
        fault = tr("has no column {heading!r} for {field}.", heading=heading, field=purpose)
        return f"{self.source}: {fault} {suggest(heading, filter(None, self.headings))}"

    def filtered(self, layout: Layout, most_rows: int) -> "Table":
        """The rows that `only` and `exclude` leave, of which there may be so many."""
        used = []

        def column(heading: str, setting: str) -> list[str]:
            used.append(self.headings[index := self.index(heading, setting)])
            return [cells[index] for _, cells in self.rows]

        kept, notes = choose_rows(self.source, len(self.rows), column, layout.only, layout.exclude)
        limits.check(self.source, sum(kept), most_rows, "rows")
        rows = list(compress(self.rows, kept))
        return replace(self, rows=rows, notes=(*self.notes, *notes), filtered_by=tuple(used))


@dataclass(frozen=True)
class Sheet:
    """One of a file's tables, of which only the headings have been looked at."""

    name: str
    headings: list[str]
    score: float  # of its headings
    size: int
    read: Callable[[int], Table]  # given the most rows; a text file's can be called only once

    @classmethod
    def of(cls, table: Table, score: float = 1) -> "Sheet":
        return cls("", table.headings, score, len(table.rows), lambda _: table)

    def table(self, layout: Layout, most_rows: int) -> Table:
        return self.read(layout.room_for(most_rows)).filtered(layout, most_rows)


def read_table(
    path: Path,
    is_heading: IsHeading,
    layout: Layout,
    preferred: Sequence[str] = (),
    most_rows: int = limits.TABLE_CELLS,
) -> Table:
    """Read delimited text or a workbook.

    `is_heading` finds the row of headings, and with it the delimiter or the sheet. Of several
    sheets that fit, one with a `preferred` name is taken.
    """
    sheets = read_sheets(path, is_heading, layout)
    return choose_sheet(sheets, path.name, preferred).table(layout, most_rows)


def choose_sheet(sheets: Sequence[Sheet], source: str, preferred: Sequence[str] = ()) -> Sheet:
    """The one that fits best. If none does, the one whose faults are worth telling."""
    if not any(sheet.score for sheet in sheets):
        return max(sheets, key=lambda sheet: (sum(map(bool, sheet.headings)) > 1, sheet.size))
    best = max(int(sheet.score) for sheet in sheets)
    fitting = [sheet for sheet in sheets if sheet.score and int(sheet.score) == best]
    fitting = [sheet for sheet in fitting if heading_key(sheet.name) in preferred] or fitting
    if len(fitting) > 1 and best:
        raise InputError(
            tr(
                "{file}: several sheets would do ({names}). Name one in the settings.",
                file=source,
                names=some_of(sheet.name for sheet in fitting),
            )
        )
    return max(fitting, key=lambda sheet: sheet.score)


def read_sheets(path: Path, is_heading: IsHeading, layout: Layout) -> list[Sheet]:
    """Each sheet that is not empty. Delimited text has one, with no name."""
    raw = read_bytes(path)
    if workbooks.is_workbook(raw):
        books = workbooks.read_sheets(raw, path.name, layout.layer)
        sheets = [_sheet(path.name, *each, is_heading) for each in books if any(map(any, each[1]))]
    else:
        sheets = _text_sheets(raw, path, is_heading, layout)
    if not sheets:
        raise InputError(
            tr("{file}: is empty. It needs at least a row of headings.", file=path.name)
        )
    return sheets


def _sheet(source: str, name: str, rows: list[list[str]], is_heading: IsHeading) -> Sheet:
    filled = list(islice((at for at, cells in enumerate(rows) if any(cells)), _TITLE_ROWS))
    scores = {at: is_heading(rows[at]) for at in filled}
    top = max(filled, key=lambda at: (scores[at], 0 if scores[at] else sum(map(bool, rows[at]))))
    read = partial(_table, f"{source}, {name}", rows[top:], top, "")
    return Sheet(name, rows[top], scores[top], len(rows), read)


def _text_sheets(raw: bytes, path: Path, is_heading: IsHeading, layout: Layout) -> list[Sheet]:
    if layout.layer:
        raise InputError(
            tr("{file}: has no sheets or layers, so none can be named.", file=path.name)
        )
    text = decode(raw, path.name, layout.encoding)
    if re.match(r"\s*<(!doctype|html|table|\?xml)", text, re.IGNORECASE):
        raise InputError(
            tr("{file}: is a web page or XML. Open it, and save it as xlsx or CSV.", file=path.name)
        )
    lines = io.StringIO(text, newline="")
    top = list(islice(lines, 2 * _TITLE_ROWS))
    if not "".join(top).strip():
        return []
    skipped, delimiter, headings = delimited.find_headings(top, is_heading)
    cells = delimited.split(chain(top[skipped:], lines), delimiter, path.name, skipped)
    read = partial(_table, path.name, cells, skipped, delimiter)
    return [Sheet("", headings, is_heading(headings), len(top), read)]


def _table(
    source: str, cells: Iterable[list[str]], skipped: int, delimiter: str, most_rows: int
) -> Table:
    name = tr("row {number}", number="{}").format
    numbered = ((name(n), row) for n, row in enumerate(cells, skipped + 1) if any(row))
    _, headings = next(numbered, ("", [""]))
    rows, width = list[Row](), len(headings)
    most_rows = min(most_rows, limits.TABLE_CELLS // width)
    for where, row in numbered:
        if row != headings:  # as a report repeats them on each page
            fitted = row if any(row[width:]) else row[:width] + [""] * (width - len(row))
            rows.append((where, fitted))
        if len(rows) > most_rows + 100:
            break
    totals = [rows.pop(at)[0] for at in find_totals([row for _, row in rows], width)[::-1]]
    limits.check(source, len(rows), most_rows, "rows")
    passed = some_of(totals[::-1])
    notes = [tr("{file}: taken for totals, and passed over: {rows}.", file=source, rows=passed)]
    return Table(source, headings, rows, delimiter, tuple(notes if totals else ()))

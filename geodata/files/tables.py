"""The one reader of tables. Every cell stays text until its column's parser reads it."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path

from geodata import limits
from geodata.errors import InputError, some_of
from geodata.files import workbooks
from geodata.files.headings import heading_key
from geodata.files.text import decode, read_bytes
from geodata.files.totals import find_totals

SUFFIXES = (".csv", ".tsv", ".tab", ".txt", *workbooks.SUFFIXES)

_DELIMITERS = ",;\t|"
_TITLE_ROWS = 30
_INVISIBLE = " \t\r\n\xa0\u200b\u200e\u200f\u202f\ufeff"

Row = tuple[str, list[str]]
IsHeading = Callable[[list[str]], bool]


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
    raw = read_bytes(path)
    if workbooks.is_workbook(raw):
        sheets = dict(workbooks.read_sheets(raw, path.name, layout.layer))
        name, skipped = _choose_sheet(sheets, path.name, is_heading, preferred)
        return _table(f"{path.name}, {name}", sheets[name][skipped:], skipped, "", most_rows)
    if layout.layer:
        raise InputError(f"{path.name}: has no sheets or layers, so none can be named.")
    text = decode(raw, path.name, layout.encoding)
    if re.match(r"\s*<(!doctype|html|table|\?xml)", text, re.IGNORECASE):
        raise InputError(f"{path.name}: is a web page or XML. Open it, and save it as xlsx or CSV.")
    lines = io.StringIO(text, newline="")
    top = list(islice(lines, 2 * _TITLE_ROWS))
    if not "".join(top).strip():
        raise InputError(f"{path.name}: is empty. It needs at least a row of headings.")
    skipped, delimiter = _find_headings(top, is_heading)
    cells = _split(chain(top[skipped:], lines), delimiter, path.name, skipped)
    return _table(path.name, cells, skipped, delimiter, most_rows)


def _choose_sheet(
    sheets: dict[str, list[list[str]]], source: str, is_heading: IsHeading, preferred: Sequence[str]
) -> tuple[str, int]:
    """The sheet, and the rows above its headings."""
    fitting, others = {}, {}
    for name, rows in sheets.items():
        filled = list(islice((at for at, cells in enumerate(rows) if any(cells)), _TITLE_ROWS))
        if found := [at for at in filled if is_heading(rows[at])]:
            fitting[name] = found[0]
        elif filled:
            others[name] = max(filled, key=lambda at: sum(map(bool, rows[at])))
    if not fitting and not others:
        raise InputError(f"{source}: is empty. It needs at least a row of headings.")
    names = [name for name in fitting if heading_key(name) in preferred] or list(fitting)
    if len(names) > 1:
        raise InputError(
            f"{source}: several sheets would do ({some_of(names)}). Name one in the settings."
        )
    name = names[0] if names else max(others, key=lambda name: len(sheets[name]))
    return name, (fitting | others)[name]


def _find_headings(lines: list[str], is_heading: IsHeading) -> tuple[int, str]:
    stated = re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.IGNORECASE)

    def cells(start: tuple[int, str]) -> list[str]:
        skipped, delimiter = start
        some = [line[:120_000] for line in lines[skipped : skipped + 4]]
        try:
            return next(csv.reader(some, delimiter=delimiter, skipinitialspace=True), [])
        except csv.Error:
            return []

    delimiters = stated[1] if stated else _DELIMITERS
    starts = [(at, each) for at in range(bool(stated), len(lines)) for each in delimiters]
    found = [start for start in starts if is_heading(cells(start))]
    tried = [start for start in found if start[0] == found[0][0]] or starts or [(0, ",")]
    if found:
        return max(tried, key=lambda start: len(cells(start)))
    first = [s for s in tried if sum(map(bool, cells(s))) > 1] or [s for s in tried if cells(s)]
    return max(
        (s for s in first if s[0] == first[0][0]), key=lambda s: len(cells(s)), default=(0, ",")
    )


def _split(lines: Iterable[str], delimiter: str, source: str, skipped: int) -> Iterator[list[str]]:
    spaced = re.compile(rf'" +(?={re.escape(delimiter)}|\r?$)')  # after a closing quote
    tidy = (spaced.sub('"', line) if '" ' in line else line for line in lines)
    try:
        for cells in csv.reader(tidy, delimiter=delimiter, skipinitialspace=True, strict=True):
            skipped += 1
            yield [_unwrapped(cell) for cell in cells]
    except csv.Error as error:
        where = f"{source}, row {skipped + 1}"
        raise InputError(f"{where}: {error}. Check that its quotes come in pairs.") from error


def _unwrapped(cell: str) -> str:
    """Programs write ="007" to keep a spreadsheet from dropping the zeros."""
    cell = cell.strip(_INVISIBLE)
    return cell[2:-1] if cell.startswith('="') and re.fullmatch(r'="[^"]*"', cell) else cell


def _table(
    source: str, cells: Iterable[list[str]], skipped: int, delimiter: str, most_rows: int
) -> Table:
    numbered = ((f"row {n}", row) for n, row in enumerate(cells, skipped + 1) if any(row))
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
    limits.check(source, len(rows), most_rows, "rows", "Split it by depot or by day")
    notes = [f"{source}: taken for totals, and passed over: {some_of(totals[::-1])}."]
    return Table(source, headings, rows, delimiter, tuple(notes if totals else ()))

"""The sheets of an xlsx, xls or ods file, with each cell as the text that a person would type."""

import datetime
import io
import re
from collections.abc import Iterator

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from geodata import limits
from geodata.errors import InputError, suggest
from geodata.files import xlsx
from geodata.files.archives import unzipping
from geodata.files.values import Figure
from geodata.language import tr

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^>]*)")
_DAY_ZERO = datetime.datetime(1899, 12, 31)


def is_workbook(raw: bytes) -> bool:
    """By content, since other programs save text as .xls, and people rename workbooks."""
    return raw.startswith((_ZIP, _XLS))


def read_sheets(
    raw: bytes, source: str, sheet: str | None
) -> Iterator[tuple[str, list[list[str]]]]:
    """The name and rows of the sheet that is asked for, or else of each visible one."""
    if raw.startswith(_ZIP):
        with unzipping(raw, source) as archive:
            if "content.xml" in archive.namelist():
                _check_ods_extent(archive.read("content.xml"), source)
            else:
                raw = xlsx.make_plain(archive, source)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        if sheet is not None and sheet not in book.sheet_names:
            raise InputError(
                tr(
                    "{file}: has no sheet {sheet!r}. {hint}",
                    file=source,
                    sheet=sheet,
                    hint=suggest(sheet, book.sheet_names),
                )
            )
        shown = [
            about.name
            for about in book.sheets_metadata
            if about.visible == SheetVisibleEnum.Visible and about.typ == SheetTypeEnum.WorkSheet
        ]
        for name in [sheet] if sheet else shown:
            yield name, _rows(book.get_sheet_by_name(name))
    except CalamineError as error:
        raise InputError(
            tr(
                "{file}: cannot be read as a workbook ({cause}). Save it again as xlsx or CSV.",
                file=source,
                cause=error,
            )
        ) from error


def _check_ods_extent(content: bytes, source: str) -> None:
    """A few bytes can repeat a cell a billion times, and the reader would make room for all."""
    cells = row = column = rows = columns = 0
    for tag, attributes in (match.groups() for match in _ODS_TAG.finditer(content)):
        repeat = re.search(rb"-repeated\s*=\s*.(\d{1,18})", attributes)
        times = int(repeat[1]) if repeat else 1
        if tag == b"table":
            cells, row, rows, columns = cells + rows * columns, 0, 0, 0
        elif tag == b"table-row":
            row, column = row + times, 0
        else:
            column += times
            if b"value" in attributes or b"formula" in attributes:
                rows, columns = row, max(columns, column)
    limits.check(source, cells + rows * columns, limits.TABLE_CELLS, "cells")


def _rows(sheet: CalamineSheet) -> list[list[str]]:
    """Text merged down a column holds for each row. An amount might be shared, so it is marked."""
    rows = [[_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row) and any(row):
                first = rows[top][left]
                row[left] = f"{first} (merged)" if isinstance(first, Figure) else first
    return rows


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return Figure(f"{cell:.15g}")  # the digits that a spreadsheet shows
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(_DAY_ZERO, cell)
    if isinstance(cell, datetime.date) and cell.year <= 1900:  # 24:00 or more
        cell = datetime.datetime.fromisoformat(cell.isoformat()) - _DAY_ZERO
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(cell).strip()

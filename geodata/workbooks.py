"""The sheets of an xlsx, xls or ods file, with each cell as the text that a person would type."""

import datetime
import io
from collections.abc import Iterator

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from geodata.errors import InputError, suggest
from geodata.values import Figure

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")


def read_sheets(
    raw: bytes, source: str, sheet: str | None
) -> Iterator[tuple[str, list[list[str]]]]:
    """The name and rows of the sheet that is asked for, or else of each visible one."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        if sheet is not None and sheet not in book.sheet_names:
            raise InputError(
                f"{source}: has no sheet {sheet!r}. {suggest(sheet, book.sheet_names)}"
            )
        shown = [
            about.name
            for about in book.sheets_metadata
            if about.visible == SheetVisibleEnum.Visible and about.typ == SheetTypeEnum.WorkSheet
        ]
        for name in [sheet] if sheet else shown:
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            yield name, [[_text(cell) for cell in row] for row in rows]
    except CalamineError as error:
        raise InputError(
            f"{source}: cannot be read as a workbook ({error}). Save it again as xlsx or CSV."
        ) from error


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return Figure(f"{cell:.15g}")  # the digits that a spreadsheet shows
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(datetime.date.min, cell) - datetime.datetime.min
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(cell).strip()

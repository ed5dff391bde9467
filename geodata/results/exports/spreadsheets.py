"""Tables as CSV and xlsx, in which nobody's name can become a formula."""

import csv
import datetime
import io
from collections.abc import Mapping

import xlsxwriter

from geodata.files.values import format_amount, format_clock
from geodata.results.exports.tables import Cell, Clock, Rows

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_WIDEST_COLUMN = 50


def csv_text(rows: Rows) -> str:
    """With the byte-order mark, semicolons and decimal commas that a Brazilian Excel expects."""
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows(map(_csv_cell, row) for row in rows)
    return "\ufeff" + text.getvalue()


def workbook(date: datetime.date, tables: Mapping[str, Rows]) -> bytes:
    """Cells have types here, so ids keep their zeros and times are dates in any locale."""
    content, midnight = io.BytesIO(), datetime.datetime.combine(date, datetime.time())
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": midnight})  # so that equal plans give equal files
        heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#f1f3f6"})
        literal = book.add_format({"quote_prefix": True})  # still text after someone edits it
        clock = book.add_format({"num_format": "dd/mm hh:mm"})
        for name, rows in tables.items():
            sheet = book.add_worksheet(name)
            for column, cells in enumerate(zip(*rows, strict=True)):
                widths = (12 if isinstance(cell, Clock) else len(_csv_cell(cell)) for cell in cells)
                sheet.set_column(column, column, min(_WIDEST_COLUMN, max(widths) + 4))
                for row, cell in enumerate(cells):
                    if isinstance(cell, Clock):
                        moment = midnight + datetime.timedelta(seconds=cell)
                        sheet.write_datetime(row, column, moment, clock)
                    elif not isinstance(cell, str):
                        sheet.write_number(row, column, cell)
                    elif cell:
                        style = literal if _looks_like_a_formula(cell) else None
                        _write_text(sheet, row, column, cell, style if row else heading)
            sheet.freeze_panes(1, 1)
            sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
    return content.getvalue()


def _write_text(
    sheet: xlsxwriter.worksheet.Worksheet, row: int, column: int, text: str, style: object
) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own XML
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text, style)


def _csv_cell(value: Cell) -> str:
    if isinstance(value, Clock):
        return format_clock(value)
    if not isinstance(value, str):
        return format_amount(value).replace(".", ",")
    return f"'{value}" if _looks_like_a_formula(value) else value


def _looks_like_a_formula(text: str) -> bool:
    return text.lstrip(" \n").startswith(_FORMULA_STARTS)

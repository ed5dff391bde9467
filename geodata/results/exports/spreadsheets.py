"""Tables as CSV and xlsx."""

import csv
import datetime
import io
from collections.abc import Mapping, Sequence

from geodata.files.values import format_amount, format_clock
from geodata.results.exports.cells import Cells, looks_like_a_formula
from geodata.results.exports.reports import Report, set_up_printing, write_report
from geodata.results.exports.tables import Cell, Clock, Rows

_WIDEST_COLUMN = 30
_LAST_PRINTED = "departure"  # with the columns after it, the stops would be too small to read


def csv_text(rows: Rows) -> str:
    """With the byte-order mark, semicolons and decimal commas that a Brazilian Excel expects."""
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows(map(_csv_cell, row) for row in rows)
    return "\ufeff" + text.getvalue()


def workbook(date: datetime.date, tables: Mapping[str, Rows], reports: Sequence[Report]) -> bytes:
    """The tables stand first, where programs look for them."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        cells = Cells(book, date)
        book.set_properties({"created": cells.midnight})  # so that equal plans give equal files
        for name, rows in tables.items():
            _write_table(cells, name, rows)
        for report in reports:
            write_report(cells, report).set_tab_color("#0b5cad")
    return content.getvalue()


def _write_table(cells: Cells, name: str, rows: Rows) -> None:
    sheet, widths = cells.book.add_worksheet(name), []
    for column, values in enumerate(zip(*rows, strict=True)):
        longest = max(11 if isinstance(cell, Clock) else len(_csv_cell(cell)) for cell in values)
        widths.append(min(_WIDEST_COLUMN, longest + 1))
        sheet.set_column(column, column, widths[-1])
        is_text = all(isinstance(cell, str) for cell in values)
        look = {"align": "left", "indent": 1} if is_text else {"align": "right"}
        cells.write(sheet, 0, column, values[0], bold=True, bottom=1, bg_color="#f1f3f6", **look)
        for row, cell in enumerate(values[1:], 1):
            cells.write(sheet, row, column, cell, **look if cell != "" else {})
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
    printed = rows[0].index(_LAST_PRINTED) + 1 if _LAST_PRINTED in rows[0] else len(widths)
    sheet.print_area(0, 0, len(rows) - 1, printed - 1)
    set_up_printing(sheet, sum(widths[:printed]), 0, len(rows))


def _csv_cell(value: Cell) -> str:
    if isinstance(value, Clock):
        return format_clock(value)
    if not isinstance(value, str):
        return format_amount(value).replace(".", ",")
    return f"'{value}" if looks_like_a_formula(value) else value

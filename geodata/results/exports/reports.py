"""Sheets that are meant for people, laid out for the screen and for A4."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, Literal

from geodata.language import tr
from geodata.results.exports.cells import Cells
from geodata.results.exports.tables import Cell, Clock, Rows

A4 = 9

_FORMATS = {
    "whole": "#,##0",
    "tenths": "#,##0.0",
    "amount": "General",
    "money": "#,##0.00",
    "time": "dd/mm hh:mm",
    "clock": "hh:mm",
}
_WRAPPED = {"text_wrap": True, "valign": "top", "font_size": 10}
_PADDING = "_W"  # a space after a number, since LibreOffice drops the indent of some
_LETTERS = 1.2  # of ordinary text, to a unit of width
_HEADINGS_ROW = 1
_LINE_PT = 12.5
_SMALLEST_SCALE = 0.75  # of a long table that is printed upright, to save pages
_FEW_ROWS = 25
_PORTRAIT_WIDTH, _LANDSCAPE_WIDTH = 96, 140  # the characters that fit across a page
_PORTRAIT_PT, _LANDSCAPE_PT = 750, 495  # and down it


@dataclass(frozen=True)
class Column:
    heading: str
    width: int  # in characters, at most
    kind: Literal["text", "whole", "tenths", "amount", "money", "time", "clock"] = "text"
    summed: bool = False

    def summing(self) -> "Column":
        return replace(self, summed=True)


@dataclass(frozen=True)
class Report:
    """A row may be shorter than the columns."""

    name: str
    title: str
    columns: Sequence[Column]
    rows: Rows
    notes: Sequence[str] = ()  # under the table
    is_grouped: bool = False  # by its first column, and printed without parting a group

    def by_truck(self) -> "Report":
        return replace(self, is_grouped=True)

    def without_empty_columns(self) -> "Report":
        rows = [[*row, *[""] * (len(self.columns) - len(row))] for row in self.rows]
        used = [at for at, cells in enumerate(zip(*rows, strict=True)) if set(cells) != {""}]
        if not rows:
            return self
        columns = [self.columns[at] for at in used]
        return replace(self, columns=columns, rows=[[row[at] for at in used] for row in rows])


def write_report(cells: Cells, report: Report) -> Any:
    sheet, columns = cells.book.add_worksheet(report.name), _fitted(report)
    report, widths = replace(report, columns=columns), [column.width for column in columns]
    cells.write(sheet, 0, 0, report.title, bold=True, font_size=14)
    sheet.set_row(0, 24)
    look = {"bold": True, "bg_color": "#e4e7eb", "bottom": 1}
    top = _write_row(cells, sheet, _HEADINGS_ROW, columns, [c.heading for c in columns], **look)
    heights = []
    for at, row in enumerate(report.rows):
        begins = report.is_grouped and at and row[0] != report.rows[at - 1][0]
        look = {"top": 2} if begins else {"top": 1, "top_color": "#d0d4da"}
        heights.append(_write_row(cells, sheet, _HEADINGS_ROW + 1 + at, columns, row, **look))
    last = _HEADINGS_ROW + len(report.rows)
    sheet.autofilter(_HEADINGS_ROW, 0, last, len(columns) - 1)
    if report.rows and any(column.summed for column in columns):
        _write_totals(cells, sheet, last + 1, report)
    _write_notes(cells, sheet, last + 3, report, sum(widths))
    for at, width in enumerate(widths):
        sheet.set_column(at, at, width)
    sheet.freeze_panes(_HEADINGS_ROW + 1, 0)
    sheet.hide_gridlines(2)
    room_pt = set_up_printing(sheet, sum(widths), _HEADINGS_ROW, len(report.rows)) - 24 - top
    if report.is_grouped:
        sheet.set_h_pagebreaks(_page_breaks(report, heights, room_pt))
    return sheet


def set_up_printing(sheet: Any, width: float, headings_row: int, rows: int) -> float:
    """All columns on one page across, under the same headings. Returns the height of a page."""
    is_wide = width > _PORTRAIT_WIDTH / (_SMALLEST_SCALE if rows > _FEW_ROWS else 1)
    sheet.set_paper(A4)
    if is_wide:
        sheet.set_landscape()
    sheet.set_margins(left=0.4, right=0.4, top=0.5, bottom=0.7)
    sheet.set_footer("&L&A&R&P / &N")
    sheet.repeat_rows(0, headings_row)
    across, down = (_LANDSCAPE_WIDTH, _LANDSCAPE_PT) if is_wide else (_PORTRAIT_WIDTH, _PORTRAIT_PT)
    sheet.fit_to_pages(1, 0)
    return down / min(1, across / width)


def _fitted(report: Report) -> list[Column]:
    """No wider than their text, and with room for the longest word of each heading."""
    columns = []
    for at, column in enumerate(report.columns):
        cells = (row[at] for row in report.rows if not _is_last(row, at) or at + 1 == len(row))
        longest = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
        width = min(column.width, _units(longest)) if column.kind == "text" else column.width
        words = (_units(len(word)) for word in column.heading.split())
        columns.append(replace(column, width=max(width, *words)))
    return columns


def _units(letters: int) -> int:
    return math.ceil(letters / _LETTERS) + 1


def _is_last(row: Sequence[Cell], at: int) -> bool:
    """If so, its text may run on over the empty cells beside it."""
    return all(cell == "" for cell in row[at + 1 :])


def _lines(text: str, width: float) -> int:
    return sum(max(1, len(textwrap.wrap(line, int(width)))) for line in text.splitlines() or [""])


def _write_row(
    cells: Cells, sheet: Any, at: int, columns: Sequence[Column], row: Sequence[Cell], **look: Any
) -> float:
    """Returns its height, which is stated because no reader works it out for wrapped text."""
    lines = 2 if at == _HEADINGS_ROW else 1  # which leaves the filters' buttons a line
    for number, (column, cell) in enumerate(zip(columns, row, strict=True)):
        is_figure = column.kind not in ("text", "time", "clock")
        own: dict[str, Any] = {"align": "right" if is_figure else "left"}
        if isinstance(cell, str):
            room = sum(each.width for each in columns[number:]) * _is_last(row, number)
            runs_on = at != _HEADINGS_ROW and len(cell) < room and "\n" not in cell
            own |= {"indent": int(is_figure), "text_wrap": not runs_on}
            lines = max(lines, runs_on or _lines(cell, _LETTERS * column.width - is_figure))
        else:
            own["num_format"] = _FORMATS[column.kind] + _PADDING * is_figure
        if isinstance(cell, Clock):  # to the minute, as on the pages: a spreadsheet would cut it
            cell = Clock(60 * round(cell / 60))
        cells.write(sheet, at, number, cell, **_WRAPPED | own | look)
    sheet.set_row(at, height := min(400, lines * _LINE_PT + 1))
    return height


def _write_totals(cells: Cells, sheet: Any, at: int, report: Report) -> None:
    sums: list[Cell] = [
        round(sum(cell for cell in values if not isinstance(cell, str)), 6) if column.summed else ""
        for column, values in zip(report.columns, zip(*report.rows, strict=True), strict=True)
    ]
    _write_row(cells, sheet, at, report.columns, [tr("Total"), *sums[1:]], bold=True, top=1)


def _write_notes(cells: Cells, sheet: Any, first: int, report: Report, width: float) -> None:
    for at, note in enumerate(report.notes, first):
        sheet.merge_range(at, 0, at, len(report.columns) - 1, "", cells.style(**_WRAPPED))
        cells.write(sheet, at, 0, note, **_WRAPPED)
        sheet.set_row(at, _lines(note, width) * _LINE_PT + 2)


def _page_breaks(report: Report, heights: list[float], room_pt: float) -> list[int]:
    """Before each group that would otherwise be parted."""
    breaks, used_pt = [], 0.0
    for _, rows in groupby(range(len(heights)), lambda at: report.rows[at][0]):
        first, *others = rows
        height = sum(heights[first : first + 1 + len(others)])
        if used_pt and used_pt + height > room_pt:
            breaks.append(_HEADINGS_ROW + 1 + first)
            used_pt = 0
        used_pt += height
    return breaks

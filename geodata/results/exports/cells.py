"""A workbook's cells, in which nobody's name can become a formula."""

import datetime
from typing import Any

from geodata.results.exports.tables import Cell, Clock

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def looks_like_a_formula(text: str) -> bool:
    return text.lstrip(" \n").startswith(_FORMULA_STARTS)


class Cells:
    """Writes typed cells, so that ids keep their zeros and times are dates in any locale."""

    def __init__(self, book: Any, date: datetime.date) -> None:
        self.book, self._styles = book, dict[tuple, Any]()
        self.midnight = datetime.datetime.combine(date, datetime.time())

    def style(self, **look: Any) -> Any:
        key = tuple(sorted(look.items()))
        if key not in self._styles:
            self._styles[key] = self.book.add_format(look)
        return self._styles[key]

    def write(self, sheet: Any, row: int, column: int, cell: Cell, **look: Any) -> None:
        if isinstance(cell, Clock):
            moment = self.midnight + datetime.timedelta(seconds=cell)
            style = self.style(**{"num_format": "dd/mm hh:mm"} | look)
            sheet.write_datetime(row, column, moment, style)
        elif not isinstance(cell, str):
            sheet.write_number(row, column, cell, self.style(**look))
        elif cell.startswith("<r>") and cell.endswith("</r>"):  # XlsxWriter takes it for its XML
            sheet.write_rich_string(row, column, cell[0], cell[1], cell[2:], self.style(**look))
        elif cell:  # a quoted one is still text after someone edits it
            style = self.style(**look, quote_prefix=looks_like_a_formula(cell))
            sheet.write_string(row, column, cell, style)
        elif look:
            sheet.write_blank(row, column, None, self.style(**look))

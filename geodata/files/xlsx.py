"""What an xlsx file shows but the workbook reader would lose, written into its cells as text."""

import io
import re
import zipfile

from geodata import limits

_CELL = re.compile(rb"<c ([^>]*[^>/])>(.*?)</c>", re.DOTALL)
_PLACE = re.compile(rb"""<(?:\w+:)?c [^>]*?\br=["']([A-Z]+)(\d+)["'][^>]*(?<!/)>""")
_VALUE = re.compile(rb"<v>([^<]+)</v>")
_TYPE = re.compile(rb'\bt="(\w+)"')


def make_plain(book: zipfile.ZipFile, source: str) -> bytes:
    """Errors and formulas that were never worked out would read as blank, and 007 as 7."""
    styles = book.read("xl/styles.xml") if "xl/styles.xml" in book.namelist() else b""
    widths, plain = _padded_styles(styles), io.BytesIO()
    with zipfile.ZipFile(plain, "w") as copy:
        for name in dict.fromkeys(book.namelist()):
            content = book.read(name)
            if name.endswith(".xml") and b"sheetData" in content:
                _check_extent(content, source)
                if widths or b't="e"' in content or b"<f" in content:
                    content = _CELL.sub(lambda cell: _as_shown(cell, widths), content)
            copy.writestr(name, content)
    return plain.getvalue()


def _check_extent(sheet: bytes, source: str) -> None:
    """The reader makes room for the whole rectangle, however few of its cells are filled."""
    rows, letters = 0, set()
    for cell in _PLACE.finditer(sheet):
        rows = max(rows, int(cell[2][:12]))
        letters.add(cell[1])
    last = max(letters, key=lambda name: (len(name), name), default=b"")
    columns = sum((letter - 64) * 26**at for at, letter in enumerate(last[:8][::-1]))
    limits.check(
        source, rows * columns, limits.TABLE_CELLS, "cells in a sheet", f"{last.decode()}{rows}"
    )


def _padded_styles(styles: bytes) -> dict[bytes, int]:
    """The digits of each style whose format is a row of zeros."""
    digits = {}
    for entry in re.findall(rb"<numFmt [^>]*>", styles):
        zeros = re.search(rb'formatCode="(00+)"', entry)
        if zeros and (number := re.search(rb'numFmtId="(\d+)"', entry)):
            digits[number[1]] = len(zeros[1])
    listed = re.findall(
        rb"<xf\b[^>]*>", styles.partition(b"<cellXfs")[2].partition(b"</cellXfs")[0]
    )
    formats = [re.search(rb'numFmtId="(\d+)"', style) for style in listed]
    return {b"%d" % at: digits[f[1]] for at, f in enumerate(formats) if f and f[1] in digits}


def _as_shown(cell: re.Match[bytes], widths: dict[bytes, int]) -> bytes:
    attributes, value = cell[1], _VALUE.search(cell[2])
    kind = typed[1] if (typed := _TYPE.search(attributes)) else b"n"
    style = re.search(rb'\bs="(\d+)"', attributes)
    if kind == b"e" and value:
        text = value[1]
    elif kind == b"n" and not value and b"<f" in cell[2]:
        text = b"#UNCALCULATED"
    elif kind == b"n" and value and value[1].isdigit() and style and style[1] in widths:
        text = value[1].zfill(widths[style[1]])
    else:
        return cell[0]
    return b'<c %b t="str"><v>%b</v></c>' % (_TYPE.sub(b"", attributes), text)

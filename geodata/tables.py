"""The one reader of tables. Every cell stays text until its column's parser reads it."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from geodata import workbooks
from geodata.errors import InputError, some_of

SUFFIXES = (".csv", ".tsv", ".txt", *workbooks.SUFFIXES)
_DELIMITERS = ",;\t|"
_TITLE_ROWS = 20

IsHeading = Callable[[list[str]], bool]


@dataclass(frozen=True)
class Table:
    """A file's headings and rows. Each row comes with where it is, such as `row 7`."""

    source: str
    headings: list[str]
    rows: list[tuple[str, list[str]]]
    decimal_mark: str = "."


def heading_key(heading: str) -> str:
    """A heading without its case, accents or punctuation."""
    letters = unicodedata.normalize("NFKD", heading).casefold()
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r"[\W_]+", "_", plain).strip("_")


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path and the file.") from error


def read_text(path: Path) -> str:
    """UTF-16 by its byte-order mark, else UTF-8, else Windows-1252."""
    raw = read_bytes(path)
    utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if utf16 else ("utf-8-sig", "cp1252"):
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError as error:
            if encoding == "utf-8-sig" and _is_mostly_utf8(raw):
                line = raw.count(b"\n", 0, error.start) + 1
                raise InputError(
                    f"{path.name}, line {line}: has a character that is not UTF-8, unlike the "
                    "rest. Type it again, and save the file as UTF-8."
                ) from error
            continue
        if "\0" not in text:
            return text
    raise InputError(f"{path.name}: is not text that Divisa can read. Save it as UTF-8.")


def _is_mostly_utf8(raw: bytes) -> bool:
    """Read as Windows-1252 for one stray byte, such a file would lose all its accents."""
    odd = re.sub(r"[\x00-\x7f]+", "", raw.decode("utf-8", errors="replace"))
    return len(odd) >= 2 * odd.count("\N{REPLACEMENT CHARACTER}")


def read_table(
    path: Path, is_heading: IsHeading, sheet: str | None = None, preferred: Sequence[str] = ()
) -> Table:
    """Read delimited text or a workbook.

    `is_heading` finds the row of headings, and with it the delimiter or the sheet. Of several
    sheets that fit, one with a `preferred` name is taken.
    """
    if path.suffix.lower() in workbooks.SUFFIXES:
        return _read_workbook(path, is_heading, sheet, preferred)
    if sheet:
        raise InputError(f"{path.name}: has no sheets or layers, so none can be named.")
    lines = io.StringIO(read_text(path), newline="").readlines()
    if not "".join(lines).strip():
        raise InputError(f"{path.name}: is empty. It needs at least a row of headings.")
    skipped, delimiter = _find_headings(lines, is_heading)
    reader = csv.reader(lines[skipped:], delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[tuple[str, list[str]]] = []
    try:
        for number, cells in enumerate(reader, skipped + 1):
            rows.append((f"row {number}", [cell.strip() for cell in cells]))
    except csv.Error as error:
        where = f"{path.name}, row {skipped + len(rows) + 1}"
        raise InputError(f"{where}: {error}. Check that its quotes come in pairs.") from error
    (_, headings), *body = rows
    filled = [(where, cells) for where, cells in body if any(cells)]
    _check_widths(path.name, headings, filled)
    padded = [(where, cells + [""] * (len(headings) - len(cells))) for where, cells in filled]
    return Table(path.name, headings, padded, _decimal_mark(filled, delimiter))


def _read_workbook(
    path: Path, is_heading: IsHeading, sheet: str | None, preferred: Sequence[str]
) -> Table:
    fitting: dict[str, Table] = {}
    others: dict[str, Table] = {}
    for name, rows in workbooks.read_sheets(read_bytes(path), path.name, sheet):
        filled = [(f"row {number}", cells) for number, cells in enumerate(rows, 1) if any(cells)]
        found = [at for at, (_, cells) in enumerate(filled[:_TITLE_ROWS]) if is_heading(cells)]
        if filled:
            (_, headings), *body = filled[min(found, default=0) :]
            (fitting if found else others)[name] = Table(f"{path.name}, {name}", headings, body, "")
    if not fitting and not others:
        raise InputError(f"{path.name}: is empty. It needs at least a row of headings.")
    names = [name for name in fitting if heading_key(name) in preferred] or list(fitting)
    if len(names) > 1:
        raise InputError(f"{path.name}: several sheets would do ({some_of(names)}). Name one.")
    return fitting[names[0]] if names else next(iter(others.values()))


def _find_headings(lines: list[str], is_heading: IsHeading) -> tuple[int, str]:
    for skipped, line in enumerate(lines[:_TITLE_ROWS]):
        for delimiter in _DELIMITERS:
            cells = csv.reader([line[:50_000]], delimiter=delimiter, skipinitialspace=True)
            if is_heading(next(cells, [])):
                return skipped, delimiter
    first = next(index for index, line in enumerate(lines) if line.strip())
    return first, max(_DELIMITERS, key=lines[first].count)


def _check_widths(source: str, headings: list[str], rows: list[tuple[str, list[str]]]) -> None:
    width = max((index + 1 for index, heading in enumerate(headings) if heading), default=0)
    problems = [
        f"{source}, {where}: has {len(cells)} cells under {width} headings. "
        "Put quotes around any value that holds the separator."
        for where, cells in rows
        if any(cells[max(width, len(headings)) :])
    ]
    if problems:
        raise InputError(*problems)


def _decimal_mark(rows: list[tuple[str, list[str]]], delimiter: str) -> str:
    """The mark of the file's long fractions, such as its coordinates."""
    fractions = (re.fullmatch(r"-?\d+([.,])\d{4,}", cell) for _, cells in rows for cell in cells)
    marks = {match[1] for match in fractions if match}
    return marks.pop() if len(marks) == 1 else "," if delimiter == ";" else "."

"""Delimited text: where its headings are, what parts its cells, and the cells themselves."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator

from geodata.errors import InputError
from geodata.language import tr

_DELIMITERS = ",;\t|"
_INVISIBLE = " \t\r\n\xa0\u200b\u200e\u200f\u202f\ufeff"


def find_headings(
    lines: list[str], is_heading: Callable[[list[str]], float]
) -> tuple[int, str, list[str]]:
    """The lines above the headings, the delimiter, and the headings."""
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
    scores = {start: is_heading(cells(start)) for start in starts}
    best = max(scores.values(), default=0)
    tried = [start for start in starts if scores[start] == best and cells(start)]
    if not best:
        tried = [start for start in tried if sum(map(bool, cells(start))) > 1] or tried
    first = [start for start in tried if start[0] == tried[0][0]]
    start = max(first, key=lambda start: len(cells(start)), default=(0, ","))
    if best and len(cells(start)) == 1:  # a lone column of addresses has commas of its own
        start = min(first, key=lambda start: start[1] in "".join(lines))
    return *start, cells(start)


def split(lines: Iterable[str], delimiter: str, source: str, skipped: int) -> Iterator[list[str]]:
    spaced = re.compile(rf'" +(?={re.escape(delimiter)}|\r?$)')  # after a closing quote
    tidy = (spaced.sub('"', line) if '" ' in line else line for line in lines)
    try:
        for cells in csv.reader(tidy, delimiter=delimiter, skipinitialspace=True, strict=True):
            skipped += 1
            yield [_unwrapped(cell) for cell in cells]
    except csv.Error as error:
        where = f"{source}, {tr('row {number}', number=skipped + 1)}"
        raise InputError(
            tr("{where}: {cause}. Check that its quotes come in pairs.", where=where, cause=error)
        ) from error


def _unwrapped(cell: str) -> str:
    """Programs write ="007" to keep a spreadsheet from dropping the zeros."""
    cell = cell.strip(_INVISIBLE)
    return cell[2:-1] if cell.startswith('="') and re.fullmatch(r'="[^"]*"', cell) else cell

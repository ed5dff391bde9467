"""Tells a report's rows of totals from its data."""

import math
import re

from geodata.files import values
from geodata.files.headings import heading_key

_TOTAL = re.compile(r"(grand_|sub_?)?(total|totais|totales|totals|soma|suma|sum)(_.*)?")
_SAMPLE_ROWS = 200


def find_totals(rows: list[list[str]], width: int) -> list[int]:
    sample = rows[:_SAMPLE_ROWS]
    usual = [2 * sum(bool(row[at]) for row in sample) >= len(sample) for at in range(width)]
    return [at for at in range(1, len(rows)) if _is_totals(rows, at, usual)]


def _is_totals(rows: list[list[str]], at: int, usual: list[bool]) -> bool:
    """It has two signs of three: the word, gaps where other rows are filled, and their sums.

    A client called Total who lacks only coordinates must not pass for one, so no other text may
    stand in it.
    """
    cells = rows[at]
    first = next(filter(None, cells))
    is_labelled = first[0] in "tTsSgG" and bool(_TOTAL.fullmatch(heading_key(first)))
    if not is_labelled and (at < 2 or at < len(rows) - 1):
        return False
    figures = {i: _figure(cell) for i, cell in enumerate(cells[: len(usual)]) if cell}
    figures = dict(list(figures.items())[is_labelled:])
    if any(map(math.isnan, figures.values())):
        return False
    has_gaps = any(is_usual and not cell for is_usual, cell in zip(usual, cells, strict=False))
    are_sums = bool(figures) and all(
        math.isclose(figure, sum(_figure(row[i] or "0") for row in rows[:at]), rel_tol=1e-3)
        for i, figure in figures.items()
    )
    is_bare = len(figures) < sum(usual) / 2 or heading_key(first).count("_") == 0
    return (is_labelled and has_gaps and is_bare) or (are_sums and (is_labelled or has_gaps))


def _figure(text: str) -> float:
    if text in ("-", "#UNCALCULATED"):
        return 0
    try:
        return values.parse_number(text, values.decimal_mark_in([text]) or ",")
    except ValueError:
        return math.nan

"""An instance file's text, and its lines of numbers."""

import io
import math
from pathlib import Path
from typing import NamedTuple

import numpy as np

MOST_PLACES = 12_001
_LARGEST_MB = 250


class Line(NamedTuple):
    """A line that is not blank, and its position in the file."""

    number: int
    words: list[str]

    def numbers(self) -> list[float]:
        for word in self.words:
            if not is_number(word):
                raise ValueError(f"line {self.number} has {word!r}, which is not a number")
        return [float(word) for word in self.words]


def read_text(path: Path, errors: str = "replace") -> str:
    """UTF-8 or UTF-16, with any line ends. In a benchmark, other bytes can only be in comments."""
    if path.stat().st_size > 1e6 * _LARGEST_MB:
        raise ValueError(f"it has over {_LARGEST_MB} MB, which is the limit")
    raw = path.read_bytes()
    utf16 = raw.startswith((b"\xff\xfe", b"\xfe\xff"))
    text = raw.decode("utf-16" if utf16 else "utf-8-sig", errors=errors)
    return io.StringIO(text, newline=None).read().rstrip("\x1a")


def lines_of(text: str) -> list[Line]:
    numbered = enumerate(text.split("\n"), 1)
    return [Line(number, words) for number, line in numbered if (words := line.split())]


def table(lines: list[Line], columns: int) -> np.ndarray:
    for line in lines:
        if len(line.words) != columns:
            raise ValueError(
                f"line {line.number} has {len(line.words)} values, but must have {columns}"
            )
    return np.array([line.numbers() for line in lines]).reshape(-1, columns)


def is_number(word: str) -> bool:
    try:
        return math.isfinite(float(word))
    except ValueError:
        return False


def check_size(places: int) -> None:
    if places > MOST_PLACES:
        raise ValueError(f"it has over {MOST_PLACES:,} places, which is the limit")

"""What each road is called."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

_NEXT_FIELD, _NEXT_SIGN = "\x1f", "\x1e"
_NO_SEPARATORS = str.maketrans(_NEXT_FIELD + _NEXT_SIGN, "  ")


class Sign(NamedTuple):
    road_class: str = ""
    number: str = ""  # such as BR-232
    name: str = ""


@dataclass(frozen=True, eq=False)
class Signs:
    """Kept as one text, which costs nothing to store or load until a name is wanted."""

    text: np.ndarray = field(default_factory=lambda: np.empty(0, np.uint8))

    @classmethod
    def of(cls, signs: Iterable[tuple[str, str, str]]) -> "Signs":
        rows = (_NEXT_FIELD.join([part.translate(_NO_SEPARATORS) for part in s]) for s in signs)
        text = "".join(row + _NEXT_SIGN for row in rows)
        return cls(np.frombuffer(text.encode(errors="replace"), np.uint8))

    @cached_property
    def rows(self) -> list[Sign]:
        """With a blank one last, so that -1 stands for a road of which nothing is known."""
        return [
            Sign(*row.split(_NEXT_FIELD)) for row in self.text.tobytes().decode().split(_NEXT_SIGN)
        ]


def numbered(signs: Iterable[tuple[str, str, str]]) -> tuple[np.ndarray, Signs]:
    """The distinct signs, and which of them each one is."""
    distinct: dict[tuple[str, str, str], int] = {}
    numbers = [distinct.setdefault(sign, len(distinct)) for sign in signs]
    return np.array(numbers, np.int32), Signs.of(distinct)

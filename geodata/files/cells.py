"""What a column is headed, and how its cells are written."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from geodata.errors import BadValue
from geodata.files import values
from geodata.files.glossary import NEUTRAL, says, words_of
from geodata.files.headings import conversion, heading_key, kind_of, split_unit, unit_in
from geodata.files.tables import Layout, Table
from geodata.language import mark

BLANKS = ("", "-", "\N{EN DASH}", "\N{EM DASH}")

_ERRORS = {
    *("#N/A", "#N/D", "#REF", "#¡REF", "#VALUE", "#VALOR", "#¡VALOR", "#DIV/0", "#¡DIV/0"),
    *("#NAME", "#NOME", "#¿NOMBRE", "#NUM", "#NÚM", "#NULL", "#UNCALCULATED"),
}
_SHAPEFILE_LETTERS = 10
_SAMPLE = 200  # rows, and columns
_USUAL_MARKS = {",": ".,", ";": ",."}  # by delimiter: for decimals, and for thousands
_WITH_UNIT = re.compile(r"([\d\s.,']+?)\s*([a-zA-Z]+[3³]?)\.?")
_MARKED = re.compile(r"[\W\d]*[.,]\d")
_YES = "yes y sim s si true verdadeiro verdadero 1 x ok"
_NO = "no n nao false falso 0"


def is_error(text: str) -> bool:
    """Whether a cell holds a formula that has no result."""
    return text.startswith("#") and text.upper().rstrip("!?") in _ERRORS


def unit_after(text: str) -> tuple[str, str]:
    """The number and unit of a cell such as `1,5 t`. Any other is all number."""
    found = _WITH_UNIT.fullmatch(text) if len(text) < 40 else None
    unit = heading_key(found[2]) if found else ""
    return (found[1], unit) if found and kind_of(unit) else (text, "")


@dataclass(frozen=True)
class Cells:
    """How one column's numbers are written. `scale` turns its `unit` into ours."""

    decimal_mark: str = ""
    scale: float = 1
    unit: str = ""
    heading: str = ""

    def amount(self, text: str) -> float:
        number, unit = unit_after(text)
        scale = self.scale
        if unit and kind_of(unit) == kind_of(self.unit):
            text, scale = number, scale * (conversion(unit, self.unit) or 1)
        elif self.unit and text.casefold().endswith(self.unit):
            text = text[: -len(self.unit)]
        return round(scale * values.parse_amount(text, self.decimal_mark), 12)

    def minutes(self, text: str) -> float:
        """A number in the column's unit, or a span such as `0:15`, `1h30` or `15 min`."""
        if counted := re.fullmatch(r"([\d.,]+)\s*min(s|utos|utes)?\.?", text, re.IGNORECASE):
            minutes = values.parse_amount(counted[1], self.decimal_mark)
        elif ":" in text or "h" in text.lower():
            minutes = values.parse_clock(text) / 60
        else:
            minutes = self.amount(text)
        if minutes > 100_000:
            raise BadValue(mark("{value!r} is too long. Write the minutes."), text)
        return minutes

    def money(self, text: str) -> float:
        return self.amount(text.lstrip("R$€ \xa0") if text[0] in "R$€" else text)

    def whole(self, text: str) -> int:
        if (amount := self.amount(text)) % 1:
            raise BadValue(mark("{value!r} is not a whole number. Round it."), text)
        return int(amount)

    def text(self, text: str) -> str:
        return " ".join(text.split())

    def names(self, text: str) -> tuple[str, ...]:
        return tuple(filter(None, map(str.strip, re.split(r"[,;|]", text))))

    def yes_or_no(self, text: str) -> bool:
        if (key := heading_key(text)) not in (*_YES.split(), *_NO.split()):
            raise BadValue(mark("{value!r} is neither yes nor no. Write one of those."), text)
        return key in _YES.split()


Parse = Callable[[Cells, str], Any]
Suits = Callable[[Cells, list[str]], bool]


@dataclass(frozen=True)
class Words:
    """The headings that a field may have, by the meanings in the glossary.

    A heading has all the meanings of one of the `phrases`, such as `weight+gross`, of which the
    first is best. Its other words mean what it `may` have; if `loose`, they can also be unknown.
    """

    phrases: str = ""
    may: str = ""
    loose: bool = False

    def rank(self, heading: str) -> tuple[int, ...] | None:
        """Lower is better, and None does not fit. A place of delivery beats any other."""
        words = words_of(heading)
        unknown = sum(not word for word in words)
        if unknown > 2 * self.loose:
            return None
        for number, phrase in enumerate(self.phrases.split()):
            needed = phrase.split("+")
            has_all = all(any(meaning in word for word in words) for meaning in needed)
            if has_all and len(words) >= len(needed):
                allowed = {NEUTRAL, *needed, *self.may.split()}
                if all(word & allowed for word in words if word):
                    return bool(unknown), number, not says(heading, "delivery")
        return None

    def of(self, meanings: str) -> "Words":
        """The same for one end of a journey, which its headings name with one of `meanings`."""
        phrases = (f"{p}+{meaning}" for p in self.phrases.split() for meaning in meanings.split())
        may = [*(word for word in self.may.split() if word != "delivery"), meanings]
        return Words(" ".join(phrases), " ".join(may))


@dataclass(frozen=True)
class Column:
    """`names` are the keys of its headings, the best first. Of `guesses`, only one may be there.

    Failing those, a column is taken for its `words`, if most of its cells parse and `suits` passes.
    A column that is `needed` must be there. One that is `filled` may have no empty cell. One that
    is `lenient` never stops a file: of two the first is taken, and a faulty cell is an empty one.
    """

    names: str
    parse: Parse = lambda _, text: text
    guesses: str = ""
    unit: str = ""
    needed: bool = False
    filled: bool = False
    words: Words = Words()
    suits: Suits = lambda cells, texts: True
    lenient: bool = False
    may_fail: bool = False  # whether a formula with no result is an empty cell

    def fits(self, heading: str, name: str, is_cut: bool = False) -> bool:
        key, (stem, unit) = heading_key(heading), split_unit(heading)
        if key == name or (is_cut and key == name[:_SHAPEFILE_LETTERS].rstrip("_")):
            return True
        return stem == name and conversion(unit, self.unit) is not None

    def is_named(self, heading: str) -> bool:
        """Whether it is one of the `names`."""
        names = self.names.split()
        keys = heading_key(heading), split_unit(heading)[0]
        return any(key in names and self.fits(heading, key) for key in keys)

    def is_headed(self, heading: str) -> bool:
        """Whether it is one of the `names`, or has the `words` and no unknown one."""
        rank = self.words.rank(heading)
        return (rank is not None and not rank[0]) or self.is_named(heading)


class Marks:
    """Finds the decimal mark of a column from its own numbers, or else from the whole file's."""

    def __init__(self, table: Table, layout: Layout) -> None:
        self._table, self._stated = table, layout.decimal
        self._own: dict[int, str | None] = {}

    def cells(self, index: int, column: Column) -> Cells:
        heading = self._table.headings[index]
        unit = unit_in(heading) or self._unit_of_cells(index, column)
        scale = conversion(unit, column.unit) or 1
        return Cells(self._mark(index), scale, unit or column.unit, heading)

    def _mark(self, index: int) -> str:
        if index not in self._own:
            texts = dict.fromkeys(row[index] for _, row in self._table.rows)
            self._own[index] = values.decimal_mark_in(
                unit_after(text)[0] for text in texts if _MARKED.match(text)
            )
        own = self._own[index]
        return self._stated or (self.of_file if own is None else own)

    def _unit_of_cells(self, index: int, column: Column) -> str:
        """Where nothing else gives a unit, the commonest one in the cells is that of all."""
        rows = [] if kind_of(column.unit) else self._table.rows[:_SAMPLE]
        units = Counter(unit_after(row[index])[1] for _, row in rows)
        return next((u for u, _ in units.most_common() if kind_of(u) in ("mass", "volume")), "")

    @cached_property
    def of_file(self) -> str:
        """A workbook's text is anyone's typing, and so are points in a file of semicolons."""
        sample = [cell for _, row in self._table.rows[:_SAMPLE] for cell in row[:_SAMPLE]]
        mark, delimiter = values.decimal_mark_in(sample), self._table.delimiter
        if mark is None and delimiter in _USUAL_MARKS:
            usual, other = tuple(_USUAL_MARKS[delimiter])
            mark = "" if any(re.fullmatch(rf"\d+[{other}]\d+", c) for c in sample) else usual
        is_mixed = not delimiter or (delimiter == ";" and mark == ".")
        return self._stated or ("" if is_mixed else mark or "")

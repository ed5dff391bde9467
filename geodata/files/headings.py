"""Headings as people write them: in any case, with accents, small words and units."""

import re
import unicodedata
from functools import lru_cache

_SMALL_WORDS = {"de", "da", "do", "del", "la", "el", "of", "the", "em", "en", "in"}

# Each unit's kind, its size, and its spellings.
_UNITS = (
    ("mass", 1, "kg kgs quilos kilos"),
    ("mass", 1000, "t ton tons tonnes toneladas"),
    ("mass", 0.001, "g gramas gramos grams"),
    ("mass", 0.45359237, "lb lbs"),
    ("volume", 1, "m3 cbm"),
    ("volume", 0.001, "l litros litres liters"),
    ("time", 1, "minutes min mins minutos"),
    ("time", 60, "hours h hr hrs horas"),
    ("time", 1 / 60, "seconds s sec seg segundos"),
    ("length", 1, "km kms"),
    ("length", 0.001, "m metros metres meters"),
    ("length", 0.00001, "cm"),
    ("length", 1.609344, "mi miles"),
    ("share", 1, "percent pct"),
)
_BY_SPELLING = {word: (kind, size) for kind, size, words in _UNITS for word in words.split()}
_ALSO_WORDS = {*"tglmhs", "hr", "hrs", "min", "mi", "seg", "sec", "metros"}


@lru_cache(4096)
def heading_key(heading: str) -> str:
    """A heading without its case, accents, punctuation or small words."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", heading).replace("%", " percent ")
    letters = unicodedata.normalize("NFKD", spaced).casefold()
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    words = re.findall(r"[^\W_]+", plain)
    kept = [word for word in words if word not in _SMALL_WORDS]
    return "_".join([*kept, "de"] if kept and words[-1] == "de" else kept or words)  # Janela de


@lru_cache(4096)
def split_unit(heading: str) -> tuple[str, str]:
    """The keys of a heading's name, and of its unit or of whatever else it has in brackets."""
    if bracketed := re.fullmatch(r"(.+?)[(\[]([^()\[\]]*)[)\]]\W*", heading, re.DOTALL):
        return heading_key(bracketed[1]), heading_key(bracketed[2])
    name, _, last = heading_key(heading).rpartition("_")
    return (name, last) if last in _BY_SPELLING else (heading_key(heading), "")


def unit_in(heading: str) -> str:
    """As `split_unit` has it, or else a unit that stands elsewhere, as in `Kg entregues`."""
    words = heading_key(heading).split("_")
    elsewhere = (word for word in words if word in _BY_SPELLING and word not in _ALSO_WORDS)
    return split_unit(heading)[1] or next(elsewhere, "")


def kind_of(unit: str) -> str | None:
    return _BY_SPELLING[unit][0] if unit in _BY_SPELLING else None


def conversion(unit: str, wanted: str) -> float | None:
    """What to multiply by; None for a unit of another kind. Any other remark changes nothing."""
    if unit not in _BY_SPELLING or wanted not in _BY_SPELLING:
        return 1
    (kind, size), (wanted_kind, wanted_size) = _BY_SPELLING[unit], _BY_SPELLING[wanted]
    return size / wanted_size if kind == wanted_kind else None

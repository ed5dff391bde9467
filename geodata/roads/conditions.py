"""OpenStreetMap's conditional values, such as `no @ (weight>7.5 AND 06:00-22:00)`."""

import operator
import re
from collections.abc import Iterator
from typing import NamedTuple

from geodata.roads import spellings
from geodata.roads.hours import Hours
from geodata.roads.profile import Profile

_CLAUSE = re.compile(r"([^@;]+)@\s*((?:\([^)]*\)|[^;]|;(?![^;]*@))*)")
_COMPARISON = re.compile(r"(?:max)?(weight|length|width|height)(?:rating)?\s*([<>]=?|=)\s*(\d.*)")
_OPERATORS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_CALLING = re.compile(r"\b(destination|delivery)\b")


class Clause(NamedTuple):
    value: str
    hours: Hours | None  # None is always
    when_calling: bool  # whether it is only for a truck that has a stop there


def clauses_for(text: str, profile: Profile) -> Iterator[Clause]:
    """Those that can hold for the truck, the weakest first. Weather and loads are not known."""
    for value, condition in _CLAUSE.findall(text):
        parts = [part.strip("(); ") for part in re.split(r"(?i)\band\b", condition)]
        sizes = [found for part in parts if (found := _COMPARISON.fullmatch(part.casefold()))]
        others = [part for part in parts if not _COMPARISON.fullmatch(part.casefold())]
        times = [part for part in others if not _CALLING.search(part)]
        try:
            hours = Hours(" ".join(times)) if times else None
        except ValueError:
            continue
        if all(_is_true(profile, *size.groups()) for size in sizes):
            yield Clause(value.strip(), hours, len(times) < len(others))


def _is_true(profile: Profile, measure: str, sign: str, amount: str) -> bool:
    if measure == "weight":
        own, limit = profile.weight_t, spellings.parse_tonnes(amount)
    else:
        own, limit = getattr(profile, f"{measure}_m"), spellings.parse_metres(amount)
    limit = 0 if limit == spellings.NO_LIMIT else limit
    return bool(_OPERATORS.get(sign, operator.eq)(own, limit))

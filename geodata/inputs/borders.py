"""What it costs to pass from one zone into another."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from geodata.errors import InputError, suggest
from geodata.language import tr

ANY = "*"
CLOSED = -1


@dataclass(frozen=True)
class BorderRule:
    """The audit on going from `origin` to `destination`; with neither time, the border is closed.

    A rule with `empty_minutes` alone leaves the loaded trucks to the other rules.
    """

    origin: str
    destination: str
    minutes: float | None
    empty_minutes: float | None = None


def audit_table(
    zones: Sequence[str], default_minutes: float, rules: Sequence[BorderRule] = ()
) -> np.ndarray:
    """Seconds of audit, or CLOSED, by [from, to].

    A rule that names more zones beats one that names fewer; among equals the later wins.
    A last row and column of zeros answer for NO_ZONE.
    """
    table = np.zeros((len(zones) + 1, len(zones) + 1), np.int32)
    table[:-1, :-1] = round(60 * default_minutes)
    for borders, rule in _in_force(zones, rules):
        if rule.minutes is not None:
            table[borders] = round(60 * rule.minutes)
        elif rule.empty_minutes is None:
            table[borders] = CLOSED
    np.fill_diagonal(table, 0)
    return table


def empty_table(
    zones: Sequence[str], loaded: np.ndarray, minutes: float | None, rules: Sequence[BorderRule]
) -> np.ndarray:
    """The seconds stated for an empty truck, by [from, to]; NaN where it counts as loaded.

    A time from a more general rule never exceeds the loaded time of a more particular one.
    """
    stated = np.full(loaded.shape, np.nan)
    stated[:-1, :-1] = np.nan if minutes is None else round(60 * minutes)
    is_inherited = np.zeros(loaded.shape, bool)
    for borders, rule in _in_force(zones, rules):
        is_inherited[borders] = rule.empty_minutes is None
        if rule.empty_minutes is not None:
            stated[borders] = round(60 * rule.empty_minutes)
    stated = np.where(is_inherited, np.minimum(stated, loaded), stated)
    return np.where(np.eye(len(loaded), dtype=bool) | (loaded == CLOSED), np.nan, stated)


def _in_force(
    zones: Sequence[str], rules: Sequence[BorderRule]
) -> Iterator[tuple[tuple[slice, slice], BorderRule]]:
    """Each rule with its part of a table, the weakest first."""
    sides = {name: slice(index, index + 1) for index, name in enumerate(zones)}
    sides[ANY] = slice(len(zones))
    problems = [
        tr(
            "borders.rules, rule {number}: there is no zone {name!r}. {hint}",
            number=number,
            name=name,
            hint=suggest(name, zones),
        )
        for number, rule in enumerate(rules, 1)
        for name in (rule.origin, rule.destination)
        if name not in sides
    ]
    if problems:
        raise InputError(*problems)
    for rule in sorted(rules, key=lambda rule: (rule.origin != ANY) + (rule.destination != ANY)):
        yield (sides[rule.origin], sides[rule.destination]), rule

"""What it costs to pass from one zone into another."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geodata.errors import InputError, suggest

ANY = "*"
CLOSED = -1


@dataclass(frozen=True)
class BorderRule:
    """The audit on going from `origin` to `destination`; with no minutes, the border is closed."""

    origin: str
    destination: str
    minutes: float | None


def audit_table(
    zones: Sequence[str], default_minutes: float, rules: Sequence[BorderRule] = ()
) -> np.ndarray:
    """Seconds of audit, or CLOSED, by [from, to].

    A rule that names more zones beats one that names fewer; among equals the later wins.
    A last row and column of zeros answer for NO_ZONE.
    """
    sides = {name: slice(index, index + 1) for index, name in enumerate(zones)}
    sides[ANY] = slice(len(zones))
    problems = [
        f"borders.rules, rule {number}: there is no zone {name!r}. {suggest(name, zones)}"
        for number, rule in enumerate(rules, 1)
        for name in (rule.origin, rule.destination)
        if name not in sides
    ]
    if problems:
        raise InputError(*problems)
    table = np.zeros((len(zones) + 1, len(zones) + 1), np.int32)
    table[:-1, :-1] = round(60 * default_minutes)
    for rule in sorted(rules, key=lambda rule: (rule.origin != ANY) + (rule.destination != ANY)):
        seconds = CLOSED if rule.minutes is None else round(60 * rule.minutes)
        table[sides[rule.origin], sides[rule.destination]] = seconds
    np.fill_diagonal(table, 0)
    return table

"""The legs that routes really drive, with each audit in its place."""

import datetime
from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache, partial
from itertools import takewhile

import numpy as np

from geodata.roads.hours import Hours
from geodata.travel.matrix import Router
from pipeline.planning.formulation.calendar import HORIZON_DAYS
from solvers import Problem
from solvers.problem import DAY_S, Audit, OpeningHours
from solvers.problem.hours import ALWAYS
from solvers.referee.schedule import Roads, leg_of

_FEW_PLACES = 40
_NEIGHBOURS = 13  # with the place itself

Routers = Callable[[int], Router]
"""Gives the router of a profile. It is asked only once a leg has a crossing."""


def true_roads(problem: Problem, routers: Routers, date: datetime.date | None) -> list[Roads]:
    """By profile."""

    def leg(profile: int, here: int, there: int) -> tuple[int, int, int, int, list[Audit]]:
        drive_s, audit_s, distance_m, crossings = leg_of(problem, here, there, profile)
        audits = [
            Audit(
                (here, there),
                min(drive_s, round(at.drive_s)),
                at.audit_s,
                _post_hours(at.hours, date),
            )
            for at in (routers(profile).passages(here, there) if crossings else ())
        ]
        return drive_s, audit_s, distance_m, crossings, audits

    return [cache(partial(leg, profile)) for profile in range(len(problem.profiles))]


def likely_legs(problem: Problem, profile: int) -> list[tuple[int, int]]:
    """Those with a crossing, to and from the depots and each place's nearest neighbours."""
    travel, legs = problem.profiles[profile], set[tuple[int, int]]()
    nearest = problem.size if problem.size <= _FEW_PLACES else _NEIGHBOURS
    for here in range(problem.size):
        row = travel.travel_s[here].view(np.uint32)  # so that NO_PATH is furthest
        near = np.argpartition(row, nearest - 1)[:nearest].tolist()
        for there in (*range(problem.depots), *near):
            legs |= {(here, there), (there, here)}
    return sorted(leg for leg in legs if travel.crossings[leg] > 0)


@lru_cache(maxsize=256)
def _post_hours(hours: Hours | None, date: datetime.date | None) -> OpeningHours:
    """As daily hours where they are such, since the clock is quicker with those."""
    if hours is None or date is None:
        return ALWAYS
    windows = hours.windows(date, HORIZON_DAYS)
    with suppress(ValueError):
        days = {opens // DAY_S for opens, _ in windows}
        daily = {(opens % DAY_S, opens % DAY_S + closes - opens) for opens, closes in windows[1:]}
        closed = frozenset(day for day in range(7) if day + 7 not in days)
        repeated = OpeningHours(tuple(sorted(daily)), True, closed)
        spans = takewhile(lambda span: span[0] < HORIZON_DAYS * DAY_S, repeated.from_(1))
        if [(max(0, opens), closes) for opens, closes in spans] == windows:
            return repeated
    return OpeningHours(tuple(windows) or ((0, 0),))

"""The best plan at every default audit time in a range. Times are whole seconds of audit.

The search is spent at the ends and where two plans' costs meet, and all else is scoring.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from geodata.results.study import Point, Scored
from geodata.work import Report, silent
from pipeline.planning.routes.assignments import assignments_of, fit
from pipeline.whatif.envelope import Envelope, Line
from pipeline.whatif.maps import StudyMaps
from pipeline.whatif.screening import has_slow_clock, pays_for_travel_only
from pipeline.whatif.situation import Pool, Situation
from pipeline.whatif.tipping import worthwhile_changes
from pipeline.workspace import road_inputs
from pipeline.workspace.routing import Terrain
from solvers import Solution

_FOUNDERS, _FOUNDER_SHARE = 8, 0.08  # solves from nothing, and each one's share of the budget
_BROODS, _BROOD_SHARE = 12, 0.16
_CARRIED = 8  # solutions, from one brood to the next
_EVEN_POINTS = 13
_MOST_LOOKS = 80  # at new roads, without solving
_COARSE_STEPS = 24  # across the range, where each point is costly or the corners are many


class Sweep:
    def __init__(self, base: Situation, pool: Pool, minutes: Sequence[float]) -> None:
        self._base, self._pool = base, pool
        self._low, self._high = (round(60 * end) for end in minutes)
        self._usual = round(60 * base.case.settings.borders.default_minutes)
        zones = base.terrain.zones.value
        none, some = (
            np.array([road_inputs.load_audits(day, zones, empty) for empty in (False, True)])
            for day in (self._terrain(0).day, self._terrain(1).day)
        )
        self._envelope = Envelope(base, none != some)
        self._is_straight = pays_for_travel_only(base.case)
        self._is_exact = self._is_straight and not has_slow_clock(base.case)
        self._seen: dict[int, int] = {}  # the size of the pool at the last look at each time

    def explore(self, solver: str, report: Report = silent) -> None:
        """Solve briefly across the range, since the best routes there may be unlike today's.

        Then breed all the routes so far: at both ends, and at the tipping points least known.
        """
        from solvers.ga.hybrid import interbreed  # which loads Numba

        solve, carried = self._base.case.settings.solve, list[Solution]()
        self._look(self._usual, self._base)
        for number, seconds in enumerate(np.linspace(self._high, self._low, _FOUNDERS, dtype=int)):
            situation, fresh = self._situation(int(seconds)), Pool()
            situation.solve(fresh, [solver], _FOUNDER_SHARE, seed=solve.seed + 1 + number)
            self._pool.add(fresh.members[0])
            self._look(int(seconds), situation)
            report(0.25 * (number + 1) / _FOUNDERS)
        bred = [self._usual]
        for number in range(_BROODS):
            bred.append((self._high, self._low)[number] if number < 2 else self._least_known(bred))
            situation = self._situation(bred[-1])
            case = situation.case.with_likely_audits()
            budget = replace(solve.budget, seed=solve.seed + number)
            founders = [fit(case, assignments)[0] for assignments in self._pool.members] + carried
            carried = interbreed(case.problem, budget.share(_BROOD_SHARE), founders)[:_CARRIED]
            for best in carried[:1]:
                self._pool.add(assignments_of(case, best))
            self._look(bred[-1], situation)
            report(0.25 + 0.75 * (number + 1) / _BROODS)

    def settle(self, solver: str) -> None:
        """Give every set of routes its best roads at each corner of the envelope."""
        for _ in range(_MOST_LOOKS):
            corners = [*self._marks(), *self._corners()]
            stale = [at for at in corners if self._seen.get(at) != len(self._pool.members)]
            if not stale:
                return
            situation = self._situation(stale[0])
            self._look(stale[0], situation)
            if self._envelope.best(stale[0]) is None:
                situation.solve(self._pool, [solver], 0.01)
                self._look(stale[0], situation)

    def points(self, maps: StudyMaps) -> list[Point]:
        """They are worked out from the longest audits down."""
        case, todays = self._base.case, self._envelope.lines_of(maps.today)
        best = self._best_lines(todays)
        changes, points = worthwhile_changes(case, best, maps.today), list[Point]()
        for seconds, line in reversed(best):
            keep = _kept(todays, seconds) or line
            totals = case.totals(line.solution, line.roads_at(seconds))
            point = Point(
                **maps.scored(self._base, line.solution, totals, line.leg),
                **changes.get(seconds, {}),
                minutes=round(seconds / 60, 4),
                timed_crossings=line.timed,
                cost_per_minute=60 * line.slope,
                kept_fits=keep.fits(seconds),
                kept_cost=keep.guess(seconds),
            )
            is_bent = points and not self._is_straight
            points.append(_no_dearer_than(points[-1], point) if is_bent else point)
        return points[::-1]

    def _best_lines(self, todays: list[Line]) -> list[tuple[int, Line]]:
        """What is best with longer audits is always tried with shorter, so costs never fall."""
        found: list[tuple[int, Line]] = []
        for seconds in sorted({*self._marks(), *self._tipping()}, reverse=True):
            longer = [line for _, line in found[-1:]]
            rivals = [self._envelope.best(seconds), *longer, _kept(todays, seconds)]
            if sound := [line for line in rivals if line and line.fits(seconds)]:
                found.append((seconds, min(sound, key=lambda line: line.estimate(seconds))))
        return found[::-1]

    def _terrain(self, seconds: int) -> Terrain:
        day = self._base.terrain.day
        borders = day.settings.borders.model_copy(update={"default_minutes": seconds / 60})
        settings = day.settings.model_copy(update={"borders": borders})
        return replace(self._base.terrain, day=replace(day, settings=settings))

    def _situation(self, seconds: int) -> Situation:
        return Situation.of(self._terrain(seconds), self._base.case.orders, self._base)

    def _marks(self) -> list[int]:
        even = np.linspace(self._low, self._high, _EVEN_POINTS).round().astype(int).tolist()
        return sorted({*even, *[self._usual] * (self._low < self._usual < self._high)})

    def _corners(self) -> list[int]:
        return self._tipping() if self._is_exact else []

    def _least_known(self, solved: list[int]) -> int:
        """With no tipping point away from the solves, the middle of their widest gap."""

        def distance(seconds: int) -> int:
            return min(abs(seconds - other) for other in solved)

        middle = max(self._marks(), key=distance)
        tipping = max(self._corners(), key=distance, default=middle)
        return tipping if 2 * distance(tipping) >= distance(middle) else middle

    def _look(self, seconds: int, situation: Situation) -> None:
        for assignments in self._pool.members:
            self._envelope.add(assignments, situation, seconds)
        self._seen[seconds] = len(self._pool.members)

    def _tipping(self) -> list[int]:
        """Each first time at which another line is best."""
        best = self._envelope.best
        step = 1 if self._is_exact else (self._high - self._low) // _COARSE_STEPS + 1

        def between(low: int, high: int) -> list[int]:
            if best(low) is best(high):
                return []
            middle = (low + high) // 2
            return [high] if high - low <= step else between(low, middle) + between(middle, high)

        return [at for low, high in pairwise(self._marks()) for at in between(low, high)]


def _kept(todays: list[Line], seconds: int) -> Line | None:
    """Today's routes on their best roads, of those that keep the rules if any do."""
    by_cost = sorted(todays, key=lambda line: line.estimate(seconds))
    return next((line for line in by_cost if line.fits(seconds)), by_cost[0] if by_cost else None)


def _no_dearer_than(longer: Point, point: Point) -> Point:
    """The clock finds the shortest schedule, and with overtime that is not always the cheapest.

    A driver can keep the times of longer audits, waiting out the difference, at no more cost.
    """
    minutes, fields = longer.minutes - point.minutes, dict[str, Any]()
    if point.kept_fits and longer.kept_fits:
        fields["kept_cost"] = min(point.kept_cost, longer.kept_cost)
    if len(point.unserved) == len(longer.unserved):
        rise = longer.totals.cost - point.totals.cost
        fields["cost_per_minute"] = max(0, rise) / minutes
        if rise < 0:
            spared_s, totals = round(60 * minutes * longer.timed_crossings), longer.totals
            times = {"audit_s": totals.audit_s - spared_s, "wait_s": totals.wait_s + spared_s}
            fields |= {name: getattr(longer, name) for name in Scored.model_fields}
            fields["timed_crossings"] = longer.timed_crossings
            fields["totals"] = totals.model_copy(update=times)
    return point.model_copy(update=fields)

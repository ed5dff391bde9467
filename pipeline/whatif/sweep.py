"""The best plan at every default audit time in a range.

Fixed routes on fixed roads cost a straight line in that time, and the best cost is the lower
envelope of all such lines. So the search is spent at the ends and where two lines meet, and all
else is scoring. Times here are whole seconds of audit.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from geodata.inputs.clients import Orders
from geodata.results.study import Point
from geodata.travel.matrix import Leg
from geodata.work import Report, silent
from pipeline.planning.assignments import Assignments, assignments_of, fit, truck_of
from pipeline.planning.formulation import cost_scale
from pipeline.whatif.maps import StudyMaps
from pipeline.whatif.situation import Pool, Situation
from pipeline.workspace import inputs
from pipeline.workspace.routing import Terrain
from solvers import Solution
from solvers.ga.hybrid import interbreed
from solvers.referee.rules import judge_on, shortfall
from solvers.referee.schedule import Figures, Roads, leg_of

Pair = tuple[int, int]

_FOUNDERS, _FOUNDER_SHARE = 8, 0.08  # solves from nothing, and each one's share of the budget
_BROODS, _BROOD_SHARE = 12, 0.16
_CARRIED = 8  # solutions, from one brood to the next
_EVEN_POINTS = 13
_MOST_LOOKS = 80  # at new roads, without solving


@dataclass(frozen=True)
class _Road:
    leg: Leg
    figures: Figures  # with no default audit time
    timed: int  # the crossings that take that time


@dataclass(eq=False)
class _Line:
    """Routes on fixed roads. Its cost is in the solvers' units."""

    solution: Solution
    roads: dict[Pair, _Road]
    shortfall: tuple[int, ...]
    cost: int = 0
    slope: float = 0
    fits: dict[int, bool] = field(default_factory=dict)

    def at(self, seconds: int) -> Roads:
        def figures(here: int, there: int) -> Figures:
            road = self.roads[here, there]
            drive_s, audit_s, distance_m, crossings = road.figures
            return drive_s, audit_s + seconds * road.timed, distance_m, crossings

        return figures

    def rank(self, seconds: int) -> tuple:
        return self.shortfall, self.cost + self.slope * seconds, self.slope


class Sweep:
    def __init__(
        self, base: Situation, orders: Orders, pool: Pool, minutes: Sequence[float]
    ) -> None:
        self._base, self._orders, self._pool = base, orders, pool
        self._low, self._high = (round(60 * end) for end in minutes)
        self._usual = round(60 * base.case.settings.borders.default_minutes)
        none, some = (
            inputs.load_audits(self._terrain(s).day, base.terrain.zones.value) for s in (0, 1)
        )
        self._is_timed = none != some
        self._roads: dict[tuple, _Road] = {}
        self._lines: dict[tuple, _Line] = {}
        self._seen: dict[int, int] = {}  # the size of the pool at the last look at each time

    def explore(self, solver: str, report: Report = silent) -> None:
        """Solve briefly across the range, since the best routes there may be unlike today's.

        Then breed all the routes so far: at both ends, and at the tipping points least known.
        """
        solve, carried = self._base.case.settings.solve, list[Solution]()
        self._look(self._usual, self._base)
        for number, seconds in enumerate(np.linspace(self._high, self._low, _FOUNDERS, dtype=int)):
            situation, fresh = Situation.of(self._terrain(int(seconds)), self._orders), Pool()
            situation.solve(fresh, [solver], _FOUNDER_SHARE, seed=solve.seed + 1 + number)
            self._pool.add(fresh.members[0])
            self._look(int(seconds), situation)
            report(0.25 * (number + 1) / _FOUNDERS)
        bred = [self._usual]
        for number in range(_BROODS):
            bred.append((self._high, self._low)[number] if number < 2 else self._least_known(bred))
            situation = Situation.of(self._terrain(bred[-1]), self._orders)
            case, budget = situation.case, replace(solve.budget, seed=solve.seed + number)
            founders = [fit(case, assignments)[0] for assignments in self._pool.members] + carried
            carried = interbreed(case.problem, budget.share(_BROOD_SHARE), founders)[:_CARRIED]
            for best in carried[:1]:
                self._pool.add(assignments_of(case, best))
            self._look(bred[-1], situation)
            report(0.25 + 0.75 * (number + 1) / _BROODS)

    def settle(self, solver: str) -> None:
        """Give every set of routes its best roads at each corner of the envelope."""
        for _ in range(_MOST_LOOKS):
            corners = [*self._marks(), *self._tipping()]
            stale = [at for at in corners if self._seen.get(at) != len(self._pool.members)]
            if not stale:
                return
            situation = Situation.of(self._terrain(stale[0]), self._orders)
            self._look(stale[0], situation)
            if self._best(stale[0]) is None:  # rests and daily windows can fall badly just here
                situation.solve(self._pool, [solver], 0.01)
                self._look(stale[0], situation)

    def points(self, maps: StudyMaps) -> Iterator[Point]:
        case, before = self._base.case, None
        today = sorted(maps.today)
        kept = [
            ln for ln in self._lines.values() if sorted(assignments_of(case, ln.solution)) == today
        ]
        for seconds in sorted({*self._marks(), *self._tipping()}):
            if (line := self._best(seconds)) is None:
                continue
            totals = case.totals(line.solution, line.at(seconds))
            keep = min(kept or [line], key=lambda each: each.rank(seconds))
            change, moved = self._change(before or line, line, maps.today)
            before, roads = line, line.roads
            yield Point(
                **maps.scored(self._base, line.solution, totals, lambda pair: roads[pair].leg),  # noqa: B023
                minutes=round(seconds / 60, 4),
                change=change,
                moved=moved,
                timed_crossings=sum(road.timed for road in roads.values()),
                cost_per_minute=60 * line.slope / cost_scale(case.settings),
                kept_cost=case.totals(keep.solution, keep.at(seconds)).cost,
                kept_fits=self._fits(keep, seconds),
            )

    def _terrain(self, seconds: int) -> Terrain:
        day = self._base.terrain.day
        borders = day.settings.borders.model_copy(update={"default_minutes": seconds / 60})
        settings = day.settings.model_copy(update={"borders": borders})
        return replace(self._base.terrain, day=replace(day, settings=settings))

    def _marks(self) -> list[int]:
        even = np.linspace(self._low, self._high, _EVEN_POINTS).round().astype(int).tolist()
        return sorted({*even, *[self._usual] * (self._low < self._usual < self._high)})

    def _least_known(self, solved: list[int]) -> int:
        """With no tipping point away from the solves, the middle of their widest gap."""

        def distance(seconds: int) -> int:
            return min(abs(seconds - other) for other in solved)

        middle = max(self._marks(), key=distance)
        tipping = max(self._tipping(), key=distance, default=middle)
        return tipping if 2 * distance(tipping) >= distance(middle) else middle

    def _look(self, seconds: int, situation: Situation) -> None:
        """Add a line for each set of routes, on the roads that are best at this audit time."""
        problem = self._base.case.problem
        for assignments in self._pool.members:
            solution, _ = fit(situation.case, assignments)
            by_route = situation.pairs(solution)
            roads = {p: self._road(situation, p, seconds) for pairs in by_route for p in pairs}
            key = (solution, *map(id, roads.values()))
            if key not in self._lines:
                line = self._lines[key] = _Line(solution, roads, shortfall(problem, solution))
                line.cost = judge_on(problem, solution, line.at(0)).cost
                for route, pairs in zip(solution.routes, by_route, strict=True):
                    wage = problem.vehicles[route.vehicle_type].cost_per_s
                    rate = {"time": 1, "distance": 0, "cost": wage}[problem.objective]
                    line.slope += rate * sum(roads[pair].timed for pair in pairs)
        self._seen[seconds] = len(self._pool.members)

    def _road(self, situation: Situation, pair: Pair, seconds: int) -> _Road:
        drive_s, audit_s, distance_m, crossings = leg_of(situation.case.problem, *pair)
        key = (pair, drive_s, distance_m, crossings)
        known = self._roads.get(key)
        if known is None or known.figures[1] + seconds * known.timed != audit_s:
            leg = situation.leg(pair)
            timed = sum(
                bool(self._is_timed[each.origin, each.destination] and not each.at_posts_time)
                for each in leg.passages
            )
            figures = (drive_s, audit_s - seconds * timed, distance_m, crossings)
            self._roads[key] = _Road(leg, figures, timed)
        return self._roads[key]

    def _fits(self, line: _Line, seconds: int) -> bool:
        problem = self._base.case.problem
        seconds *= problem.timed  # with no deadline, no audit time can break a rule
        if seconds not in line.fits:
            line.fits[seconds] = judge_on(problem, line.solution, line.at(seconds)).accepted
        return line.fits[seconds]

    def _best(self, seconds: int) -> _Line | None:
        ranked = sorted(self._lines.values(), key=lambda line: line.rank(seconds))
        return next((line for line in ranked if self._fits(line, seconds)), None)

    def _tipping(self) -> list[int]:
        """Each first second at which another line is best."""

        def between(low: int, high: int) -> list[int]:
            if self._best(low) is self._best(high):
                return []
            middle = (low + high) // 2
            return [high] if middle == low else between(low, middle) + between(middle, high)

        return [at for low, high in pairwise(self._marks()) for at in between(low, high)]

    def _change(
        self, old: _Line, new: _Line, today: Assignments
    ) -> tuple[Literal["trucks", "order", "roads"] | None, int]:
        if old.solution == new.solution:
            return (None if old is new else "roads"), 0
        case = self._base.case
        earlier = assignments_of(case, old.solution, today)
        before, after = truck_of(earlier), truck_of(assignments_of(case, new.solution, earlier))
        moved = sum(before.get(client) != after.get(client) for client in before | after)
        return ("trucks" if moved else "order"), moved

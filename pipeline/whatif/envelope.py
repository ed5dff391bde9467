"""Routes on fixed roads, as the default audit time varies. Times are whole seconds of audit.

Where only travel is paid for, such routes cost a straight line in that time, and the best cost is
the lower envelope of all the lines. Paid waiting and nights bend the lines.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from geodata.travel.matrix import Leg
from pipeline.planning.case import Case
from pipeline.planning.formulation import cost_scale
from pipeline.planning.routes.assignments import Assignments, fit
from pipeline.whatif.screening import has_slow_clock, has_the_trucks, screen, travel_cost
from pipeline.whatif.situation import Situation, Way
from solvers import Route, Solution
from solvers.problem import Audit
from solvers.referee.rules import shortfall
from solvers.referee.schedule import Roads


@dataclass(frozen=True, eq=False)
class _Road:
    """One path between two places, with no default audit time."""

    figures: tuple[int, int, int, int]
    audits: tuple[tuple[Audit, bool], ...]  # each with whether it takes that time
    leg: Leg

    @property
    def timed(self) -> int:
        return sum(is_timed for _, is_timed in self.audits)

    def at(self, seconds: int) -> tuple[int, int, int, int, list[Audit]]:
        drive_s, audit_s, distance_m, crossings = self.figures
        audits = [replace(a, audit_s=seconds) if timed else a for a, timed in self.audits]
        return drive_s, audit_s + seconds * self.timed, distance_m, crossings, audits


@dataclass(eq=False)
class _Run:
    """One route on fixed roads, with its cost, and whether it keeps the rules, at some times."""

    case: Case
    route: Route
    roads: dict[Way, _Road]
    timed: int
    at_zero: float  # its cost with no default audit time, if it waited and rested as it does today
    known: dict[int, tuple[float, bool]] = field(default_factory=dict)

    @property
    def slope(self) -> float:
        vehicle, objective = self.case.fleet[self.route.vehicle_type], self.case.settings.objective
        rates = {"distance": 0, "cost": vehicle.settings.cost_per_hour / 3600}
        return self.timed * rates.get(objective, 1)

    def score(self, seconds: int) -> tuple[float, bool]:
        seconds *= self.timed > 0
        if seconds not in self.known:
            alone = Solution((self.route,), ())
            verdict = self.case.judge(alone, _roads_at(self.case, self.roads, seconds))
            fits = all(violation.route is None for violation in verdict.violations)
            self.known[seconds] = verdict.stated_cost / cost_scale(self.case.settings), fits
        return self.known[seconds]

    def guess(self, seconds: int) -> float:
        nearest = min(self.known, key=lambda known: abs(known - seconds), default=0)
        cost = self.known[nearest][0] if self.known else self.at_zero
        return cost + self.slope * (seconds - nearest)

    def surely_breaks(self, seconds: int) -> bool:
        """A longer audit never mends a route."""
        return any(known <= seconds and not fits for known, (_, fits) in self.known.items())


@dataclass(eq=False)
class Line:
    """A whole plan on fixed roads. Its costs are in the objective's unit."""

    case: Case
    solution: Solution
    runs: Sequence[_Run]

    def __post_init__(self) -> None:
        self.shortfall = shortfall(self.case.problem, self.solution)
        self.slope = sum(run.slope for run in self.runs)
        self.timed = sum(run.timed for run in self.runs)
        self._carried = self.case.carrier_totals(self.solution).cost
        self._go_together: bool | None = None
        self._roads = {way: road for run in self.runs for way, road in run.roads.items()}

    def roads_at(self, seconds: int) -> list[Roads]:
        return _roads_at(self.case, self._roads, seconds)

    def leg(self, way: Way) -> Leg:
        return self._roads[way].leg

    def cost(self, seconds: int) -> float:
        return self._carried + sum(run.score(seconds)[0] for run in self.runs)

    def surely_breaks(self, seconds: int) -> bool:
        return any(run.surely_breaks(seconds) for run in self.runs)

    def fits(self, seconds: int) -> bool:
        longest_first = sorted(self.runs, key=lambda run: -run.guess(seconds))
        if self.surely_breaks(seconds) or not all(run.score(seconds)[1] for run in longest_first):
            return False
        if self._go_together is None:  # no audit time changes the rules that span routes
            self._go_together = self.case.judge(self.solution, self.roads_at(seconds)).accepted
        return self._go_together

    def rank(self, seconds: int) -> tuple | None:
        """None if it breaks a rule."""
        return self.estimate(seconds) if self.fits(seconds) else None

    def estimate(self, seconds: int) -> tuple:
        """Exact once `fits` has held at this time."""
        return self.shortfall, round(self.guess(seconds), 4), self.slope

    def guess(self, seconds: int) -> float:
        return self._carried + sum(run.guess(seconds) for run in self.runs)


class Envelope:
    """`takes_the_default` is by [loaded or empty, from zone, to zone]."""

    def __init__(self, base: Situation, takes_the_default: np.ndarray) -> None:
        self._base, self._case, self._takes_the_default = base, base.case, takes_the_default
        self._roads: dict[tuple, _Road] = {}
        self._runs: dict[tuple, _Run] = {}
        self._lines: dict[tuple, Line] = {}
        self._best: dict[int, Line | None] = {}

    def lines_of(self, assignments: Assignments) -> list[Line]:
        routes = set(fit(self._case, assignments)[0].routes)
        return [line for line in self._lines.values() if set(line.solution.routes) == routes]

    def add(self, assignments: Assignments, situation: Situation, seconds: int) -> None:
        """A line for these routes, on the roads that are best in a situation at this time."""
        solution, _ = fit(self._case, assignments)
        runs = tuple(self._run(route, situation, seconds) for route in solution.routes)
        if (solution, runs) not in self._lines and has_the_trucks(self._case, solution):
            self._lines[solution, runs] = Line(self._case, solution, runs)
            self._best.clear()

    def best(self, seconds: int) -> Line | None:
        if seconds not in self._best:
            self._best[seconds] = screen(
                (line for line in self._lines.values() if not line.surely_breaks(seconds)),
                lambda line: line.estimate(seconds),
                lambda line: line.rank(seconds),
                has_slow_clock(self._case),
            )
        return self._best[seconds]

    def _run(self, route: Route, situation: Situation, seconds: int) -> _Run:
        case, ways = self._case, situation.ways(route)
        roads = {way: self._road(way, situation, seconds) for way in ways}
        key = (route, *roads.values())
        if key not in self._runs:
            travel = travel_cost(case, route, case.roads_of(route, _roads_at(case, roads, 0)))
            timed = sum(roads[way].timed for way in ways)
            self._runs[key] = _Run(case, route, roads, timed, travel + self._base.overhead(route))
        return self._runs[key]

    def _road(self, way: Way, situation: Situation, seconds: int) -> _Road:
        profile, here, there = way
        drive_s, audit_s, distance_m, crossings, *more = situation.case.roads[profile](here, there)
        key = (way, drive_s, distance_m, crossings)
        if key not in self._roads or self._roads[key].at(seconds)[1] != audit_s:
            leg = situation.leg(way)
            timed = [
                bool(self._takes_the_default[int(at.empty), at.origin, at.destination])
                and not at.at_posts_time
                for at in leg.passages
            ]
            figures = (drive_s, audit_s - seconds * sum(timed), distance_m, crossings)
            self._roads[key] = _Road(figures, tuple(zip(more[0], timed, strict=True)), leg)
        return self._roads[key]


def _roads_at(case: Case, roads: dict[Way, _Road], seconds: int) -> list[Roads]:
    """By profile."""

    def of(profile: int) -> Roads:
        return lambda here, there: roads[profile, here, there].at(seconds)

    return list(map(of, range(len(case.problem.profiles))))

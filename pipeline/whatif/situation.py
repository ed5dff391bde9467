"""One set of rules under study, and the pool of routes that all of them share."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import partial

import numpy as np

from geodata.inputs.clients import Orders
from geodata.travel.matrix import NO_PATH, Leg, Router, TravelMatrix, coordinates
from pipeline.planning.case import Case
from pipeline.planning.formulation import cost_scale
from pipeline.planning.routes.assignments import Assignments, assignments_of, fit
from pipeline.planning.search import solving
from pipeline.planning.search.comparison import on_the_true_roads
from pipeline.settings.scenario import Settings
from pipeline.whatif.screening import has_slow_clock, has_the_trucks, screen, travel_cost
from pipeline.workspace.routing import Terrain
from solvers import Route, Solution
from solvers.referee.rules import shortfall
from solvers.referee.schedule import leg_of

Way = tuple[int, int, int]
"""A leg: the profile of the truck that drives it, and the places at its ends."""


class Pool:
    """Sets of routes, oldest first; among equals the oldest is chosen."""

    def __init__(self, members: Iterable[Assignments] = ()) -> None:
        self.members: list[Assignments] = []
        for assignments in members:
            self.add(assignments)

    def add(self, assignments: Assignments) -> None:
        if all(sorted(assignments) != sorted(member) for member in self.members):
            self.members.append(assignments)


@dataclass(frozen=True)
class Situation:
    """`base` is the study's own, whose timings guide the estimates here; None for that itself."""

    terrain: Terrain
    case: Case
    routers: Sequence[Router]  # by profile, and so are the matrices
    matrices: Sequence[TravelMatrix]
    base: "Situation | None" = None
    _legs: dict[Way, Leg] = field(default_factory=dict, init=False)
    _overheads: dict[Route, float] = field(default_factory=dict, init=False)
    _estimates: dict[Assignments, tuple] = field(default_factory=dict, init=False)
    _ranks: dict[Assignments, tuple | None] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, terrain: Terrain, orders: Orders, base: "Situation | None" = None) -> "Situation":
        """Its matrices are not stored: a study goes through dozens."""
        routers = [profile.router() for profile in terrain.profiles]
        matrices = [
            _without_waived_fees(profile, profile.measure(router))
            for profile, router in zip(terrain.profiles, routers, strict=True)
        ]
        case = _case(terrain, terrain.day.settings, orders, routers, matrices)
        return cls(terrain, case, routers, matrices, base)

    def with_counts(self, counts: Sequence[int], base: "Situation | None" = None) -> "Situation":
        """The same roads, with so many trucks of each type."""
        vehicles = [
            vehicle.model_copy(update={"count": count})
            for vehicle, count in zip(self.case.settings.vehicles, counts, strict=True)
        ]
        settings = self.case.settings.model_copy(update={"vehicles": vehicles})
        case = _case(self.terrain, settings, self.case.orders, self.routers, self.matrices)
        return replace(self, case=case, base=base)

    def best(self, pool: Pool, found: Sequence[Assignments] = ()) -> Solution:
        """The best that the referee accepts. Serving nobody breaks no rule, so there is one.

        They are ranked by the cost that the page shows, so that no better plan looks dearer.
        Where the pool must be screened, what was `found` for this situation is always tried.
        """
        if self.base and has_slow_clock(self.case):
            usual = assignments_of(self.base.case, self.base.best(pool))
            screened = screen(pool.members, self._estimate, self._rank, is_costly=True)
            members = [*pool.members[:1], usual, *filter(None, [screened]), *found]
        else:
            members = [*pool.members, *found]
        return self._fit(min(filter(self._rank, [*members, ()]), key=lambda m: self._rank(m) or ()))

    def solve(
        self,
        pool: Pool,
        solvers: Sequence[str],
        share: float = 1,
        start: Solution | None = None,
        seed: int | None = None,
    ) -> list[Assignments]:
        """What the solvers find in a share of their budget, which also joins the pool."""
        case = self.case.with_likely_audits()
        problem, settings = case.problem, case.settings.solve
        if start is None and pool.members:
            best = None if self.base and has_slow_clock(self.case) else self.best(pool)
            start = (
                best if best and best.routes else self._fit(min(pool.members, key=self._estimate))
            )
        own = settings.budget if share == 1 else settings.budget.share(share)
        budget = asdict(own) | ({} if seed is None else {"seed": seed})
        task, settings = solving.Task(problem, start), settings.model_copy(update=budget)
        outcomes = solving.run_solvers([(task, name) for name in solvers], settings)
        if case.settings.borders.posts:  # one may be shut when a route gets there
            outcomes = [on_the_true_roads(case, outcome) for outcome in outcomes]
        if not (results := [outcome.result for outcome in outcomes if outcome.result]):
            solving.choose(problem, outcomes)  # raises, with their errors
        found = [assignments_of(self.case, result.solution) for result in results]
        for assignments in found:
            pool.add(assignments)
        return found

    def overhead(self, route: Route) -> float:
        """What a route costs here beyond its travel."""
        if self.case.settings.objective in ("time", "distance"):
            return 0
        if route not in self._overheads:
            (totals,) = self.case.route_totals(Solution((route,), ()))
            self._overheads[route] = totals.cost - self._travel(route)
        return self._overheads[route]

    def gain_on(self, other: "Situation", own: Solution, theirs: Solution) -> dict:
        """What a solution here saves on one there, and how many more clients it serves."""
        saving = other.case.totals(theirs).cost - self.case.totals(own).cost
        more_served = len(other.case.left_out(theirs)) - len(self.case.left_out(own))
        return {"saving": round(saving, 6), "more_served": more_served}

    def ways(self, route: Route) -> list[Way]:
        profile = self.case.problem.vehicles[route.vehicle_type].profile
        return [(profile, here, there) for here, there in self.case.legs(route)]

    def leg(self, way: Way) -> Leg:
        """Where there is no road, the leg is only its first point."""
        if way not in self._legs:
            profile, here, there = way
            nowhere = Leg(coordinates([self.terrain.places[here]]), np.zeros(1))
            has_road = self.matrices[profile].drive_s[here, there] != NO_PATH
            self._legs[way] = self.routers[profile].leg(here, there) if has_road else nowhere
        return self._legs[way]

    def _fit(self, assignments: Assignments) -> Solution:
        return fit(self.case, assignments)[0]

    def _travel(self, route: Route) -> float:
        profile = self.case.problem.vehicles[route.vehicle_type].profile
        return travel_cost(self.case, route, partial(leg_of, self.case.problem, profile=profile))

    def _estimate(self, assignments: Assignments) -> tuple:
        if assignments not in self._estimates:
            solution, base = self._fit(assignments), self.base or self
            cost = self.case.carrier_totals(solution).cost + sum(map(self._travel, solution.routes))
            if base.case.settings.objective == self.case.settings.objective:
                cost += sum(map(base.overhead, base._fit(assignments).routes))
            self._estimates[assignments] = (
                not has_the_trucks(self.case, solution),
                shortfall(self.case.problem, solution),
                round(cost, 2),
            )
        return self._estimates[assignments]

    def _rank(self, assignments: Assignments) -> tuple | None:
        """None if it breaks a rule, which its longest route is the likeliest to."""
        if assignments not in self._ranks:
            case, solution = self.case, self._fit(assignments)
            self._ranks[assignments] = None
            longest_first = sorted(solution.routes, key=self._travel, reverse=True)
            if has_the_trucks(case, solution) and not any(map(case.violations, longest_first)):
                verdict = case.judge(solution)
                cost = round(verdict.stated_cost / cost_scale(case.settings), 2)
                rank = (False, shortfall(case.problem, solution), cost, verdict.cost)
                self._ranks[assignments] = rank if verdict.accepted else None
        return self._ranks[assignments]


def _case(
    terrain: Terrain,
    settings: Settings,
    orders: Orders,
    routers: Sequence[Router],
    matrices: Sequence[TravelMatrix],
) -> Case:
    profile_of = terrain.profile_of
    return Case.of(settings, orders, *matrices, profile_of=profile_of, routers=routers.__getitem__)


def _without_waived_fees(terrain: Terrain, matrix: TravelMatrix) -> TravelMatrix:
    """A waived audit costs no fee. Giving each a second shows how many a leg has."""
    if not (terrain.waived and terrain.day.settings.borders.audit_fee):
        return matrix
    probe = replace(terrain, waived_s=1)
    slower = probe.measure(probe.router())
    waived = slower.drive_s + slower.audit_s - matrix.drive_s - matrix.audit_s
    return replace(matrix, crossings=matrix.crossings - waived.clip(0, matrix.crossings.clip(0)))

"""One set of rules, under which any routes can be scored, improved and traced."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from geodata.inputs.clients import Orders
from geodata.travel.matrix import NO_PATH, Leg, Router, TravelMatrix, coordinates
from pipeline.planning import solving
from pipeline.planning.assignments import Assignments, assignments_of, fit
from pipeline.planning.case import Case
from pipeline.workspace.routing import Terrain
from solvers import Solution, judge
from solvers.referee.rules import shortfall
from solvers.referee.schedule import calls_of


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
    terrain: Terrain
    case: Case
    router: Router

    @classmethod
    def of(cls, terrain: Terrain, orders: Orders) -> "Situation":
        """Its matrices are not stored: a study goes through dozens."""
        router = terrain.router()
        matrix = _without_waived_fees(terrain, terrain.measure(router))
        return cls(terrain, Case.of(terrain.day.settings, orders, matrix), router)

    def best(self, pool: Pool) -> Solution:
        """The best that the referee accepts. Serving nobody breaks no rule, so there is one."""
        return min(self._sound(pool), key=lambda entry: entry[0])[1]

    def solve(
        self,
        pool: Pool,
        solvers: Sequence[str],
        share: float = 1,
        start: Solution | None = None,
        seed: int | None = None,
    ) -> None:
        """Add what the solvers find in a share of their budget.

        They start from the pool's best, or from its oldest if that is all there is to mend.
        """
        problem, settings = self.case.problem, self.case.settings.solve
        if start is None and pool.members:
            best = self.best(pool)
            start = best if best.routes else fit(self.case, pool.members[0])[0]
        budget = asdict(settings.budget.share(share)) | ({} if seed is None else {"seed": seed})
        outcomes = [
            solving.referee(
                problem,
                solving.run_solver(
                    solving.Task(problem, start), name, settings.model_copy(update=budget)
                ),
            )
            for name in solvers
        ]
        pool.add(assignments_of(self.case, solving.choose(problem, outcomes)[1].solution))

    def pairs(self, solution: Solution) -> list[list[tuple[int, int]]]:
        """Each route's legs, as the places at their ends."""
        return [list(pairwise(calls_of(self.case.problem, route))) for route in solution.routes]

    def leg(self, pair: tuple[int, int]) -> Leg:
        """Where there is no road, the leg is only its first point."""
        if pair not in self._legs:
            nowhere = Leg(coordinates([self.terrain.places[pair[0]]]), np.zeros(1))
            has_road = self.case.matrix.drive_s[pair] != NO_PATH
            self._legs[pair] = self.router.leg(*pair) if has_road else nowhere
        return self._legs[pair]

    @cached_property
    def _legs(self) -> dict[tuple[int, int], Leg]:
        return {}

    def _sound(self, pool: Pool) -> Iterable[tuple[tuple, Solution]]:
        for assignments in (*pool.members, ()):
            solution, _ = fit(self.case, assignments)
            if (verdict := judge(self.case.problem, solution)).accepted:
                yield (shortfall(self.case.problem, solution), verdict.cost), solution


def _without_waived_fees(terrain: Terrain, matrix: TravelMatrix) -> TravelMatrix:
    """A waived audit costs no fee. Giving each a second shows how many a leg has."""
    if not (terrain.waived and terrain.day.settings.borders.audit_fee):
        return matrix
    probe = replace(terrain, waived_s=1)
    slower = probe.measure(probe.router())
    waived = slower.drive_s + slower.audit_s - matrix.drive_s - matrix.audit_s
    return replace(matrix, crossings=matrix.crossings - waived.clip(0, matrix.crossings.clip(0)))

"""The search for a model's optimum: the best routes so far, and what every program shares."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from solvers.exact.cuts import Separator, into
from solvers.exact.model import Model, Path
from solvers.exact.program import Point, Program, Row


class Incumbent:
    """Values are in the model's units. Until there are `paths`, `value` is above any solution's."""

    order_matters = False
    """Whether a dearer and slower order of the same clients can be the better one."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.paths: list[Path] | None = None
        dearest = np.where(np.isfinite(model.cost), model.cost, 0).max(axis=1)
        self.value = float(dearest.sum() + dearest[0] * model.trucks + 1)
        self.bound = 0.0
        self._separator = Separator(model)

    @property
    def cutoff(self) -> float:
        """Costs are whole numbers, so a bound just above the next one down proves the best."""
        return self.value - 0.99 / self.model.unit

    @property
    def is_over(self) -> bool:
        return self.bound >= self.cutoff

    @property
    def whole_bound(self) -> int:
        """In the problem's units."""
        return math.ceil(min(self.bound, self.value) * self.model.unit - 1e-3)

    def worth(self, paths: Sequence[Path]) -> float:
        return self.model.cost_of(paths)

    def offer(self, paths: Sequence[Path]) -> None:
        if (value := self.worth(paths)) < self.value:
            self.paths, self.value = list(paths), value

    def prove(self, bound: float) -> None:
        self.bound = max(self.bound, bound)

    def route_program(self, cost: np.ndarray, usage: sparse.csr_array) -> Program:
        program = Program(cost, usage, np.ones(len(cost)), self.value)
        self.require_visits(program)
        return program

    def require_visits(self, program: Program, fewest_trucks: float = -np.inf) -> None:
        places = np.eye(self.model.size, dtype=bool)
        rows = [program.arc_row(into(client), 1, 1) for client in places[1:]]
        leaving = np.outer(places[0], np.ones(len(places), bool))
        rows.append(program.arc_row(leaving, fewest_trucks, self.model.trucks))
        for row in rows:
            row.lasting = True
        program.add(rows)

    def arc_cuts(self, program: Program, point: Point, by_time: bool = True) -> list[Row]:
        found = self._separator(program.flows(point.x), by_time)
        return [program.arc_row(arcs, low=trucks) for arcs, trucks in found]

"""Laporte and Louveaux's integer L-shaped method, on a master that chooses whole routes.

The master has a variable for what each morning adds beyond its least. Benders' cuts on those
variables bound it everywhere: by arcs while routes are generated, and by routes once they are
listed. The integer cut then makes it exact at each solution.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from scipy import sparse

from solvers.exact import tree
from solvers.exact.deadline import Deadline
from solvers.exact.incumbent import Incumbent
from solvers.exact.model import Path
from solvers.exact.pricing import Prices, columns_of, padded
from solvers.exact.program import Point, Program, Row
from solvers.exact.set_partitioning import MOST_ROUTES, Partition, partition_routes
from solvers.uncertain.recourse import Recourse

_TOLERANCE = 1e-6
_MOST_CUTS = 16  # in one round
_MOST_DETOURS = 20_000_000


class TwoStageIncumbent(Incumbent):
    order_matters = True

    def __init__(self, recourse: Recourse, paths: Sequence[Path]) -> None:
        super().__init__(recourse.model)
        self.recourse, self._arcs = recourse, recourse.of_arcs()
        self.least = recourse.cheapest(
            np.tile(self._arcs.min(axis=1), (recourse.members.shape[1], 1)).T
        )
        self.priced: dict[Row, tuple[int, np.ndarray]] = {}
        self.value = math.inf
        self.offer(paths)

    @property
    def cutoff(self) -> float:
        return self.value - _TOLERANCE * (1 + self.value)

    def run(self, deadline: Deadline, insertion: int) -> None:
        most = min(MOST_ROUTES, _MOST_DETOURS // len(self.least))
        partition_routes(self, deadline, partial(_Master, self, insertion), most)

    def worth(self, paths: Sequence[Path]) -> float:
        return super().worth(paths) + float(self.recourse.weights @ self.recourse.added_to(paths))

    def route_program(self, cost: np.ndarray, usage: sparse.csr_array) -> Program:
        """The mornings' columns, then the idle truck's, then the routes'."""
        recourse, trucks = self.recourse, self.model.trucks
        blank = sparse.csr_array((len(self.least), usage.shape[1]))
        program = Program(
            np.concatenate([recourse.weights, [0], cost]),
            sparse.vstack([blank, columns_of(self.model, padded([()]))[1], usage], "csr"),
            np.concatenate([recourse.missing - self.least, [trucks], np.ones(len(cost))]),
            self.value,
            continuous=len(self.least) + 1,
            offset=float(recourse.weights @ self.least),
        )
        self.require_visits(program, fewest_trucks=trucks)
        return program

    def arc_cuts(self, program: Program, point: Point, by_time: bool = True) -> list[Row]:
        rows, flows = super().arc_cuts(program, point), program.flows(point.x).ravel()
        used = np.flatnonzero(flows > 1e-6)
        for morning, prices in self.underrated(self._arcs[:, used], flows[used], point.x):
            gains = self.recourse.gains(self._arcs, morning, prices)
            rows.append(self.benders_row(program.usage @ gains, morning, prices))
            rows[-1].arcs = gains.reshape(self.model.cost.shape)
            self.priced[rows[-1]] = morning, prices
        return rows

    def underrated(
        self, table: np.ndarray, supply: np.ndarray, x: np.ndarray
    ) -> Iterator[tuple[int, np.ndarray]]:
        """The mornings whose cost a point underrates most, and the prices that show it."""
        recourse, prices = self.recourse, self.recourse.prices(table, supply)
        due = [row.sum() - recourse.gains(table, k, row) @ supply for k, row in enumerate(prices)]
        short = recourse.weights * (due - self.least - x[: len(due)])
        enough = max(short.max() / 20, _TOLERANCE * (1 + self.value) / 4 / len(due))
        for morning in np.argsort(-short, stable=True)[:_MOST_CUTS].tolist():
            if short[morning] > enough:
                yield morning, prices[morning]

    def benders_row(self, gains: np.ndarray, morning: int, prices: np.ndarray) -> Row:
        gains[morning] = 1
        return Row.of(gains, low=prices.sum() - self.least[morning])


class _Master(Partition):
    """`insertion` is the thesis's: 1 cuts each solution off as it is found, within one tree.

    2 solves the master to its optimum and cuts that off; 3 also all incumbents met on the way.
    """

    incumbent: TwoStageIncumbent

    def __init__(
        self,
        incumbent: TwoStageIncumbent,
        insertion: int,
        routes: np.ndarray,
        prices: Prices,
        limit: float,
    ) -> None:
        self._insertion, self._mornings = insertion, len(incumbent.least)
        self._table = incumbent.recourse.of_routes(
            np.pad(routes, ((1, 0), (0, 0)))
        )  # the idle one first
        self._incumbents: list[Point] = []
        super().__init__(incumbent, routes, prices, limit)

    @property
    def cutoff(self) -> float:
        return min([self.ceiling, *(point.bound for point in self._incumbents[-1:])])

    def carried_over(self, row: Row) -> Row:
        if row in self.incumbent.priced:
            return self._benders_row(self._table, *self.incumbent.priced[row])
        return super().carried_over(row)

    def solve(self, deadline: Deadline) -> float:
        bound = tree.search(self, deadline)
        while self._incumbents:
            found, self._incumbents = self._incumbents[-1 if self._insertion == 2 else 0 :], []
            cuts = [row for point in found for row in self._optimality_cuts(point)]
            if not cuts or deadline.spent:
                break
            for row in cuts:
                row.lasting = True
            self.program.add(cuts)
            bound = max(bound, tree.search(self, deadline))
        return bound

    def cuts(self, point: Point, at_root: bool) -> list[Row]:
        in_tree = self._insertion == 1 or at_root
        return super().cuts(point, at_root) + (self._benders_rows(point) if in_tree else [])

    def settle(self, point: Point) -> list[Row]:
        if self._insertion == 1:
            return self._optimality_cuts(point)
        self._incumbents.append(point)
        return []

    def _table_of(self, columns: np.ndarray | slice) -> np.ndarray:
        return self._table.take(self.program.ids[columns] - self._mornings, axis=1)

    def _benders_rows(self, point: Point) -> list[Row]:
        used = self._mornings + np.flatnonzero(point.x[self._mornings :] > 1e-6)
        underrated = list(self.incumbent.underrated(self._table_of(used), point.x[used], point.x))
        table = self._table_of(slice(self._mornings, None)) if underrated else self._table
        return [self._benders_row(table, *each) for each in underrated]

    def _benders_row(self, table: np.ndarray, morning: int, prices: np.ndarray) -> Row:
        gains = np.pad(self.incumbent.recourse.gains(table, morning, prices), (self._mornings, 0))
        return self.incumbent.benders_row(gains, morning, prices)

    def _optimality_cuts(self, point: Point) -> list[Row]:
        if not (paths := self.paths_at(point.x)):
            return []
        incumbent, weights = self.incumbent, self.incumbent.recourse.weights
        incumbent.offer(paths)
        added = float(weights @ (incumbent.recourse.added_to(paths) - incumbent.least))
        if added - weights @ point.x[: len(weights)] < _TOLERANCE * (1 + incumbent.value) / 2:
            return []
        # The integer cut binds at these routes, and says nothing once one of them is dropped.
        values = np.concatenate([weights, [0], -added * (point.x[len(weights) + 1 :] > 0.5)])
        return [*self._benders_rows(point), Row.of(values, low=added * (1 - len(paths)))]

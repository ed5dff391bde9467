"""A linear program over arcs or routes, of which HiGHS sees only the columns that matter.

Its bounds are worked out here from the duals, over every column. They hold whatever the LP's
tolerances, and even if it was stopped early.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import highspy
import numpy as np
from scipy import sparse

from solvers.exact.deadline import Deadline

_ENTERING = 150
_IDLE_SOLVES = 15


@dataclass(eq=False)
class Row:
    """`low <= values @ x[columns] <= high`. `arcs` weighs the arcs, if it is a row about them."""

    columns: np.ndarray
    values: np.ndarray
    low: float
    high: float
    arcs: np.ndarray | None = None
    lasting: bool = False
    is_local: bool = False  # to a branch of the tree
    idle: int = 0

    @classmethod
    def of(cls, values: np.ndarray, low: float = -np.inf, high: float = np.inf) -> "Row":
        columns = np.flatnonzero(values)
        return cls(columns, values[columns].astype(float), low, high)

    def at(self, x: np.ndarray) -> float:
        return float(self.values @ x[self.columns])


@dataclass(frozen=True, eq=False)
class Point:
    x: np.ndarray
    value: float
    bound: float
    duals: dict[Row, float]
    reduced: np.ndarray


class Program:
    """Minimises `offset + cost @ x`, for x from 0 to `upper`.

    `usage` has a row for each column, with its use of each arc. The first `continuous` columns
    need not be whole. One more, at a forbidding price, meets every row, so no LP is infeasible.
    """

    _position: np.ndarray  # of each column in HiGHS's program; 0 if it is not there
    _branch: Sequence[Row]

    def __init__(
        self,
        cost: np.ndarray,
        usage: sparse.csr_array,
        upper: np.ndarray,
        ceiling: float,
        *,
        continuous: int = 0,
        offset: float = 0,
        boxed: bool = False,  # whether the rows fail to imply `upper`
    ) -> None:
        self.cost, self.usage, self.upper = cost, usage, upper
        self.continuous = continuous
        self.ids = np.arange(len(cost))  # of the columns that `narrow` has left
        self._forbidding, self._offset, self._boxed = 20 * (abs(ceiling) + 1), offset, boxed
        self._begin([], np.arange(continuous))

    def flows(self, x: np.ndarray) -> np.ndarray:
        used, size = np.flatnonzero(x > 1e-9), round(self.usage.shape[1] ** 0.5)
        return np.asarray(x[used] @ self.usage[used]).reshape(size, size)

    def arc_row(self, arcs: np.ndarray, low: float = -np.inf, high: float = np.inf) -> Row:
        row = Row.of(self.usage @ arcs.ravel().astype(float), low, high)
        row.arcs = arcs
        return row

    def add(self, rows: Iterable[Row]) -> None:
        for row in rows:
            at = self._position[row.columns]
            side = row.low if np.isfinite(row.low) else row.high
            indices = np.append(at[at > 0], 0).astype(np.int32)
            values = np.append(row.values[at > 0], side)
            self._highs.addRow(row.low, row.high, len(indices), indices, values)
            self._rows.append(row)
            row.idle = 0

    def extend(self, cost: np.ndarray, usage: sparse.csr_array) -> None:
        """More columns, while every row is one about arcs."""
        new = len(self.cost) + np.arange(len(cost))
        weights = np.array([row.arcs for row in self._rows], float).reshape(len(self._rows), -1)
        for row, values in zip(self._rows, (usage @ weights.T).T, strict=True):
            row.columns = np.append(row.columns, new[values != 0])
            row.values = np.append(row.values, values[values != 0])
        self.cost, self.ids = np.append(self.cost, cost), np.append(self.ids, new)
        self.upper = np.append(self.upper, np.ones(len(new)))
        self.usage = sparse.vstack([self.usage, usage], "csr")
        self._position = np.append(self._position, np.zeros(len(new), int))

    def confine(self, branch: Sequence[Row]) -> None:
        """Hold to these local rows, and to no others."""
        for index, row in enumerate(self._rows):
            if row.is_local and (row in branch) != (row in self._branch):
                sides = (row.low, row.high) if row in branch else (-np.inf, np.inf)
                self._highs.changeRowBounds(index, *sides)
        self.add([row for row in branch if row not in self._rows])
        self._branch = branch

    def narrow(self, point: Point, ceiling: float) -> bool:
        """Forget the columns that no solution under `ceiling` can use, if they are many."""
        kept = point.bound + point.reduced < ceiling
        kept[: self.continuous] = True
        if kept.mean() > 0.8:
            return False
        number = kept.cumsum() - 1
        rows = [row for row in self._rows if not row.is_local]
        for row in rows:
            alive = kept[row.columns]
            row.columns, row.values = number[row.columns[alive]], row.values[alive]
        self.cost, self.upper, self.ids = self.cost[kept], self.upper[kept], self.ids[kept]
        self.usage = self.usage[np.flatnonzero(kept)]
        self._begin(rows, number[self._active[kept[self._active]]])
        return True

    def solve(self, cutoff: float, deadline: Deadline) -> Point:
        """To the optimum over all columns, unless the bound reaches `cutoff` first."""
        while True:
            value, solution = self.estimate(deadline), self._highs.getSolution()
            bound, duals, reduced = self._price(np.array(solution.row_dual))
            entering = np.flatnonzero((reduced < -1e-7) & (self._position == 0))
            if bound >= cutoff or not len(entering) or deadline.spent:
                break
            self._activate(entering[reduced[entering].argsort(stable=True)[:_ENTERING]])
        x = np.zeros(len(self.cost))
        x[self._active] = np.array(solution.col_value)[1 : 1 + len(self._active)]
        self._purge(np.array(solution.row_value))
        return Point(x, value, bound, duals, reduced)

    def estimate(self, deadline: Deadline) -> float:
        """The optimum over the columns at hand, which is no bound."""
        deadline.charge()
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + deadline.seconds + 0.1)
        self._highs.run()
        return float(self._highs.getObjectiveValue()) + self._offset

    def _begin(self, rows: list[Row], active: np.ndarray) -> None:
        self._highs = highspy.Highs()
        self._highs.silent()
        self._highs.setOptionValue("presolve", "off")
        self._highs.addCol(self._forbidding, 0, np.inf, 0, np.empty(0, np.int32), np.empty(0))
        self._rows: list[Row] = []
        self._branch = ()
        self._active = np.empty(0, int)
        self._position = np.zeros(len(self.cost), int)  # in HiGHS; 0 for a column that is not
        self._activate(active)
        self.add(rows)

    def _activate(self, new: np.ndarray) -> None:
        order = np.full(len(self.cost), -1)
        order[new] = np.arange(len(new))
        block = np.zeros((len(new), len(self._rows)))
        for index, row in enumerate(self._rows):
            at = order[row.columns]
            block[at[at >= 0], index] = row.values[at >= 0]
        entries = sparse.csr_array(block)
        upper = self.upper[new] if self._boxed else np.full(len(new), np.inf)
        self._highs.addCols(
            *(len(new), self.cost[new], np.zeros(len(new)), upper),
            *(entries.nnz, entries.indptr[:-1], entries.indices, entries.data),
        )
        self._position[new] = 1 + len(self._active) + np.arange(len(new))
        self._active = np.append(self._active, new)

    def _price(self, prices: np.ndarray) -> tuple[float, dict[Row, float], np.ndarray]:
        bound, duals, reduced = self._offset, {}, self.cost.copy()
        for index in np.flatnonzero(np.abs(prices) > 1e-11):
            row, dual = self._rows[index], float(prices[index])
            side = row.low if dual > 0 else row.high
            if np.isfinite(side) and (not row.is_local or row in self._branch):
                bound += dual * side
                reduced[row.columns] -= dual * row.values
                duals[row] = dual
        return bound + float(np.minimum(reduced, 0) @ self.upper), duals, reduced

    def _purge(self, activities: np.ndarray) -> None:
        for row, activity in zip(self._rows, activities.tolist(), strict=False):
            is_slack = row.low + 1e-4 < activity < row.high - 1e-4
            is_idle = row not in self._branch if row.is_local else is_slack
            row.idle = row.idle + 1 if is_idle and not row.lasting else 0
        stale = [
            i
            for i, row in enumerate(self._rows)
            if row.idle > (0 if row.is_local else _IDLE_SOLVES)
        ]
        if len(stale) > 20:
            statuses = self._highs.getBasis().row_status
            stale = [i for i in stale if statuses[i] == highspy.HighsBasisStatus.kBasic]
            self._highs.deleteRows(len(stale), np.array(stale, np.int32))
            gone = set(stale)
            self._rows = [row for index, row in enumerate(self._rows) if index not in gone]

"""Branch and cut with a variable for each arc. It is the stronger method where routes are long."""

from itertools import islice, pairwise

import numpy as np
from scipy import sparse

from solvers.exact import tree
from solvers.exact.cuts import grow_sets, into
from solvers.exact.deadline import Deadline
from solvers.exact.incumbent import Incumbent
from solvers.exact.model import Path
from solvers.exact.program import Point, Program, Row

_TRIED_SETS = 6


def branch_and_cut(incumbent: Incumbent, deadline: Deadline) -> None:
    incumbent.prove(tree.search(_Arcs(incumbent), deadline))


class _Arcs:
    """Where direction makes no difference, one variable stands for half of each of two arcs."""

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, model = incumbent, incumbent.model
        self._undirected = not model.timed and np.array_equal(model.cost, model.cost.T)
        usable = np.isfinite(model.cost) & ~np.eye(model.size, dtype=bool)
        tail, head = np.nonzero(np.triu(usable) if self._undirected else usable)

        def use(arcs: np.ndarray) -> sparse.csr_array:
            entries = (np.ones(len(arcs)), (np.arange(len(arcs)), arcs))
            return sparse.csr_array(entries, (len(arcs), model.size**2))

        usage, upper = use(tail * model.size + head), np.ones(len(tail))
        if self._undirected:
            usage, upper = (usage + use(head * model.size + tail)) / 2, upper + (tail == 0)
        self.program = Program(model.cost[tail, head], usage, upper, incumbent.value, boxed=True)
        incumbent.require_visits(self.program)
        for client in np.eye(model.size, dtype=bool)[1:] if not self._undirected else ():
            self.program.add([self.program.arc_row(into(client).T, 1, 1)])

    @property
    def cutoff(self) -> float:
        return self._incumbent.cutoff

    ceiling = cutoff

    def cuts(self, point: Point, at_root: bool) -> list[Row]:
        return self._incumbent.arc_cuts(self.program, point, by_time=at_root)

    def sums(self, point: Point) -> list[Row]:
        """The trucks that enter a set, large sets first; and the most undecided arc."""
        fractional = np.abs(point.x - point.x.round())
        if fractional.max(initial=0) < 1e-6:
            return []
        sets = grow_sets(self._incumbent.model, self.program.flows(point.x))
        surplus, sizes = sets.inflow - sets.trucks, np.arange(sets.inflow.shape[1])
        score = (np.abs(surplus - 0.5) < 0.3) * (1 - np.abs(surplus - 0.5) + 0.1 * (sizes > 1))
        chosen: list[np.ndarray] = []
        for members, _ in islice(sets.distinct(score, 0), 100):
            is_new = all((members != other).sum() > members.sum() / 3 for other in chosen)
            if is_new and len(chosen) < _TRIED_SETS:
                chosen.append(members)
        rows = [self.program.arc_row(into(members)) for members in chosen]
        rows = [row for row in rows if 0.1 < row.at(point.x) % 1 < 0.9]
        return [*rows, Row.of(np.arange(len(fractional)) == fractional.argmax())]

    def settle(self, point: Point) -> list[Row]:
        if broken := self.cuts(point, at_root=False):
            return broken
        paths = self._trace(self.program.flows(point.x.round()))
        broken = [self._forbid(path) for path in paths if not self._is_on_time((0, *path, 0))]
        if not broken and sum(map(len, paths)) == self._incumbent.model.size - 1:
            self._incumbent.offer(paths)
        return broken

    def _is_on_time(self, places: Path) -> bool:
        return self._incumbent.model.is_on_time(places)

    def _trace(self, flows: np.ndarray) -> list[Path]:
        paths, free = [], np.arange(len(flows)) > 0
        for first in np.flatnonzero(flows[0]).tolist():
            path, ahead = [], [first] * int(free[first])
            while ahead:
                path.append(ahead[0])
                free[path[-1]] = False
                ahead = np.flatnonzero((flows[path[-1]] > 0) & free).tolist()
            paths.append(tuple(path))
        return [path for path in paths if path]

    def _forbid(self, path: Path) -> Row:
        """The shortest stretch of a route that is late however early it starts."""
        late = (0, *path, 0)
        while not self._is_on_time(late[:-1]):
            late = late[:-1]
        while not self._is_on_time(late[1:]):
            late = late[1:]
        arcs = np.zeros_like(self._incumbent.model.cost, bool)
        arcs[tuple(zip(*pairwise(late), strict=True))] = True
        return self.program.arc_row(arcs, high=len(late) - 2)

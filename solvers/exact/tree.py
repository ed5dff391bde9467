"""Branch and cut, best first."""

import heapq
import itertools
import math
from dataclasses import replace
from typing import Protocol

from solvers.exact.deadline import Deadline
from solvers.exact.program import Point, Program, Row

_ROOT_PATIENCE, _NODE_PATIENCE = 6, 1  # rounds of cuts that close next to none of the gap


class Master(Protocol):
    program: Program

    @property
    def ceiling(self) -> float:
        """No solution at or above this is wanted, in this search or a later one."""

    @property
    def cutoff(self) -> float:
        """The same, for this search alone."""

    def cuts(self, point: Point, at_root: bool) -> list[Row]: ...

    def sums(self, point: Point) -> list[Row]:
        """Some that are whole in every solution and not at this point; none if it is whole."""

    def settle(self, point: Point) -> list[Row]:
        """Take a whole point as a solution, or return the rows that it breaks."""


def search(master: Master, deadline: Deadline) -> float:
    """A bound on every solution but those found. It is the cutoff if the tree is exhausted."""
    program, ties = master.program, itertools.count()
    program.confine(())
    root = tighten(master, deadline, at_root=True)
    nodes: list[tuple[float, int, float, tuple[Row, ...]]] = [(0, next(ties), root.bound, ())]
    floor = math.inf  # of the nodes that rounding errors leave open
    while nodes and not deadline.spent:
        estimate, _, bound, branch = heapq.heappop(nodes)
        if bound >= master.cutoff:
            continue
        program.confine(branch)
        point = tighten(master, deadline, at_root=False)
        if (bound := max(bound, point.bound)) >= master.cutoff:
            continue
        if deadline.spent:
            floor = min(floor, bound)
        elif sums := master.sums(point):
            for estimate, row in _best_split(master, point, branch, sums, deadline):
                heapq.heappush(nodes, (estimate, next(ties), bound, (*branch, row)))
        elif broken := master.settle(point):
            program.add(broken)
            heapq.heappush(nodes, (estimate, next(ties), bound, branch))
        elif bound < master.cutoff:
            floor = min(floor, bound)
    return min(master.cutoff, floor, *(bound for _, _, bound, _ in nodes))


def tighten(master: Master, deadline: Deadline, at_root: bool) -> Point:
    """Add cuts for as long as they help."""
    program, patience, bound = (
        master.program,
        _ROOT_PATIENCE if at_root else _NODE_PATIENCE,
        -math.inf,
    )
    while True:
        point = program.solve(master.cutoff, deadline)
        gain, bound = point.bound - bound, max(bound, point.bound)
        patience -= gain < (0.005 if at_root else 0.04) * min(
            master.cutoff - bound, 0.05 * abs(bound)
        )
        if bound >= master.cutoff or deadline.spent:
            return replace(point, bound=bound)
        if at_root and program.narrow(point, master.ceiling):
            point = program.solve(master.cutoff, deadline)
        if patience <= 0 or not (cuts := master.cuts(point, at_root)):
            return replace(point, bound=bound)
        program.add(cuts)


def _best_split(
    master: Master, point: Point, branch: tuple[Row, ...], sums: list[Row], deadline: Deadline
) -> list[tuple[float, Row]]:
    """Try both sides of each sum, and take the one whose two LPs rise most."""
    best: tuple[float, list[tuple[float, Row]]] = (-1, [])
    gap = master.cutoff - point.value
    for row in sums:
        below, sides = math.floor(row.at(point.x)), []
        for low, high in ((-math.inf, below), (below + 1, math.inf)):
            side = replace(row, low=low, high=high, is_local=True)
            master.program.confine((*branch, side))
            sides.append((master.program.estimate(deadline), side))
        rises = [min(gap, max(value - point.value, 1e-3 * gap)) for value, _ in sides]
        best = max(best, (math.prod(rises), sides), key=lambda scored: scored[0])
        if min(rises) >= gap:
            break
    return best[1]

"""Set partitioning over every route that could matter: the stronger method for short routes."""

from collections.abc import Callable

import numpy as np

from solvers.exact import tree
from solvers.exact.cuts import into
from solvers.exact.deadline import Deadline
from solvers.exact.incumbent import Incumbent
from solvers.exact.model import Path
from solvers.exact.pricing import Pricer, Prices, columns_of
from solvers.exact.program import Point, Row

MOST_ROUTES = 400_000

_MOST_HEADS, _HEADS_PER_SECOND = 4_000_000, 150_000
_GROWTH = 6  # of the list of routes, from one try to the next
_TRIPLES, _MOST_FOR_TRIPLES = 25, 120
_TRIED_ARCS = 4
_QUICK_LOOK = 20_000  # routes


class Partition:
    """The best solution under `limit` that a list of padded routes can make."""

    def __init__(
        self, incumbent: Incumbent, routes: np.ndarray, prices: Prices, limit: float
    ) -> None:
        self.incumbent, self.routes, self._limit = incumbent, routes, limit
        self.program = incumbent.route_program(*columns_of(incumbent.model, routes))
        self.program.add(self.carried_over(row) for row in prices.point.duals if not row.lasting)

    @property
    def ceiling(self) -> float:
        return min(self._limit, self.incumbent.cutoff)

    @property
    def cutoff(self) -> float:
        return self.ceiling

    def carried_over(self, row: Row) -> Row:
        assert row.arcs is not None
        return self.program.arc_row(row.arcs, row.low, row.high)

    def solve(self, deadline: Deadline) -> float:
        return tree.search(self, deadline)

    def cuts(self, point: Point, at_root: bool) -> list[Row]:
        return Incumbent.arc_cuts(self.incumbent, self.program, point, at_root) + self._triples(
            point
        )

    def sums(self, point: Point) -> list[Row]:
        """The number of trucks, and the flows on the most undecided and dearest arcs."""
        model, flows = self.incumbent.model, self.program.flows(point.x)
        fractional = np.abs(flows - flows.round())
        fractional[fractional < 1e-6] = 0
        score = (fractional * np.sqrt(1 + np.where(fractional > 0, model.cost, 0))).ravel()
        chosen = np.argsort(-score, stable=True)[: min(_TRIED_ARCS, np.count_nonzero(score))]
        weights = [np.arange(len(score)) == arc for arc in chosen]
        weights += [into(np.arange(model.size) > 0)] * bool(0.1 < flows[0, 1:].sum() % 1 < 0.9)
        return [self.program.arc_row(arcs) for arcs in weights]

    def settle(self, point: Point) -> list[Row]:
        if paths := self.paths_at(point.x):
            self.incumbent.offer(paths)
        return []

    def paths_at(self, x: np.ndarray) -> list[Path]:
        """Those of a whole point; none if it is no solution."""
        routes = self.routes[self.listed(np.flatnonzero(x > 0.5))]
        paths = [tuple(route[route > 0].tolist()) for route in routes if route.any()]
        return paths if sum(map(len, paths)) == self.incumbent.model.size - 1 else []

    def listed(self, columns: np.ndarray) -> np.ndarray:
        """The positions in `routes` of those of the program's columns that are routes."""
        first = self.program.continuous
        return np.asarray(self.program.ids[columns[columns >= first]] - first)

    def _triples(self, point: Point) -> list[Row]:
        """Jepsen's subset-row cuts: only one route can hold two or more of three clients."""
        size, first = self.incumbent.model.size, self.program.continuous
        used = first + np.flatnonzero((point.x[first:] > 1e-6) & (point.x[first:] < 1 - 1e-6))
        if size > _MOST_FOR_TRIPLES or not len(used):
            return []
        holds = np.zeros((len(used), size))
        np.put_along_axis(holds, self.routes[self.listed(used)], 1, axis=1)
        pairs = (weighted := holds.T * point.x[used]) @ holds
        threes = (weighted[:, None] * holds.T) @ holds
        excess = pairs[:, :, None] + pairs[:, None] + pairs - 2 * threes - 1
        i, j, k = np.ogrid[:size, :size, :size]
        triples = np.argwhere((excess > 0.05) & (i > 0) & (i < j) & (j < k))
        routes, rows = self.routes[self.program.ids[first:] - first], list[Row]()
        uses = np.zeros(size)
        for triple in triples[np.argsort(-excess[tuple(triples.T)], stable=True)[:2000]]:
            if uses[triple].max() < 3 and len(rows) < _TRIPLES:
                uses[triple] += 1
                held = np.isin(np.arange(size), triple)[routes].sum(axis=1)
                rows.append(Row.of(np.pad(held >= 2, (first, 0)), high=1))
        return rows


MakePartition = Callable[[np.ndarray, Prices, float], Partition]


def partition_routes(
    incumbent: Incumbent,
    deadline: Deadline,
    partition: MakePartition | None = None,
    most_routes: int = MOST_ROUTES,
) -> None:
    """Widen the list of routes step by step. Each list that is searched raises the bound."""
    partition = partition or (lambda *listed: Partition(incumbent, *listed))
    pricer = Pricer(incumbent)
    prices = pricer.solve(deadline.share(0.6))
    if prices is None:
        return
    done, too_wide, listed = 0.0, np.inf, 1
    width = min(incumbent.value - prices.bound, 0.02 * abs(prices.bound) + 1) / 4
    while not incumbent.is_over and not deadline.spent and done < 0.93 * too_wide:
        width = min(width, incumbent.cutoff - prices.bound + 1e-9)
        heads = int(min(_MOST_HEADS, 1000 + _HEADS_PER_SECOND * deadline.seconds))
        routes = pricer.routes_within(prices, width + 1e-4, heads)
        if routes is None or len(routes) > most_routes:
            too_wide, width = width, (done + width) / 2
            continue
        if done == 0 or len(routes) > listed:  # better routes, if found soon, narrow the gap
            partition(_likeliest(routes, prices), prices, np.inf).solve(deadline.at_most(150))
        limit = prices.bound + width
        reached = partition(routes, prices, limit).solve(deadline)
        incumbent.prove(reached)
        if reached < min(limit, incumbent.cutoff):
            return
        rate = np.log(max(1.2, (len(routes) + 1) / listed)) / (width - done)
        step = min(np.log(_GROWTH) / rate, width)
        done, listed, width = width, len(routes) + 1, min(width + step, (width + too_wide) / 2)


def _likeliest(routes: np.ndarray, prices: Prices) -> np.ndarray:
    tail, head = routes[:, :-1], routes[:, 1:]
    reduced = np.where(tail != head, prices.arcs[tail, head], 0).sum(axis=1)
    return routes[np.sort(reduced.argsort(stable=True)[:_QUICK_LOOK])]

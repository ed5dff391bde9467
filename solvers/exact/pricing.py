"""Column generation, and then the list of all routes that could be in a better solution."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from solvers.exact import labels
from solvers.exact.deadline import Deadline
from solvers.exact.incumbent import Incumbent
from solvers.exact.model import Model, Path
from solvers.exact.program import Point, Program

_NEIGHBOURS = 8
_MOST_TAILS = 6000  # at a place
_NEW_ROUTES = 80
_TIGHT_LOAD = 0.75  # where trucks are emptier than this, windows alone limit the pricing


def padded(paths: Sequence[Path]) -> np.ndarray:
    """A row for each route, from the depot and back, filled up with zeros."""
    rows = np.zeros((len(paths), 2 + max(map(len, paths), default=0)), np.int16)
    for row, path in zip(rows, paths, strict=True):
        row[1 : 1 + len(path)] = path
    return rows


def columns_of(model: Model, routes: np.ndarray) -> tuple[np.ndarray, sparse.csr_array]:
    """The costs of padded routes, and their use of each arc."""
    arcs = routes[:, :-1].astype(np.int32) * model.size + routes[:, 1:]
    driven = arcs > 0
    driven[:, 0] = True
    starts = np.append(0, driven.sum(axis=1).cumsum()).astype(np.int32)
    entries = (np.ones(starts[-1]), arcs[driven], starts)
    usage = sparse.csr_array(entries, (len(routes), model.size**2))
    return model.cost.ravel()[arcs].sum(axis=1), usage


@dataclass(frozen=True, eq=False)
class Prices:
    """Every solution costs at least `bound` plus the reduced cost of any one of its routes."""

    bound: float
    point: Point
    arcs: np.ndarray  # their reduced costs
    tails: np.ndarray


class Pricer:
    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, self._model = incumbent, incumbent.model
        self._network = _network(incumbent)
        self._tails = np.zeros((self._model.size, _MOST_TAILS), labels.TAIL)
        self._counts = np.zeros(self._model.size, np.int64)

    def solve(self, deadline: Deadline) -> Prices | None:
        """The LP over all ng-routes, with cuts. None if not even the first could be finished."""
        incumbent, best, patience = self._incumbent, None, 3
        program = incumbent.route_program(*columns_of(self._model, padded(incumbent.paths or [])))
        while patience and (prices := self._generate(program, deadline)):
            incumbent.prove(prices.bound)
            gain = prices.bound - best.bound if best else np.inf
            patience -= gain < 0.01 * min(incumbent.value - prices.bound, 0.05 * prices.bound)
            best = prices if gain > 0 else best
            if incumbent.is_over or not (cuts := incumbent.arc_cuts(program, prices.point)):
                break
            program.add(cuts)
        return best

    def routes_within(self, prices: Prices, limit: float, most_heads: int) -> np.ndarray | None:
        """The padded routes of so much reduced cost at most; None if there are too many."""
        model, heads = self._model, np.zeros(most_heads, labels.HEAD)
        codes = np.random.default_rng(0).integers(2**63, size=(2, model.size))
        codes = codes[:0] if self._incumbent.order_matters else codes
        costs, loads = (prices.arcs, model.cost), (model.demand, model.capacity)
        count = labels.find_heads(self._network, costs, loads, prices.tails, limit, codes, heads)
        if count < 0:
            return None
        heads, last = heads[:count], heads["place"][:count]
        ends = np.flatnonzero(
            (heads["alive"] & (last > 0))
            & (heads["reduced"] + prices.arcs[last, 0] <= limit)
            & (heads["time"] + model.lag[last, 0] <= model.closes[0])
        )
        if len(codes):
            ends = ends[np.argsort(heads["cost"][ends] + model.cost[last[ends], 0], stable=True)]
            ends = ends[np.unique(heads["code"][ends], return_index=True)[1]]
        backwards = [np.zeros(len(ends), np.int16)]
        while ends.any():
            backwards.append(last[ends].astype(np.int16))
            ends = heads["parent"][ends].clip(0)
        steps = np.column_stack(backwards)
        at = np.count_nonzero(steps, axis=1)[:, None] - np.arange(steps.shape[1])
        return np.pad(np.take_along_axis(steps, at.clip(0), axis=1), ((0, 0), (1, 0)))

    def _generate(self, program: Program, deadline: Deadline) -> Prices | None:
        model, rigour = self._model, labels.BY_COST
        while not deadline.spent:
            point = program.solve(np.inf, deadline)
            arcs = model.cost - sum(dual * row.arcs for row, dual in point.duals.items())  # type: ignore[operator, misc]
            while True:
                whole = labels.find_tails(self._network, arcs, rigour, self._tails, self._counts)
                least, paths = self._cheapest(arcs)
                if paths or rigour == labels.EXACT:
                    break
                rigour += 1
            if not paths and not whole:
                return None
            if not paths:
                bound = point.bound + model.trucks * min(0, least)
                return Prices(bound, point, arcs, self._by_cost())
            program.extend(*columns_of(model, padded(paths)))
            rigour = min(rigour, labels.BY_RESOURCES)
        return None

    def _cheapest(self, arcs: np.ndarray) -> tuple[float, list[Path]]:
        model, tails = self._model, self._tails[:, : self._counts.max()]
        usable = np.arange(tails.shape[1]) < self._counts[:, None]
        usable &= tails["latest"] - model.lag[0, :, None] >= model.opens[0]
        usable[0] = False
        reduced = np.where(usable, tails["cost"] + arcs[0, :, None], np.inf)
        firsts, indices = np.nonzero(reduced < -1e-5)
        paths = []
        for at in reduced[firsts, indices].argsort(stable=True)[:_NEW_ROUTES]:
            path, place, index = [], int(firsts[at]), indices[at]
            while place:
                path.append(place)
                place, index = tails[place, index].item()[-2:]
            paths.append(tuple(path))
        return float(reduced.min()), paths

    def _by_cost(self) -> np.ndarray:
        tails = self._tails[:, : self._counts.max()].copy()
        tails["cost"][np.arange(tails.shape[1]) >= self._counts[:, None]] = np.inf
        return np.take_along_axis(tails, tails["cost"].argsort(axis=1, stable=True), axis=1)


def _network(incumbent: Incumbent) -> labels.Network:
    model = incumbent.model
    apart = np.minimum(model.cost, model.cost.T)
    apart[:, 0] = np.nan  # sorts last
    np.fill_diagonal(apart, -1)
    near = apart.argsort(axis=1, stable=True)[:, : min(_NEIGHBOURS, model.size - 1)].copy()
    spot = np.full_like(model.lag, -1)
    np.put_along_axis(spot, near, np.arange(near.shape[1]), axis=1)
    fullness = model.demand.sum(axis=0) / np.maximum(model.capacity, 1)
    measure = fullness.argmax()
    binds = not model.timed or fullness[measure] >= _TIGHT_LOAD * len(incumbent.paths or ())
    weight, room = model.demand[:, measure] * binds, int(model.capacity[measure])
    return labels.Network(model.lag, model.opens, model.closes, weight, room, near, spot)

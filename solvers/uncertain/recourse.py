"""The second stage, exactly: what each morning adds to standing routes, and bounds on that."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from solvers.exact.model import Path, relax
from solvers.exact.pricing import padded
from solvers.uncertain.chances import Chances
from solvers.uncertain.detours import detours

MOST_UNCERTAIN = 8
"""Every morning is enumerated, so each client more doubles the work."""


class Recourse:
    """Mornings and sets of uncertain clients are both numbered by their bits.

    A host is a route or an arc, which can take one set. Costs are in the model's units.
    """

    def __init__(self, chances: Chances, certain: Sequence[int]) -> None:
        self._whole = relax(chances.problem, [*certain, *chances.uncertain.tolist()])
        self.model = self._whole.first(len(certain))
        self.members, self.weights = chances.every_morning()
        self.missing = self.members @ chances.miss_cost[chances.uncertain] / self.model.unit
        sets = np.arange(len(self.weights))
        self._mornings, self._sets = np.nonzero(sets[:, None] & sets == sets)
        self._starts = np.searchsorted(self._mornings, sets)

    def of_routes(self, routes: np.ndarray) -> np.ndarray:
        lengths = np.count_nonzero(routes, axis=1) + 2
        return detours(self._whole, self.members.shape[1], routes, lengths)

    def of_arcs(self) -> np.ndarray:
        """As if each arc were all of its route. A route's detour is at least its arcs' sum."""
        arcs = np.argwhere(np.ones_like(self.model.cost)).astype(np.int16, order="C")
        return detours(self._whole, self.members.shape[1], arcs, np.full(len(arcs), 2))

    def added_to(self, paths: Sequence[Path], surcharge: float = 0) -> np.ndarray:
        """On each morning, with the idle trucks' help, and a `surcharge` on each who is missed."""
        idle = min(self.model.trucks - len(paths), self.members.shape[1])
        return self.cheapest(self.of_routes(padded([*paths, *[()] * idle])), surcharge)

    def cheapest(self, table: np.ndarray, surcharge: float = 0) -> np.ndarray:
        best = self.missing + surcharge * self.members.sum(axis=1)
        for host in table.T:
            shared = best[self._mornings ^ self._sets] + host[self._sets]
            best = np.minimum.reduceat(shared, self._starts)
        return np.asarray(best)

    def prices(self, table: np.ndarray, supply: np.ndarray) -> np.ndarray:
        """By [morning, client]: the duals of the LP that shares the sets among the hosts' supply.

        Any prices give a valid cut, so only the cheapest hosts of each set are offered.
        """
        (mornings, clients), hosts = self.members.shape, table.shape[1]
        order = table.argsort(axis=1, stable=True)
        offered = np.zeros(table.shape, bool)
        np.put_along_axis(offered, order, supply[order].cumsum(axis=1) - supply[order] < 3, axis=1)
        offered &= table < self.missing[:, None]
        pair, host = np.nonzero(offered[self._sets])
        morning, taken = self._mornings[pair], self._sets[pair]
        column, client = np.nonzero(self.members[taken])
        misses = np.arange(mornings * clients)
        width = len(pair) + len(misses)
        cover = _ones(
            np.append(morning[column] * clients + client, misses),
            np.append(column, len(pair) + misses),
            (len(misses), width),
        )
        used, row = np.unique(morning * hosts + host, return_inverse=True)
        alone = self.missing[1 << np.arange(clients)]
        solved = linprog(
            np.append(table[taken, host], np.tile(alone, mornings)),
            A_ub=_ones(row, np.arange(len(pair)), (len(used), width)),
            b_ub=supply[used % hosts],
            A_eq=cover,
            b_eq=self.members.ravel() * (1 - 1e-4),  # of equally good prices, this picks the lowest
            method="highs-ds",
        )
        return np.asarray(solved.eqlin.marginals.reshape(mornings, clients) * self.members)

    def gains(self, table: np.ndarray, morning: int, prices: np.ndarray) -> np.ndarray:
        """The most that each host can earn by taking a set at these prices.

        The morning adds at least the sum of the prices less the gains of the hosts in use.
        """
        gains, worth = np.zeros(table.shape[1]), self.members @ prices
        for taken in self._sets[self._mornings == morning][1:]:
            np.maximum(gains, worth[taken] - table[taken], out=gains)
        return gains


def _ones(rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int]) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape)

"""The morning's work: fitting clients into standing routes, whose own keep truck and order."""

import threading
from dataclasses import dataclass

import numpy as np

from solvers.budget import Budget, Clock
from solvers.search.annealing import Search
from solvers.search.candidate import Draft
from solvers.search.instance import lay_out
from solvers.uncertain.chances import Chances

_MOST_MOVED = 8
_HIRE_CHANCE = 0.05  # of trying an extra trip for one who may fit


@dataclass(frozen=True)
class Fitted:
    """`cost` includes what those `missed` cost."""

    routes: Draft
    missed: np.ndarray
    cost: float


class Inserter:
    """It uses the kernel, and so keeps every rule."""

    def __init__(self, chances: Chances) -> None:
        self._chances = chances
        layout = lay_out(chances.problem)
        clock = Clock(Budget(iterations=1), 0, threading.Event())
        self._search = Search(layout, clock, np.random.SeedSequence(0))
        self._places = layout.instance.places

    def quick_cost(self, standing: Draft, order: np.ndarray) -> float:
        """Of putting each client in turn at its cheapest place."""
        cost, missed = self._search.fit(standing, order)
        return cost + float(self._chances.miss_cost[missed].sum())

    def insert(self, standing: Draft, ordered: np.ndarray, rounds: int, seed: int) -> Fitted:
        """Insert them all, then move a few neighbours at a time for as many rounds."""
        random, chances = np.random.default_rng(seed), self._chances
        fixed = standing.calls[standing.calls >= chances.problem.depots]
        apart = self._search.instance.cost[0][np.ix_(ordered, ordered)]
        best = Fitted(standing, ordered, np.inf)
        for number in range(1 + rounds * bool(len(ordered))):
            moved = ordered
            if number and random.random() < 0.9:
                near = apart[random.integers(len(ordered))].argsort(stable=True)
                moved = np.union1d(ordered[near[: 1 + random.integers(_MOST_MOVED)]], best.missed)
            kept = best.routes.only(~np.isin(best.routes.calls, moved))
            order = random.permutation(moved).astype(np.uint32)
            if number and chances.extra_trip is not None and random.random() < _HIRE_CHANCE:
                order = order[1:]
            self._search.load(kept, order[self._places["level"][order].argsort(stable=True)])
            routes = self._search.best
            missed = ordered[~np.isin(ordered, routes.calls)]
            trial = Fitted(routes, missed, routes.cost + float(chances.miss_cost[missed].sum()))
            # Where travel is not metric, a route can turn late without a client, and lose others.
            if np.isin(fixed, routes.calls).all() and self._rank(trial) <= self._rank(best):
                best = trial
        return best

    def _rank(self, fitted: Fitted) -> tuple:
        left_out = fitted.missed[: 0 if self._chances.extra_trip is not None else None]
        levels = self._places["level"]
        return np.bincount(levels[left_out], minlength=levels.max() + 1).tolist(), fitted.cost

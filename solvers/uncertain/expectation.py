"""What standing routes are expected to cost, on mornings that had no part in choosing them."""

from dataclasses import dataclass

import numpy as np

from solvers.referee.rules import judge
from solvers.search.candidate import Draft
from solvers.solution import Route, Solution
from solvers.uncertain.chances import Chances
from solvers.uncertain.insertion import Inserter
from solvers.uncertain.recourse import Recourse
from solvers.uncertain.standing import why_not_exact

_MORNINGS, _ROUNDS = 200, 40
_SIZE_AT_FULL_EFFORT = 400


@dataclass(frozen=True, eq=False)
class Forecast:
    """Each morning's cost and clients missed. With `weights` it is every morning, not a sample."""

    costs: np.ndarray
    missed: np.ndarray
    weights: np.ndarray | None = None

    def mean(self, values: np.ndarray) -> float:
        return float(np.average(values, weights=self.weights))

    def margin(self, values: np.ndarray) -> float:
        """Half the width of the mean's 95% confidence interval."""
        if self.weights is not None:
            return 0
        from scipy import stats  # slow to load

        return float(stats.t.ppf(0.975, len(values) - 1) * stats.sem(values))


class Forecaster:
    """All its forecasts are for the same mornings, so that their differences are sharp."""

    def __init__(self, chances: Chances, seed: int, mornings: int = _MORNINGS) -> None:
        self._chances, self._is_exact = chances, not why_not_exact(chances)
        self._weights: np.ndarray | None = None
        if self._is_exact or 2 ** len(chances.uncertain) <= mornings:
            self._mornings, self._weights = chances.every_morning()
        else:
            self._mornings = chances.some_mornings(mornings, np.random.default_rng([seed, 2]))
        self._rounds = round(_ROUNDS * min(1, _SIZE_AT_FULL_EFFORT / chances.problem.size))

    def inserting(self, standing: Solution) -> Forecast:
        """Those who order are fitted in."""
        chances, served = self._chances, [c for route in standing.routes for c in route.clients]
        if self._is_exact and len(chances.uncertain):
            recourse = Recourse(chances, served)
            paths, unit, nudge = recourse.model.paths_of(standing), recourse.model.unit, 2.0**-8
            added = recourse.added_to(paths)
            missed = np.rint((recourse.added_to(paths, nudge / unit) - added) * unit / nudge)
            return Forecast(unit * (recourse.model.cost_of(paths) + added), missed, self._weights)
        inserter, draft = Inserter(chances), Draft.of(chances.problem, standing)
        fitted = [
            inserter.insert(draft, chances.uncertain[morning], self._rounds, seed)
            for seed, morning in enumerate(self._mornings)
        ]
        costs, missed = np.array([(each.cost, len(each.missed)) for each in fitted]).T
        return Forecast(costs, missed, self._weights)

    def skipping(self, everyone: Solution) -> Forecast:
        """Routes through all clients, on which those who do not order are passed by."""
        chances, outcomes = self._chances, []
        for morning in self._mornings:
            absent = set(chances.uncertain[~morning].tolist())
            routes = [
                Route.of_trips(r.vehicle_type, ([c for c in t if c not in absent] for t in r.trips))
                for r in everyone.routes
            ]
            missed = np.intersect1d(chances.uncertain[morning], np.array(everyone.unserved, int))
            cost = judge(chances.problem, Solution(tuple(r for r in routes if r.clients))).cost
            outcomes.append((cost + chances.miss_cost[missed].sum(), len(missed)))
        costs, missed = np.array(outcomes).T
        return Forecast(costs, missed, self._weights)

"""A rank-based, elitist ant colony, with every ant's routes improved by the kernel."""

from functools import partial

import numpy as np

from solvers import ants
from solvers.candidate import Candidate, Draft
from solvers.instance import Instance, typical_leg
from solvers.search import COLD, HOT, Search
from solvers.team import Team

ALPHA = 2.0
BETA = 2.0
PERSISTENCE = 0.9
RANKS = 3
ANTS = 4
LEAST_TRAIL = 0.02

SCOUTING = 0.7
SCOUTS = 1
REBUILT = 3
ANT_HEAT = 0.5
STEPS = 60


class Trails:
    """Pheromone on the leg from each client to each of its neighbours, from LEAST_TRAIL to 1."""

    def __init__(self, instance: Instance) -> None:
        self._neighbours = instance.neighbours
        self._level = np.full(instance.neighbours.shape, LEAST_TRAIL, np.float64)
        legs = np.take_along_axis(instance.cost, instance.neighbours, axis=1)
        # The offset keeps two clients at one address, whose leg costs 0, from being infinitely near.
        self._nearness = (legs / typical_leg(instance) + 0.05) ** -BETA

    def appeal(self) -> np.ndarray:
        return np.asarray(self._level**ALPHA * self._nearness)

    def update(self, ranked: list[Candidate]) -> None:
        """Evaporate, then let each of these ants, best first, lay less than the one before."""
        self._level *= PERSISTENCE
        weights = np.arange(len(ranked), 0, -1)
        for ant, share in zip(ranked, weights / weights.sum(), strict=True):
            walked = self._neighbours == ant.successors(len(self._level))[:, None]
            self._level[walked] += (1 - PERSISTENCE) * share
        np.maximum(self._level, LEAST_TRAIL, out=self._level)


def forage(team: Team) -> Candidate:
    """Scouts build and anneal whole solutions; later ants rebuild a few routes of the best."""
    trails = Trails(team.instance)
    colony = team.each(partial(_scout, appeal=trails.appeal(), until=SCOUTING))
    best = min(colony)
    while team.used < 1:
        trails.update([best, *sorted(colony)[: RANKS - 1]])
        rebuild = partial(_rebuild, appeal=trails.appeal())
        colony = []
        while len(colony) < ANTS and team.used < 1:
            colony += team.each(partial(rebuild, base=best))
            best = min(best, *colony)
    return best


def _scout(search: Search, appeal: np.ndarray, until: float) -> Candidate:
    search.start(ants.build(search.instance, Draft.empty(), appeal, search.random), until)
    search.anneal(until, HOT, COLD)
    return search.best


def _rebuild(search: Search, appeal: np.ndarray, base: Candidate) -> Candidate:
    instance, random = search.instance, search.random
    near = base.routes_near(instance.neighbours[random.choice(instance.clients)], len(appeal))
    freed = np.isin(base.routes, near[: random.integers(1, REBUILT + 1)])
    kept = base.only(~freed)
    search.load(kept + ants.build(instance, kept, appeal, random))
    search.polish(base.clients[freed], STEPS * int(freed.sum()), ANT_HEAT)
    return search.best

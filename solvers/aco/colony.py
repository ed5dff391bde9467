"""A rank-based, elitist ant colony, with or without the kernel to improve each ant."""

from functools import partial

import numpy as np

from solvers.aco.trails import Trails
from solvers.budget import Budget
from solvers.options import ColonyOptions
from solvers.problem import Problem
from solvers.search.annealing import COLD, Search
from solvers.search.candidate import Candidate, Draft
from solvers.search.giant_tours import GiantTours
from solvers.search.parallel import Workers, run
from solvers.solution import Result, Solution

_SCOUTING = 0.75  # of the budget
_MOST_REBUILT = 40  # clients; the last route rebuilt may pass this
_ANT_TEMPERATURE = 0.5
_STEPS_PER_CLIENT = 60


def solve(
    problem: Problem, budget: Budget, start: Solution | None, options: ColonyOptions
) -> Result:
    return run(partial(forage, options=options), problem, budget, start)


def forage(workers: Workers, options: ColonyOptions) -> Candidate:
    """Scouts build and anneal whole solutions; later ants rebuild a few routes of the best."""
    if not options.improve:
        return min(workers.each(partial(_forage_unaided, options=options)))
    trails, rounds = Trails(workers.instance, options), 0
    workers.set_out(partial(_walk, appeal=trails.appeal(), kept=Draft.empty()))
    workers.anneal(_SCOUTING, workers.temperature, COLD)
    best = workers.best
    colony = [best]
    while workers.used < 1 and rounds < (options.rounds or np.inf):
        rounds += 1
        ranked = [(ant.cost, ant) for ant in (best, *sorted(colony))]
        trails.update(ranked, float(np.mean([ant.cost for ant in colony])))
        rebuild, colony = partial(_rebuild, appeal=trails.appeal()), []
        while len(colony) < (options.ants or len(workers.instance.places) - 1) and workers.used < 1:
            colony += workers.each(partial(rebuild, base=best))
            best = min(best, *colony)
    return best


def _rebuild(search: Search, appeal: np.ndarray, base: Candidate) -> Candidate:
    instance, random = search.instance, search.random
    near = base.routes_near(instance.neighbours[random.choice(instance.clients)], len(appeal))
    count = 1 + base.sizes[near].cumsum().searchsorted(random.uniform(0, _MOST_REBUILT))
    freed = np.isin(base.routes, near[:count])
    search.load(_walk(search, appeal, base.only(~freed)), overload=True)
    search.polish(base.calls[freed], _STEPS_PER_CLIENT * int(freed.sum()), _ANT_TEMPERATURE)
    return search.best


def _walk(search: Search, appeal: np.ndarray, kept: Draft) -> Draft:
    ant = GiantTours(search.instance, 1, kept)
    ant.walk(appeal, True, search.bits)
    return kept + ant.draft(ant.trips(0))


def _forage_unaided(search: Search, options: ColonyOptions) -> Candidate:
    """Pires's colony, in which every ant builds a whole solution. An iteration is one round."""
    instance, clock = search.instance, search.clock
    trails = Trails(instance, options)
    colony = GiantTours(instance, options.ants or len(instance.places) - 1)
    best = (np.inf, Draft.empty())
    while clock.used < 1 and clock.iterations < (options.rounds or np.inf):
        colony.walk(trails.appeal(), False, search.bits)
        leaders = colony.costs.argsort(stable=True)[: max(1, options.sigma - 1)]
        ranked = [(colony.costs[ant], colony.trips(ant)) for ant in leaders]
        best = min(best, ranked[0], key=lambda ant: ant[0])
        trails.update([best, *ranked], float(colony.costs.mean()))
        clock.iterations += 1
    search.load(colony.draft(best[1]))
    return search.best

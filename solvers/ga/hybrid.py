"""A genetic algorithm whose founders and children the kernel improves."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import cycle
from typing import NamedTuple

import numpy as np

from solvers.budget import Budget
from solvers.ga import permutation
from solvers.ga.crossover import exchange_routes
from solvers.ga.fleets import fullest_first, trial_fleets
from solvers.ga.population import Population
from solvers.options import HybridOptions, PermutationOptions
from solvers.problem import Problem
from solvers.search.annealing import COLD, Search
from solvers.search.candidate import Candidate, Draft
from solvers.search.parallel import Workers, rehearse, run
from solvers.search.rulebook import needs_rules
from solvers.solution import Result, Solution


class _Course(NamedTuple):
    """The shares of the budget at which trunk and founding end, and how members are kept apart."""

    trunk: float
    founding: float
    branching_temperature: float
    min_distance: float  # the least distance between members at first, as a share of the founders'


# A varied population pays only where there are steps enough to make its parts fit together.
_BROAD = _Course(trunk=0.02, founding=0.5, branching_temperature=1.1, min_distance=0.35)
_NARROW = _Course(trunk=0.15, founding=0.6, branching_temperature=0.7, min_distance=0.2)
_BROAD_FROM = 10  # steps in the budget, over the square of the number of clients
_FEW_FOUNDERS = 4
_GIVEN_MIN_DISTANCE = 0.3
_HELD = 0.6  # of a founder's annealing, with the fleet that it tries
_FOUNDED = 0.15  # the temperature at which it ends: colder work is better spent on children
_LITTER = 4  # children that a thread breeds between two meetings
_FEWEST_CHANGED = 10


def solve(
    problem: Problem,
    budget: Budget,
    start: Solution | None,
    options: HybridOptions | PermutationOptions,
) -> Result:
    if isinstance(options, HybridOptions):
        return run(partial(evolve, options=options), problem, budget, start)

    def method(workers: Workers) -> Candidate:
        return min(workers.each(partial(permutation.evolve, options=options)))

    rehearse(method, needs_rules(problem))
    return run(method, problem, budget, start)


def evolve(workers: Workers, options: HybridOptions) -> Candidate:
    """One annealing run, the trunk, branches into founders while still warm. These then breed."""
    workers.set_out()
    began, clients, threads = workers.used, len(workers.instance.clients), len(workers.searches)

    def at(share: float) -> float:
        return began + share * (1 - began)

    warm = min(workers.temperature, _BROAD.branching_temperature)
    taken = workers.anneal(at(_BROAD.trunk), workers.temperature, warm)
    steps = taken / _BROAD.trunk  # foreseen for a thread
    course = _BROAD if steps * threads >= _BROAD_FROM * clients**2 else _NARROW
    temperature = min(workers.temperature, course.branching_temperature)
    workers.anneal(at(course.trunk), warm, temperature)
    affordable = int(steps * (course.founding - course.trunk) / (options.founder_steps * clients))
    if affordable * threads < 2:
        workers.anneal(1.0, temperature, COLD)
        return workers.best
    founders = options.population if course is _BROAD else _FEW_FOUNDERS
    rounds = min(affordable, math.ceil(founders / threads))
    trunk = workers.searches[0].current
    population = Population(options.population, len(workers.instance.places))
    fleets = cycle(trial_fleets(workers.instance, trunk))
    for until in np.linspace(at(course.trunk), at(course.founding), rounds + 1)[1:]:
        trucks = {search: next(fleets) for search in workers.searches}
        found = partial(_found, trunk=trunk, trucks=trucks, until=until, temperature=temperature)
        for founder in workers.each(found):
            population.add(founder)
    _generations(workers, population, options, course.min_distance, at(course.founding))
    return min(workers.best, population.best)


def interbreed(problem: Problem, budget: Budget, founders: Sequence[Solution]) -> list[Solution]:
    """The descendants of solutions to like problems, best first."""
    options, descendants = HybridOptions(), list[Solution]()

    def method(workers: Workers) -> Candidate:
        population = Population(options.population, len(workers.instance.places))
        for founder in founders:
            population.add(workers.searches[0].mend(Draft.of(problem, founder)))
        _generations(workers, population, options, _GIVEN_MIN_DISTANCE, 0)
        descendants.extend(member.to_solution(problem) for member in population.ranked)
        return population.best

    run(method, problem, budget)
    return descendants


def _generations(
    workers: Workers,
    population: Population,
    options: HybridOptions,
    min_distance: float,
    began: float,
) -> None:
    apart = min_distance * population.spread
    while (used := workers.used) < 1:
        too_close = apart * (1 - used) / (1 - began)
        for litter in workers.each(partial(_breed, population=population, options=options)):
            for child in litter:
                population.add(child, too_close)


def _found(
    search: Search, trunk: Draft, trucks: dict[Search, np.ndarray], until: float, temperature: float
) -> Candidate:
    began = search.clock.used
    released = temperature * (_FOUNDED / temperature) ** _HELD
    with search.with_only(trucks[search]):
        search.load(fullest_first(search.instance, trunk), overload=True)
        search.anneal(began + _HELD * (until - began), temperature, released)
    search.anneal(until, released, _FOUNDED)
    return search.best


def _breed(search: Search, population: Population, options: HybridOptions) -> list[Candidate]:
    litter = []
    for _ in range(_LITTER):
        draft, changed = exchange_routes(search, *population.parents(search.random))
        search.load(draft, overload=True)
        steps = options.child_steps * max(_FEWEST_CHANGED, len(changed))
        search.polish(changed, steps, options.child_heat)
        litter.append(search.best)
    return litter

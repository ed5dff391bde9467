"""A genetic algorithm whose founders and children the kernel improves."""

from functools import partial

from solvers import permutation_ga
from solvers.budget import Budget
from solvers.candidate import Candidate
from solvers.crossover import exchange_routes
from solvers.options import HybridOptions, PermutationOptions
from solvers.population import Population
from solvers.problem import Problem
from solvers.search import COLD, Search
from solvers.solution import Result, Solution
from solvers.team import Team, rehearse, run

# Shares of the budget at which the phases end.
_TRUNK = 0.01
_FOUNDING = 0.3
_BRANCHING_HEAT = 2.0
_ELBOW_ROOM = 0.4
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

    def method(team: Team) -> Candidate:
        return min(team.each(partial(permutation_ga.evolve, options=options)))

    rehearse(method)
    return run(method, problem, budget, start)


def evolve(team: Team, options: HybridOptions) -> Candidate:
    """One annealing run branches into founders while still warm, and these then breed."""
    team.set_out()
    heat = min(team.heat, _BRANCHING_HEAT)
    team.anneal(team.used + _TRUNK * (1 - team.used), team.heat, heat)
    trunk, began = team.searches[0].current, team.used
    ends = began + (1 - began) * (_FOUNDING - _TRUNK) / (1 - _TRUNK)
    steps = team.searches[0].clock.iterations * (ends - began) / began
    affordable = int(steps / (options.founder_steps * len(team.instance.clients)))
    rounds = min(affordable, options.population // len(team.searches))
    if rounds * len(team.searches) < 2:
        team.anneal(1.0, heat, COLD)
        return team.best
    population = Population(options.population, len(team.instance.places))
    for done in range(1, rounds + 1):
        until = began + (ends - began) * done / rounds
        for founder in team.each(partial(_found, trunk=trunk, until=until, heat=heat)):
            population.add(founder)
    spread = population.spread
    while team.used < 1:
        too_close = _ELBOW_ROOM * spread * (1 - team.used) / (1 - ends)
        for litter in team.each(partial(_breed, population=population, options=options)):
            for child in litter:
                population.add(child, too_close)
    return min(team.best, population.best)


def _found(search: Search, trunk: Candidate, until: float, heat: float) -> Candidate:
    search.load(trunk, overload=True)
    search.anneal(until, heat, COLD)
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

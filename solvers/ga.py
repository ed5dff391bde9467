"""A genetic algorithm: route-exchange crossover, with every child improved by the kernel."""

from functools import partial

import numpy as np

from solvers.candidate import Candidate, Draft
from solvers.population import Population
from solvers.search import COLD, HOT, Search
from solvers.team import Team

TRUNK = 0.3
WARM = 0.5
FOUNDING = 0.8
FOUNDERS = 4
SIZE = 8
CHILD_HEAT = 0.3
STEPS = 20
MOST_EXCHANGED = 6


def evolve(team: Team) -> Candidate:
    team.each(lambda search: search.start(Draft.empty(), until=1.0))
    began = team.used
    team.each(lambda search: search.anneal(began + (1 - began) * TRUNK, HOT, WARM))
    trunk = {search: search.current for search in team.searches}
    population = Population(SIZE, len(team.instance.cost))
    first = min(search.best for search in team.searches)

    def found(search, until):
        search.load(trunk[search])
        search.anneal(until, WARM, COLD)
        return search.best

    for k in range(FOUNDERS):
        share = TRUNK + (FOUNDING - TRUNK) * (k + 1) / FOUNDERS
        for founder in team.each(partial(found, until=began + (1 - began) * share)):
            population.add(founder)
    while team.used < 1:
        for child in team.each(partial(_breed, population=population)):
            population.add(child)
    return min(first, population.best)


def _breed(search: Search, population: Population) -> Candidate:
    mother, father = population.parents(search.random)
    draft, changed = exchange_routes(search, mother, father)
    search.load(draft)
    search.polish(changed, STEPS * len(changed), CHILD_HEAT)
    return search.best


def exchange_routes(search: Search, mother: Draft, father: Draft) -> tuple[Draft, np.ndarray]:
    instance, random = search.instance, search.random
    places = len(instance.cost)
    differing = np.flatnonzero(mother.successors(places) != father.successors(places))
    centre = random.choice(differing if len(differing) else instance.clients)
    near = father.routes_near(instance.neighbours[centre], places)
    count = random.integers(1, MOST_EXCHANGED + 1)
    gift = father.only(np.isin(father.routes, near[:count]))
    given = np.isin(mother.clients, gift.clients)
    overlap = np.bincount(mother.routes, given, len(mother.sizes)) / mother.sizes
    replaced = np.isin(mother.routes, np.argsort(-overlap, kind="stable")[: len(gift.sizes)])
    changed = np.union1d(gift.clients, mother.clients[replaced])
    return gift + mother.only(~given & ~replaced), changed

"""The generational genetic algorithms of Pires and of Medina et al., with no local search."""

import numpy as np

from solvers.kernel import genes
from solvers.options import PermutationOptions
from solvers.search.annealing import Search
from solvers.search.candidate import Candidate
from solvers.search.giant_tours import GiantTours


def evolve(search: Search, options: PermutationOptions) -> Candidate:
    """One iteration of the budget is one generation."""
    tours = GiantTours(search.instance, options.population)
    tours.orders[:] = search.random.permuted(tours.orders, axis=1)
    tours.cut()
    least, best = tours.costs.min(), tours.trips(int(tours.costs.argmin()))
    while search.clock.used < 1 and search.clock.iterations < options.generations:
        _next_generation(tours, options, least, search)
        search.clock.iterations += 1
        if tours.costs.min() < least:
            least, best = tours.costs.min(), tours.trips(int(tours.costs.argmin()))
    search.load(tours.draft(best))
    return search.best


def _next_generation(
    tours: GiantTours, options: PermutationOptions, least: float, search: Search
) -> None:
    random, size, places = search.random, options.population, len(search.instance.places)
    # Pires weighs by the error against the known optimum; a margin below the best stands in for it.
    wheel = np.cumsum(1 / (tours.costs - (1 - options.selection_margin) * least + 1e-9))
    couples = wheel.searchsorted(wheel[-1] * random.random((size, 2)))
    elites = tours.costs.argsort(stable=True)[: min(options.elites, size - 1)]
    couples[: len(elites), 0] = elites
    crossed = random.random(size) < options.crossover_rate
    crossed[: len(elites)] = False
    orders, starts = tours.orders[couples[crossed, 0]], tours.starts[couples[crossed, 0]]
    if options.crossover == "aex":
        parents = (tours.orders, tours.starts, couples[crossed])
        work = np.zeros((3, places), np.int64)
        genes.alternate_edges(*tours.filling, orders, starts, *parents, work, search.bits)
    else:
        genes.cross_at_one_point(
            orders, tours.orders, couples[crossed], np.zeros(places, np.int64), search.bits
        )
    tours.orders, tours.starts = tours.orders[couples[:, 0]], tours.starts[couples[:, 0]]
    tours.orders[crossed], tours.starts[crossed] = orders, starts
    young, in_trip = slice(len(elites), None), options.mutation == "in_trip"
    genes.mutate(
        tours.orders[young],
        tours.starts[young],
        float(options.mutation_rate),
        in_trip,
        search.bits,
    )
    if options.crossover == "one_point":
        tours.starts[:] = False  # capacity alone cuts these
    tours.cut()

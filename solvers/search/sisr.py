"""The bare kernel: one annealing run."""

from solvers.search.annealing import COLD
from solvers.search.candidate import Candidate
from solvers.search.parallel import Workers


def anneal(workers: Workers) -> Candidate:
    workers.set_out()
    workers.anneal(1.0, workers.temperature, COLD)
    return workers.best

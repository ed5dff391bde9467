"""The bare kernel: one annealing run."""

from solvers.budget import Budget
from solvers.problem import Problem
from solvers.search.annealing import COLD
from solvers.search.candidate import Candidate
from solvers.search.parallel import Workers, run
from solvers.solution import Result, Solution


def solve(problem: Problem, budget: Budget, start: Solution | None) -> Result:
    return run(anneal, problem, budget, start)


def anneal(workers: Workers) -> Candidate:
    workers.set_out()
    workers.anneal(1.0, workers.temperature, COLD)
    return workers.best

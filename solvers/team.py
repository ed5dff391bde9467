"""Runs a method built on the kernel: one search to a thread, under one budget."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

import numpy as np

from solvers import ants
from solvers.budget import Budget, Clock
from solvers.candidate import Candidate, Draft
from solvers.instance import Instance, lay_out
from solvers.problem import Problem, VehicleType
from solvers.search import Search
from solvers.solution import Result, Solution

T = TypeVar("T")


class Team:
    """Searches that work side by side and meet between tasks, so that runs repeat exactly."""

    def __init__(self, searches: list[Search], pool: ThreadPoolExecutor) -> None:
        self.searches = searches
        self.instance = searches[0].instance
        self._pool = pool

    @property
    def used(self) -> float:
        """The share of the budget that the furthest thread has used."""
        return max(search.clock.used for search in self.searches)

    def each(self, task: Callable[[Search], T]) -> list[T]:
        """Run a task on every search at once."""
        helpers = [self._pool.submit(task, search) for search in self.searches[1:]]
        return [task(self.searches[0]), *(helper.result() for helper in helpers)]


def run(method: Callable[[Team], Candidate], problem: Problem, budget: Budget) -> Result:
    """Solve with `method`. The clock starts once the kernels are compiled."""
    compile_kernels()
    started = time.perf_counter()
    instance = lay_out(problem)
    if not len(instance.clients):
        nobody = Solution((), tuple(problem.clients))
        return Result(solution=nobody, cost=0, seconds=time.perf_counter() - started, iterations=0)
    stop = threading.Event()
    searches = _searches(instance, budget, started, stop)
    with ThreadPoolExecutor(budget.threads) as pool:
        try:
            best = method(Team(searches, pool))
        finally:
            stop.set()  # after Ctrl-C, the other threads must not run out their budget
    searches[0].load(best)  # offers every unserved client to every truck once more
    best = searches[0].best
    return Result(
        solution=best.to_solution(problem),
        cost=best.cost,
        seconds=time.perf_counter() - started,
        iterations=max(search.clock.iterations for search in searches),
    )


@cache
def compile_kernels() -> None:
    """Compile the kernels, or load them from Numba's cache, by solving a problem of one client."""
    legs = np.ones((2, 2), np.int32)
    truck = VehicleType(count=1, capacity=(1,))
    instance = lay_out(
        Problem(drive_s=legs, distance_m=legs, demand=np.arange(2), vehicles=(truck,))
    )
    (search,) = _searches(instance, Budget(iterations=1), 0.0, threading.Event())
    search.load(Draft.empty())
    search.anneal(until=1.0)
    ants.build(instance, Draft.empty(), np.ones(instance.neighbours.shape), search.random)


def _searches(
    instance: Instance, budget: Budget, started: float, stop: threading.Event
) -> list[Search]:
    seeds = np.random.SeedSequence(budget.seed).spawn(budget.threads)
    return [Search(instance, Clock(budget, started, stop), seed) for seed in seeds]

"""Runs a method built on the kernel: one search to a thread, under one budget."""

import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeVar

import numpy as np

from solvers.budget import Budget, Clock
from solvers.problem import NEVER, Problem
from solvers.referee.rules import judge, shortfall
from solvers.search.annealing import HOT, WARM, Search
from solvers.search.candidate import Candidate, Draft
from solvers.search.compiling import compile_kernels, smallest_problem
from solvers.search.instance import lay_out
from solvers.solution import Result, Solution

T = TypeVar("T")
Method = Callable[["Workers"], Candidate]

_MOST_REFEREED = 400  # places; beyond that it would take the referee much of a budget
_MEETINGS = 20  # in one annealing run


class Workers:
    """Searches that work side by side and meet between tasks, so that runs repeat exactly."""

    def __init__(
        self, searches: list[Search], pool: ThreadPoolExecutor, start: Draft | None
    ) -> None:
        self.searches = searches
        self.instance = searches[0].instance
        self.start = start
        self.temperature = (
            HOT if start is None else WARM
        )  # full temperature would melt a start away
        self._pool = pool
        self._records: list[Candidate] = []

    @property
    def used(self) -> float:
        """The share of the budget that the furthest thread has used."""
        return max(search.clock.used for search in self.searches)

    def each(self, task: Callable[[Search], T]) -> list[T]:
        """Run a task on every search at once."""
        helpers = [self._pool.submit(task, search) for search in self.searches[1:]]
        return [task(self.searches[0]), *(helper.result() for helper in helpers)]

    @property
    def best(self) -> Candidate:
        """The best solution met in setting out and annealing together."""
        return min(self._records)

    def set_out(self, sketch: Callable[[Search], Draft] = lambda _: Draft.empty()) -> None:
        """Give each thread the start or, with none, complete a sketch of its own."""
        self.each(lambda search: search.start(self.start or sketch(search)))
        self._records += [search.best for search in self.searches]

    def anneal(self, until: float, hot: float, cold: float) -> int:
        """Cool on every thread, all going on at each meeting from the solution of the one ahead.

        Returns the steps that one thread took.
        """
        clock = self.searches[0].clock
        steps_before = clock.iterations
        began, meetings = self.used, _MEETINGS if len(self.searches) > 1 else 1
        temperatures, ends = (
            np.geomspace(hot, cold, meetings + 1),
            np.linspace(began, until, meetings + 1),
        )
        for at in range(meetings):
            self.each(
                partial(
                    Search.anneal,
                    until=ends[at + 1],
                    hot=temperatures[at],
                    cold=temperatures[at + 1],
                )
            )
            self._records += [search.best for search in self.searches]
            leader = min(self.searches, key=lambda search: search.standing)
            for search in self.searches:
                if search is not leader:
                    search.load(leader.current, overload=True)
        return clock.iterations - steps_before


def run(method: Method, problem: Problem, budget: Budget, start: Solution | None = None) -> Result:
    """Solve with `method`. The clock starts once the kernel is compiled."""
    compile_kernels(problem)
    return _run(method, problem, budget, start)


def repair(problem: Problem, solutions: Sequence[Solution]) -> tuple[Solution, int]:
    """Drop what breaks a rule from each solution and reinsert it; the best, and its cost."""

    def mend(workers: Workers) -> Candidate:
        return min(workers.searches[0].mend(Draft.of(problem, solution)) for solution in solutions)

    result = run(mend, problem, Budget())
    return result.solution, result.cost


def rehearse(method: Method, with_rules: bool) -> None:
    """Compile what a method calls, or load it from Numba's cache, on a problem of one client."""
    _run(method, smallest_problem(with_rules), Budget(iterations=1), None)


def _run(method: Method, problem: Problem, budget: Budget, start: Solution | None) -> Result:
    started = time.perf_counter()
    layout = lay_out(problem)
    if not len(layout.instance.clients):
        nobody = Solution((), tuple(problem.clients))
        cost = judge(problem, nobody).cost
        return Result(
            solution=nobody, cost=cost, seconds=time.perf_counter() - started, iterations=0
        )
    stop = threading.Event()
    seeds = np.random.SeedSequence(budget.seed).spawn(budget.threads)
    searches = [Search(layout, Clock(budget, started, stop), seed) for seed in seeds]
    sound_start = searches[0].mend(Draft.of(problem, start)) if start else None
    with ThreadPoolExecutor(budget.threads) as pool:
        try:
            best = method(Workers(searches, pool, sound_start))
        finally:
            stop.set()  # after Ctrl-C, the other threads must not run out their budget
    # Mending offers every unserved client to every truck once more.
    best = min(best, searches[0].mend(best), sound_start or best)
    solution, cost = best.to_solution(problem), best.cost
    is_estimate = layout.rules and layout.rules.terms["needs_clock"].any()
    if is_estimate and problem.size <= _MOST_REFEREED:
        solution, cost = _by_the_referees_clock(problem, solution, start)
    return Result(
        solution=solution,
        cost=cost,
        seconds=time.perf_counter() - started,
        iterations=max(search.clock.iterations for search in searches),
    )


def _by_the_referees_clock(
    problem: Problem, found: Solution, start: Solution | None
) -> tuple[Solution, int]:
    """It may find shorter schedules than the kernel, and so accept a start that was cut."""
    solutions = [_without_broken_routes(problem, found)]
    if start and problem.most_work_s == NEVER:
        unserved = set(problem.clients).difference(*(route.clients for route in start.routes))
        solutions.append(Solution(start.routes, tuple(sorted(unserved))))
    verdicts = {solution: judge(problem, solution) for solution in solutions}
    sound = [solution for solution, verdict in verdicts.items() if verdict.accepted]
    best = min(sound, key=lambda each: (shortfall(problem, each), verdicts[each].cost))
    return best, verdicts[best].cost


def _without_broken_routes(problem: Problem, solution: Solution) -> Solution:
    """Under night hours the referee drops labels by rule of thumb, perhaps the kernel's too."""
    broken = {violation.route for violation in judge(problem, solution).violations}
    routes = tuple(route for index, route in enumerate(solution.routes) if index not in broken)
    unserved = set(problem.clients).difference(*(route.clients for route in routes))
    return Solution(routes, tuple(sorted(unserved)))

"""OR-Tools' routing solver, with guided local search."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf

from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from solvers.budget import DEFAULT_TIME_LIMIT_S, Budget
from solvers.or_tools.model import Model, left_out
from solvers.problem import Problem
from solvers.problem.features import features_of
from solvers.referee.rules import judge
from solvers.search import compiling, parallel
from solvers.solution import Note, Result, Solution, mark

_SETTLED_PER_PLACE = 25  # solutions in a row with none better
_CHECKS_PER_STOP = 1000  # OR-Tools asks too often for each time to call `Budget.stop`


def solve(problem: Problem, budget: Budget, start: Solution | None) -> Result:
    """Runs on one thread and takes no seed. `iterations` limits the solutions that it visits."""
    unmodelled = left_out(problem)
    is_repaired = bool(unmodelled or start or features_of(problem) or problem.visit_price)
    if is_repaired:
        compiling.compile_kernels(problem)
    started = time.perf_counter()
    if not problem.clients or not any(vehicle.count for vehicle in problem.vehicles):
        nobody = Solution((), tuple(problem.clients))
        cost = judge(problem, nobody).cost
        return Result(
            solution=nobody, cost=cost, seconds=time.perf_counter() - started, iterations=0
        )
    model = Model(problem)
    seconds = budget.fitted(problem.size).time_limit_s or DEFAULT_TIME_LIMIT_S
    sound_start = start and parallel.repair(problem, [start])[0]
    settings = _settings(max(0.05, seconds - (time.perf_counter() - started)), budget.iterations)
    with _deferred_interrupt() as interrupted:
        watch = _Watch(model, problem.size, budget)
        limit = model.routing.solver().CustomLimit(lambda: interrupted() or watch.is_over())
        model.routing.AddSearchMonitor(limit)
        model.routing.CloseModelWithParameters(settings)
        first = sound_start and model.assignment_of(sound_start)
        found = model.routing.SolveFromAssignmentWithParameters(first, settings)
    if found is None:
        raise TimeoutError(f"OR-Tools found no solution in {seconds:g} s")
    solution, cost = model.read(found)
    if is_repaired:
        solution, cost = parallel.repair(problem, [solution, *filter(None, [sound_start])])
    note = mark("OR-Tools' model leaves out {rules}, so its routes were repaired.")
    return Result(
        solution=solution,
        cost=cost,
        seconds=time.perf_counter() - started,
        iterations=model.routing.solver().Solutions(),
    ).noting(*[Note(note, tuple(unmodelled))] * bool(unmodelled))


class _Watch:
    """Ends a search that is asked to stop, has settled, or has no move left."""

    def __init__(self, model: Model, places: int, budget: Budget) -> None:
        self._routing, self._budget = model.routing, budget
        # With no move left, a count of solutions would never be reached.
        self._most_idle = 1000 + 100 * places**2 if budget.iterations or budget.is_open else inf
        self._most_in_vain = _SETTLED_PER_PLACE * places if budget.is_open else inf
        self._checks = self._found_at = self._in_vain = 0
        self._least, self._is_stopped = inf, False
        model.routing.AddAtSolutionCallback(self._note_solution)

    def is_over(self) -> bool:
        self._checks += 1
        if self._checks % _CHECKS_PER_STOP == 0 and self._least < inf:
            self._is_stopped |= self._budget.is_stopped
        is_idle = self._checks - self._found_at > self._most_idle
        return self._is_stopped or is_idle or self._in_vain > self._most_in_vain

    def _note_solution(self) -> None:
        cost = self._routing.CostVar().Min()
        self._found_at, self._in_vain = self._checks, (self._in_vain + 1) * (cost >= self._least)
        self._least = min(self._least, cost)


def _settings(seconds: float, solutions: int | None) -> object:
    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.first_solution_strategy = (
        routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    )
    settings.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    settings.time_limit.FromMilliseconds(round(1000 * seconds))
    if solutions:
        settings.solution_limit = solutions
    return settings


@contextmanager
def _deferred_interrupt() -> Iterator[Callable[[], bool]]:
    """Note Ctrl-C for the search to poll, and deliver it afterwards.

    OR-Tools keeps the interpreter to itself while it searches, and cannot carry an exception
    out of a callback.
    """
    pressed = threading.Event()
    previous = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(previous):
        yield pressed.is_set
        return
    signal.signal(signal.SIGINT, lambda *_: pressed.set())
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, previous)
        if pressed.is_set():
            signal.raise_signal(signal.SIGINT)

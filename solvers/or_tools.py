"""OR-Tools' routing solver, with matrix transits and guided local search."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from solvers.budget import DEFAULT_TIME_LIMIT_S, Budget
from solvers.problem import NEVER, NO_PATH, Problem
from solvers.solution import Result, Route, Solution


def solve(problem: Problem, budget: Budget) -> Result:
    """Runs on one thread and takes no seed. `iterations` limits the solutions that it visits."""
    started = time.perf_counter()
    if not problem.clients or not any(vehicle.count for vehicle in problem.vehicles):
        nobody = Solution((), tuple(problem.clients))
        return Result(solution=nobody, cost=0, seconds=time.perf_counter() - started, iterations=0)
    model = _Model(problem)
    seconds = budget.time_limit_s or DEFAULT_TIME_LIMIT_S
    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.first_solution_strategy = (
        routing_enums_pb2.FirstSolutionStrategy.LOCAL_CHEAPEST_INSERTION
    )
    settings.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    remaining = max(0.05, seconds - (time.perf_counter() - started))
    settings.time_limit.FromMilliseconds(round(1000 * remaining))
    if budget.iterations:
        settings.solution_limit = budget.iterations
    with _deferred_interrupt() as interrupted:
        limit = model.routing.solver().CustomLimit(interrupted)
        model.routing.AddSearchMonitor(limit)
        assignment = model.routing.SolveWithParameters(settings)
    if assignment is None:
        raise TimeoutError(f"OR-Tools found no solution in {seconds:g} s")
    solution = model.read(assignment)
    return Result(
        solution=solution,
        cost=assignment.ObjectiveValue() - model.penalty * len(solution.unserved),
        seconds=time.perf_counter() - started,
        iterations=model.routing.solver().Solutions(),
    )


class _Model:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._kinds = [
            kind
            for kind, vehicle in enumerate(problem.vehicles)
            for _ in range(min(vehicle.count, len(problem.clients)))
        ]
        self._trucks = [problem.vehicles[kind] for kind in self._kinds]
        depots = [truck.depot for truck in self._trucks]
        self._index = pywrapcp.RoutingIndexManager(problem.size, len(depots), depots, depots)
        self.routing = pywrapcp.RoutingModel(self._index)
        # Dearer than all the legs of any plan, so that serving one more client always pays.
        self.penalty = 1 + 2 * problem.size * int(problem.cost.max())
        self.routing.SetArcCostEvaluatorOfAllVehicles(self._transit(problem.cost))
        for client in problem.clients:
            self.routing.AddDisjunction([self._index.NodeToIndex(client)], self.penalty)
        for depot in set(range(problem.depots)).difference(depots):
            self.routing.AddDisjunction([self._index.NodeToIndex(depot)], 0)
            self.routing.ActiveVar(self._index.NodeToIndex(depot)).SetValue(0)
        self._add_loads()
        self._add_times()

    def read(self, assignment: pywrapcp.Assignment) -> Solution:
        routes = []
        for truck, kind in enumerate(self._kinds):
            clients = []
            at = assignment.Value(self.routing.NextVar(self.routing.Start(truck)))
            while not self.routing.IsEnd(at):
                clients.append(self._index.IndexToNode(at))
                at = assignment.Value(self.routing.NextVar(at))
            if clients:
                routes.append(Route(kind, tuple(clients)))
        unserved = set(self._problem.clients).difference(*(route.clients for route in routes))
        return Solution(tuple(routes), tuple(sorted(unserved)))

    def _transit(self, legs: np.ndarray, stay: np.ndarray | int = 0) -> int:
        """A leg with no path takes longer than any shift, which rules it out."""
        matrix = np.where(legs == NO_PATH, NEVER + 1, legs).astype(np.int64)
        np.fill_diagonal(matrix, 0)
        return int(self.routing.RegisterTransitMatrix((matrix.T + stay).T.tolist()))

    def _add_loads(self) -> None:
        for measure, demand in enumerate(self._problem.demand.T):
            self.routing.AddDimensionWithVehicleCapacity(
                self.routing.RegisterUnaryTransitVector(demand.tolist()),
                0,
                [int(truck.capacity[measure]) for truck in self._trucks],
                True,
                f"load {measure}",
            )

    def _add_times(self) -> None:
        problem = self._problem
        if not problem.timed:
            return
        transit = self._transit(problem.travel_s, problem.service_s)
        self.routing.AddDimension(transit, NEVER, NEVER, False, "time")
        clock = self.routing.GetDimensionOrDie("time")
        for client in problem.clients:
            clock.CumulVar(self._index.NodeToIndex(client)).SetRange(
                int(problem.window_start_s[client]), int(problem.window_end_s[client])
            )
        for number, truck in enumerate(self._trucks):
            for end in (self.routing.Start(number), self.routing.End(number)):
                clock.CumulVar(end).SetRange(truck.shift_start_s, truck.shift_end_s)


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

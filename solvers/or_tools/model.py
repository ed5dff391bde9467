"""A Problem as an OR-Tools routing model, with matrix transits throughout."""

import math
from collections import Counter, defaultdict

import numpy as np
from ortools.constraint_solver import pywrapcp

from solvers.problem import NEVER, NO_PATH, DriverRules, Problem, VehicleType
from solvers.solution import Route, Solution

_MOST_PENALTY = 2**61


def left_out(problem: Problem) -> list[str]:
    """The problem's rules that the model lacks or only approximates."""
    rules = {
        "reloads": any(vehicle.max_trips > 1 for vehicle in problem.vehicles),
        "release times": problem.release_s.any(),
        "driver rules": problem.timed and any(v.driver != DriverRules() for v in problem.vehicles),
        "daily windows": problem.timed and problem.daily.any(),
    }
    return [rule for rule, applies in rules.items() if applies]


class Model:
    """Each trip is a vehicle of its own. One extra node is the end of routes that do not return."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._vehicle_types = [
            vehicle_type
            for vehicle_type, vehicle in enumerate(problem.vehicles)
            for _ in range(min(vehicle.count * vehicle.max_trips, _useful_trips(problem, vehicle)))
        ]
        self._trucks = [problem.vehicles[vehicle_type] for vehicle_type in self._vehicle_types]
        starts = [truck.depot for truck in self._trucks]
        ends = [truck.depot if truck.returns else problem.size for truck in self._trucks]
        self._index = pywrapcp.RoutingIndexManager(problem.size + 1, len(starts), starts, ends)
        self.routing = pywrapcp.RoutingModel(self._index)
        for unused in {*range(problem.depots), problem.size}.difference(starts, ends):
            self.routing.AddDisjunction([self._index.NodeToIndex(unused)], 0)
            self.routing.ActiveVar(self._index.NodeToIndex(unused)).SetValue(0)
        self._penalties = self._add_clients(dearest_leg=self._add_costs())
        self._add_loads()
        if problem.timed:
            self._add_times()
        if any(truck.max_distance_m < NEVER for truck in self._trucks):
            limits = [truck.max_distance_m for truck in self._trucks]
            transit = self._transit(problem.distance_m)
            self.routing.AddDimensionWithVehicleCapacity(transit, 0, limits, True, "distance")

    def assignment_of(self, solution: Solution) -> pywrapcp.Assignment | None:
        """None if the model, which approximates some rules, does not accept the solution."""
        trips: dict[int, list[tuple[int, ...]]] = defaultdict(list)
        for route in solution.routes:
            trips[route.vehicle_type] += route.trips
        routes = [
            trips[vehicle_type].pop() if trips[vehicle_type] else ()
            for vehicle_type in self._vehicle_types
        ]
        indices = [[self._index.NodeToIndex(client) for client in route] for route in routes]
        return self.routing.ReadAssignmentFromRoutes(indices, True)

    def read(self, assignment: pywrapcp.Assignment) -> tuple[Solution, int]:
        """The solution, with each type's trips dealt out to its trucks, and its cost."""
        trips: dict[int, list[list[int]]] = defaultdict(list)
        for number, vehicle_type in enumerate(self._vehicle_types):
            clients = []
            at = assignment.Value(self.routing.NextVar(self.routing.Start(number)))
            while not self.routing.IsEnd(at):
                clients.append(self._index.IndexToNode(at))
                at = assignment.Value(self.routing.NextVar(at))
            trips[vehicle_type] += [clients] if clients else []
        routes = []
        for vehicle_type, of_type in trips.items():
            of_type.sort(key=lambda trip: self._problem.window_end_s[trip].min())
            trucks = min(self._problem.vehicles[vehicle_type].count, len(of_type))
            routes += [
                Route.of_trips(vehicle_type, of_type[truck::trucks]) for truck in range(trucks)
            ]
        unserved = sorted(set(self._problem.clients).difference(*(r.clients for r in routes)))
        cost = assignment.ObjectiveValue() - sum(self._penalties[client] for client in unserved)
        return Solution(tuple(routes), tuple(unserved)), cost

    def _transit(self, legs: np.ndarray, stay: np.ndarray | int = 0, stretch: float = 1) -> int:
        """A leg with no path takes longer than any shift, which rules it out."""
        matrix = np.pad(np.where(legs == NO_PATH, NEVER + 1, legs).astype(np.int64), (0, 1))
        np.fill_diagonal(matrix, 0)
        matrix[:-1] += np.reshape(stay, (-1, 1))
        return int(self.routing.RegisterTransitMatrix((matrix * stretch).astype(np.int64).tolist()))

    def _add_costs(self) -> int:
        transits, dearest = {}, 0
        for number, truck in enumerate(self._trucks):
            rates = (truck.cost_per_m, truck.cost_per_s) * (self._problem.objective == "cost")
            if rates not in transits:
                costs = self._problem.leg_costs(truck)
                transits[rates], dearest = self._transit(costs), max(dearest, int(costs.max()))
            self.routing.SetArcCostEvaluatorOfVehicle(transits[rates], number)
            if rates:
                self.routing.SetFixedCostOfVehicle(int(truck.fixed_cost), number)
        return dearest + max(int(truck.fixed_cost) for truck in self._trucks)

    def _add_clients(self, dearest_leg: int) -> dict[int, int]:
        """Leaving a client out costs more than any routes, and than all those of lower priority."""
        problem, price, penalty = self._problem, {}, 1 + 2 * self._problem.size * dearest_leg
        for priority, count in sorted(Counter(problem.priority[problem.depots :].tolist()).items()):
            price[priority] = min(penalty, _MOST_PENALTY // problem.size)
            penalty *= count + 1
        penalties = {client: price[problem.priority[client]] for client in problem.clients}
        for client, penalty in penalties.items():
            index = self._index.NodeToIndex(client)
            self.routing.AddDisjunction([index], penalty)
            if barred := [n for n, truck in enumerate(self._trucks) if client in truck.barred]:
                self.routing.VehicleVar(index).RemoveValues(barred)
        return penalties

    def _add_loads(self) -> None:
        for measure, demand in enumerate(self._problem.demand.T):
            self.routing.AddDimensionWithVehicleCapacity(
                self.routing.RegisterUnaryTransitVector([*demand.tolist(), 0]),
                0,
                [int(truck.capacity[measure]) for truck in self._trucks],
                True,
                f"load {measure}",
            )

    def _add_times(self) -> None:
        problem, stretches = self._problem, [_stretch(truck.driver) for truck in self._trucks]
        transits = {
            s: self._transit(problem.travel_s, problem.service_s, s) for s in set(stretches)
        }
        by_truck = [transits[stretch] for stretch in stretches]
        self.routing.AddDimensionWithVehicleTransits(by_truck, NEVER, NEVER, False, "time")
        clock = self.routing.GetDimensionOrDie("time")
        for client in problem.clients:
            if not problem.daily[client]:
                window = int(problem.window_start_s[client]), int(problem.window_end_s[client])
                clock.CumulVar(self._index.NodeToIndex(client)).SetRange(*window)
        for number, truck in enumerate(self._trucks):
            for end in (self.routing.Start(number), self.routing.End(number)):
                clock.CumulVar(end).SetRange(truck.shift_start_s, truck.shift_end_s)
            if truck.max_duration_s < NEVER:
                clock.SetSpanUpperBoundForVehicle(truck.max_duration_s, number)


def _stretch(driver: DriverRules) -> float:
    """How much longer work takes, in the long run, with its breaks and rests."""
    pauses = [(driver.break_s, driver.max_driving_s), (driver.daily_rest_s, driver.max_work_s)]
    return 1 + sum(pause / limit for pause, limit in pauses if limit < NEVER)


def _useful_trips(problem: Problem, vehicle: VehicleType) -> int:
    """Spare vehicles slow the search. Without rules of time, half-full trips can be merged."""
    if problem.timed or vehicle.max_distance_m < NEVER:
        return len(problem.clients)
    loads = (problem.demand.sum(axis=0) / np.maximum(vehicle.capacity, 1)).sum()
    return min(len(problem.clients), 2 * math.ceil(loads) + 2)

"""A Problem as an OR-Tools routing model, with matrix transits throughout."""

import math
from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np
from ortools.constraint_solver import pywrapcp

from solvers.kernel.layout import VEHICLE
from solvers.problem import NEVER, DriverRules, Prices, Problem, VehicleType, features
from solvers.search import matrices
from solvers.solution import Route, Solution

_MOST_PENALTY = 2**61
_MODELLED = (
    *(features.WINDOWS, features.SOFT, features.WAITING, features.VISITS, features.DISTANCE),
    *(features.PICKUPS, features.PAIRS, features.CARRIERS, features.STOPS),
    *(features.BALANCE, features.SPLITS),  # around any solver
)


def left_out(problem: Problem) -> list[str]:
    """The problem's rules that the model lacks or only approximates, and that can matter."""
    names = [name for name in features.features_of(problem) if name not in _MODELLED]
    prices = (Prices.stated(problem.objective, vehicle) for vehicle in problem.vehicles)
    has_nights = any(vehicle.price_per_rest_s for vehicle in problem.vehicles)
    if problem.timed or has_nights or any(each != Prices() for each in prices):
        return names
    return [name for name in names if name not in (features.DRIVERS, features.DAILY)]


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
        starts = [truck.start for truck in self._trucks]
        ends = [truck.end if truck.returns else problem.size for truck in self._trucks]
        self._index = pywrapcp.RoutingIndexManager(problem.size + 1, len(starts), starts, ends)
        self.routing = pywrapcp.RoutingModel(self._index)
        for unused in {*range(problem.depots), problem.size}.difference(starts, ends):
            self.routing.AddDisjunction([self._index.NodeToIndex(unused)], 0)
            self.routing.ActiveVar(self._index.NodeToIndex(unused)).SetValue(0)
        self._penalties = self._add_clients(dearest_leg=self._add_costs())
        self._add_loads()
        has_sequence = matrices.has_sequence_rules(problem) or problem.pairs
        if problem.timed or has_sequence or features.WAITING in features.features_of(problem):
            self._add_times()
        self._add_pairs()
        self._add_limits()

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
            of_type.sort(key=lambda trip: self._problem.spans[trip, 1].min())
            trucks = min(self._problem.vehicles[vehicle_type].count, len(of_type))
            routes += [
                Route.of_trips(vehicle_type, of_type[truck::trucks]) for truck in range(trucks)
            ]
        unserved = sorted(set(self._problem.clients).difference(*(r.clients for r in routes)))
        cost = assignment.ObjectiveValue() - sum(
            self._penalties[c] for c in unserved if self._problem.carrier_price[c] < 0
        )
        return Solution(tuple(routes), tuple(unserved)), cost

    def _transit(self, legs: np.ndarray) -> int:
        """An idle truck drives no leg. One with no path takes longer than any shift."""
        legs = legs.astype(np.int64)
        legs[: self._problem.depots, : self._problem.depots] = 0
        return int(self.routing.RegisterTransitMatrix(legs.tolist()))

    def _add_costs(self) -> int:
        problem, vehicles = self._problem, np.zeros(len(self._problem.vehicles), VEHICLE)
        vehicles["rate"] = 1
        tariffs, transits, dearest = matrices.tariffs(problem, vehicles), {}, 0
        for number, (vehicle_type, truck) in enumerate(
            zip(self._vehicle_types, self._trucks, strict=True)
        ):
            tariff, rate = key = vehicles[["tariff", "rate"]][vehicle_type].tolist()
            if key not in transits:
                costs = tariffs[tariff].astype(np.int64) * rate
                transits[key] = self._transit(costs)
                dearest = max(dearest, int(costs[tariffs[tariff] <= NEVER].max()))
            self.routing.SetArcCostEvaluatorOfVehicle(transits[key], number)
            fixed = truck.fixed_cost * (problem.objective == "cost") + truck.price_per_truck
            self.routing.SetFixedCostOfVehicle(int(fixed), number)
        prices = (Prices.stated(problem.objective, truck) for truck in self._trucks)
        dearest += math.ceil(max(p.idle_s + p.wait_s for p in prices) * problem.spans[:, 0].max())
        dearest += int((problem.late_price * (problem.most_late_s / 60 + 1)).max())
        dearest += max(0, int(problem.carrier_price.max()))
        return dearest + max(
            int(truck.fixed_cost + truck.price_per_truck) for truck in self._trucks
        )

    def _add_clients(self, dearest_leg: int) -> dict[int, int]:
        """Leaving a client out costs more than any routes, and than all those of lower priority."""
        problem, price, penalty = self._problem, {}, 1 + 2 * self._problem.size * dearest_leg
        for priority, count in sorted(Counter(problem.priority[problem.depots :].tolist()).items()):
            price[priority] = min(penalty, _MOST_PENALTY // problem.size)
            penalty *= count + 1
        penalties = {client: price[problem.priority[client]] for client in problem.clients}
        penalties |= {
            c: int(problem.carrier_price[c]) for c in penalties if problem.carrier_price[c] >= 0
        }
        for client, penalty in penalties.items():
            index = self._index.NodeToIndex(client)
            self.routing.AddDisjunction([index], penalty)
            if barred := [n for n, truck in enumerate(self._trucks) if client in truck.barred]:
                self.routing.VehicleVar(index).RemoveValues(barred)
        return penalties

    def _add_loads(self) -> None:
        """With pickups, a second dimension is the load on board, at first all that is brought."""
        problem, routing = self._problem, self.routing
        from_depot = problem.demand * ~np.isin(range(problem.size), list(problem.partner))[:, None]
        for measure in range(from_depot.shape[1]):
            most = [int(truck.capacity[measure]) for truck in self._trucks]
            brought = self._count(f"brought {measure}", from_depot[:, measure], most)
            if problem.pickup[:, measure].any():
                change = problem.pickup[:, measure] - problem.demand[:, measure]
                aboard = self._count(f"aboard {measure}", change, most, from_zero=False)
                for truck in range(len(most)):
                    loaded = brought.CumulVar(routing.End(truck))
                    routing.solver().Add(aboard.CumulVar(routing.Start(truck)) == loaded)

    def _count(
        self, name: str, by_place: np.ndarray, most: list[int], from_zero: bool = True
    ) -> pywrapcp.RoutingDimension:
        transit = self.routing.RegisterUnaryTransitVector([*by_place.tolist(), 0])
        self.routing.AddDimensionWithVehicleCapacity(transit, 0, most, from_zero, name)
        return self.routing.GetDimensionOrDie(name)

    def _add_limits(self) -> None:
        problem, trucks = self._problem, self._trucks
        if any(truck.max_distance_m < NEVER for truck in trucks):
            metres = [self._transit(matrices.padded(p.distance_m)) for p in problem.profiles]
            by_truck, most = [metres[t.profile] for t in trucks], [t.max_distance_m for t in trucks]
            self.routing.AddDimensionWithVehicleTransitAndCapacity(
                by_truck, 0, most, True, "metres"
            )
        if any(truck.max_stops < NEVER for truck in trucks):
            ends = np.pad(problem.ends_visits(), (0, 1), constant_values=True)
            ends[: problem.depots] = False
            most = [truck.max_stops for truck in trucks]
            self.routing.AddDimensionWithVehicleCapacity(
                self._transit(ends), 0, most, True, "stops"
            )

    def _add_pairs(self) -> None:
        routing = self.routing
        for pair in self._problem.pairs:
            pickup, delivery = map(self._index.NodeToIndex, pair)
            routing.AddPickupAndDelivery(pickup, delivery)
            routing.solver().Add(routing.VehicleVar(pickup) == routing.VehicleVar(delivery))

    def _add_times(self) -> None:
        problem, keys = self._problem, [(t.profile, _stretch(t.driver)) for t in self._trucks]
        times = matrices.travel_times(problem) + np.append(problem.service_s, 0)[:, None].astype(
            int
        )
        transits = {key: self._transit(times[key[0]] * key[1]) for key in dict.fromkeys(keys)}
        by_truck = [transits[key] for key in keys]
        self.routing.AddDimensionWithVehicleTransits(by_truck, NEVER, NEVER, False, "time")
        clock = self.routing.GetDimensionOrDie("time")
        for client in problem.clients:
            if not problem.hours[client].daily:
                self._add_windows(clock, client)
        for number, truck in enumerate(self._trucks):
            for end in (self.routing.Start(number), self.routing.End(number)):
                clock.CumulVar(end).SetRange(
                    min(truck.ready_s, truck.shift_end_s), truck.shift_end_s
                )
            if truck.max_duration_s < NEVER:
                clock.SetSpanUpperBoundForVehicle(truck.max_duration_s, number)
            prices = Prices.stated(problem.objective, truck)
            if waiting := math.ceil(prices.idle_s + prices.wait_s):
                clock.SetSlackCostCoefficientForVehicle(waiting, number)

    def _add_windows(self, clock: pywrapcp.RoutingDimension, client: int) -> None:
        problem, index = self._problem, self._index.NodeToIndex(client)
        windows, most_late = problem.hours[client].windows, int(problem.most_late_s[client])
        clock.CumulVar(index).SetRange(*problem.spans[client].tolist())
        for (_, closes), (opens, _) in pairwise(windows):
            clock.CumulVar(index).RemoveInterval(closes + 1, opens - 1)
        if most_late:
            price = math.ceil(problem.late_price[client] / 60)
            clock.SetCumulVarSoftUpperBound(index, windows[-1][1], price)


def _stretch(driver: DriverRules) -> float:
    """How much longer work takes, in the long run, with its breaks and rests."""
    pauses = [(driver.break_s, driver.max_driving_s), (driver.daily_rest_s, driver.max_work_s)]
    pauses.append((driver.meal_s, driver.meal_after_s))
    return 1 + sum(pause / limit for pause, limit in pauses if limit < NEVER)


def _useful_trips(problem: Problem, vehicle: VehicleType) -> int:
    """Spare vehicles slow the search. Without rules of time, half-full trips can be merged."""
    if problem.timed or set(features.features_of(problem)) - {features.RELOADS, features.DRIVERS}:
        return len(problem.clients)
    loads = (problem.demand.sum(axis=0) / np.maximum(vehicle.capacity, 1)).sum()
    return min(len(problem.clients), 2 * math.ceil(loads) + 2)

"""A price on taking clients from their usual driver, who becomes a type of vehicle to that end."""

from dataclasses import replace

import numpy as np

from solvers.problem import Problem, VehicleType
from solvers.solution import Solution


def _with_count(vehicle: VehicleType, count: int) -> VehicleType:
    return replace(vehicle, count=count, fixed_start=vehicle.fixed_start * bool(count))


class Reassignment:
    """`problem` and `start` have a type for each of the usual routes, after the fleet's own."""

    def __init__(self, problem: Problem, usual: Solution, price: int) -> None:
        counts, routes = [vehicle.count for vehicle in problem.vehicles], []
        self._vehicle_types, usual_vehicle = list(range(len(counts))), np.full(problem.size, -1)
        for route in usual.routes:
            if counts[route.vehicle_type]:
                counts[route.vehicle_type] -= 1
                usual_vehicle[list(route.clients)] = len(self._vehicle_types)
                routes.append(replace(route, vehicle_type=len(self._vehicle_types)))
                self._vehicle_types.append(route.vehicle_type)
        vehicles = tuple(
            _with_count(problem.vehicles[vehicle_type], count)
            for vehicle_type, count in zip(
                self._vehicle_types, counts + [1] * len(routes), strict=True
            )
        )
        self.problem = problem.changed(
            vehicles=vehicles, usual_vehicle=usual_vehicle, move_price=price
        )
        self.start = Solution(tuple(routes))

    def in_the_fleets_terms(self, solution: Solution) -> Solution:
        routes = (
            replace(r, vehicle_type=self._vehicle_types[r.vehicle_type]) for r in solution.routes
        )
        return replace(solution, routes=tuple(routes))

"""A price on taking clients from their usual driver, who becomes a type of vehicle to that end."""

from dataclasses import replace

import numpy as np

from solvers.problem import Problem
from solvers.solution import Solution


class Reassignment:
    """`problem` and `start` have a type for each of the usual routes, after the fleet's own."""

    def __init__(self, problem: Problem, usual: Solution, price: int) -> None:
        counts, routes = [vehicle.count for vehicle in problem.vehicles], []
        self._kinds, usual_vehicle = list(range(len(counts))), np.full(problem.size, -1)
        for route in usual.routes:
            if counts[route.vehicle_type]:
                counts[route.vehicle_type] -= 1
                usual_vehicle[list(route.clients)] = len(self._kinds)
                routes.append(replace(route, vehicle_type=len(self._kinds)))
                self._kinds.append(route.vehicle_type)
        vehicles = tuple(
            replace(problem.vehicles[kind], count=count)
            for kind, count in zip(self._kinds, counts + [1] * len(routes), strict=True)
        )
        self.problem = replace(
            problem, vehicles=vehicles, usual_vehicle=usual_vehicle, move_price=price
        )
        self.start = Solution(tuple(routes))

    def in_the_fleets_terms(self, solution: Solution) -> Solution:
        routes = (replace(r, vehicle_type=self._kinds[r.vehicle_type]) for r in solution.routes)
        return replace(solution, routes=tuple(routes))

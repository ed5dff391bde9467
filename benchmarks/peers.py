"""PyVRP with its default settings, on a benchmark file or on one of our problems."""

from pathlib import Path

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from solvers import Problem, Route, Solution

# The rounding that PyVRP's own benchmarks use for each family.
_ROUNDING = {"VRPTW": "dimacs", "MTVRPTWR": "dimacs", "HFVRP": "exact", "MDVRPTW": "exact"}


def solve_file(path: Path, seconds: float, seed: int) -> Solution | None:
    """PyVRP numbers vehicle types as we do: in order of first appearance in the file."""
    return _solve(pyvrp.read(path, _ROUNDING.get(path.parent.name, "round")), seconds, seed)


def solve_problem(problem: Problem, seconds: float, seed: int) -> Solution | None:
    """For one depot, one kind of truck and no rule but capacity."""
    (truck,) = problem.vehicles
    unit = np.gcd.reduce(
        [*problem.demand[:, 0], *truck.capacity]
    )  # its penalties expect small loads
    costs = problem.leg_costs(truck).astype(np.int64)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in range(problem.size)],
        clients=[pyvrp.Client(c, [problem.demand[c, 0] // unit]) for c in problem.clients],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(truck.count, [truck.capacity[0] // unit])],
        distance_matrices=[costs],
        duration_matrices=[np.zeros_like(costs)],
    )
    return _solve(data, seconds, seed)


def _solve(data: pyvrp.ProblemData, seconds: float, seed: int) -> Solution | None:
    """None if infeasible. PyVRP's clock starts after its set-up and first descent."""
    best = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).best
    if not best.is_feasible():
        return None
    routes = []
    for route in best.routes():
        trips: list[list[int]] = []
        for activity in route:
            if activity.is_depot():
                trips.append([])
            else:
                trips[-1].append(data.num_depots + activity.idx)
        routes.append(Route.of_trips(route.vehicle_type(), trips))
    return Solution(tuple(routes))

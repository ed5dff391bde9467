"""The best solution that the routes of several can make."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from solvers.problem import Problem
from solvers.referee import judge
from solvers.solution import Route, Solution

_MOST_NODES = 200


def cheapest_partition(problem: Problem, routes: Sequence[Route], best: Solution) -> Solution | None:
    """A cheaper solution for the same clients, if these routes hold one."""
    verdict = judge(problem, Solution(tuple(routes)))
    broken = {each.route for each in verdict.violations if each.rule != "fleet"}
    if not routes:
        return None
    usage = np.zeros((problem.size + len(problem.vehicles), len(routes)))
    for column, route in enumerate(routes):
        usage[[*route.clients, problem.size + route.vehicle_type], column] = 1
    served = np.isin(np.arange(problem.size), [c for route in best.routes for c in route.clients])
    counts = np.array([vehicle.count for vehicle in problem.vehicles])
    found = milp(
        verdict.route_costs,
        constraints=LinearConstraint(usage, np.append(served, 0 * counts), np.append(served, counts)),
        integrality=1,
        bounds=Bounds(0, [column not in broken for column in range(len(routes))]),
        options={"node_limit": _MOST_NODES, "mip_rel_gap": 0},
    )
    if found.x is None or found.fun > judge(problem, best).cost - 0.5:
        return None
    return Solution(tuple(routes[column] for column in np.flatnonzero(found.x > 0.5)), best.unserved)

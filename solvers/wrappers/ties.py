"""A tie in the objective goes to the stated costs."""

from dataclasses import replace

import numpy as np

from solvers.problem import Problem
from solvers.referee.rules import judge, money, violations_of
from solvers.solution import Solution


def on_cheapest_trucks(problem: Problem, solution: Solution) -> Solution:
    """Deal the routes out again among the trucks that drive them as well, at the least money."""
    has_costs = any(any(vehicle.costs) for vehicle in problem.vehicles)
    if (
        problem.objective == "cost"
        or len(problem.vehicles) == 1
        or not (has_costs and solution.routes)
    ):
        return solution
    from scipy.optimize import linear_sum_assignment  # slow to load

    costs = judge(problem, solution).route_costs
    spent = np.full((len(costs), len(problem.vehicles)), np.inf)
    for row, (route, cost) in enumerate(zip(solution.routes, costs, strict=True)):
        for vehicle_type in range(len(problem.vehicles)):
            moved = replace(route, vehicle_type=vehicle_type)
            if moved == route:
                spent[row, vehicle_type] = money(problem, route) - 0.5  # stay, on a tie in money
            elif not violations_of(problem, moved):
                is_a_tie = judge(problem, Solution((moved,))).route_costs[0] == cost
                spent[row, vehicle_type] = money(problem, moved) if is_a_tie else np.inf
    counts = [min(vehicle.count, len(costs)) for vehicle in problem.vehicles]
    trucks = np.repeat(np.arange(len(counts)), counts)
    dealt = trucks[linear_sum_assignment(spent[:, trucks])[1]].tolist()
    routes = (replace(r, vehicle_type=t) for r, t in zip(solution.routes, dealt, strict=True))
    return replace(
        solution, routes=tuple(sorted(routes, key=lambda r: (r.vehicle_type, r.clients)))
    )

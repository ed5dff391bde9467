"""PyVRP with its default settings, on a benchmark file or on one of our problems."""

from pathlib import Path

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from solvers import Problem, Route, Solution
from solvers.problem import NEVER

# The rounding that PyVRP's own benchmarks use for each family.
_ROUNDING = {
    **dict.fromkeys(("VRPTW", "MTVRPTWR", "PCVRPTW"), "dimacs"),
    **dict.fromkeys(("HFVRP", "MDVRPTW"), "exact"),
}


def solve_file(path: Path, seconds: float, seed: int) -> Solution | None:
    """PyVRP numbers vehicle types as we do: in order of first appearance in the file."""
    return _solve(pyvrp.read(path, _ROUNDING.get(path.parent.name, "round")), seconds, seed)


def solve_problem(
    problem: Problem, seconds: float, seed: int, load_scale: int = 1
) -> Solution | None:
    """For one depot and one kind of truck, with pickups, pairs and a window for each client.

    Loads are multiplied by `load_scale`, as PyVRP's reader does when it scales distances.
    """
    (truck,) = problem.vehicles
    # Its penalties expect small loads.
    unit = np.gcd.reduce([*problem.demand[:, 0], *problem.pickup[:, 0], *truck.capacity])
    demand, pickup = (loads // unit * load_scale for loads in (problem.demand, problem.pickup))
    capacity = [truck.capacity[0] // unit * load_scale]
    costs = problem.leg_costs(truck).astype(np.int64)
    times = problem.travel_s.astype(np.int64) * problem.timed
    shift = {"tw_early": truck.shift_start_s, "tw_late": truck.shift_end_s} if problem.timed else {}
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in range(problem.size)],
        clients=[
            pyvrp.Client(c, demand[c], pickup[c], **_times(problem, c))
            for c in problem.clients
            if c not in problem.partner
        ],
        shipments=[
            pyvrp.Shipment(
                first,
                second,
                amount=pickup[first],
                **_times(problem, first, "pickup_"),
                **_times(problem, second, "delivery_"),
            )
            for first, second in problem.pairs
        ],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(truck.count, capacity, **shift)],
        distance_matrices=[costs],
        duration_matrices=[times],
    )
    return _solve(data, seconds, seed)


def solve_paying_for_time(problem: Problem, seconds: float, seed: int) -> Solution | None:
    """For one depot and one kind of truck that costs the same for every second away.

    Each client has its first day's window. Money is in the price of a second, which PyVRP needs
    whole, and each leg's price is rounded to that.
    """
    (truck,) = problem.vehicles
    assert truck.cost_per_s == truck.cost_per_wait_s
    unit = np.gcd.reduce([*problem.demand[:, 0], *truck.capacity])
    vehicle_type = pyvrp.VehicleType(
        truck.count,
        [truck.capacity[0] // unit],
        tw_early=truck.shift_start_s,
        fixed_cost=round(truck.fixed_cost / truck.cost_per_s),
        unit_duration_cost=1,
    )
    lengths = np.rint(problem.distance_m * (truck.cost_per_m / truck.cost_per_s))
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in range(problem.size)],
        clients=[
            pyvrp.Client(c, problem.demand[c] // unit, **_times(problem, c))
            for c in problem.clients
        ],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[vehicle_type],
        distance_matrices=[lengths.astype(np.int64)],
        duration_matrices=[problem.travel_s.astype(np.int64)],
    )
    return _solve(data, seconds, seed)


def _times(problem: Problem, client: int, prefix: str = "") -> dict[str, int]:
    ((opens, closes),) = problem.hours[client].windows
    if not problem.timed and closes == NEVER:
        return {}
    times = {"tw_early": opens, "tw_late": closes, "service_duration": problem.stay_s(client, None)}
    return {prefix + name: time for name, time in times.items()}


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
                trips[-1].append(_place(data, activity))
        routes.append(Route.of_trips(route.vehicle_type(), trips))
    clients = set(range(data.num_depots, data.num_locations))
    return Solution(tuple(routes), tuple(sorted(clients.difference(*(r.clients for r in routes)))))


def _place(data: pyvrp.ProblemData, activity: pyvrp.Activity) -> int:
    if activity.is_client():
        return data.client(activity.idx).location
    shipment = data.shipment(activity.idx)
    return (shipment.pickup if activity.is_pickup() else shipment.delivery).location

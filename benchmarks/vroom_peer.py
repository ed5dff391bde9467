"""VROOM at its highest level, on one thread, on one of our problems."""

import json
import tempfile
from pathlib import Path

import numpy as np
import vroom

from solvers import Problem, Route, Solution

_LEVEL = 5
_MOST_COST = 2**32 - 1


def solve_problem(problem: Problem) -> Solution:
    """For one depot and one kind of truck, with pickups, pairs and a window for each client."""
    with tempfile.TemporaryDirectory() as scratch:
        (path := Path(scratch) / "request.json").write_text(json.dumps(_request(problem)))
        answer = vroom.Input.from_json(path).solve(_LEVEL, nb_threads=1).to_dict()
    steps = (route["steps"][1:-1] for route in answer["routes"])
    routes = tuple(Route(0, tuple(step["id"] for step in own)) for own in steps)
    return Solution(routes, tuple(task["id"] for task in answer["unassigned"]))


def _request(problem: Problem) -> dict:
    (truck,) = problem.vehicles

    def stop(client: int) -> dict:
        found = {"id": client, "location_index": client, "service": problem.stay_s(client, None)}
        return found | ({"time_windows": problem.hours[client].windows} if problem.timed else {})

    vehicle = {"start_index": 0, "end_index": 0, "capacity": truck.capacity}
    if problem.timed:
        vehicle["time_window"] = [truck.shift_start_s, truck.shift_end_s]
    demand, pickup = problem.demand.tolist(), problem.pickup.tolist()
    return {
        "vehicles": [vehicle | {"id": number} for number in range(truck.count)],
        "jobs": [
            stop(client) | {"delivery": demand[client], "pickup": pickup[client]}
            for client in problem.clients
            if client not in problem.partner
        ],
        "shipments": [
            {"pickup": stop(first), "delivery": stop(second), "amount": pickup[first]}
            for first, second in problem.pairs
        ],
        "matrices": {"car": {"durations": problem.travel_s.tolist(), "costs": _costs(problem)}},
    }


def _costs(problem: Problem) -> list[list[int]]:
    """Coarser where need be: VROOM refuses costs whose worst plan might not fit 32 bits."""
    (truck,) = problem.vehicles
    costs = problem.leg_costs(truck)
    worst = int(costs.max()) * (problem.size + 2 * truck.count)
    return np.rint(costs / (1 + worst // _MOST_COST)).astype(np.int64).tolist()

"""A benchmark's problem, and its solutions as VRPLIB writes them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
from vrplib.parse import parse_solution

from solvers.formats.text import read_text
from solvers.problem import Problem
from solvers.solution import Route, Solution


@dataclass(frozen=True)
class Benchmark:
    """A file's problem, whose times, distances and costs are the file's multiplied by `scale`."""

    problem: Problem
    scale: int
    vehicle_types: tuple[int, ...]  # the vehicle type of each of the file's vehicles
    exact_distances: np.ndarray | None = None  # kept where scaling had to round them

    start = None
    notes = ()

    def cost_of(self, solution: Solution) -> float:
        """A solution's cost in the file's own units, with the prizes that it forgoes."""
        priced = self.problem.objective == "cost"
        total = float(self.problem.carrier_price[self._forgone(solution)].sum())
        for route in solution.routes:
            vehicle = self.problem.vehicles[route.vehicle_type]
            tour = [vehicle.depot, *self._calls(route), vehicle.depot]
            if self.exact_distances is None:
                length = float(self.problem.distance_m[tour[:-1], tour[1:]].sum())
            else:
                length = self.scale * self.exact_distances[tour[:-1], tour[1:]].sum()
            total += vehicle.fixed_cost + vehicle.cost_per_m * length if priced else length
        return float(total / self.scale)

    def bound_of(self, solution: Solution, bound: float, optimal: bool) -> float:
        """A solver's bound in the file's units, less all that rounding could have added to it."""
        if optimal:
            return self.cost_of(solution)
        dearest = max(1, *(vehicle.cost_per_m for vehicle in self.problem.vehicles))
        is_rounded = self.exact_distances is not None or dearest % 1
        return max(0, bound - 2 * bool(is_rounded) * dearest * self.problem.size) / self.scale

    def solution_text(
        self, solution: Solution, bound: float | None = None, optimal: bool = False
    ) -> str:
        """Where vehicles differ, route k is that of the file's vehicle k, and may be empty."""
        waiting = defaultdict(list)
        for route in reversed(solution.routes):
            waiting[route.vehicle_type].append(self._calls(route))
        vehicle_types = (
            self.vehicle_types if len(self.problem.vehicles) > 1 else [0] * len(solution.routes)
        )
        routes = [waiting[number].pop() if waiting[number] else [] for number in vehicle_types]
        lines = [_line(f"Route #{number}:", calls) for number, calls in enumerate(routes, 1)]
        if (self.problem.units > 1).any():
            for number, route in enumerate(solution.routes, 1):
                units = route.units or self.problem.units[list(route.clients)]
                lines.append(_line(f"Units #{number}:", units))
        absent = {"Forgone": self._forgone(solution), "Unserved": self.left_out(solution)}
        lines += [_line(label, clients) for label, clients in absent.items() if clients]
        lines.append(f"Cost {self.cost_of(solution):.4f}".rstrip("0").rstrip("."))
        if bound is not None:
            least = self.bound_of(solution, bound, optimal)
            lines.append(f"Bound {least:.4f}".rstrip("0").rstrip("."))
            lines.append(f"Status {'optimal' if optimal else 'feasible'}")
        return "\n".join(lines) + "\n"

    def left_out(self, solution: Solution) -> list[int]:
        """The clients on no route, but for those whose prize is forgone."""
        return [client for client in solution.unserved if self.problem.carrier_price[client] < 0]

    def read_solution(self, path: Path) -> Solution:
        """A client with a prize need not be listed to be forgone."""
        given: dict[str, Any] = parse_solution(read_text(path))
        routes = []
        for index, calls in enumerate(given["routes"]):
            groups = groupby(calls, key=lambda place: place >= self.problem.depots)
            if trips := [list(trip) for is_client, trip in groups if is_client]:
                vehicle_type = self.vehicle_types[min(index, len(self.vehicle_types) - 1)]
                units = _numbers(given.get(f"units #{index + 1}", ""))
                routes.append(replace(Route.of_trips(vehicle_type, trips), units=units))
        optional = set(np.flatnonzero(self.problem.carrier_price >= 0).tolist())
        forgone = optional.difference(*(route.clients for route in routes))
        return Solution(tuple(routes), (*sorted(forgone), *_numbers(given.get("unserved", ""))))

    def _forgone(self, solution: Solution) -> list[int]:
        return [client for client in solution.unserved if self.problem.carrier_price[client] >= 0]

    def _calls(self, route: Route) -> list[int]:
        depot = self.problem.vehicles[route.vehicle_type].depot
        return [place for trip in route.trips for place in (depot, *trip)][1:]


def _line(label: str, numbers: Iterable[int]) -> str:
    return " ".join(map(str, (label, *numbers)))


def _numbers(value: object) -> tuple[int, ...]:
    return tuple(map(int, str(value).split()))

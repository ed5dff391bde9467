"""Benchmark files: VRPLIB and Solomon instances in, VRPLIB solutions out."""

import io
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import Any, Literal

import numpy as np
from scipy.spatial.distance import cdist
from vrplib.parse import parse_solomon, parse_solution, parse_vrplib

from solvers.problem import NEVER, Problem, VehicleType
from solvers.solution import Route, Solution

Rounding = Literal["nearest", "dimacs", "none"]

_UNDERSTOOD = {
    *("name", "comment", "type", "dimension", "vehicles", "capacity", "depot", "demand"),
    *("node_coord", "node_coord_type", "display_data", "display_data_type"),
    *("edge_weight", "edge_weight_type", "edge_weight_format", "service_time", "time_window"),
    *("release_time", "vehicles_depot", "vehicles_reload_depot", "vehicles_max_reloads"),
    *("vehicles_max_duration", "vehicles_max_distance"),
    *("vehicles_fixed_cost", "vehicles_unit_distance_cost"),
}
_MOST_PLACES, _MOST_VEHICLES, _LARGEST_MB = 12_001, 100_000, 250
_TYPES = ("CVRP", "ACVRP", "VRPTW", "CVRPTW", "HFVRP", "MDVRP", "MDVRPTW", "MTVRPTWR")


@dataclass(frozen=True)
class Benchmark:
    """A file's problem, whose times, distances and costs are the file's multiplied by `scale`."""

    problem: Problem
    scale: int
    vehicle_types: tuple[int, ...]  # the vehicle type of each of the file's vehicles
    exact_distances: np.ndarray | None = None  # kept where scaling had to round them

    def cost_of(self, solution: Solution) -> float:
        """A solution's cost in the file's own units."""
        priced, total = self.problem.objective == "cost", 0.0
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
        lines = [" ".join(map(str, (f"Route #{n}:", *calls))) for n, calls in enumerate(routes, 1)]
        if solution.unserved:
            lines.append(f"Unserved {' '.join(map(str, solution.unserved))}")
        lines.append(f"Cost {self.cost_of(solution):.4f}".rstrip("0").rstrip("."))
        if bound is not None:
            least = self.bound_of(solution, bound, optimal)
            lines.append(f"Bound {least:.4f}".rstrip("0").rstrip("."))
            lines.append(f"Status {'optimal' if optimal else 'feasible'}")
        return "\n".join(lines) + "\n"

    def read_solution(self, path: Path) -> Solution:
        routes = []
        for index, calls in enumerate(parse_solution(path.read_text())["routes"]):
            groups = groupby(calls, key=lambda place: place >= self.problem.depots)
            trips = [list(trip) for is_client, trip in groups if is_client]
            if trips:
                routes.append(
                    Route.of_trips(
                        self.vehicle_types[min(index, len(self.vehicle_types) - 1)], trips
                    )
                )
        return Solution(tuple(routes))

    def _calls(self, route: Route) -> list[int]:
        depot = self.problem.vehicles[route.vehicle_type].depot
        return [place for trip in route.trips for place in (depot, *trip)][1:]


def read_benchmark(path: Path, rounding: Rounding | None = None) -> Benchmark:
    """Read an instance, or raise ValueError. Unless told, round as its family's results do."""
    fields = _parse(path)
    _refuse_what_is_not_modelled(fields)
    rounding = rounding or _usual_rounding(fields)
    distances = _distances(fields)
    size, depots = len(distances), np.size(fields.get("depot", 0))
    windows = np.asarray(fields.get("time_window", np.zeros((size, 2))), float)
    if windows.shape != (size, 2) or np.shape(fields["demand"]) != (size,):
        raise ValueError(f"its sections do not all have one row for each of its {size} places")
    scale = _scale(rounding, longest=max(distances.max(), windows.max()))
    exact = distances.copy() if rounding == "none" else None
    distances *= scale
    # Unrounded times are rounded up, so that a route on time here is on time in the file's terms.
    drive = np.ceil(distances - 1e-6).astype(np.int32) if rounding == "none" else None
    distances += 1e-9 if rounding == "dimacs" else 0.5
    distances = distances.astype(np.int32)
    service, release = (
        np.rint(np.broadcast_to(fields.get(name, 0), size) * scale)
        for name in ("service_time", "release_time")
    )
    opens, closes = np.rint(windows * scale).T
    if "time_window" not in fields:
        closes[:] = NEVER
    trucks = _trucks(fields, scale, opens, closes)
    fleet = Counter(trucks)
    service[:depots], opens[:depots], closes[:depots] = 0, 0, NEVER
    problem = Problem(
        drive_s=distances if drive is None else drive,
        distance_m=distances,
        demand=fields["demand"],
        depots=depots,
        vehicles=tuple(replace(truck, count=count) for truck, count in fleet.items()),
        objective="cost" if any(name.endswith("_cost") for name in fields) else "distance",
        service_s=service,
        window_start_s=opens,
        window_end_s=closes,
        release_s=release,
    )
    return Benchmark(problem, scale, tuple(map(list(fleet).index, trucks)), exact)


def _usual_rounding(fields: dict[str, Any]) -> Rounding:
    if fields.get("type") in ("HFVRP", "MDVRP", "MDVRPTW"):
        return "none"
    return "dimacs" if "time_window" in fields else "nearest"


def _trucks(
    fields: dict[str, Any], scale: int, opens: np.ndarray, closes: np.ndarray
) -> list[VehicleType]:
    count = int(fields.get("vehicles", len(opens)))
    if count > _MOST_VEHICLES:
        raise ValueError(f"it has over {_MOST_VEHICLES:,} vehicles, which is the limit")

    def each(name: str, default: float, factor: int = 1) -> list[Any]:
        values = np.ravel(fields[name]) * factor if name in fields else default
        return list(np.broadcast_to(values, count).tolist())

    depots = [depot - 1 for depot in each("vehicles_depot", 1)]
    reloads = "vehicles_reload_depot" in fields
    if reloads and each("vehicles_reload_depot", 0) != each("vehicles_depot", 1):
        raise ValueError("its vehicles reload away from their own depot, which is not supported")
    columns = {
        "capacity": [(capacity,) for capacity in each("capacity", 0)],
        "depot": depots,
        "shift_start_s": opens[depots].astype(int).tolist(),
        "shift_end_s": closes[depots].astype(int).tolist(),
        "max_trips": [1 + reloads * most for most in each("vehicles_max_reloads", len(opens))],
        "max_duration_s": map(round, each("vehicles_max_duration", NEVER, scale)),
        "max_distance_m": map(round, each("vehicles_max_distance", NEVER, scale)),
        "fixed_cost": map(round, each("vehicles_fixed_cost", 0, scale)),
        "cost_per_m": each("vehicles_unit_distance_cost", 1),
    }
    rows = zip(*columns.values(), strict=True)
    return [VehicleType(count=1, **dict(zip(columns, row, strict=True))) for row in rows]


def _parse(path: Path) -> dict[str, Any]:
    if path.stat().st_size > 1e6 * _LARGEST_MB:
        raise ValueError(f"it has over {_LARGEST_MB} MB, which is the limit")
    raw = path.read_bytes()
    utf16 = raw.startswith((b"\xff\xfe", b"\xfe\xff"))
    text = raw.decode("utf-16" if utf16 else "utf-8-sig", errors="replace")
    text = io.StringIO(text, newline=None).read()
    is_solomon = re.search(r"^\s*CUSTOMER\s*$", text, re.MULTILINE)
    try:
        fields = (parse_solomon if is_solomon else parse_vrplib)(text, compute_edge_weights=False)
    except (ValueError, RuntimeError, IndexError, TypeError) as error:
        raise ValueError(f"it is not a VRPLIB or Solomon instance ({error})") from error
    if is_solomon:
        _refuse_fractions(text)
    for needed in ("capacity", "demand"):
        if needed not in fields:
            raise ValueError(f"it gives no {needed.upper()}; is it a VRPLIB or Solomon instance?")
    return dict(fields)


def _refuse_fractions(solomon_text: str) -> None:
    """vrplib would read these as -1."""
    table = solomon_text.partition("CUSTOMER")[2]
    if fraction := re.search(r"\d+[.,]\d+", table):
        raise ValueError(f"Solomon files hold whole numbers, but it has {fraction.group()}")


def _refuse_what_is_not_modelled(fields: dict[str, Any]) -> None:
    extras = sorted(name.upper() for name in fields.keys() - _UNDERSTOOD)
    if fields.get("type", "CVRP") not in _TYPES:
        extras.append(f"TYPE {fields['type']}")
    depots = np.ravel(fields.get("depot", 0)).tolist()
    if depots != list(range(len(depots))):
        extras.append("depots that are not the first places")
    if extras:
        raise ValueError(f"it uses {', '.join(extras)}, which Divisa does not model")
    if isinstance(fields["capacity"], str):
        raise ValueError(f"its CAPACITY, {fields['capacity']!r}, is not a number")


def _distances(fields: dict[str, Any]) -> np.ndarray:
    weight_type = fields.get("edge_weight_type", "EUC_2D")
    if len(fields.get("node_coord", ())) > _MOST_PLACES:
        raise ValueError(f"it has over {_MOST_PLACES:,} places, which is the limit")
    if "edge_weight" in fields:
        distances = np.asarray(fields["edge_weight"], float)
    elif weight_type == "EUC_2D" and "node_coord" in fields:
        distances = cdist(fields["node_coord"], fields["node_coord"])
    else:
        raise ValueError(f"it needs EUC_2D coordinates or EXPLICIT weights, and has {weight_type}")
    if fields.get("dimension", len(distances)) != len(distances):
        raise ValueError(f"its DIMENSION is {fields['dimension']}, but it lists {len(distances)}")
    np.fill_diagonal(distances, 0)
    return distances


def _scale(rounding: Rounding, longest: float) -> int:
    if rounding != "none":
        return 10 if rounding == "dimacs" else 1
    return next((scale for scale in (10_000, 1000, 100, 10) if longest * scale < NEVER / 10), 1)

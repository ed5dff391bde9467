"""Benchmark files: VRPLIB and Solomon instances in, VRPLIB solutions out."""

import io
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
from scipy.spatial.distance import cdist
from vrplib.parse import parse_solomon, parse_vrplib

from solvers.problem import NEVER, Problem, VehicleType
from solvers.solution import Solution

Rounding = Literal["nearest", "dimacs", "none"]

_UNDERSTOOD = {
    *("name", "comment", "type", "dimension", "vehicles", "capacity", "depot", "demand"),
    *("node_coord", "node_coord_type", "display_data", "display_data_type"),
    *("edge_weight", "edge_weight_type", "edge_weight_format", "service_time", "time_window"),
}
_TYPES = ("CVRP", "ACVRP", "VRPTW", "CVRPTW")


@dataclass(frozen=True)
class Benchmark:
    """A file's problem, whose times and distances are the file's multiplied by `scale`."""

    problem: Problem
    scale: int
    exact_distances: np.ndarray | None = None  # kept where scaling had to round them

    def cost_of(self, solution: Solution) -> float:
        """A solution's cost in the file's own units."""
        tours = [(0, *route.clients, 0) for route in solution.routes]
        if self.exact_distances is not None:
            return float(sum(self.exact_distances[t[:-1], t[1:]].sum() for t in tours))
        return sum(int(self.problem.distance_m[t[:-1], t[1:]].sum()) for t in tours) / self.scale

    def solution_text(self, solution: Solution) -> str:
        lines = [
            f"Route #{number}: {' '.join(map(str, route.clients))}"
            for number, route in enumerate(solution.routes, 1)
        ]
        if solution.unserved:
            lines.append(f"Unserved {' '.join(map(str, solution.unserved))}")
        lines.append(f"Cost {self.cost_of(solution):.4f}".rstrip("0").rstrip("."))
        return "\n".join(lines) + "\n"


def read_benchmark(path: Path, rounding: Rounding | None = None) -> Benchmark:
    """Read a CVRP or VRPTW instance, or raise ValueError.

    Unless told, round as the published costs do: `dimacs` with time windows, else `nearest`.
    """
    fields = _parse(path)
    _refuse_what_is_not_modelled(fields)
    rounding = rounding or ("dimacs" if "time_window" in fields else "nearest")
    exact = _distances(fields)
    size = len(exact)
    windows = np.asarray(fields.get("time_window", np.zeros((size, 2))), float)
    if windows.shape != (size, 2) or np.shape(fields["demand"]) != (size,):
        raise ValueError(f"its sections do not all have one row for each of its {size} places")
    scale = _scale(rounding, longest=max(exact.max(), windows.max()))
    distance = np.floor(exact * scale + (1e-9 if rounding == "dimacs" else 0.5))
    # Unrounded times are rounded up, so that a route on time here is on time in the file's terms.
    drive = np.ceil(exact * scale - 1e-6) if rounding == "none" else distance
    service = np.rint(np.broadcast_to(fields.get("service_time", 0), size) * scale)
    opens, closes = np.rint(windows * scale).T
    if "time_window" not in fields:
        closes[:] = NEVER
    truck = VehicleType(
        count=int(fields.get("vehicles", size)),
        capacity=(fields["capacity"],),
        shift_start_s=int(opens[0]),
        shift_end_s=int(closes[0]),
    )
    service[0], opens[0], closes[0] = 0, 0, NEVER
    problem = Problem(
        drive_s=drive,
        distance_m=distance,
        demand=fields["demand"],
        vehicles=(truck,),
        objective="distance",
        service_s=service,
        window_start_s=opens,
        window_end_s=closes,
    )
    return Benchmark(problem, scale, exact if rounding == "none" else None)


def _parse(path: Path) -> dict[str, Any]:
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
    if np.ndim(fields["capacity"]):
        extras.append("a capacity for each vehicle")
    if np.ravel(fields.get("depot", 0)).tolist() != [0]:
        extras.append("a depot other than the first place")
    if extras:
        raise ValueError(f"it uses {', '.join(extras)}; only CVRP and VRPTW files can be solved")
    if isinstance(fields["capacity"], str):
        raise ValueError(f"its CAPACITY, {fields['capacity']!r}, is not a number")


def _distances(fields: dict[str, Any]) -> np.ndarray:
    kind = fields.get("edge_weight_type", "EUC_2D")
    if "edge_weight" in fields:
        distances = np.asarray(fields["edge_weight"], float)
    elif kind == "EUC_2D" and "node_coord" in fields:
        distances = cdist(fields["node_coord"], fields["node_coord"])
    else:
        raise ValueError(f"it needs EUC_2D coordinates or EXPLICIT weights, and has {kind}")
    if fields.get("dimension", len(distances)) != len(distances):
        raise ValueError(f"its DIMENSION is {fields['dimension']}, but it lists {len(distances)}")
    np.fill_diagonal(distances, 0)
    return distances


def _scale(rounding: Rounding, longest: float) -> int:
    if rounding != "none":
        return 10 if rounding == "dimacs" else 1
    return next((scale for scale in (10_000, 1000, 100, 10) if longest * scale < NEVER / 10), 1)

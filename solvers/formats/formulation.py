"""VRPLIB's fields as a Problem, scaled to whole numbers."""

from collections import Counter
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from scipy.spatial.distance import cdist

from solvers.formats.benchmark import Benchmark
from solvers.formats.dialects import Fields
from solvers.formats.text import check_size
from solvers.problem import NEVER, Problem, VehicleType

Rounding = Literal["nearest", "dimacs", "none"]

_MOST_VEHICLES = 100_000


def formulate(fields: Fields, rounding: Rounding | None) -> Benchmark:
    rounding = rounding or _usual_rounding(fields)
    distances = _distances(fields)
    size, depots = len(distances), np.size(fields.get("depot", 0))
    _check_rows(fields, size)
    windows = np.asarray(fields.get("time_window", np.zeros((size, 2))), float)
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
        depots=depots,
        vehicles=tuple(replace(truck, count=count) for truck, count in fleet.items()),
        objective="cost" if any(name.endswith("_cost") for name in fields) else "distance",
        service_s=service,
        window_start_s=opens,
        window_end_s=closes,
        release_s=release,
        **_orders(fields, scale),
    )
    return Benchmark(problem, scale, tuple(map(list(fleet).index, trucks)), exact)


def _usual_rounding(fields: Fields) -> Rounding:
    if fields.get("type") == "PDPTW":
        return "nearest" if "edge_weight" in fields else "none"
    if fields.get("type") in ("HFVRP", "MDVRP", "MDVRPTW"):
        return "none"
    return "dimacs" if "time_window" in fields else "nearest"


def _check_rows(fields: Fields, size: int) -> None:
    shapes = {"time_window": (size, 2)} | dict.fromkeys(("demand", "backhaul", "prize"), (size,))
    shapes |= {
        name: (size,) for name in ("service_time", "release_time") if np.ndim(fields.get(name, 0))
    }
    for name, shape in shapes.items():
        if name in fields and np.shape(fields[name]) != shape:
            raise ValueError(
                f"its {name.upper()}_SECTION does not have one row for each of its {size} places"
            )


def _orders(fields: Fields, scale: int) -> dict[str, Any]:
    """The Problem's fields that say what each client sends and receives."""
    orders = {"demand": fields["demand"], "pairs": fields.get("pairs", ())}
    if "backhaul" in fields:
        orders["pickup"] = fields["backhaul"]
    if "prize" in fields:  # a client with none must be served
        orders["carrier_price"] = np.where(fields["prize"], np.rint(fields["prize"] * scale), -1)
    if fields.get("type") == "VRPB":
        orders |= {"deliveries_first": True, "pickups_alone": False}
    if fields.get("type") == "SDVRP":
        orders["units"] = np.maximum(1, fields["demand"])
    return orders


def _enough_trucks(fields: Fields) -> int:
    """One for each place, and one more for each full load that can be split off an order."""
    demand, capacity = fields["demand"], max(1, np.min(fields["capacity"]))
    return len(demand) + int((demand // capacity).sum()) * (fields.get("type") == "SDVRP")


def _trucks(fields: Fields, scale: int, opens: np.ndarray, closes: np.ndarray) -> list[VehicleType]:
    count = int(fields.get("vehicles", _enough_trucks(fields)))
    if count < 1:
        raise ValueError(f"it has {count} vehicles, but needs at least one")
    if count > _MOST_VEHICLES:
        raise ValueError(f"it has over {_MOST_VEHICLES:,} vehicles, which is the limit")

    def each(name: str, default: float, factor: int = 1) -> list[Any]:
        values = np.ravel(fields[name]) * factor if name in fields else default
        if np.size(values) not in (1, count):
            raise ValueError(f"its {name.upper()} has {np.size(values)} rows for {count} vehicles")
        return list(np.broadcast_to(values, count).tolist())

    depots = [depot - 1 for depot in each("vehicles_depot", 1)]
    if not set(depots) <= set(range(len(opens))):
        raise ValueError("its VEHICLES_DEPOT_SECTION names a place that it does not have")
    reloads = "vehicles_reload_depot" in fields
    if reloads and each("vehicles_reload_depot", 0) != each("vehicles_depot", 1):
        raise ValueError("its vehicles reload away from their own depot, which is not supported")
    columns = {
        "capacity": [(int(most) if most % 1 == 0 else most,) for most in each("capacity", 0)],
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


def _distances(fields: Fields) -> np.ndarray:
    weight_type = fields.get("edge_weight_type", "EUC_2D")
    check_size(len(fields.get("node_coord", ())))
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

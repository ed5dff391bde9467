"""The cases of the border paper and of the thesis, rebuilt from Solomon's instances."""

from dataclasses import replace

import numpy as np
import vrplib

from benchmarks import cases
from solvers import Problem, VehicleType
from solvers.formats.vrplib_files import read_benchmark
from solvers.uncertain.chances import Chances

SCALE = 10  # distances are cut to one decimal

_FAMILIES = {"C1": 9, "R1": 12, "RC1": 8}  # their numbers of instances
_THESIS_SEED = 2020


def first_clients(name: str, clients: int) -> Problem:
    whole = read_benchmark(cases.data_folder() / f"benchmarks/solomon/{name}.txt").problem
    end = clients + 1
    flat = ("demand", "service_s", "window_start_s", "window_end_s")
    return Problem(
        drive_s=whole.drive_s[:end, :end],
        distance_m=whole.distance_m[:end, :end],
        vehicles=whole.vehicles,
        **{field: getattr(whole, field)[:end] for field in flat},
    )


def states_of(name: str, clients: int) -> np.ndarray:
    """Four states: x = 30.5 parts west from east, y = 37.5 the west, and y = 57.5 the east."""
    path = cases.data_folder() / f"benchmarks/solomon/{name}.txt"
    x, y = vrplib.read_instance(path, "solomon")["node_coord"][: clients + 1].T
    return np.where(x < 30.5, y > 37.5, 2 + (y > 57.5))


def with_borders(name: str, clients: int, penalty: int, trucks: int | None = None) -> Problem:
    """No windows, and the penalty on each leg between two states."""
    problem, state = first_clients(name, clients), states_of(name, clients)
    (truck,) = problem.vehicles
    return replace(
        problem,
        audit_s=SCALE * penalty * (state[:, None] != state),
        vehicles=(VehicleType(count=trucks or truck.count, capacity=truck.capacity),),
        window_start_s=np.empty(0),
        window_end_s=np.empty(0),
    )


def thesis_cases() -> list[tuple[str, int, int]]:
    """Five instances of each family at each size, each with 2 and with 5 uncertain clients."""
    random = np.random.default_rng(_THESIS_SEED)
    return [
        (f"{family}{number:02}", clients, uncertain)
        for family, count in _FAMILIES.items()
        for clients in (25, 50)
        for number in sorted(1 + random.choice(count, 5, replace=False))
        for uncertain in (2, 5)
    ]


def with_uncertain(name: str, clients: int, uncertain: int) -> Chances:
    random = np.random.default_rng([_THESIS_SEED, *name.encode(), clients, uncertain])
    probability = np.ones(clients + 1)
    drawn = 1 + random.choice(clients, uncertain, replace=False)
    probability[drawn] = random.uniform(0.2, 0.9, uncertain)
    return Chances(first_clients(name, clients), probability)

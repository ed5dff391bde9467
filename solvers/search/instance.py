"""Lays a Problem out for the compiled kernels."""

import math
from dataclasses import replace

import numpy as np

from solvers.kernel import steps
from solvers.kernel.layout import NONE, PLACE, VEHICLE, Instance
from solvers.problem import NEVER, NO_PATH, DriverRules, Problem, VehicleType

BLOCKED = 2 * NEVER + 1
"""The cost and time of a leg with no path: more than any two real legs, and within 32 bits."""

_NEIGHBOURS = 100


def lay_out(problem: Problem) -> Instance:
    """Every array gets one dtype and layout whatever the problem, so kernels compile once."""
    fleet = problem.vehicles
    vehicles = np.array([_vehicle(problem, truck) for truck in fleet], VEHICLE)
    cost = _cost_profiles(problem, vehicles)
    cost_to = _transposed(cost)
    has_blocks = problem.timed or vehicles["intricate"].any()
    own_times = has_blocks and problem.objective != "time"
    travel = _padded(problem.travel_s) if own_times else cost[0]
    capacity = np.array([truck.capacity for truck in fleet], np.int64)
    demand = np.pad(problem.demand, ((0, 1), (0, 0)))
    share = 1 / np.maximum(capacity.max(axis=0), 1)
    allowed = (demand[:, None] <= capacity).all(axis=2) & (vehicles["count"] > 0)
    allowed[: problem.depots] = allowed[-1] = False
    for vehicle_type, truck in enumerate(fleet):
        allowed[list(truck.barred), vehicle_type] = False
    places = _places(problem)
    places["bulk"] = (demand * share).max(axis=1)
    places["remoteness"] = cost[0, : problem.depots].min(axis=0)
    instance = Instance(
        cost=cost,
        cost_to=cost_to,
        travel=travel,
        travel_to=_transposed(travel) if own_times else cost_to[0],
        drive=_padded(problem.drive_s) if vehicles["rigid"].any() else travel,
        distance=_padded(problem.distance_m)
        if (vehicles["max_distance"] < NEVER).any()
        else travel,
        places=places,
        demand=demand,
        share=share,
        vehicles=vehicles,
        capacity=capacity,
        allowed=allowed,
        alone=allowed.copy(),
        clients=np.empty(0, np.uint32),
        neighbours=np.empty((0, 0), np.uint32),
        timed=problem.timed,
        reloads=bool((vehicles["max_trips"] > 1).any()),
    )
    if has_blocks:
        steps.try_alone(instance, np.zeros(2, np.uint32))
    clients = np.flatnonzero(instance.alone.any(axis=1)).astype(np.uint32)
    instance.allowed[~instance.alone.any(axis=1)] = False
    return instance._replace(clients=clients, neighbours=_nearest(cost[0], cost_to[0], clients))


def typical_leg(instance: Instance) -> float:
    """The mean cost from a client to its five nearest: the unit of temperature."""
    clients, neighbours = instance.clients[:, None], instance.neighbours[instance.clients, 1:]
    legs = instance.cost[:, clients, neighbours]
    real = (legs > 0) & (legs < BLOCKED)  # several orders at one address are not a leg
    nearest = real & (real.cumsum(axis=2) <= 5)
    means = (legs * nearest).sum(axis=(1, 2)) / np.maximum(nearest.sum(axis=(1, 2)), 1)
    return float((means[instance.vehicles["profile"]] * instance.vehicles["rate"]).mean()) or 1.0


def most_stops(instance: Instance) -> int:
    """No trip holds more clients than the lightest ones that fill the largest truck."""
    filled = np.sort(instance.demand[instance.clients], axis=0).cumsum(axis=0)
    return int((filled <= instance.capacity.max(axis=0)).all(axis=1).sum())


def _vehicle(problem: Problem, truck: VehicleType) -> tuple:
    priced = problem.objective == "cost"
    rigid = truck.driver != DriverRules() or problem.daily.any()
    limited = min(truck.max_duration_s, truck.max_distance_m) < NEVER
    fields = {
        "depot": truck.depot,
        "end": truck.depot if truck.returns else problem.size,
        "count": min(truck.count, problem.size),
        "max_trips": min(truck.max_trips, problem.size),
        "reload": truck.reload_s,
        "shift_start": truck.shift_start_s,
        "shift_end": truck.shift_end_s,
        "max_duration": truck.max_duration_s,
        "max_distance": truck.max_distance_m,
        "max_driving": truck.driver.max_driving_s,
        "pause": truck.driver.break_s,
        "max_work": truck.driver.max_work_s,
        "rest": truck.driver.daily_rest_s,
        "rigid": rigid,
        "intricate": limited or (problem.timed and (rigid or problem.release_s.any())),
        "profile": 0,
        "rate": 1,
        "fixed_cost": priced * truck.fixed_cost,
        "reload_cost": priced * math.floor(truck.cost_per_s * truck.reload_s + 0.5),
    }
    return tuple(fields[name] for name in VEHICLE.names or ())


def _cost_profiles(problem: Problem, vehicles: np.ndarray) -> np.ndarray:
    """The distinct cost matrices. Sets each type's profile and rate.

    Kinds that differ only in a whole price per metre share one matrix, which spares the cache.
    """
    profiles: dict[tuple[float, float], int] = {}
    matrices: list[np.ndarray] = []
    for vehicle, truck in zip(vehicles, problem.vehicles, strict=True):
        if problem.objective != "cost":
            truck = replace(truck, cost_per_m=0, cost_per_s=0)
        elif truck.cost_per_m >= 1 and not (
            truck.cost_per_m % 1 or truck.cost_per_s or problem.audit_fee
        ):
            vehicle["rate"], truck = truck.cost_per_m, replace(truck, cost_per_m=1)
        vehicle["profile"] = profiles.setdefault(
            (truck.cost_per_m, truck.cost_per_s), len(profiles)
        )
        if vehicle["profile"] == len(matrices):
            matrices.append(_padded(problem.leg_costs(truck)))
    return np.stack(matrices) if len(matrices) > 1 else matrices[0][None]


def _padded(matrix: np.ndarray) -> np.ndarray:
    """A matrix with the extra place, and with BLOCKED for no path."""
    if matrix.max() > NEVER:
        raise ValueError(f"a leg costs {matrix.max()}, but none may pass {NEVER}; use larger units")
    padded = np.zeros((len(matrix) + 1,) * 2, np.int32)
    padded[:-1, :-1] = matrix
    padded[padded == NO_PATH] = BLOCKED
    np.fill_diagonal(padded, 0)
    return padded


def _transposed(matrices: np.ndarray) -> np.ndarray:
    flipped = matrices.swapaxes(-1, -2)
    return matrices if np.array_equal(matrices, flipped) else np.ascontiguousarray(flipped)


def _places(problem: Problem) -> np.ndarray:
    places = np.zeros(problem.size + 1, PLACE)
    places["closes"], places["daily_span"] = NEVER, NONE
    real, daily = places[:-1], problem.daily > 0
    real["opens"] = np.where(daily, 0, problem.window_start_s)
    real["closes"] = np.where(daily, NEVER, problem.window_end_s)
    real["daily_opens"] = problem.window_start_s
    real["daily_span"] = np.where(daily, problem.window_end_s - problem.window_start_s, NONE)
    real["service"] = problem.service_s
    real["release"][problem.depots :] = problem.release_s[problem.depots :]
    real["usual"] = problem.usual_vehicle
    real["move_cost"][problem.depots :] = problem.move_price * (
        real["usual"][problem.depots :] >= 0
    )
    priorities = problem.priority[problem.depots :]
    real["level"][problem.depots :] = np.unique(-priorities, return_inverse=True)[1]
    return places


def _nearest(cost: np.ndarray, cost_to: np.ndarray, clients: np.ndarray) -> np.ndarray:
    width = min(_NEIGHBOURS, len(clients))
    neighbours = np.zeros((len(cost), width), np.uint32)
    for index, client in enumerate(clients):
        round_trip = cost[client, clients].astype(np.int64) + cost_to[client, clients]
        round_trip[index] = -1
        # Unique keys, so that ties fall the same way whichever sort the processor gets.
        keys = round_trip * len(clients) + np.arange(len(clients))
        near = np.argpartition(keys, width - 1)[:width]
        neighbours[client] = clients[near[np.argsort(keys[near])]]
    return neighbours

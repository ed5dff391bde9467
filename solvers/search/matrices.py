"""A Problem's matrices as the kernel reads them: with the extra place, and BLOCKED for no way."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from solvers.problem import NEVER, NO_PATH, Problem, VehicleType

BLOCKED = 2 * NEVER + 1
"""The cost and time of a leg with no path: more than any two real legs, and within 32 bits."""

_BAND = 128


def tariffs(problem: Problem, vehicles: np.ndarray) -> np.ndarray:
    """The distinct cost matrices. Sets each vehicle type's tariff and rate.

    Types that differ only in a whole price per metre share one matrix, which spares the cache.
    """
    numbers: dict[tuple[int, float, float], int] = {}
    matrices: list[np.ndarray] = []
    has_other_costs = problem.audit_fee or problem.visit_price
    for vehicle, truck in zip(vehicles, problem.vehicles, strict=True):
        if problem.objective != "cost":
            truck = replace(truck, cost_per_m=0, cost_per_s=0)
        elif truck.cost_per_m >= 1 and not (
            truck.cost_per_m % 1 or truck.cost_per_s or has_other_costs
        ):
            vehicle["rate"], truck = truck.cost_per_m, replace(truck, cost_per_m=1)
        key = truck.profile, truck.cost_per_m, truck.cost_per_s
        vehicle["tariff"] = numbers.setdefault(key, len(numbers))
        if vehicle["tariff"] == len(matrices):
            costs = _padded_rows(problem.size, partial(problem.leg_costs, truck, False))
            matrices.append(_with_visits(problem, costs, _visit_costs(problem, truck)))
    return stacked(matrices)


def travel_times(problem: Problem) -> np.ndarray:
    """By profile. A leg that no route can have in its order is BLOCKED too."""
    matrices = (padded(travel.travel_s) for travel in problem.profiles)
    times = stacked(_with_visits(problem, matrix, problem.visit_s) for matrix in matrices)
    if has_sequence_rules(problem):
        times[:, :-1, :-1][:, _out_of_sequence(problem)] = BLOCKED
    return times


def has_sequence_rules(problem: Problem) -> bool:
    has_fixed_start = any(vehicle.fixed_start for vehicle in problem.vehicles)
    collects_last = problem.deliveries_first and only_collect(problem).any()
    return bool(problem.first or problem.last or has_fixed_start or collects_last)


def only_collect(problem: Problem) -> np.ndarray:
    """By place, whether it hands over goods for the depot and is brought none."""
    collects = np.asarray(problem.pickup.any(axis=1) & ~problem.demand.any(axis=1))
    collects[list(problem.partner)] = False
    return collects


def fixed_positions(problem: Problem) -> np.ndarray:
    positions = np.full(problem.size, NEVER)
    for vehicle in problem.vehicles:
        positions[list(vehicle.fixed_start)] = range(len(vehicle.fixed_start))
    return positions


def padded(matrix: np.ndarray) -> np.ndarray:
    return _padded_rows(len(matrix), matrix.__getitem__)


def _padded_rows(size: int, rows_of: Callable[[slice], np.ndarray]) -> np.ndarray:
    """Made a band of rows at a time, since working out a large one whole takes gigabytes."""
    result = np.zeros((size + 1, size + 1), np.int32)
    for rows in _bands(size):
        band = rows_of(rows)
        if band.max() > NEVER:
            raise ValueError(
                f"a leg costs {band.max()}, but none may pass {NEVER}; use larger units"
            )
        result[rows, :-1] = np.where(band == NO_PATH, BLOCKED, band)
    np.fill_diagonal(result, 0)
    return result


def stacked(matrices: Iterable[np.ndarray]) -> np.ndarray:
    first, *others = matrices
    return np.stack([first, *others]) if others else first[None]


def transposed(matrices: np.ndarray) -> np.ndarray:
    """The same array if it is symmetric."""
    bands = _bands(matrices.shape[-1])
    flipped = matrices.swapaxes(-1, -2)
    if all(np.array_equal(matrices[..., rows], flipped[..., rows]) for rows in bands):
        return matrices
    result = np.empty_like(matrices)
    for rows in bands:
        result[..., rows] = flipped[..., rows]
    return result


def _bands(size: int) -> list[slice]:
    return [slice(first, min(first + _BAND, size)) for first in range(0, size, _BAND)]


def _visit_costs(problem: Problem, vehicle: VehicleType) -> np.ndarray:
    paid = [problem.work_cost(vehicle, seconds) for seconds in problem.visit_s.tolist()]
    return np.asarray(paid + problem.visit_price * (problem.site >= 0))


def _with_visits(problem: Problem, matrix: np.ndarray, by_place: np.ndarray) -> np.ndarray:
    """Add an amount to the legs that end a visit to each place."""
    for place in np.flatnonzero(by_place):
        stays = np.append(problem.site == problem.site[place], False) & (problem.site[place] >= 0)
        row = matrix[place]
        ends = ~stays & (row < BLOCKED)
        row[ends] = np.minimum(row[ends] + np.int64(by_place[place]), NEVER)
    return matrix


def _out_of_sequence(problem: Problem) -> np.ndarray:
    """By [from, to]."""
    places = np.arange(problem.size)
    is_client, fixed = places >= problem.depots, fixed_positions(problem)
    wrong = np.isin(places, list(problem.last))[:, None] | np.isin(places, list(problem.first))
    wrong = (wrong & problem.ends_visits()) | (fixed[:, None] > fixed)
    wrong &= is_client[:, None] & is_client
    if problem.deliveries_first:
        collects = only_collect(problem)
        delivers = is_client & ~collects & ~np.isin(places, list(problem.partner))
        wrong |= collects[:, None] & delivers
        wrong |= ~is_client[:, None] & collects & (not problem.pickups_alone)
    return np.asarray(wrong)

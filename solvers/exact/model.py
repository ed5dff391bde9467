"""The plain problem that the proofs work on: one depot, one vehicle type, loads and windows.

It is a relaxation. Each trip of a real solution is a route here, at no greater cost, so a bound
holds whatever rules were left out.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from solvers.problem import NEVER, NO_PATH, Problem, VehicleType
from solvers.problem.features import features_of
from solvers.solution import Route, Solution, mark

Path = tuple[int, ...]
"""A route's clients, as the model numbers them."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    """Place 0 is the depot, and place i is `clients[i - 1]` of the problem."""

    clients: tuple[int, ...]
    cost: np.ndarray  # in `unit`s, which keep the LPs well scaled; infinite where no route can go
    unit: float
    lag: np.ndarray  # service at one place, and travel to the next
    least_lag: np.ndarray  # the same by way of any others
    opens: np.ndarray
    closes: np.ndarray
    demand: np.ndarray
    capacity: np.ndarray
    trucks: int
    timed: bool

    @property
    def size(self) -> int:
        return len(self.cost)

    def first(self, clients: int) -> "Model":
        """The same with only the first few clients."""
        end = clients + 1
        square = {name: getattr(self, name)[:end, :end].copy() for name in _SQUARE}
        flat = {name: getattr(self, name)[:end] for name in ("opens", "closes", "demand")}
        return replace(self, clients=self.clients[:clients], **square, **flat)

    def cost_of(self, paths: Sequence[Path]) -> float:
        return float(sum(self.cost[arc] for path in paths for arc in pairwise((0, *path, 0))))

    def is_on_time(self, places: Sequence[int]) -> bool:
        now = self.opens[places[0]]
        for here, there in pairwise(places):
            now = max(now + self.lag[here, there], self.opens[there])
            if now > self.closes[there]:
                return False
        return True

    def paths_of(self, solution: Solution) -> list[Path]:
        number = {client: place for place, client in enumerate(self.clients, 1)}
        return [tuple(number[c] for c in trip) for r in solution.routes for trip in r.trips]

    def solution_of(self, problem: Problem, paths: Sequence[Path]) -> Solution:
        """The heaviest first, each on the nearest and smallest free truck. It may break rules."""
        free, routes = [vehicle.count for vehicle in problem.vehicles], []
        for path in sorted(paths, key=lambda path: (-self.demand[list(path), 0].sum(), path)):
            clients = [self.clients[place - 1] for place in path]
            vehicle_type = min(
                range(len(free)),
                key=lambda k: (free[k] <= 0, *_unfitness(problem, problem.vehicles[k], clients)),
            )
            free[vehicle_type] -= 1
            routes.append(Route(vehicle_type, tuple(clients)))
        unserved = set(problem.clients).difference(*(route.clients for route in routes))
        return Solution(tuple(routes), tuple(sorted(unserved)))


_SQUARE = ("cost", "lag", "least_lag")


def relax(problem: Problem, clients: Sequence[int]) -> Model:
    fleet, at = _fleet(problem), np.array([0, *clients])
    cost = cheapest_legs(problem, clients)
    unit = 2.0 ** np.ceil(np.log2(max(1, cost[np.isfinite(cost)].mean() / 50)))
    opens, closes = _windows(problem, at)
    timed = bool((closes < NEVER).any())
    lag = np.min(
        [_between(problem.profiles[v.profile].travel_s, v, clients) for v in fleet], axis=0
    )
    lag = np.minimum(lag + problem.service_s[at, None], 2 * NEVER).astype(np.int64) * timed
    least = lag.copy()
    np.fill_diagonal(least, 0)
    for via in range(1, len(at) * timed):
        np.minimum(least, least[:, via, None] + least[via], out=least)
    opens, closes = (
        np.maximum(opens, opens[0] + least[0]),
        np.minimum(closes, closes[0] - least[:, 0]),
    )
    demand, capacity = from_depot(problem)[at], np.max([v.capacity for v in fleet], axis=0)
    cost[(opens[:, None] + lag > closes) | (demand[:, None] + demand > capacity).any(axis=2)] = (
        np.inf
    )
    cost[0, 0] = lag[0, 0] = 0  # an idle truck
    return Model(
        clients=tuple(clients),
        cost=cost / unit,
        unit=float(unit),
        lag=lag,
        least_lag=least,
        opens=opens,
        closes=closes,
        demand=demand,
        capacity=capacity.astype(np.int64),
        trucks=most_trips(problem, len(clients)),
        timed=timed,
    )


def from_depot(problem: Problem) -> np.ndarray:
    """The demand that is loaded as a trip sets out."""
    demand = problem.demand.copy()
    demand[list(problem.partner)] = 0
    return demand


def most_trips(problem: Problem, clients: int) -> int:
    return min(clients, sum(vehicle.count * vehicle.max_trips for vehicle in problem.vehicles))


def cheapest_legs(problem: Problem, clients: Sequence[int]) -> np.ndarray:
    """The least that any truck pays for each leg, with what it pays to set out."""
    least = np.full((len(clients) + 1,) * 2, np.inf)
    for vehicle in _fleet(problem):
        cost = _between(problem.leg_costs(vehicle, stated=True), vehicle, clients)
        reload = problem.work_cost(vehicle, vehicle.reload_s) if vehicle.max_trips > 1 else np.inf
        cost[0] += min(vehicle.fixed_cost * (problem.objective == "cost"), reload)
        barred = np.isin([-1, *clients], list(vehicle.barred))
        cost[barred] = cost[:, barred] = np.inf
        np.minimum(least, cost, out=least)
    np.fill_diagonal(least, np.inf)
    return least


def rules_left_out(problem: Problem) -> list[str]:
    """With none, the model's routes are the problem's."""
    fleet = _fleet(problem)

    has_limits = any(vehicle.max_duration_s < NEVER for vehicle in fleet)
    return [
        *[mark("differences between trucks and depots")] * (len(fleet) > 1),
        *[mark("limits on duration")] * (has_limits and _has_windows(problem)),
        *features_of(problem),
    ]


def _fleet(problem: Problem) -> list[VehicleType]:
    return [vehicle for vehicle in problem.vehicles if vehicle.count]


def _has_windows(problem: Problem) -> bool:
    return bool(problem.spans[:, 0].any() or (problem.spans[:, 1] < NEVER).any())


def _between(matrix: np.ndarray, vehicle: VehicleType, clients: Sequence[int]) -> np.ndarray:
    at = [vehicle.depot, *clients]
    legs = matrix[np.ix_(at, at)].astype(float)
    legs[legs == NO_PATH] = np.inf
    reloads = vehicle.max_trips > 1
    for own, ends in ((legs[0], matrix[vehicle.start, at]), (legs[:, 0], matrix[at, vehicle.end])):
        np.minimum(own if reloads else np.inf, np.where(ends == NO_PATH, np.inf, ends), out=own)
    if not vehicle.returns:
        legs[:, 0] = 0
    return legs


def _windows(problem: Problem, at: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    fleet, (opens, closes) = _fleet(problem), problem.spans[at].T.copy()
    if _has_windows(problem):
        opens[0], closes[0] = min(v.ready_s for v in fleet), max(v.shift_end_s for v in fleet)
    else:  # every trip can start its own clock
        ends = [NEVER if v.shift_end_s == NEVER else v.shift_end_s - v.ready_s for v in fleet]
        closes[0] = max(min(end, v.max_duration_s) for end, v in zip(ends, fleet, strict=True))
    return opens, closes


def _unfitness(problem: Problem, vehicle: VehicleType, clients: list[int]) -> tuple:
    is_small = bool((problem.demand[clients].sum(axis=0) > vehicle.capacity).any())
    return is_small, problem.drive_s[vehicle.depot, clients].sum(), vehicle.capacity

"""A request as a Problem: a depot for each start or end, and a client for each task.

Whatever depends on the vehicle or on the stop before is put on the legs of a profile: its speed,
its service times, and a setup that the stop before can save.
"""

from collections import Counter
from dataclasses import replace

import numpy as np

from solvers.formats.text import MOST_PLACES, check_size
from solvers.formats.vroom.clock import TICKS, Clock
from solvers.formats.vroom.request import Request, Task
from solvers.formats.vroom.schema import ALWAYS, HOUR_S, Vehicle
from solvers.problem import NEVER, NO_PATH, OpeningHours, Problem, Travel, VehicleType

_ANYWHERE = -1  # the index of a start or end that is absent


class Formulation:
    """`vehicle_types` has the Problem's vehicle type for each of the request's vehicles."""

    def __init__(self, request: Request) -> None:
        self._request, self._clock = request, Clock.of(request)
        self._depots = list(dict.fromkeys(end for v in request.vehicles for end in _ends(v)))
        self._indices = np.array([*self._depots, *(task.index for task in request.tasks)])
        self._tasks = dict(enumerate(request.tasks, len(self._depots)))
        self._profiles = {_profile_key(request, vehicle): vehicle for vehicle in request.vehicles}
        self._check_size()
        self._setup_before = self._setups_on_legs()
        self._windows = {client: self._windows_of(client) for client in self._tasks}
        trucks = [self._truck(vehicle) for vehicle in request.vehicles]
        fleet = Counter(trucks)
        self.vehicle_types = tuple(map(list(fleet).index, trucks))
        self.problem = self._problem([replace(t, count=count) for t, count in fleet.items()])

    @property
    def cautious(self) -> list[Task]:
        """The tasks that may be given more room for their setup than they turn out to need."""
        return [task for task in self._shared_setups().values() if task.windows != [ALWAYS]]

    def _check_size(self) -> None:
        check_size(size := len(self._indices))
        if len(self._profiles) * size**2 > MOST_PLACES**2:
            raise ValueError(
                f"its vehicles have {len(self._profiles)} mixes of profile, speed_factor, type and "
                f"costs, but the limit for {size:,} places is {MOST_PLACES**2 // size**2}"
            )

    def _longest_setup_s(self, task: Task) -> int:
        return max(task.setup_s(vehicle) for vehicle in self._profiles.values())

    def _shared_setups(self) -> dict[int, Task]:
        """The tasks whose setup is saved if the stop before has their index."""
        starts = {vehicle.start_index for vehicle in self._request.vehicles}
        sharing = Counter([*starts, *(task.index for task in self._request.tasks)])
        return {
            client: task
            for client, task in self._tasks.items()
            if sharing[task.index] > 1 and self._longest_setup_s(task)
        }

    def _setups_on_legs(self) -> dict[int, int]:
        """The setups that end the leg to their client. Any other is part of its service.

        Such a client's service starts a setup after its window opens, and before it closes. That
        is on time with the setup and without.
        """
        setups = {c: self._longest_setup_s(task) for c, task in self._shared_setups().items()}
        return {
            client: setup_s
            for client, setup_s in setups.items()
            if all(opens + setup_s <= closes for opens, closes in self._tasks[client].windows)
        }

    def _windows_of(self, client: int) -> tuple[tuple[int, int], ...]:
        """Those that some vehicle is at work in."""
        shifts = np.array([vehicle.time_window for vehicle in self._request.vehicles])
        first, last, setup_s = shifts.min(), shifts.max(), self._setup_before.get(client, 0)
        return tuple(
            self._clock.window(opens + setup_s * (opens > first), closes)
            for opens, closes in self._tasks[client].windows
            if closes >= first and opens <= last
        )

    def _truck(self, vehicle: Vehicle) -> VehicleType:
        start, end = map(self._depots.index, _ends(vehicle))
        opens, closes = self._clock.window(*vehicle.time_window)
        limit = vehicle.max_distance
        if vehicle.max_travel_time is not None:
            limit = vehicle.max_travel_time * self._clock.scale
        skills = set(vehicle.skills)
        return VehicleType(
            count=1,
            capacity=tuple(vehicle.capacity) or (0,),
            depot=start,
            end_depot=None if end == start else end,
            shift_start_s=opens,
            shift_end_s=closes,
            max_distance_m=NEVER if limit is None else min(NEVER, limit),
            max_stops=NEVER if vehicle.max_tasks is None else min(NEVER, vehicle.max_tasks),
            barred=frozenset(
                client
                for client, task in self._tasks.items()
                if not (skills.issuperset(task.skills) and self._windows[client])
            ),
            fixed_cost=vehicle.costs.fixed,
            profile=list(self._profiles).index(_profile_key(self._request, vehicle)),
        )

    def _problem(self, fleet: list[VehicleType]) -> Problem:
        tasks, vehicles = self._request.tasks, self._profiles.values()
        service = np.min([self._stays(vehicle) for vehicle in vehicles], axis=0)
        costs = [self._leg_costs(vehicle) for vehicle in vehicles]
        scale = _cost_scale(costs, max(truck.fixed_cost for truck in fleet))
        own, *others = (
            self._travel(vehicle, service, np.rint(scale * cost))
            for vehicle, cost in zip(vehicles, costs, strict=True)
        )
        only = [w[0] if len(w) == 1 else (0, NEVER) for w in self._windows.values()]
        opens, closes = np.array([(0, NEVER)] * len(self._depots) + only).T
        return Problem(
            drive_s=own.drive_s,
            distance_m=own.distance_m,
            # A fee of 1 a crossing lets a leg cost anything, whatever its time and length.
            crossings=own.crossings,
            audit_fee=1,
            objective="cost",
            other_profiles=tuple(others),
            depots=len(self._depots),
            vehicles=tuple(replace(t, fixed_cost=scale * t.fixed_cost) for t in fleet),
            demand=self._by_place([task.delivery or [0] for task in tasks]),
            pickup=self._by_place([task.pickup or [0] for task in tasks]),
            pairs=tuple((c, c + 1) for c, task in self._tasks.items() if task.type == "pickup"),
            priority=self._by_place([task.priority for task in tasks]),
            service_s=np.minimum(NEVER, service),
            window_start_s=opens,
            window_end_s=closes,
            opening_hours={c: OpeningHours(w) for c, w in self._windows.items() if len(w) > 1},
        )

    def _by_place(self, by_task: list[int] | list[list[int]]) -> np.ndarray:
        return np.insert(np.array(by_task, np.int64), [0] * len(self._depots), 0, axis=0)

    def _stays(self, vehicle: Vehicle) -> np.ndarray:
        stays = [
            task.service_s(vehicle) + task.setup_s(vehicle) * (client not in self._setup_before)
            for client, task in self._tasks.items()
        ]
        return self._clock.scale * self._by_place(stays)

    def _setups(self, vehicle: Vehicle) -> np.ndarray:
        """By leg, the seconds of setup at its end."""
        setups = self._by_place([task.setup_s(vehicle) for task in self._request.tasks])
        return np.asarray(setups * (self._indices[:, None] != self._indices))

    def _legs(self, matrix: np.ndarray) -> np.ndarray:
        legs, is_anywhere = matrix[np.ix_(self._indices, self._indices)], self._indices == _ANYWHERE
        legs[is_anywhere] = legs[:, is_anywhere] = 0
        return np.asarray(legs)

    def _leg_costs(self, vehicle: Vehicle) -> np.ndarray:
        matrices, rates = self._request.matrices[vehicle.profile], vehicle.costs
        service = self._by_place([task.service_s(vehicle) for task in self._request.tasks])
        costs = (self._setups(vehicle) + service) * (rates.per_task_hour / HOUR_S)
        if matrices.costs is not None:
            return np.asarray(costs + self._legs(matrices.costs))
        if matrices.distances is not None:
            costs += self._legs(matrices.distances) * (rates.per_km / 1000)
        per_s = vehicle.cost_per_hundred_hours / (100 * HOUR_S)
        return np.asarray(costs + self._legs(matrices.durations) * per_s)

    def _travel(self, vehicle: Vehicle, service: np.ndarray, costs: np.ndarray) -> Travel:
        """Its distance is whichever of length and travel time the vehicle has a limit on."""
        matrices, scale = self._request.matrices[vehicle.profile], self._clock.scale
        distance = travel = self._legs(matrices.durations) * (vehicle.ticks_per_s * scale // TICKS)
        if vehicle.max_distance is not None and matrices.distances is not None:
            distance = self._legs(matrices.distances)
        is_on_leg = np.isin(np.arange(len(service)), list(self._setup_before))
        drive = travel + (self._stays(vehicle) - service)[:, None]
        drive += scale * self._setups(vehicle) * is_on_leg
        is_closed = (drive >= NEVER) | (distance >= NEVER)
        drive, distance = (np.where(is_closed, NO_PATH, legs) for legs in (drive, distance))
        costs = np.where(is_closed, 0, costs)
        for legs in (drive, distance, costs):
            np.fill_diagonal(legs, 0)
        if costs.max() > NEVER:
            raise ValueError(
                f"a leg costs vehicle {vehicle.id} {costs.max():,.0f}, but the limit is {NEVER:,}"
            )
        return Travel(drive_s=drive, distance_m=distance, crossings=costs)


def _ends(vehicle: Vehicle) -> list[int]:
    return [_ANYWHERE if at is None else at for at in (vehicle.start_index, vehicle.end_index)]


def _profile_key(request: Request, vehicle: Vehicle) -> tuple[object, ...]:
    """Vehicles with the same key have the same legs."""
    costs, stops = vehicle.costs, (task.stop for task in request.tasks)
    is_named = any(vehicle.type in s.setup_per_type | s.service_per_type for s in stops)
    rates = (vehicle.cost_per_hundred_hours, costs.per_km, costs.per_task_hour)
    roads = (vehicle.profile, vehicle.ticks_per_s, vehicle.max_distance is None)
    return *roads, *rates, is_named and vehicle.type


def _cost_scale(costs: list[np.ndarray], fixed: int) -> int:
    """Enough that rounding each leg's cost does not steer the search."""
    if all((legs == np.rint(legs)).all() for legs in costs):
        return 1
    dearest = max(fixed, *(legs.max() for legs in costs))
    return next((scale for scale in (10_000, 1000, 100, 10) if dearest * scale < NEVER / 100), 1)

"""One route of the answer, timed and priced by VROOM's rules."""

import math
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from solvers.formats.vroom.clock import TICKS
from solvers.formats.vroom.request import Request, Task
from solvers.formats.vroom.schema import HOUR_S, Vehicle

Json = dict[str, Any]


class VroomRoute:
    def __init__(self, request: Request, vehicle: Vehicle, tasks: list[Task]) -> None:
        self._vehicle, self._tasks, self._measures = vehicle, tasks, request.measures
        self._matrices, self._has_windows = request.matrices[vehicle.profile], request.has_windows
        self._indices = [vehicle.start_index, *(task.index for task in tasks), vehicle.end_index]
        self._travel = [vehicle.ticks_per_s * s for s in self._legs(self._matrices.durations)]
        self._setup_s = [
            task.setup_s(vehicle) * (task.index != before)
            for task, before in zip(tasks, self._indices, strict=False)
        ]
        self._service_s = [task.service_s(vehicle) for task in tasks]
        self._work = [TICKS * sum(s) for s in zip(self._setup_s, self._service_s, strict=True)]

    def json(self) -> Json:
        vehicle, steps = self._vehicle, list(self._steps())
        route = {
            "vehicle": vehicle.id,
            "cost": self._cost(steps[-1]),
            **described(vehicle.description),
        }
        if self._measures:
            delivery = np.sum([task.delivery for task in self._tasks], axis=0).tolist()
            pickup = np.sum([task.pickup for task in self._tasks], axis=0).tolist()
            route |= {"delivery": delivery, "amount": delivery, "pickup": pickup}
        for key in ("setup", "service", "waiting_time"):
            route[key] = sum(step[key] for step in steps)
        route |= {key: steps[-1][key] for key in ("duration", "distance") if key in steps[-1]}
        priority = sum(task.priority for task in self._tasks)
        return route | {"priority": priority, "steps": steps, "violations": []}

    def _legs(self, matrix: np.ndarray) -> list[int]:
        return [0 if None in leg else int(matrix[leg]) for leg in pairwise(self._indices)]

    def _times(self, leaving: int) -> list[tuple[int, int]]:
        """The arrival and start of each step, in ticks."""
        times, now = [(leaving, leaving)], leaving
        for task, travel, work in zip(self._tasks, self._travel, self._work, strict=False):
            arrival = now + travel
            opens = next(opens for opens, closes in task.windows if arrival <= TICKS * closes)
            times.append((arrival, max(arrival, TICKS * opens)))
            now = times[-1][1] + work
        return [*times, (now + self._travel[-1],) * 2]

    def _departure(self) -> int:
        """The latest that still ends the route at its earliest."""
        now = self._times(TICKS * self._vehicle.time_window[0])[-1][0]
        for at in reversed(range(len(self._tasks))):
            now -= self._travel[at + 1] + self._work[at]
            windows = self._tasks[at].windows
            now = min(now, max(TICKS * closes for opens, closes in windows if TICKS * opens <= now))
        return now - self._travel[0]

    def _steps(self) -> Iterator[Json]:
        """Arrivals are cut to seconds, and travel times follow from them, so that all adds up."""
        times, distances = self._times(self._departure()), self._matrices.distances
        driven = [] if distances is None else [0, *accumulate(self._legs(distances))]
        left_s, duration_s = times[0][0] // TICKS, 0
        for at, (step, load) in enumerate(zip(self._calls(), self._loads(), strict=True)):
            arrival_s, start_s = (time // TICKS for time in times[at])
            duration_s += arrival_s - left_s
            left_s = start_s + step["setup"] + step["service"]
            step |= {"waiting_time": start_s - arrival_s} | ({"load": load} if load else {})
            step |= {"arrival": arrival_s, "duration": duration_s, "violations": []}
            yield step | ({"distance": driven[at]} if driven else {})

    def _calls(self) -> Iterator[Json]:
        yield self._end("start", self._vehicle.start, self._vehicle.start_index, self._tasks[0])
        for task, setup, service in zip(self._tasks, self._setup_s, self._service_s, strict=True):
            yield identity(task) | {"job": task.stop.id, "setup": setup, "service": service}
        yield self._end("end", self._vehicle.end, self._vehicle.end_index, self._tasks[-1])

    @staticmethod
    def _end(name: str, point: list[float] | None, index: int | None, nearest: Task) -> Json:
        where = (
            _located(nearest.stop.location, nearest.index)
            if index is None
            else _located(point, index)
        )
        return {"type": name, **where, "setup": 0, "service": 0}

    def _loads(self) -> list[list[int]]:
        none = np.zeros(self._measures, np.int64)
        loaded = sum((np.array(t.delivery, np.int64) for t in self._tasks if t.type == "job"), none)
        changes = [np.subtract(task.pickup, task.delivery) for task in self._tasks]
        return list(np.cumsum([loaded, *changes, none], axis=0).tolist())

    def _cost(self, end: Json) -> int:
        rates = self._vehicle.costs
        work = sum(self._work) * rates.per_task_hour // (TICKS * HOUR_S)
        return rates.fixed + self._travel_cost(end["duration"], end.get("distance", 0)) + work

    def _travel_cost(self, duration_s: int, distance_m: int) -> int:
        """With windows VROOM prices the route's totals. Without, it cuts the exact cost short."""
        rates = self._vehicle.costs
        if self._matrices.costs is not None:
            return sum(self._legs(self._matrices.costs))
        if self._has_windows:
            cost = duration_s * rates.per_hour / HOUR_S + distance_m * rates.per_km / 1000
            return math.floor(cost + 0.5)
        by_time = sum(self._legs(self._matrices.durations)) * self._vehicle.cost_per_hundred_hours
        return (by_time + distance_m * rates.per_km * 100 * HOUR_S // 1000) // (100 * HOUR_S)


def identity(task: Task) -> Json:
    where = _located(task.stop.location, task.index)
    return {"type": task.type, "id": task.stop.id, **described(task.stop.description), **where}


def described(description: str) -> Json:
    return {"description": description} if description else {}


def _located(point: list[float] | None, index: int) -> Json:
    return ({"location": point} if point else {}) | {"location_index": index}

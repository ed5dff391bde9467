"""A request's tasks, vehicles and matrices, checked against one another."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Self

from solvers.formats.vroom.schema import (
    ALWAYS,
    HOUR_S,
    Body,
    Matrices,
    Stop,
    Vehicle,
    listed,
    parse_body,
)


@dataclass(frozen=True)
class Task:
    """A job, or one end of a shipment."""

    type: str
    stop: Stop
    delivery: list[int]
    pickup: list[int]
    skills: list[int]
    priority: int

    def __str__(self) -> str:
        return f"{self.type} {self.stop.id}"

    @property
    def index(self) -> int:
        return self.stop.location_index or 0

    @property
    def windows(self) -> list[list[int]]:
        return sorted(self.stop.time_windows)

    def setup_s(self, vehicle: Vehicle) -> int:
        return self.stop.setup_per_type.get(vehicle.type, self.stop.setup)

    def service_s(self, vehicle: Vehicle) -> int:
        return self.stop.service_per_type.get(vehicle.type, self.stop.service)


@dataclass(frozen=True)
class Request:
    """Each pickup among the `tasks` is followed by its delivery."""

    tasks: list[Task]
    vehicles: list[Vehicle]
    matrices: dict[str, Matrices]
    measures: int

    @classmethod
    def parse(cls, text: str) -> Self:
        body = parse_body(text)
        measures, matrices = len(body.vehicles[0].capacity), body.matrices
        if body.matrix is not None:
            matrices = {"car": Matrices.model_construct(durations=body.matrix)}
        request = cls(list(_tasks(body, [0] * measures)), body.vehicles, matrices, measures)
        if faults := list(dict.fromkeys(_faults(body, request))):
            raise ValueError(listed(faults))
        return request

    @cached_property
    def has_windows(self) -> bool:
        has_shifts = any(vehicle.time_window != ALWAYS for vehicle in self.vehicles)
        return has_shifts or any(task.windows != [ALWAYS] for task in self.tasks)


def steps_of(vehicle: Vehicle) -> list[str]:
    """The names of the tasks on the route that a vehicle starts the search with."""
    return [f"{step.type} {step.id}" for step in vehicle.steps if step.type not in ("start", "end")]


def _tasks(body: Body, none: list[int]) -> Iterator[Task]:
    for job in body.jobs:
        delivery = job.delivery or job.amount or none
        yield Task("job", job, delivery, job.pickup or none, job.skills, job.priority)
    for shipment in body.shipments:
        amount, needs = shipment.amount or none, (shipment.skills, shipment.priority)
        yield Task("pickup", shipment.pickup, none, amount, *needs)
        yield Task("delivery", shipment.delivery, amount, none, *needs)


def _faults(body: Body, request: Request) -> Iterator[str]:
    for vehicle in [vehicle for vehicle in body.vehicles if vehicle.breaks][:1]:
        yield f"vehicle {vehicle.id} has breaks, which Divisa does not model"
    if not request.matrices:
        yield "it has no matrices, and Divisa asks no routing server: add matrices.car.durations"
        return
    if body.matrices and body.matrix is not None:
        yield "it has both matrix and matrices: keep one"
    if not request.tasks:
        yield "it has no jobs and no shipments"
    for job in body.jobs:
        if job.amount and (job.delivery or job.pickup):
            yield f"job {job.id} has amount beside delivery or pickup: leave amount out"
    yield from _name_faults(request)
    sizes = (
        len(matrix)
        for profile, matrices in request.matrices.items()
        for _, matrix in matrices
        if matrix is not None and any(vehicle.profile == profile for vehicle in body.vehicles)
    )
    rows = min(sizes, default=None)
    for vehicle in request.vehicles:
        yield from (
            f"vehicle {vehicle.id} {fault}" for fault in _of_vehicle(request, vehicle, rows)
        )
    for task in request.tasks:
        yield from (f"{task} {fault}" for fault in _of_task(request, task, rows))


def _name_faults(request: Request) -> Iterator[str]:
    names = Counter(map(str, request.tasks))
    names.update(f"vehicle {vehicle.id}" for vehicle in request.vehicles)
    yield from (f"{name} is listed {count} times" for name, count in names.items() if count > 1)
    steps = Counter(name for vehicle in request.vehicles for name in steps_of(vehicle))
    for name, count in steps.items():
        if name not in names:
            yield f"its steps have {name}, which it does not list"
        elif count > 1:
            yield f"its steps have {name} {count} times"


def _of_vehicle(request: Request, vehicle: Vehicle, rows: int | None) -> Iterator[str]:
    if vehicle.start_index is None and vehicle.end_index is None:
        yield "needs a start_index, an end_index or both"
    for key in ("start", "end"):
        index = getattr(vehicle, f"{key}_index")
        if index is not None or getattr(vehicle, key):
            yield from _of_index(f"{key}_index", index, rows)
    if len(vehicle.capacity) != request.measures:
        yield f"has the capacity {vehicle.capacity}, but the first's has length {request.measures}"
    if vehicle.max_distance is not None and vehicle.max_travel_time is not None:
        yield "has both max_distance and max_travel_time, but Divisa models only one at a time"
    matrices, costs = request.matrices.get(vehicle.profile), vehicle.costs
    if matrices is None:
        yield f"has the profile {vehicle.profile}, but there is no matrices.{vehicle.profile}"
        return
    if matrices.costs is not None and (costs.per_hour != HOUR_S or costs.per_km):
        yield "has costs.per_hour or costs.per_km beside a matrix of costs: keep one"
    if matrices.distances is None and (costs.per_km or vehicle.max_distance is not None):
        key = "costs.per_km" if costs.per_km else "max_distance"
        yield f"has {key}, which needs matrices.{vehicle.profile}.distances"


def _of_task(request: Request, task: Task, rows: int | None) -> Iterator[str]:
    yield from _of_index("location_index", task.stop.location_index, rows)
    for amounts in (task.delivery, task.pickup):
        if len(amounts) != request.measures:
            yield f"has the amount {amounts}, but each capacity has length {request.measures}"
    for earlier, later in pairwise(task.windows):
        if earlier[1] >= later[0]:
            yield f"has the time_windows {earlier} and {later}, which overlap: join them"


def _of_index(key: str, index: int | None, rows: int | None) -> Iterator[str]:
    if index is None:
        yield f"has no {key}, which says its row of the matrices"
    elif rows is not None and index >= rows:
        yield f"has the {key} {index}, but the matrices' rows are 0 to {rows - 1}"

"""A request that has been read, and VROOM's answer to it."""

import json
import time
from typing import Self

from solvers.formats.vroom.formulation import Formulation
from solvers.formats.vroom.request import Request, steps_of
from solvers.formats.vroom.routes import Json, VroomRoute, identity
from solvers.solution import Route, Solution

_INPUT_ERROR = 2
_SUMMED = ("cost", "setup", "service", "duration", "waiting_time", "priority")


class VroomError(ValueError):
    """A request that is refused."""

    @property
    def answer(self) -> str:
        return json.dumps({"code": _INPUT_ERROR, "error": str(self)}) + "\n"


class VroomInstance:
    def __init__(self, request: Request, began: float) -> None:
        formulation = Formulation(request)
        self.problem = formulation.problem
        self.notes = [
            f"Divisa may leave more time than VROOM for the setup of {len(cautious)} of the tasks, "
            f"such as {cautious[0]}, which have time windows and share their location."
            for cautious in [formulation.cautious]
            if cautious
        ]
        self._request, self._vehicle_types = request, formulation.vehicle_types
        self._tasks = dict(enumerate(request.tasks, self.problem.depots))
        self._clients = {str(task): client for client, task in self._tasks.items()}
        self._steps = [self._clients_of(steps_of(vehicle)) for vehicle in request.vehicles]
        self._began, self._loaded = began, time.perf_counter()

    @classmethod
    def parse(cls, text: str) -> Self:
        began = time.perf_counter()
        try:
            return cls(Request.parse(text), began)
        except ValueError as error:
            raise VroomError(str(error)) from error

    @property
    def start(self) -> Solution | None:
        """The vehicles' `steps`."""
        return self._solution(self._steps) if any(self._steps) else None

    def cost_of(self, solution: Solution) -> float:
        return float(sum(route["cost"] for route in self._routes(solution)))

    def left_out(self, solution: Solution) -> list[int]:
        return list(solution.unserved)

    def solution_text(
        self, solution: Solution, bound: float | None = None, optimal: bool = False
    ) -> str:
        """VROOM's answer has no place for a bound."""
        routes = self._routes(solution)
        unassigned = [identity(self._tasks[client]) for client in sorted(solution.unserved)]
        summary = self._totals(routes) | {"routes": len(routes), "unassigned": len(unassigned)}
        times = {
            "loading": self._loaded - self._began,
            "solving": time.perf_counter() - self._loaded,
        }
        summary["computing_times"] = {k: round(1000 * s) for k, s in times.items()} | {"routing": 0}
        answer = {"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}
        return json.dumps(answer) + "\n"

    def solution_of(self, answer: Json) -> Solution:
        """The routes of an answer, VROOM's or ours."""
        routes = {route["vehicle"]: route["steps"][1:-1] for route in answer["routes"]}
        steps = (routes.get(vehicle.id, []) for vehicle in self._request.vehicles)
        return self._solution(
            [self._clients_of([f"{step['type']} {step['id']}" for step in own]) for own in steps]
        )

    def _clients_of(self, names: list[str]) -> tuple[int, ...]:
        return tuple(self._clients[name] for name in names)

    def _solution(self, by_vehicle: list[tuple[int, ...]]) -> Solution:
        routes = [Route(*each) for each in zip(self._vehicle_types, by_vehicle, strict=True)]
        unserved = sorted(set(self._tasks).difference(*by_vehicle))
        return Solution(tuple(route for route in routes if route.clients), tuple(unserved))

    def _routes(self, solution: Solution) -> list[Json]:
        vehicles = self._request.vehicles
        return [
            VroomRoute(self._request, vehicles[at], [self._tasks[c] for c in route.clients]).json()
            for at, route in sorted(self._by_vehicle(solution).items())
        ]

    def _by_vehicle(self, solution: Solution) -> dict[int, Route]:
        """Among like vehicles, a route goes to the one whose `steps` it keeps most of."""
        matches = sorted(
            (-len(set(self._steps[at]).intersection(route.clients)), at, number)
            for number, route in enumerate(solution.routes)
            for at, vehicle_type in enumerate(self._vehicle_types)
            if vehicle_type == route.vehicle_type
        )
        waiting, given = dict(enumerate(solution.routes)), {}
        for _, at, number in matches:
            if at not in given and number in waiting:
                given[at] = waiting.pop(number)
        return given

    def _totals(self, routes: list[Json]) -> Json:
        request = self._request
        has_distances = all(
            request.matrices[vehicle.profile].distances is not None for vehicle in request.vehicles
        )
        summed = (*_SUMMED, *["distance"] * has_distances)
        totals: Json = {key: sum(route[key] for route in routes) for key in summed}
        for key in ("delivery", "amount", "pickup") if request.measures else ():
            totals[key] = [
                sum(route[key][at] for route in routes) for at in range(request.measures)
            ]
        return totals | {"violations": []}

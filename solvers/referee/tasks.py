"""A route as what its driver has to do, in order: drives, audits and calls."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from solvers.problem import DAY_S, NEVER, NO_PATH, Audit, DriverRules, OpeningHours, Problem
from solvers.problem.hours import ALWAYS
from solvers.problem.prices import Prices, second_is_worth
from solvers.solution import Route

Figures = tuple[int, int, int, int]
Roads = Callable[[int, int], Figures | tuple[int, int, int, int, Sequence[Audit]]]
"""Gives a leg's driving, audit time, distance and crossings, in place of the problem's matrices;
and then its audits, if it knows where they fall."""

POST = -1


class Drive(NamedTuple):
    drive_s: int
    audit_s: int = 0  # somewhere on the way


class Call(NamedTuple):
    """Work that is not interrupted: at a place, or at a POST."""

    place: int
    work_s: int
    hours: OpeningHours = ALWAYS
    most_late_s: int = 0
    late_weight: float = 0  # the time away that a second of lateness is as bad as


class Duty(NamedTuple):
    """All that a route's schedule depends on."""

    start: int
    tasks: tuple[Drive | Call, ...]
    rules: DriverRules
    avoids_nights: bool
    shift_start_s: int
    first_departure_s: int
    last_departure_s: int
    shift_end_s: int
    max_duration_s: int
    slack_s: int

    @property
    def horizon_s(self) -> int:
        """When the last window opens that does not repeat."""
        calls = (task for task in self.tasks if isinstance(task, Call) and not task.hours.daily)
        return max((call.hours.windows[-1][0] for call in calls), default=0)


def duty_of(problem: Problem, route: Route, roads: Roads | None = None) -> Duty:
    vehicle, calls = problem.vehicles[route.vehicle_type], _calls(problem, route)
    roads, known = roads or roads_of(problem, route), problem.profiles[vehicle.profile].audits_on
    tasks: list[Drive | Call] = []
    for here, call in zip(calls_of(problem, route), calls, strict=False):
        leg = roads(here, call.place)
        is_usual = leg == leg_of(problem, here, call.place, vehicle.profile)
        audits = leg[4] if len(leg) == 5 else known.get((here, call.place), ()) if is_usual else ()
        tasks += [*_on_the_way(leg[0], leg[1], audits), call]
    first = max(vehicle.ready_s, _release(problem, route.trips[0]))
    waiting_is_free = not Prices.stated(problem.objective, vehicle).has_waiting
    duty = Duty(
        start=vehicle.start,
        tasks=tuple(tasks),
        rules=vehicle.driver,
        avoids_nights=vehicle.avoids_nights,
        shift_start_s=vehicle.shift_start_s,
        first_departure_s=first,
        last_departure_s=NEVER,
        shift_end_s=vehicle.shift_end_s,
        max_duration_s=vehicle.max_duration_s,
        slack_s=problem.slack_s * waiting_is_free,
    )
    if not calls or not any(hours.has_closed_days for hours in problem.opening_hours.values()):
        return duty
    # Next week's trip might be shorter, but it is not this day's.
    opens, _ = next(calls[0].hours.from_(first), (first, first))
    return duty._replace(last_departure_s=max(first, opens, duty.horizon_s) + DAY_S - 1)


def calls_of(problem: Problem, route: Route) -> list[int]:
    """The places on a route, with a depot at the start, at each reload and at the end."""
    vehicle = problem.vehicles[route.vehicle_type]
    trips = [place for trip in route.trips for place in (vehicle.depot, *trip)]
    return [vehicle.start, *trips[1:], *[vehicle.end] * vehicle.returns]


def roads_of(problem: Problem, route: Route) -> Roads:
    return partial(leg_of, problem, profile=problem.vehicles[route.vehicle_type].profile)


def leg_of(problem: Problem, here: int, there: int, profile: int = 0) -> Figures:
    """A leg's driving, audit time, distance and crossings; nothing where there is no path."""
    travel = problem.profiles[profile]
    if here == there or travel.drive_s[here, there] == NO_PATH:
        return 0, 0, 0, 0
    matrices = (travel.drive_s, travel.audit_s, travel.distance_m, travel.crossings)
    drive_s, audit_s, distance_m, crossings = (int(matrix[here, there]) for matrix in matrices)
    return drive_s, audit_s, distance_m, crossings


def _on_the_way(drive_s: int, audit_s: int, audits: Sequence[Audit]) -> list[Drive | Call]:
    if not audits:
        return [Drive(drive_s, audit_s)]
    tasks: list[Drive | Call] = []
    driven_s = 0
    for audit in audits:
        tasks += [Drive(audit.driven_s - driven_s), Call(POST, audit.audit_s, audit.hours)]
        driven_s = audit.driven_s
    return [*tasks, Drive(drive_s - driven_s)]


def _release(problem: Problem, trip: tuple[int, ...]) -> int:
    return max((int(problem.release_s[client]) for client in trip), default=0)


def _calls(problem: Problem, route: Route) -> list[Call]:
    vehicle, calls = problem.vehicles[route.vehicle_type], []
    minute = 60 * second_is_worth(problem.objective, vehicle)
    for number, trip in enumerate(route.trips):
        if number:
            loading = OpeningHours(((max(0, _release(problem, trip) - vehicle.reload_s), NEVER),))
            calls.append(Call(vehicle.depot, vehicle.reload_s, loading))
        for client, following in zip(trip, (*trip[1:], None), strict=False):
            lateness = int(problem.most_late_s[client]), int(problem.late_price[client]) / minute
            work_s = problem.stay_s(client, following)
            calls.append(Call(client, work_s, problem.hours[client], *lateness))
    return [*calls, Call(vehicle.end, 0)] if vehicle.returns else calls

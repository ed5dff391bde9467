"""The referee's clock: when a truck is where, in plain Python."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from solvers.problem import DAY_S, NEVER, NO_PATH, DriverRules, Problem
from solvers.solution import Route

Figures = tuple[int, int, int, int]
Roads = Callable[[int, int], Figures]
"""Gives a leg's driving, audit time, distance and crossings, in place of the problem's matrices."""


@dataclass(frozen=True)
class Visit:
    """A truck's stay at one place, and the pauses on the way there."""

    place: int
    arrival_s: int
    start_s: int
    departure_s: int
    breaks_before: int = 0
    rests_before: int = 0
    rests_here: bool = False  # whether a daily rest is taken between arrival and start


@dataclass(frozen=True)
class _Call:
    place: int
    opens: int = 0
    closes: int = NEVER
    daily: bool = False
    work_s: int = 0
    is_the_end: bool = False

    def opening(self, time: int) -> int:
        """The first moment from `time` on at which work here can start."""
        if not self.daily:
            return max(time, self.opens)
        since = (time - self.opens) % DAY_S
        return time if since <= self.closes - self.opens else time + DAY_S - since


class _Driver:
    def __init__(self, rules: DriverRules, now: int) -> None:
        self.rules, self.now = rules, now
        self.driven = self.worked = 0

    def travel(self, drive_s: int, audit_s: int) -> tuple[int, int]:
        """Cover a leg; returns the breaks and daily rests that fall in it.

        The matrices do not say where on a leg its audits are, so each stretch between rests is
        taken to hold as much driving as it could. Wherever they are, the pauses then suffice.
        """
        rules, left, breaks, rests = self.rules, drive_s + audit_s, 0, 0
        while left:
            if self.worked >= rules.max_work_s:
                self.now += rules.daily_rest_s
                self.driven = self.worked = 0
                rests += 1
            stretch = min(left, rules.max_work_s - self.worked)
            self.driven += min(drive_s, stretch)
            while self.driven > rules.max_driving_s:
                self.now += rules.break_s
                self.driven -= rules.max_driving_s
                breaks += 1
            self.now += stretch
            self.worked += stretch
            left -= stretch
        return breaks, rests

    def call(self, call: _Call) -> tuple[int, bool]:
        """Wait and work at a place; returns when work starts, and whether a rest came first.

        Waiting is work, unless it is long enough to be the daily rest. Work at a place is never
        interrupted: if it would run past the day's limit, the rest comes first.
        """
        rules, start = self.rules, call.opening(self.now)
        idle = start - self.now
        too_tired = self.worked + idle > 0 and self.worked + idle + call.work_s > rules.max_work_s
        rests = rules.max_work_s < NEVER and (too_tired or idle >= rules.daily_rest_s)
        if rests:
            start = call.opening(self.now + rules.daily_rest_s)
            self.driven = self.worked = 0
        else:
            self.worked += idle
            self.driven = 0 if idle and idle >= rules.break_s else self.driven
        self.worked += call.work_s
        self.now = start + call.work_s
        return start, rests


def schedule(problem: Problem, route: Route, roads: Roads | None = None) -> tuple[Visit, ...]:
    """A route's visits from its depot on, leaving late enough to spare needless waiting.

    With driver rules or daily windows a later start can move every rest, so only the wait at the
    first client is spared. Otherwise all the waiting is, as far as the windows allow.
    """
    vehicle, calls = problem.vehicles[route.vehicle_type], _calls(problem, route)
    roads = roads or partial(leg_of, problem)
    earliest = max(vehicle.shift_start_s, _release(problem, route.trips[0]))
    visits = _drive(problem, route, calls, earliest, roads)
    if not calls:
        return visits
    if vehicle.driver != DriverRules() or problem.daily.any():
        delay = calls[0].opening(visits[1].arrival_s) - visits[1].arrival_s
    else:
        waited, delay = 0, NEVER
        for call, visit in zip(calls, visits[1:], strict=True):
            waited += visit.start_s - visit.arrival_s
            delay = min(delay, waited + max(0, call.closes - visit.start_s))
        delay = min(delay, waited)
    return _drive(problem, route, calls, earliest + delay, roads)


def visits_from(problem: Problem, route: Route, leaving: int, roads: Roads) -> tuple[Visit, ...]:
    """The visits of a truck that leaves at a set time, not knowing what it will meet."""
    return _drive(problem, route, _calls(problem, route), leaving, roads)


def calls_of(problem: Problem, route: Route) -> list[int]:
    """The places on a route, with its depot at the start, at each reload and at the end."""
    depot = problem.vehicles[route.vehicle_type].depot
    return [depot, *(call.place for call in _calls(problem, route))]


def leg_of(problem: Problem, here: int, there: int) -> Figures:
    """A leg's driving, audit time, distance and crossings; nothing where there is no path."""
    if here == there or problem.drive_s[here, there] == NO_PATH:
        return 0, 0, 0, 0
    matrices = (problem.drive_s, problem.audit_s, problem.distance_m, problem.crossings)
    drive_s, audit_s, distance_m, crossings = (int(matrix[here, there]) for matrix in matrices)
    return drive_s, audit_s, distance_m, crossings


def _release(problem: Problem, trip: tuple[int, ...]) -> int:
    return max((int(problem.release_s[client]) for client in trip), default=0)


def _calls(problem: Problem, route: Route) -> list[_Call]:
    vehicle, calls = problem.vehicles[route.vehicle_type], []
    for number, trip in enumerate(route.trips):
        if number:
            loading_from = _release(problem, trip) - vehicle.reload_s
            calls.append(_Call(vehicle.depot, opens=loading_from, work_s=vehicle.reload_s))
        for client in trip:
            window = int(problem.window_start_s[client]), int(problem.window_end_s[client])
            daily, work_s = bool(problem.daily[client]), int(problem.service_s[client])
            calls.append(_Call(client, *window, daily, work_s))
    return [*calls, _Call(vehicle.depot, is_the_end=True)] if vehicle.returns else calls


def _drive(
    problem: Problem, route: Route, calls: list[_Call], leaving: int, roads: Roads
) -> tuple[Visit, ...]:
    vehicle = problem.vehicles[route.vehicle_type]
    driver = _Driver(vehicle.driver, leaving)
    visits = [Visit(vehicle.depot, leaving, leaving, leaving)]
    for call in calls:
        breaks, rests = driver.travel(*roads(visits[-1].place, call.place)[:2])
        arrival = driver.now
        start, rested = (arrival, False) if call.is_the_end else driver.call(call)
        visits.append(Visit(call.place, arrival, start, driver.now, breaks, rests, rested))
    return tuple(visits)

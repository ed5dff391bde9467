"""Finds the impossible orders among thousands, without timing a trip for each."""

from collections.abc import Iterator

from pipeline.planning.case import Case
from pipeline.planning.routes.reasons import why_impossible
from solvers import Problem, Route
from solvers.problem import NO_PATH
from solvers.referee.schedule import calls_of, leg_of, timetable

_STEP_S = 20 * 60


def impossible_orders(case: Case) -> Iterator[tuple[int, str]]:
    """Each one's place and reason, but for those with a carrier. Posts are taken to be open."""
    screen = _Screen(case.problem)
    for place, end in case.ends.items():
        is_doubtful = end.order.carrier_price is None and not screen.passes(place)
        if is_doubtful and (reason := why_impossible(case, place)):
            yield place, reason


class _Screen:
    """A trip that is in time on longer legs is in time, so alike clients share one timing."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._in_time: dict[tuple, bool] = {}

    def passes(self, place: int) -> bool:
        types = (index for index, vehicle in enumerate(self._problem.vehicles) if vehicle.count)
        trips = (Route(vehicle_type, (place,)) for vehicle_type in types)
        return place not in self._problem.partner and any(map(self._is_legal, trips))

    def _is_legal(self, trip: Route) -> bool:
        problem, (place,) = self._problem, trip.clients
        vehicle, calls = problem.vehicles[trip.vehicle_type], calls_of(problem, trip)
        travel, legs = problem.profiles[vehicle.profile], (calls[:-1], calls[1:])
        load = map(max, problem.demand[place], problem.pickup[place])
        return (
            place not in vehicle.barred
            and all(amount <= most for amount, most in zip(load, vehicle.capacity, strict=True))
            and travel.drive_s[legs].min() != NO_PATH
            and travel.distance_m[legs].sum() <= vehicle.max_distance_m
            and self._is_in_time(trip, list(zip(*legs, strict=True)))
        )

    def _is_in_time(self, trip: Route, legs: list[tuple[int, int]]) -> bool:
        problem, (place,) = self._problem, trip.clients
        vehicle = problem.vehicles[trip.vehicle_type]
        figures = (leg_of(problem, *leg, vehicle.profile) for leg in legs)
        longer = [
            (-(-drive_s // _STEP_S) * _STEP_S, audit_s, 0, 0) for drive_s, audit_s, *_ in figures
        ]
        stay_s, release_s = problem.stay_s(place, None), problem.release_s[place]
        key = (trip.vehicle_type, problem.hours[place], stay_s, release_s, *longer)
        if key not in self._in_time:
            times = timetable(problem, trip, lambda *leg: longer[legs.index(leg)])
            self._in_time[key] = (
                not any(visit.late_s for visit in times.visits)
                and times.visits[-1].departure_s <= vehicle.shift_end_s
                and times.duration_s <= vehicle.max_duration_s
            )
        return self._in_time[key]

"""Where the trucks stand when one breaks down, by the published plan and the drivers' marks."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from geodata.earth import distance_m
from geodata.errors import InputError, some_of, suggest
from geodata.language import tr
from geodata.results.plan import Plan, Route, Stop
from pipeline.planning.routes.assignments import assignments_in
from pipeline.workspace.change_record import ChangeRecord
from pipeline.workspace.driving_record import Breakdown, Mark, Settled, Share, UnderWay
from pipeline.workspace.workspace import Day

Position = tuple[float, float]  # (lon, lat)

_FETCHED_WITHIN_S = 8 * 3600
_AS_THE_CROW_FLIES_KMH = 15  # slow enough for winding roads, audits and nights


@dataclass(frozen=True)
class _Trip:
    departure_s: int
    stops: tuple[Stop, ...]
    end_s: int


def breakdown_of(
    day: Day,
    plan: Plan,
    record: ChangeRecord,
    *,
    vehicle: str,
    place: Position | None,
    at_s: int,
    by: str,
) -> Breakdown:
    """With no `place` it is at the depot, where its goods can be loaded again."""
    _check(day, plan, vehicle)
    broken = {vehicle, *(each.vehicle for each in record.breakdowns)}
    marks = record.marks
    progress = {r.vehicle: _Progress(day, r, marks, at_s) for r in plan.routes if not r.extra}
    stranded = progress[vehicle].loaded() if place else []
    trucks = [
        each.broken() if name in broken else each.under_way() for name, each in progress.items()
    ]
    leaving = (progress[truck.vehicle].latest_departure_s(truck) for truck in trucks if truck.trips)
    return Breakdown(
        made_at=day.now(),
        by=by,
        vehicle=vehicle,
        at_s=at_s,
        release_s=1 + max((at_s, *leaving)),
        place=place,
        stranded=tuple(stop.key for stop in stranded),
        fetch_by_s=at_s + _time_to_fetch_s(day, place),
        trucks=tuple(truck for truck in trucks if truck.trips),
        parts=_parts(plan),
    )


def delay_s(day: Day, route: Route, marks: Mapping[str, Mark]) -> int | None:
    """How long after its planned time the truck left the furthest stop that it has marked."""
    for stop in reversed(route.clients):
        if (mark := marks.get(stop.key)) and mark.vehicle == route.vehicle:
            return day.seconds_at(mark.marked_at) - stop.departure_s
    return None


class _Progress:
    """One truck's. It finishes the leg that it is on, and is never taken to be early."""

    def __init__(self, day: Day, route: Route, marks: Mapping[str, Mark], now_s: int) -> None:
        marks = {stop: mark for stop, mark in marks.items() if mark.vehicle == route.vehicle}
        self._route, self._marks, self._now_s, self._trips = route, marks, now_s, _trips(route)
        marked = [stop for stop in route.clients if stop.key in marks]
        since_s = now_s - marked[-1].departure_s if marked else 0
        self._delay_s = max(0, min(delay_s(day, route, marks) or 0, since_s))
        self._begun = self._trips_begun()

    def under_way(self) -> UnderWay:
        trips, last = self._made(), self._begun[-1] if self._begun else None
        home_s, aboard = None, []
        if last and (heading := self._heading(last)):
            start_s = max(self._now_s, heading.start_s + self._delay_s)
            trips[-1].append(Settled(stop=heading.key, start_s=start_s, state="open"))
            aboard = [stop.key for stop in self._aboard(last, heading) if stop is not heading]
        elif last:
            done = trips[-1][-1]
            trips[-1][-1] = done.model_copy(update={"start_s": done.start_s + self._delay_s})
            home_s = last.end_s + self._delay_s
        settled = tuple(map(tuple, trips))
        return UnderWay(vehicle=self._route.vehicle, trips=settled, aboard=aboard, home_s=home_s)

    def broken(self) -> UnderWay:
        """A pair's pickup stays on its route only with its delivery."""
        delivered = {stop.id for stop in self._route.clients if stop.key == stop.id in self._marks}
        half = {s.key for s in self._route.clients if s.other_end and s.id not in delivered}
        trips = (tuple(v for v in trip if v.stop not in half) for trip in self._made())
        return UnderWay(vehicle=self._route.vehicle, trips=tuple(filter(None, trips)))

    def loaded(self) -> list[Stop]:
        """The deliveries on board. A truck that is said to be on the road has left."""
        return self._aboard(self._begun[-1] if self._begun else self._trips[0], None)

    def latest_departure_s(self, truck: UnderWay) -> int:
        """Of its last settled trip, if it is to make that trip's first visit in time."""
        first = truck.trips[-1][0]
        trip = next(t for t in self._trips if first.stop in (stop.key for stop in t.stops))
        return first.start_s - (trip.stops[0].arrival_s - trip.departure_s)

    def _trips_begun(self) -> list[_Trip]:
        """Up to the last with a mark; and the next, if that is done and its time has come."""
        marked = [
            n for n, t in enumerate(self._trips) if any(s.key in self._marks for s in t.stops)
        ]
        begun = self._trips[: max(marked, default=-1) + 1]
        is_free = not begun or self._heading(begun[-1]) is None
        coming = self._trips[len(begun) : len(begun) + 1] if is_free else []
        return begun + [t for t in coming if t.departure_s + self._delay_s <= self._now_s]

    def _made(self) -> list[list[Settled]]:
        made = [
            [
                Settled(stop=stop.key, start_s=stop.start_s, state=mark.state)
                for stop in trip.stops
                if (mark := self._marks.get(stop.key))
            ]
            for trip in self._begun
        ]
        return [*filter(None, made[:-1]), *made[-1:]]

    def _heading(self, trip: _Trip) -> Stop | None:
        """The stop after the furthest that is marked; or else one that was passed over."""
        after = max((n + 1 for n, s in enumerate(trip.stops) if s.key in self._marks), default=0)
        onward = (*trip.stops[after:], *trip.stops[:after])
        return next((stop for stop in onward if stop.key not in self._marks), None)

    def _aboard(self, trip: _Trip, heading: Stop | None) -> list[Stop]:
        def is_fetched(stop: Stop) -> bool:
            mark = self._marks.get(pickup := f"{stop.id} pickup")
            return bool((mark and mark.state == "done") or (heading and heading.key == pickup))

        left = (s for s in trip.stops if s.key not in self._marks and s.action != "pickup")
        return [stop for stop in left if not stop.other_end or is_fetched(stop)]


def _time_to_fetch_s(day: Day, place: Position | None) -> int:
    """With no limit, a solver would leave the goods for days, until a truck passed anyway."""
    depots = np.array([(depot.lon, depot.lat) for depot in day.depots])
    km = distance_m(depots, np.array(place)).min() / 1000 if place else 0
    return _FETCHED_WITHIN_S + 3600 * math.ceil(km / _AS_THE_CROW_FLIES_KMH)


def _trips(route: Route) -> list[_Trip]:
    trips, stops = [], route.stops
    for kind, run in groupby(range(len(stops)), lambda at: stops[at].kind):
        if kind == "client":
            first, last = min(indices := list(run)), max(indices)
            end_s = stops[last + 1].arrival_s if stops[last + 1 :] else stops[last].departure_s
            trips.append(_Trip(stops[first - 1].departure_s, stops[first : last + 1], end_s))
    return trips


def _parts(plan: Plan) -> tuple[Share, ...]:
    own = (route for route in plan.routes if not route.extra)
    return tuple(
        Share(stop=stop.key, order=stop.id, share=share)
        for route, assignment in zip(own, assignments_in(plan), strict=True)
        for stop, share in zip(route.clients, assignment.shares, strict=False)
        if stop.part
    )


def _check(day: Day, plan: Plan, vehicle: str) -> None:
    names = [route.vehicle for route in plan.routes if not route.extra]
    if vehicle not in names:
        fault = tr("The plan has no route for {truck!r}.", truck=vehicle)
        raise InputError(f"{fault} {suggest(vehicle, names)}")
    if strangers := [n for n in names if not any(v.has_truck(n) for v in day.settings.vehicles)]:
        raise InputError(
            tr(
                "The fleet has no truck named {trucks}, so the rest of this day cannot be planned. "
                "Give those routes to trucks of the fleet, and publish them first.",
                trucks=some_of(strangers),
            )
        )

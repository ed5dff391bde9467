"""The Problem of a day whose trucks are on the road.

It is still the whole day, so that each driver's hours carry on. What has happened is replayed from
each trip's planned start, and the visit that a truck is heading for is as late as the truck is.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from pipeline.planning.fleet import Fleet
from pipeline.planning.formulation.stops import OrderEnd
from pipeline.workspace.breakdowns import is_loaded_at_the_depot
from pipeline.workspace.driving_record import Breakdown, Settled, UnderWay
from solvers import Problem, VehicleType
from solvers.problem import NEVER, OpeningHours

Windows = tuple[tuple[int, int], ...]

_WINDOWS_KEPT = 3


def under_way(
    problem: Problem, fleet: Fleet, ends: Sequence[OrderEnd], breakdowns: Sequence[Breakdown]
) -> Problem:
    if not breakdowns:
        return problem
    day = _Day(problem, ends, breakdowns)
    broken = {each.vehicle for each in breakdowns}
    vehicles = tuple(
        day.vehicle(vehicle, group.truck, group.truck in broken)
        for vehicle, group in zip(problem.vehicles, fleet, strict=True)
    )
    return problem.changed(
        vehicles=vehicles, balance=None, pickup=day.pickups(), **day.hours(), **day.trip_ends()
    )


class _Day:
    def __init__(
        self, problem: Problem, ends: Sequence[OrderEnd], breakdowns: Sequence[Breakdown]
    ) -> None:
        breakdown, stranded = breakdowns[-1], {id_ for each in breakdowns for id_ in each.stranded}
        self._problem, self._now_s = problem, breakdown.at_s
        self._transfers: dict[int, Windows] = {
            end.place: ((end.site.window_start_s or 0, end.site.window_end_s or NEVER),)
            for end in ends
            if end.is_pickup and end.order.id in stranded
        }
        self._places = {end.site.id: end.place for end in ends}
        self._on_the_road = {end.place for end in ends if not is_loaded_at_the_depot(end.order)}
        trucks = map(self._still_ordered, breakdown.trucks)
        self._trucks = {truck.vehicle: truck for truck in trucks if truck.trips}

    def vehicle(self, vehicle: VehicleType, name: str | None, is_broken: bool) -> VehicleType:
        if (truck := self._trucks.get(name or "")) is None:
            is_there = not is_broken and self._now_s <= vehicle.shift_end_s
            available_s = min(max(vehicle.available_s, self._now_s), vehicle.shift_end_s)
            return replace(vehicle, count=vehicle.count * is_there, available_s=available_s)
        settled = tuple(self._places[visit.stop] for visit in truck.settled)
        trips = max(vehicle.max_trips, len(truck.trips) + (truck.home_s is not None))
        vehicle = replace(vehicle, count=1, fixed_start=settled, max_trips=trips)
        if is_broken:
            others = frozenset(self._problem.clients).difference(settled)
            return replace(vehicle, returns=False, end_depot=None, barred=others)
        return self._if_back(vehicle, truck)

    def hours(self) -> dict[str, object]:
        problem, special = self._problem, dict(self._problem.opening_hours)
        names = ("window_start_s", "window_end_s", "daily", "most_late_s")
        opens, closes, daily, most_late_s = (np.array(getattr(problem, name)) for name in names)
        settled = (each for truck in self._trucks.values() for each in self._settled_hours(truck))
        for at, windows in (self._transfers | dict(settled)).items():
            special.pop(at, None)
            special |= {at: OpeningHours(windows)} if windows[1:] else {}
            opens[at], closes[at] = (0, NEVER) if windows[1:] else windows[0]
            daily[at] = most_late_s[at] = 0
        arrays = dict(zip(names, (opens, closes, daily, most_late_s), strict=True))
        return arrays | {"opening_hours": special}

    def pickups(self) -> np.ndarray:
        """Goods that a client did not take stay on board, as if they were picked up there."""
        problem, pickup = self._problem, np.array(self._problem.pickup)
        for visit in (visit for truck in self._trucks.values() for visit in truck.settled):
            if visit.state == "failed" and (at := self._places[visit.stop]) not in problem.partner:
                pickup[at] = np.maximum(pickup[at], problem.demand[at])
        return pickup

    def trip_ends(self) -> dict[str, frozenset[int]]:
        trucks, places = self._trucks.values(), self._places
        firsts = {places[trip[0].stop] for truck in trucks for trip in truck.trips}
        lasts = {places[t.settled[-1].stop] for t in trucks if t.home_s is not None}
        return {"first": self._problem.first | firsts, "last": self._problem.last | lasts}

    def _if_back(self, vehicle: VehicleType, truck: UnderWay) -> VehicleType:
        """It has stood at the depot since. Only a reload can say so, and all of its are alike."""
        if truck.home_s is None or truck.home_s >= self._now_s:
            return vehicle
        if truck.trips[1:]:
            too_soon = self._on_the_road.difference(vehicle.fixed_start)
            return replace(vehicle, barred=vehicle.barred | too_soon)
        return replace(vehicle, reload_s=max(vehicle.reload_s, self._now_s - truck.home_s))

    def _settled_hours(self, truck: UnderWay) -> Iterator[tuple[int, Windows]]:
        """Holding every visit to its time would make the driver's clock fifty times slower."""
        *made, last = truck.settled
        for visit in made:  # one that was served late is no fault of the routes to come
            if next(self._hours_from(visit), (NEVER,))[0] > visit.start_s:
                yield self._places[visit.stop], ((visit.start_s, NEVER),)
        if made:  # so that no reload slips in before it
            yield self._places[made[-1].stop], ((0, max(self._now_s, made[-1].start_s)),)
        own = islice(self._hours_from(last), _WINDOWS_KEPT)
        left = [(max(last.start_s, opens), closes) for opens, closes in own]
        onward = tuple(left) if left and last.state == "open" else ((last.start_s, NEVER),)
        yield self._places[last.stop], onward
        for first, *_ in truck.trips:  # so that the trip cannot leave again, with other goods
            start_s = onward[0][0] if first is last else first.start_s
            yield self._places[first.stop], ((start_s, start_s),)

    def _hours_from(self, visit: Settled) -> Iterator[tuple[int, int]]:
        return self._problem.hours[self._places[visit.stop]].from_(visit.start_s)

    def _still_ordered(self, truck: UnderWay) -> UnderWay:
        trips = (tuple(v for v in trip if v.stop in self._places) for trip in truck.trips)
        return truck.model_copy(update={"trips": tuple(filter(None, trips))})

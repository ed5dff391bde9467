"""A route's stops: their times, what changes hands, and what is then aboard."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from itertools import takewhile
from typing import Any

import numpy as np

import solvers
from geodata.results.plan import Part, Stop
from pipeline.planning.assembly.locations import by_measure, location_of
from pipeline.planning.case import Case
from pipeline.planning.routes.punctuality import due_s
from pipeline.workspace.day_orders import DayOrders
from solvers.referee.loads import units_of
from solvers.referee.schedule import Visit


class Stops:
    """The parts of a split order are numbered by their times, over all the `routes`."""

    def __init__(self, case: Case, routes: Sequence[solvers.Route], added: Container[str]) -> None:
        self._case, self._added = case, added
        self._settled = DayOrders.of(case.orders).settled
        self._parts: dict[int, list[int]] = defaultdict(list)
        visits = (visit for route in routes for visit in case.timetable(route).visits)
        self._starts = defaultdict(list)
        for visit in visits:
            self._starts[visit.place].append(visit.start_s)

    def of(self, route: solvers.Route, visits: Sequence[Visit]) -> tuple[Stop, ...]:
        problem, units, stops = self._case.problem, iter(units_of(self._case.problem, route)), []
        for before, visit in zip((None, *visits), visits, strict=False):
            if visit.place < problem.depots:
                fields = location_of(self._case, visit.place) | {"kind": "depot"}
            else:
                fields = self._at_a_client(visit, next(units) / int(problem.units[visit.place]))
                fields["same_visit"] = before and not problem.ends_visit(before.place, visit.place)
            times = {name: getattr(visit, name) for name in _TIMES}
            stops.append(Stop(**fields, **times))
        loads = zip(stops, self._aboard(stops), strict=True)
        return tuple(stop.model_copy(update={"aboard": load}) for stop, load in loads)

    def _at_a_client(self, visit: Visit, share: float) -> dict[str, Any]:
        case, end = self._case, self._case.ends[visit.place]
        action = "both" if any(end.delivered) else "pickup"
        other = case.problem.partner.get(visit.place)
        return location_of(case, visit.place, share) | {
            "kind": "client",
            "action": action if end.is_pickup or any(end.picked_up) else "delivery",
            **self._punctuality(visit),
            "part": self._part(visit) if share < 1 else None,
            "other_end": other and (case.ends[other].site.name or end.order.id),
            "added": end.order.id in self._added,
        }

    def _punctuality(self, visit: Visit) -> dict[str, int | None]:
        """After a breakdown, a settled stop is served whether or not its window has closed."""
        site = self._case.ends[visit.place].site
        if site.id not in self._settled:
            return {"due_s": due_s(self._case, visit), "late_s": visit.late_s}
        closes_s = None if self._case.settings.daily_windows else site.window_end_s
        return {"late_s": 0 if closes_s is None else max(0, visit.start_s - closes_s)}

    def _part(self, visit: Visit) -> Part:
        starts, taken = sorted(self._starts[visit.place]), self._parts[visit.place]
        taken.append(visit.start_s)
        return Part(number=starts.index(visit.start_s) + taken.count(visit.start_s), of=len(starts))

    def _aboard(self, stops: Sequence[Stop]) -> Iterator[dict[str, float]]:
        def amounts(goods: dict[str, float]) -> np.ndarray:
            return np.array([goods.get(measure, 0.0) for measure in self._case.settings.measures])

        load = nothing = amounts({})
        for at, stop in enumerate(stops):
            if stop.kind == "depot":
                trip = takewhile(lambda each: each.kind == "client", stops[at + 1 :])
                load = sum((amounts(s.demand) for s in trip if s.other_end is None), nothing)
            load = load + amounts(stop.pickup) - amounts(stop.demand)
            yield by_measure(self._case, load)


_TIMES = ("arrival_s", "start_s", "departure_s", "wait_s")

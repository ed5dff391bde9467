"""A day's orders and routes in words. A route is worded once."""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from dashboards.wording import figures
from dashboards.wording import routes as words
from geodata import language
from geodata.language import mark, tr
from geodata.results import plan
from pipeline.desk.editing.open_day import OpenDay
from pipeline.desk.editing.views import Order, Row
from pipeline.planning.assembly.locations import by_measure, location_of
from pipeline.planning.formulation import load_scales
from solvers import Route
from solvers.referee.loads import loads_on_board, units_of
from solvers.referee.schedule import Visit

_ROUTES_KEPT = 512
_NOTABLE_WAIT_S = 15 * 60
_PAUSES = {
    "driving": mark("Break of {length}"),
    "meal": mark("Meal of {length}"),
    "daily": mark("Daily rest of {length}"),
    "weekly": mark("Weekly rest of {length}"),
}


class Wording:
    def __init__(self, open_day: OpenDay) -> None:
        self._open_day, self._case, self._date = open_day, open_day.case, open_day.day.date
        self._units = self._case.units
        self.of_route = lru_cache(_ROUTES_KEPT)(self._of_route)

    @cached_property
    def orders(self) -> dict[str, Order]:
        """By their ids in the matrices."""
        return {id_: self._order(place) for id_, place in self._open_day.places.items()}

    def time(self, seconds: int) -> str:
        return figures.since(self._date, seconds, 0)

    def load_of(self, route: plan.Route) -> str:
        """A published route's, as a Truck has it. Plans of Divisa 0.1.0 know only the whole."""
        aboard = [stop.aboard for stop in route.stops if stop.aboard] or [route.load]
        fullest = {measure: max(load[measure] for load in aboard) for measure in aboard[0]}
        return figures.amounts(fullest, self._units, route.capacity)

    def _order(self, place: int) -> Order:
        at = plan.Location(**location_of(self._case, place))
        collects, about = any(at.pickup.values()) or self._case.ends[place].is_pickup, []
        if any(at.demand.values()) or not collects:
            about.append(figures.amounts(at.demand, self._units))
        if collects:
            about.append(tr("picks up {goods}", goods=figures.amounts(at.pickup, self._units)))
        return Order(
            name=at.name,
            at=(at.lat, at.lon),
            about=" · ".join(filter(None, (*about, words.window(at)))),
            address=at.address or "",
            collects=collects,
        )

    def _of_route(self, route: Route) -> dict[str, Any]:
        """The fields of a Truck that depend on its route alone."""
        case, capacity = self._case, self._case.fleet[route.vehicle_type].settings.capacity
        if not route.clients:
            ready_s = case.fleet[route.vehicle_type].ready_s
            return {
                "load": tr("carries {load}", load=figures.amounts(capacity, self._units)),
                "span": tr("away until {time}", time=self.time(ready_s)) if ready_s else "",
            }
        visits, totals = self._open_day.judged(route).timetable.visits, self._open_day.totals(route)
        trips = [trip.max(axis=0) for trip in loads_on_board(case.problem, route)]
        fullest = by_measure(case, np.max(trips, axis=0) / load_scales(case.settings))
        facts = (
            figures.stops(len(route.clients)),
            figures.km(totals.distance_m),
            figures.audits(totals.crossings) if totals.crossings else "",
            figures.nights(totals.nights) if totals.nights else "",
        )
        return {
            "rows": tuple(self._rows(route, visits)),
            "totals": totals,
            "span": " \N{EN DASH} ".join(self.time(visits[at].departure_s) for at in (0, -1)),
            "facts": " · ".join(filter(None, facts)),
            "load": figures.amounts(fullest, self._units, capacity),
            "fullness": max(fullest[measure] / capacity[measure] for measure in capacity),
        }

    def _rows(self, route: Route, visits: tuple[Visit, ...]) -> Iterator[Row]:
        units = iter(units_of(self._case.problem, route))
        for before, visit in pairwise(visits):
            yield from sorted(self._on_the_way(route, before, visit), key=lambda row: row.start_s)
            if visit.place in self._case.ends:
                remarks = " · ".join(self._remarks(visit, next(units)))
                yield self._row(
                    "stop", visit.start_s, remarks, id=self._case.matrix.ids[visit.place]
                )
            elif visit is not visits[-1]:
                depot = self._case.matrix.ids[visit.place]
                yield self._row("reload", visit.start_s, tr("Reloads at {place}", place=depot))

    def _on_the_way(self, route: Route, before: Visit, visit: Visit) -> Iterator[Row]:
        for pause in visit.pauses:
            text = tr(_PAUSES[pause.purpose], length=language.duration(pause.duration_s))
            yield self._row("rest", pause.start_s, text)
        if not (visit.audits and self._case.routers):
            return
        router = self._case.routers(self._open_day.profile_of(route))
        zones = self._open_day.terrain.zones.value.names
        passages = router.passages(before.place, visit.place)
        for (_, start_s), at in zip(visit.audits, passages, strict=False):
            border = f"{zones[at.origin]} → {zones[at.destination]}"
            length = language.duration(at.audit_s)
            text = tr("{border}, audit of {length}", border=border, length=length)
            yield self._row("audit", start_s, text, at=at.point[::-1])

    def _remarks(self, visit: Visit, units: int) -> Iterator[str]:
        if (share := units / int(self._case.problem.units[visit.place])) < 1:
            end = self._case.ends[visit.place]
            goods = end.delivered if any(end.delivered) else end.picked_up
            part = by_measure(self._case, (share * amount for amount in goods))
            yield tr("only {goods} on this truck", goods=figures.amounts(part, self._units))
        if visit.late_s:
            yield tr("{length} late", length=language.duration(visit.late_s))
        if visit.wait_s >= _NOTABLE_WAIT_S:
            yield tr("waits {length}", length=language.duration(visit.wait_s))

    def _row(self, kind: Any, start_s: int, text: str, **more: Any) -> Row:
        return Row(kind=kind, start_s=start_s, time=self.time(start_s), text=text, **more)

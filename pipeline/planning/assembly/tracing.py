"""One of the solvers' routes, followed along its roads."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

import solvers
from geodata.results.plan import Detour, LineString, Route
from geodata.travel.matrix import AUDIT_S, CROSSINGS, DISTANCE_M, DRIVE_S, Leg
from pipeline.planning.assembly.locations import by_measure
from pipeline.planning.assembly.stops import Stops
from pipeline.planning.assembly.timeline import crossings_on, rest_on
from pipeline.planning.case import Case
from pipeline.planning.routes import extra_trips
from pipeline.workspace.routing import Terrain
from solvers.referee.schedule import Timetable, Visit, leg_of


@dataclass(frozen=True)
class Traced:
    """A published route, with what it was made from."""

    route: Route
    driven: solvers.Route
    timetable: Timetable
    legs: Sequence[Leg]


class Tracer:
    def __init__(
        self, terrain: Terrain, case: Case, routes: Sequence[solvers.Route], added: Container[str]
    ) -> None:
        self._case, self._stops = case, Stops(case, routes, added)
        self._zones = terrain.zones.value.names
        self._quickest = cache(lambda at: terrain.profiles[at].on_the_quickest_roads())
        self._can_detour = terrain.can_detour

    def trace(self, driven: solvers.Route, name: str, extra: bool = False) -> Traced:
        case, timetable = self._case, self._case.timetable(driven)
        assert case.routers is not None
        profile, visits = case.problem.vehicles[driven.vehicle_type].profile, timetable.visits
        legs = [case.routers(profile).leg(a.place, b.place) for a, b in pairwise(visits)]
        stops, vehicle = self._stops.of(driven, visits), case.fleet[driven.vehicle_type].settings
        numbered = list(enumerate(zip(legs, visits[1:], strict=True), 1))
        (totals,) = case.route_totals(solvers.Solution((driven,)))
        route = Route(
            vehicle=name,
            vehicle_type=vehicle.name,
            capacity=vehicle.capacity,
            load=by_measure(
                case, (sum(s.demand.get(m, 0) for s in stops) for m in case.settings.measures)
            ),
            trips=len(driven.trips),
            extra=extra,
            totals=extra_trips.with_its_price(case, totals) if extra else totals,
            stops=stops,
            crossings=tuple(
                each for n, (leg, to) in numbered for each in crossings_on(leg, to, n, self._zones)
            ),
            rests=tuple(rest_on(leg, p, n, stops) for n, (leg, to) in numbered for p in to.pauses),
            detours=tuple(self._detours(profile, visits)) if self._can_detour else (),
            geometry=_line(legs),
        )
        return Traced(route, driven, timetable, legs)

    def _detours(self, profile: int, visits: Sequence[Visit]) -> Iterator[Detour]:
        for number, (here, there) in enumerate(pairwise(visits), 1):
            taken = leg_of(self._case.problem, here.place, there.place, profile)
            more = taken - self._quickest(profile)(here.place, there.place)
            if more[AUDIT_S] < 0:
                yield Detour(
                    before_stop=number,
                    distance_m=more[DISTANCE_M],
                    drive_s=more[DRIVE_S],
                    spared_audit_s=-more[AUDIT_S],
                    spared_crossings=-more[CROSSINGS],
                )


def _line(legs: Sequence[Leg]) -> LineString:
    points = np.concatenate([leg.points for leg in legs]).round(6)
    moves = np.concatenate([[True], np.diff(points, axis=0).any(axis=1)])
    return LineString(coordinates=points[moves if moves.sum() > 1 else [0, -1]].tolist())

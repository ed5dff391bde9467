"""One of the solvers' routes, followed along its roads."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

import solvers
from geodata.results.plan import Detour, LineString, Route
from geodata.travel.matrix import Leg
from pipeline.planning.assembly.locations import by_measure
from pipeline.planning.assembly.stops import Stops
from pipeline.planning.assembly.timeline import crossings_on, rest_on
from pipeline.planning.case import Case
from pipeline.planning.routes import extra_trips
from pipeline.workspace.routing import Terrain
from solvers.referee.schedule import Timetable, Visit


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
        self._quickest = cache(lambda at: terrain.profiles[at].matrix(avoid_audits=False).value)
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
        taken, quickest = self._case.problem.profiles[profile], self._quickest(profile)
        for number, (here, there) in enumerate(pairwise(visits), 1):
            leg = here.place, there.place
            if taken.audit_s[leg] < quickest.audit_s[leg]:
                yield Detour(
                    before_stop=number,
                    distance_m=taken.distance_m[leg] - quickest.distance_m[leg],
                    drive_s=taken.drive_s[leg] - quickest.drive_s[leg],
                    spared_audit_s=quickest.audit_s[leg] - taken.audit_s[leg],
                    spared_crossings=quickest.crossings[leg] - taken.crossings[leg],
                )


def _line(legs: Sequence[Leg]) -> LineString:
    points = np.concatenate([leg.points for leg in legs]).round(6)
    moves = np.concatenate([[True], np.diff(points, axis=0).any(axis=1)])
    return LineString(coordinates=points[moves if moves.sum() > 1 else [0, -1]].tolist())

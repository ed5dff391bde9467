"""Puts the best accepted solution back on the roads, as a Plan."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

import solvers
from geodata.clients import Client, Orders
from geodata.plan import Baseline, Detour, LineString, Location, Plan, Route, Stop, Totals, Unserved
from geodata.travel import Leg
from pipeline import reasons, solving
from pipeline.case import Case
from pipeline.punctuality import simulate
from pipeline.routing import Terrain
from pipeline.starting import Start
from pipeline.timeline import Timeline
from pipeline.tours import tours_of
from solvers.schedule import Visit, schedule


class Assembler:
    def __init__(self, terrain: Terrain, case: Case) -> None:
        self._terrain = terrain
        self._case = case
        self._settings = case.settings
        # Where audits cannot change the roads, these are the case's own matrices.
        self._quickest = terrain.matrix(avoid_audits=False).value
        self._router = terrain.router()

    def plan(
        self, outcomes: Sequence[solving.Outcome], baseline: Baseline | None, start: Start | None
    ) -> Plan:
        """Raises RunError unless the referee accepts one of the outcomes."""
        job, problem, source = self._terrain.job, self._case.problem, self._settings.road_source
        refereed = [solving.referee(problem, outcome) for outcome in outcomes]
        solver, result = solving.choose(problem, refereed)
        tours = tours_of(self._case, result.solution, start.trucks if start else ())
        named = zip((tour.vehicle for tour in tours), result.solution.routes, strict=True)
        routes, outlook = [], []
        for name, route in sorted(named, key=lambda n: (n[1].vehicle_type, len(n[0]), n[0])):
            visits = schedule(problem, route)
            legs = [self._router.leg(here.place, there.place) for here, there in pairwise(visits)]
            routes.append(self._route(name, route, visits, legs))
            if self._settings.borders.spread:
                outlook.append(simulate(self._case, route, name, legs))
        return Plan(
            date=job.date,
            scenario=job.scenario,
            solver=solver,
            objective=problem.objective,
            daily_windows=self._settings.daily_windows,
            totals=Totals.of(route.totals for route in routes),
            routes=tuple(routes),
            unserved=tuple(map(self._unserved, result.solution.unserved)),
            depots=tuple(Location(**self._location(depot)) for depot in range(problem.depots)),
            attempts=tuple(solving.summarise(self._case, outcome) for outcome in refereed),
            baseline=baseline,
            started_from=start.scored if start else None,
            outlook=tuple(outlook),
            detour_factor=self._settings.roads.detour_factor if source == "straight" else None,
            own_matrix=source == "matrix",
            notes=(
                *self._case.orders.notes,
                *self._terrain.zones.value.notes,
                *self._case.matrix.notes,
                *(start.notes if start else ()),
            ),
        )

    def _route(
        self, name: str, route: solvers.Route, visits: Sequence[Visit], legs: list[Leg]
    ) -> Route:
        vehicle = self._settings.vehicles[route.vehicle_type]
        driver = self._case.problem.vehicles[route.vehicle_type].driver
        timeline = Timeline(driver, self._terrain.zones.value.names)
        for leg, (here, there) in zip(legs, pairwise(visits), strict=True):
            drive_s = int(self._case.matrix.drive_s[here.place, there.place])
            timeline.follow(leg, drive_s, here.departure_s, there)
        stops = tuple(self._stop(visit, driver.daily_rest_s) for visit in visits)
        return Route(
            vehicle=name,
            vehicle_type=vehicle.name,
            capacity=vehicle.capacity,
            load={
                measure: round(sum(stop.demand.get(measure, 0) for stop in stops), 9)
                for measure in self._settings.measures
            },
            trips=len(route.trips),
            totals=self._case.totals(solvers.Solution((route,))),
            stops=stops,
            crossings=tuple(timeline.crossings),
            rests=tuple(timeline.rests),
            detours=tuple(self._detours(visits)),
            geometry=_line(legs),
        )

    def _detours(self, visits: Sequence[Visit]) -> Iterator[Detour]:
        taken, quickest = self._case.matrix, self._quickest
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

    def _stop(self, visit: Visit, daily_rest_s: int) -> Stop:
        return Stop(
            **self._location(visit.place),
            kind="depot" if visit.place < self._case.problem.depots else "client",
            arrival_s=visit.arrival_s,
            start_s=visit.start_s,
            departure_s=visit.departure_s,
            wait_s=visit.start_s - visit.arrival_s - daily_rest_s * visit.rests_here,
        )

    def _unserved(self, place: int) -> Unserved:
        impossible = reasons.why_impossible(self._case, place)
        return Unserved(
            **self._location(place),
            cause="impossible" if impossible else "did_not_fit",
            reason=impossible or reasons.why_no_fit(self._case),
        )

    def _location(self, index: int) -> dict[str, Any]:
        place = self._terrain.places[index]
        fields = {
            name: value for name, value in vars(place).items() if name in Location.model_fields
        }
        if isinstance(place, Client):
            fields["demand"] = dict(zip(self._settings.measures, place.demand, strict=True))
        return fields | {"zone": self._case.matrix.zones[index]}


def inconsistencies(plan: Plan, orders: Orders) -> list[str]:
    """Ways in which a plan disagrees with its orders, or its roads with its totals."""
    listed = [stop.id for route in plan.routes for stop in route.clients]
    listed += [client.id for client in plan.unserved]
    faults = [
        f"the audits on the roads of {route.vehicle} are not those in its totals"
        for route in plan.routes
        if (len(route.crossings), sum(crossing.audit_s for crossing in route.crossings))
        != (route.totals.crossings, route.totals.audit_s)
    ]
    faults += [
        f"the rests on the roads of {route.vehicle} are not those in its totals"
        for route in plan.routes
        if sum(rest.duration_s for rest in route.rests) != route.totals.rest_s
    ]
    if sorted(listed) != sorted(client.id for client in orders.clients):
        faults.append("it does not list each client exactly once")
    return faults


def _line(legs: Sequence[Leg]) -> LineString:
    points = np.concatenate([leg.points for leg in legs]).round(6)
    moves = np.concatenate([[True], np.diff(points, axis=0).any(axis=1)])
    return LineString(coordinates=points[moves if moves.sum() > 1 else [0, -1]].tolist())

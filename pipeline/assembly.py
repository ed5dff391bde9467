"""Puts the best accepted solution back on the roads, as a Plan."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from geodata.clients import Client, Orders
from geodata.plan import (
    Baseline,
    Crossing,
    LineString,
    Location,
    Plan,
    Route,
    Stop,
    Totals,
    Unserved,
)
from geodata.travel import Leg, TravelMatrix
from geodata.zones import NO_ZONE
from pipeline import reasons, solving
from pipeline.routing import Terrain
from pipeline.settings import VehicleSettings
from solvers import Problem, Solution, judge
from solvers.referee import Visit


class Assembler:
    def __init__(
        self, terrain: Terrain, orders: Orders, matrix: TravelMatrix, problem: Problem
    ) -> None:
        self._terrain = terrain
        self._settings = terrain.job.settings
        self._orders = orders
        self._matrix = matrix
        self._problem = problem
        self._zone_names = terrain.zones.value.names
        self._router = terrain.router()

    def plan(self, outcomes: Sequence[solving.Outcome], baseline: Baseline | None) -> Plan:
        """Raises RunError unless the referee accepts one of the outcomes."""
        job, problem, network = self._terrain.job, self._problem, self._terrain.network
        refereed = [solving.referee(problem, outcome) for outcome in outcomes]
        solver, result = solving.choose(refereed)
        routes = tuple(self._routes(result.solution))
        return Plan(
            date=job.date,
            scenario=job.scenario,
            solver=solver,
            objective=problem.objective,
            totals=Totals.of(route.totals for route in routes),
            routes=routes,
            unserved=tuple(map(self._unserved, result.solution.unserved)),
            depots=tuple(Location(**self._location(depot)) for depot in range(problem.depots)),
            attempts=tuple(solving.summarise(problem, self._matrix, o) for o in refereed),
            baseline=baseline,
            detour_factor=None if network else self._settings.roads.detour_factor,
            notes=(
                *self._orders.notes,
                *self._terrain.zones.value.notes,
                *(network.value.roads.notes if network else ()),
                *self._matrix.notes,
            ),
        )

    def _routes(self, solution: Solution) -> Iterator[Route]:
        used: Counter[int] = Counter()
        schedules = judge(self._problem, solution).schedules
        for route, visits in zip(solution.routes, schedules, strict=True):
            used[route.vehicle_type] += 1
            vehicle = self._settings.vehicles[route.vehicle_type]
            yield self._route(vehicle, used[route.vehicle_type], visits)

    def _route(self, vehicle: VehicleSettings, number: int, visits: Sequence[Visit]) -> Route:
        legs = [self._router.leg(here.place, there.place) for here, there in pairwise(visits)]
        stops = tuple(map(self._stop, visits))
        return Route(
            vehicle=f"{vehicle.name} {number}",
            vehicle_type=vehicle.name,
            capacity=vehicle.capacity,
            load={
                measure: round(sum(stop.demand.get(measure, 0) for stop in stops), 9)
                for measure in self._settings.measures
            },
            totals=solving.route_totals(self._problem, self._matrix, visits),
            stops=stops,
            crossings=tuple(
                crossing
                for index, leg in enumerate(legs)
                for crossing in self._crossings(leg, visits[index].departure_s, index + 1)
            ),
            geometry=_line(legs),
        )

    def _crossings(self, leg: Leg, departure_s: int, before_stop: int) -> Iterator[Crossing]:
        audited_s = 0
        for passage in leg.passages:
            yield Crossing(
                origin=self._zone_names[passage.origin],
                destination=self._zone_names[passage.destination],
                lon=round(passage.point[0], 6),
                lat=round(passage.point[1], 6),
                arrival_s=departure_s + round(passage.drive_s) + audited_s,
                audit_s=passage.audit_s,
                before_stop=before_stop,
            )
            audited_s += passage.audit_s

    def _stop(self, visit: Visit) -> Stop:
        return Stop(
            **self._location(visit.place),
            kind="depot" if visit.place < self._problem.depots else "client",
            arrival_s=visit.arrival_s,
            start_s=visit.start_s,
            departure_s=visit.departure_s,
        )

    def _unserved(self, place: int) -> Unserved:
        settings, orders = self._settings, self._orders
        impossible = reasons.why_impossible(settings, orders, self._matrix, self._problem, place)
        return Unserved(
            **self._location(place),
            cause="impossible" if impossible else "did_not_fit",
            reason=impossible or reasons.why_no_fit(settings, orders),
        )

    def _location(self, index: int) -> dict[str, Any]:
        place, zone = self._terrain.places[index], self._matrix.zones[index]
        fields: dict[str, Any] = {"id": place.id, "name": place.name}
        fields |= {"lon": place.lon, "lat": place.lat}
        fields["zone"] = None if zone == NO_ZONE else self._zone_names[zone]
        if isinstance(place, Client):
            fields["demand"] = dict(zip(self._settings.measures, place.demand, strict=True))
            fields["window_start_s"] = place.window_start_s
            fields["window_end_s"] = place.window_end_s
        return fields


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
    if sorted(listed) != sorted(client.id for client in orders.clients):
        faults.append("it does not list each client exactly once")
    return faults


def _line(legs: Sequence[Leg]) -> LineString:
    points = np.concatenate([leg.points for leg in legs]).round(6)
    moves = np.concatenate([[True], np.diff(points, axis=0).any(axis=1)])
    return LineString(coordinates=points[moves if moves.sum() > 1 else [0, -1]].tolist())

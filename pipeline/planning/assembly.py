"""Puts the best accepted solution back on the roads, as a Plan."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

import solvers
from geodata.inputs.clients import Client, Orders, Rejected
from geodata.results.plan import (
    Baseline,
    Detour,
    Expected,
    LineString,
    Location,
    Plan,
    Route,
    Stop,
    Totals,
    Unserved,
)
from geodata.travel.matrix import Leg
from pipeline.planning import extra_trips, reasons
from pipeline.planning.assignments import assignments_of
from pipeline.planning.case import Case
from pipeline.planning.comparison import Alternatives, Contest
from pipeline.planning.locations import location_of
from pipeline.planning.punctuality import simulate
from pipeline.planning.replanning import REPLAN
from pipeline.planning.starting import Start
from pipeline.planning.timeline import Timeline
from pipeline.workspace.day_orders import DayOrders
from pipeline.workspace.origin import origin_of
from pipeline.workspace.routing import Terrain
from solvers.referee.schedule import Visit, schedule

_NONE = Alternatives(None, None)


class Assembler:
    def __init__(self, terrain: Terrain, case: Case) -> None:
        self._terrain = terrain
        self._case = case
        self._settings = case.settings
        # Where audits cannot change the roads, these are the case's own matrices.
        self._quickest = terrain.matrix(avoid_audits=False).value
        self._router = terrain.router()

    def plan(
        self,
        contest: Contest,
        start: Start | None,
        baseline: Baseline | None,
        alternatives: Alternatives | None,
    ) -> Plan:
        day, case, source = self._terrain.day, self._case, self._settings.road_source
        solution, orders = contest.result.solution, DayOrders.of(case.orders)
        if start and start.answer == REPLAN:
            hired, added = start.extra_trips, start.added
        else:
            hired = extra_trips.hire(case, case.left_out(solution) if orders.changes else ())
            added = tuple(p for p in case.problem.clients if case.matrix.ids[p] in orders.added)
        assignments = assignments_of(case, solution, start.trucks if start else ())
        named = list(
            zip((assignment.vehicle for assignment in assignments), solution.routes, strict=True)
        )
        named.sort(key=lambda pair: (pair[1].vehicle_type, len(pair[0]), pair[0]))
        named += [(extra_trips.name_of(number), trip) for number, trip in enumerate(hired, 1)]
        routes, outlook = [], []
        totals = case.route_totals(solvers.Solution(tuple(route for _, route in named)))
        for (name, route), sums in zip(named, totals, strict=True):
            visits = schedule(case.problem, route)
            legs = [self._router.leg(here.place, there.place) for here, there in pairwise(visits)]
            traced = self._route(name, route, sums, visits, legs, added)
            routes.append(self._priced(traced) if route in hired else traced)
            if self._settings.borders.spread:
                outlook.append(simulate(case, route, name, legs))
        off_route = set(solution.unserved).difference(*(trip.clients for trip in hired))
        left_out = off_route.intersection(case.left_out(solution))
        bad_rows = (Unserved(**vars(row), cause="bad_row") for row in case.orders.rejected)
        expected = contest.expected(solution)
        return Plan(
            date=day.date,
            scenario=day.scenario,
            solver=contest.solver,
            objective=case.problem.objective,
            daily_windows=self._settings.daily_windows,
            totals=Totals.of(route.totals for route in routes),
            routes=tuple(routes),
            unserved=(*map(self._unserved, sorted(left_out)), *bad_rows),
            depots=tuple(map(self._located, range(case.problem.depots))),
            attempts=contest.attempts(),
            bound=contest.bound,
            optimal=contest.optimal,
            uncertain=tuple(map(self._located, sorted(off_route - left_out))),
            expected=expected and Expected(**dict(expected), **vars(alternatives or _NONE)),
            baseline=baseline,
            started_from=start
            and start.scored.model_copy(update={"moved": contest.moved(solution)}),
            outlook=tuple(outlook),
            detour_factor=self._settings.roads.detour_factor if source == "straight" else None,
            own_matrix=source == "matrix",
            estimated_roads=source == "brazil",
            language=self._settings.language,
            currency=self._settings.currency,
            units=_units(case),
            notes=(
                *case.orders.warnings,
                *case.orders.notes,
                *self._terrain.zones.value.notes,
                *case.matrix.notes,
                *(start.notes if start else ()),
            ),
            origin=origin_of(day, case.orders),
        )

    def _priced(self, trip: Route) -> Route:
        totals = extra_trips.with_its_price(self._case, trip.totals)
        return trip.model_copy(update={"extra": True, "totals": totals})

    def _route(
        self,
        name: str,
        route: solvers.Route,
        totals: Totals,
        visits: Sequence[Visit],
        legs: list[Leg],
        added: Sequence[int],
    ) -> Route:
        vehicle = self._case.fleet[route.vehicle_type].settings
        driver = self._case.problem.vehicles[route.vehicle_type].driver
        timeline = Timeline(driver, self._terrain.zones.value.names)
        for leg, (here, there) in zip(legs, pairwise(visits), strict=True):
            drive_s = int(self._case.matrix.drive_s[here.place, there.place])
            timeline.follow(leg, drive_s, here.departure_s, there)
        stops = tuple(
            self._stop(visit, driver.daily_rest_s, visit.place in added) for visit in visits
        )
        return Route(
            vehicle=name,
            vehicle_type=vehicle.name,
            capacity=vehicle.capacity,
            load={
                measure: round(sum(stop.demand.get(measure, 0) for stop in stops), 9)
                for measure in self._settings.measures
            },
            trips=len(route.trips),
            totals=totals,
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

    def _stop(self, visit: Visit, daily_rest_s: int, added: bool) -> Stop:
        return Stop(
            **location_of(self._case, visit.place),
            kind="depot" if visit.place < self._case.problem.depots else "client",
            arrival_s=visit.arrival_s,
            start_s=visit.start_s,
            departure_s=visit.departure_s,
            wait_s=visit.start_s - visit.arrival_s - daily_rest_s * visit.rests_here,
            added=added,
        )

    def _unserved(self, place: int) -> Unserved:
        impossible = reasons.why_impossible(self._case, place)
        return Unserved(
            **location_of(self._case, place),
            cause="impossible" if impossible else "did_not_fit",
            reason=impossible or reasons.why_no_fit(self._case),
        )

    def _located(self, index: int) -> Location:
        return Location(**location_of(self._case, index))


def inconsistencies(plan: Plan, orders: Orders) -> list[str]:
    """Ways in which a plan disagrees with its orders, or its roads with its totals."""
    listed = [stop.id for route in plan.routes for stop in route.clients]
    listed += [client.id for client in (*plan.unserved, *plan.uncertain)]
    ordered: list[Client | Rejected] = [*orders.clients, *orders.rejected]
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
    if sorted(listed) != sorted(client.id for client in ordered):
        faults.append("it does not list each client exactly once")
    return faults


def _units(case: Case) -> dict[str, str]:
    read = zip(case.settings.measures, case.orders.units, strict=False)
    return {measure: unit for measure, unit in read if unit} | case.settings.units


def _line(legs: Sequence[Leg]) -> LineString:
    points = np.concatenate([leg.points for leg in legs]).round(6)
    moves = np.concatenate([[True], np.diff(points, axis=0).any(axis=1)])
    return LineString(coordinates=points[moves if moves.sum() > 1 else [0, -1]].tolist())

"""The whole Plan: its routes, the orders on none, and what it is compared with."""

from collections.abc import Sequence
from typing import Any

import solvers
from geodata.results.plan import Baseline, ByCarrier, Expected, Location, Plan, Totals, Unserved
from pipeline.planning import extra_trips, reasons
from pipeline.planning.assembly import notes, warnings
from pipeline.planning.assembly.locations import location_of
from pipeline.planning.assembly.tracing import Traced, Tracer
from pipeline.planning.assignments import assignments_of
from pipeline.planning.case import Case
from pipeline.planning.comparison import Alternatives, Contest
from pipeline.planning.punctuality import simulate
from pipeline.planning.replanning import REPLAN
from pipeline.planning.starting import Start
from pipeline.workspace.day_orders import DayOrders
from pipeline.workspace.origin import origin_of
from pipeline.workspace.routing import Terrain

_NONE = Alternatives(None, None)


class Assembler:
    """Its case must have been traced on the terrain."""

    def __init__(self, terrain: Terrain, case: Case) -> None:
        self._terrain, self._case, self._settings = terrain, case, case.settings

    def plan(
        self,
        contest: Contest,
        start: Start | None,
        baseline: Baseline | None,
        alternatives: Alternatives | None,
    ) -> Plan:
        day, case, solution = self._terrain.day, self._case, contest.result.solution
        traced = self._routes(solution, start)
        served = {place for each in traced for place in each.driven.clients}
        rest = solvers.Solution((), tuple(sorted(set(solution.unserved) - served)))
        routes, expected = tuple(each.route for each in traced), contest.expected(solution)
        outlook = (simulate(case, each.driven, each.route.vehicle) for each in traced)
        return Plan(
            date=day.date,
            scenario=day.scenario,
            solver=contest.solver,
            totals=Totals.of([*(route.totals for route in routes), case.carrier_totals(rest)]),
            routes=routes,
            depots=tuple(map(self._located, range(case.problem.depots))),
            attempts=contest.attempts(),
            bound=contest.bound,
            optimal=contest.optimal,
            expected=expected and Expected(**dict(expected), **vars(alternatives or _NONE)),
            baseline=baseline,
            started_from=start
            and start.scored.model_copy(update={"moved": contest.moved(solution)}),
            outlook=tuple(outlook) if self._settings.borders.spread else (),
            warnings=warnings.about(case, traced, day.date),
            notes=(
                *case.orders.warnings,
                *case.orders.notes,
                *self._terrain.zones.value.notes,
                *self._terrain.notes(),
                *(start.notes if start else ()),
                *notes.about(case, day.date),
            ),
            origin=origin_of(day, case.orders),
            **self._off_the_routes(rest),
            **self._from_the_settings(),
        )

    def _routes(self, solution: solvers.Solution, start: Start | None) -> list[Traced]:
        case, (hired, added) = self._case, self._the_mornings(solution, start)
        assignments = assignments_of(case, solution, start.trucks if start else ())
        types = [vehicle.name for vehicle in self._settings.vehicles]
        named = sorted(
            zip(assignments, solution.routes, strict=True),
            key=lambda at: (types.index(at[0].vehicle_type), len(at[0].vehicle), at[0].vehicle),
        )
        tracer = Tracer(self._terrain, case, [route for _, route in named], added)
        return [
            *(tracer.trace(route, assignment.vehicle) for assignment, route in named),
            *(
                tracer.trace(trip, extra_trips.name_of(number), extra=True)
                for number, trip in enumerate(hired, 1)
            ),
        ]

    def _the_mornings(
        self, solution: solvers.Solution, start: Start | None
    ) -> tuple[Sequence[solvers.Route], set[str]]:
        """The trips that are hired, and the orders that were added to the standing routes."""
        case, orders = self._case, DayOrders.of(self._case.orders)
        if start and start.answer == REPLAN:
            return start.extra_trips, {case.client(place).id for place in start.added}
        left_out = case.left_out(solution) if orders.changes else ()
        return extra_trips.hire(case, left_out), set(orders.added)

    def _off_the_routes(self, rest: solvers.Solution) -> dict[str, Any]:
        case = self._case
        left_out, by_carrier = case.left_out(rest), case.by_carrier(rest)
        others = sorted(set(rest.unserved).difference(left_out, by_carrier))
        short_by = reasons.shortfall(case)
        bad_rows = (Unserved(**vars(row), cause="bad_row") for row in case.orders.rejected)
        return {
            "unserved": (*(self._unserved(place, short_by) for place in left_out), *bad_rows),
            "by_carrier": [
                ByCarrier(**location_of(case, place), price=case.client(place).carrier_price or 0)
                for place in by_carrier
            ],
            "uncertain": [self._located(at) for at in others if not case.ends[at].is_pickup],
        }

    def _from_the_settings(self) -> dict[str, Any]:
        settings, source = self._settings, self._settings.road_source
        read = zip(settings.measures, self._case.orders.units, strict=False)
        return {
            "objective": settings.objective,
            "daily_windows": settings.daily_windows,
            "detour_factor": settings.roads.detour_factor if source == "straight" else None,
            "own_matrix": source == "matrix",
            "estimated_roads": source == "brazil",
            "language": settings.language,
            "currency": settings.currency,
            "units": {measure: unit for measure, unit in read if unit} | settings.units,
        }

    def _unserved(self, place: int, short_by: str | None) -> Unserved:
        impossible = reasons.why_impossible(self._case, place)
        return Unserved(
            **location_of(self._case, place),
            cause="impossible" if impossible else "did_not_fit",
            reason=impossible or reasons.why_no_fit(self._case, place, short_by),
        )

    def _located(self, index: int) -> Location:
        return Location(**location_of(self._case, index))

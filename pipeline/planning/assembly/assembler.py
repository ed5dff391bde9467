"""The whole Plan: its routes, the orders on none, and what it is compared with."""

from collections.abc import Sequence
from typing import Any

import solvers
from geodata.language import tr
from geodata.results.plan import Baseline, ByCarrier, Expected, Location, Plan, Totals, Unserved
from pipeline.planning.assembly import notes, warnings
from pipeline.planning.assembly.locations import location_of
from pipeline.planning.assembly.tracing import Traced, Tracer
from pipeline.planning.case import Case
from pipeline.planning.dispatching.choice import Dispatched
from pipeline.planning.routes import extra_trips, reasons
from pipeline.planning.routes.assignments import assignments_of
from pipeline.planning.routes.evaluation import Given, violations_in
from pipeline.planning.routes.punctuality import simulate
from pipeline.planning.search.comparison import Alternatives, Contest
from pipeline.planning.search.replanning import REPLAN
from pipeline.planning.search.starting import Start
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
        choice: Contest | Dispatched,
        start: Start | None,
        baseline: Baseline | None,
        alternatives: Alternatives | None,
    ) -> Plan:
        day, case = self._terrain.day, self._case
        if isinstance(choice, Dispatched):
            given, added = choice.given, set(DayOrders.of(case.orders).added)
            scores = self._of_a_dispatcher(choice, start)
        else:
            given, added = self._named(choice.result.solution, start)
            scores = self._of_a_contest(choice, start, alternatives or _NONE)
        traced, rest = self._routes(given, added), solvers.Solution((), given.solution.unserved)
        routes = tuple(each.route for each in traced)
        outlook = (simulate(case, each.driven, each.route.vehicle) for each in traced)
        return Plan(
            date=day.date,
            scenario=day.scenario,
            solver=choice.solver,
            totals=Totals.of([*(route.totals for route in routes), case.carrier_totals(rest)]),
            routes=routes,
            depots=tuple(map(self._located, range(case.problem.depots))),
            baseline=baseline,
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
            **scores,
            **self._off_the_routes(rest),
            **self._from_the_settings(),
        )

    def _of_a_contest(
        self, contest: Contest, start: Start | None, alternatives: Alternatives
    ) -> dict[str, Any]:
        solution = contest.result.solution
        expected = contest.expected(solution)
        return {
            "attempts": contest.attempts(),
            "bound": contest.bound,
            "optimal": contest.optimal,
            "expected": expected and Expected(**dict(expected), **vars(alternatives)),
            "started_from": start
            and start.scored.model_copy(update={"moved": contest.moved(solution)}),
        }

    def _of_a_dispatcher(self, choice: Dispatched, start: Start | None) -> dict[str, Any]:
        scored = start.scored if start and not start.answer else None
        return {
            "attempts": choice.attempts,
            "violations": tuple(violations_in(self._case, choice.given)),
            "started_from": scored and scored.model_copy(update={"moved": choice.moved}),
        }

    def _named(self, solution: solvers.Solution, start: Start | None) -> tuple[Given, set[str]]:
        """The solvers' routes and the hired trips; and the orders that the morning added."""
        hired, added = self._the_mornings(solution, start)
        own = assignments_of(self._case, solution, start.trucks if start else ())
        trips = map(extra_trips.name_of, range(1, len(hired) + 1))
        unserved = set(solution.unserved).difference(*(trip.clients for trip in hired))
        whole = solvers.Solution((*solution.routes, *hired), tuple(sorted(unserved)))
        return Given((*(each.vehicle for each in own), *trips), whole, extra=len(hired)), added

    def _routes(self, given: Given, added: set[str]) -> list[Traced]:
        case, types = self._case, [vehicle.name for vehicle in self._settings.vehicles]
        named, own = list(zip(given.solution.routes, given.vehicles, strict=True)), given.own

        def turn(at: tuple[solvers.Route, str]) -> tuple[int, int, str]:
            return types.index(case.fleet[at[0].vehicle_type].settings.name), len(at[1]), at[1]

        tracer = Tracer(self._terrain, case, given.solution.routes[:own], added)
        return [
            *(tracer.trace(*each) for each in sorted(named[:own], key=turn)),
            *(tracer.trace(*each, extra=True) for each in named[own:]),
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
        return {
            "objective": settings.objective,
            "daily_windows": settings.daily_windows,
            "detour_factor": settings.roads.detour_factor if source == "straight" else None,
            "own_matrix": source == "matrix",
            "estimated_roads": source == "brazil",
            "language": settings.language,
            "currency": settings.currency,
            "units": self._case.units,
        }

    def _unserved(self, place: int, short_by: str | None) -> Unserved:
        impossible = reasons.why_impossible(self._case, place)
        return Unserved(
            **location_of(self._case, place),
            cause="impossible" if impossible else "did_not_fit",
            reason=impossible or self._why_not(place, short_by),
        )

    def _why_not(self, place: int, short_by: str | None) -> str:
        case, request = self._case, self._terrain.day.request
        orders = DayOrders.of(case.orders)
        publication, on_purpose = orders.publication, orders.locks.kept_out
        on_purpose.update(publication.left_out if publication else ())
        if request.given or case.client(place).id in on_purpose:
            return tr("The dispatcher's routes leave it out.")
        if publication:
            return tr(
                "It fits nowhere in the routes that were already sent out. Place it at the desk."
            )
        return reasons.why_no_fit(case, place, short_by)

    def _located(self, index: int) -> Location:
        return Location(**location_of(self._case, index))

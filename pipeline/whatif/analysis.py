"""A whole study: the scenarios, the sweeps, and the rankings of borders and depots."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from geodata.errors import InputError
from geodata.inputs.clients import Orders
from geodata.language import tr
from geodata.results.study import Study
from pipeline.planning.routes.assignments import Assignments, assignments_in, assignments_of, fit
from pipeline.progress import Progress
from pipeline.site.publishing import published_plan
from pipeline.whatif import candidates
from pipeline.whatif.borders import BorderRanking
from pipeline.whatif.depots import DepotRanking
from pipeline.whatif.fleets import FleetSweep
from pipeline.whatif.maps import StudyMaps
from pipeline.whatif.scenarios import compare
from pipeline.whatif.situation import Pool, Situation
from pipeline.whatif.sweep import Sweep
from pipeline.workspace import inputs
from pipeline.workspace.day_orders import load_orders
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import BASE, Day, Workspace

_READ_WITH_THE_ORDERS = ("clients", "geocoding", "depots", "measures", "units")


@dataclass(frozen=True)
class Question:
    """What a study is asked beyond its settings. With no scenarios named, it takes them all."""

    scenarios: tuple[str, ...] = ()
    every_solver: bool = False


def make_study(workspace: Workspace, base: Day, question: Question, progress: Progress) -> Study:
    names = dict.fromkeys(
        name for name in question.scenarios or workspace.scenarios if name != BASE
    )
    with progress.step(tr("Finding paths for the base")):
        orders = load_orders(base, under_way=False)
        inquiry = _Inquiry(base, orders, question)
    # A fault in the last scenario should not wait for the solves of the others.
    scenarios = []
    for day in (workspace.day(base.date, name) for name in names):
        inputs.check_zone_names(day, inputs.load_zones(day).value)
        scenarios.append((day, orders if _has_the_same_orders(day, base) else load_orders(day)))
    return inquiry.run(scenarios, progress)


def _has_the_same_orders(day: Day, base: Day) -> bool:
    own, usual = day.settings, base.settings
    same = all(getattr(own, name) == getattr(usual, name) for name in _READ_WITH_THE_ORDERS)
    return same and own.roads.path == usual.roads.path


def _situation(day: Day, orders: Orders, base: Situation | None = None) -> Situation:
    """Every client who may order is taken to."""
    likely = (replace(client, probability=1) for client in orders.clients if client.probability)
    certain = replace(orders, clients=tuple(likely))
    return Situation.of(Terrain.of(day, certain), certain, base)


class _Inquiry:
    def __init__(self, day: Day, orders: Orders, question: Question) -> None:
        self._day, self._question, self._asked = day, question, day.settings.whatif
        self._base = _situation(day, orders)
        self._notes: list[str] = []
        self._published = None
        if orders.are_certain:
            self._published = self._published_assignments()
        else:
            self._notes.append(tr("The study takes every client who may order to have ordered."))
        self._notes += [tr("Left out: {reason}", reason=row.reason) for row in orders.rejected]
        self._pool = pool = Pool([] if self._published is None else [self._published])
        has_borders = len(self._base.terrain.zones.value.names) > 1
        if self._asked.sweep and not has_borders:
            raise InputError(tr("A sweep needs a border to audit. Add at least two zones."))
        self._named_depots = candidates.named_places(day)
        self._borders = (
            BorderRanking(self._base, pool) if has_borders and self._asked.rank else None
        )
        self._sweep = Sweep(self._base, pool, self._asked.sweep) if self._asked.sweep else None
        trucks = self._asked.trucks
        self._fleets = FleetSweep(self._base, pool, *trucks) if trucks else None
        self._depots: DepotRanking | None = None

    def run(self, days: Sequence[tuple[Day, Orders]], progress: Progress) -> Study:
        if self._published is None:
            with progress.step(tr("Planning the base"), self._day.settings.solve.budget.seconds):
                self._base.solve(self._pool, self._solvers(self._day))
        planned = []
        for day, orders in days:
            doing = tr("Planning {scenario}", scenario=day.scenario)
            with progress.step(doing, day.settings.solve.budget.seconds):
                planned.append((day, orders, self._plan_again(day, orders)))
        self._explore(progress)
        with progress.step(tr("Scoring every plan everywhere")):
            return self._study(planned)

    def _explore(self, progress: Progress) -> None:
        base, solver = self._base, self._day.settings.solve.solvers[0]
        if self._borders:
            with progress.step(tr("Lifting each border's audits")) as report:
                self._borders.explore(solver, report)
        if self._fleets:
            with progress.step(tr("Trying more and fewer trucks")) as report:
                self._fleets.explore(solver, report)
        if self._sweep:
            with progress.step(tr("Sweeping the audit time")) as report:
                self._sweep.explore(solver, report)
                self._sweep.settle(solver)
        if self._asked.depots:
            with progress.step(tr("Trying another depot")) as report:
                proposed = candidates.proposed_places(base, base.best(self._pool))
                places = candidates.with_free_names(base, [*proposed, *self._named_depots])
                self._depots = DepotRanking(base, self._pool, places)
                self._depots.explore(solver, report)

    def _study(self, planned: list[tuple[Day, Orders, list[Assignments]]]) -> Study:
        base, pool, settings = self._base, self._pool, self._day.settings
        today = self._published or assignments_of(base.case, base.best(pool))
        maps, ranking = StudyMaps(base, today), self._borders
        scenarios, bests = [compare(base, pool, [], maps)], []
        for day, orders, found in planned:
            situation = _situation(day, orders, base)
            scenarios.append(compare(situation, pool, found, maps))
            if day.settings.solve == settings.solve:
                bests.append(assignments_of(situation.case, situation.best(pool, found)))
        driven = fit(base.case, today)[0]
        whole, borders = ranking.borders(driven, bests) if ranking else (None, [])
        return Study(
            date=self._day.date,
            objective=settings.objective,
            language=settings.language,
            currency=settings.currency,
            default_minutes=settings.borders.default_minutes,
            today_is_published=self._published is not None,
            scenarios=tuple(scenarios),
            sweep=tuple(self._sweep.points(maps) if self._sweep else ()),
            fleets=tuple(self._fleets.fleets(maps) if self._fleets else ()),
            depots=tuple(self._depots.depots(maps) if self._depots else ()),
            all_borders=whole,
            borders=tuple(borders),
            places=tuple(maps.places),
            views=tuple(maps.views),
            lines=tuple(maps.lines),
            notes=(*self._notes, *(self._fleets.notes if self._fleets else ())),
        )

    def _published_assignments(self) -> Assignments | None:
        """The published base plan, if it still answers the day's orders and rules."""
        plan, case = published_plan(self._day), self._base.case
        if plan is None:
            return None
        solution, _ = fit(case, assignments_in(plan))
        left_out = {case.client(place).id for place in case.left_out(solution)}
        if (
            case.judge(solution).accepted
            and left_out == {client.id for client in plan.mapped_unserved}
            and case.totals(solution) == plan.totals
        ):
            return assignments_in(plan)
        self._notes.append(
            tr(
                "The orders or settings have changed since the base plan was published, so it is "
                "planned anew here."
            )
        )
        return None

    def _solvers(self, day: Day) -> list[str]:
        return day.settings.solve.solvers[: None if self._question.every_solver else 1]

    def _plan_again(self, day: Day, orders: Orders) -> list[Assignments]:
        """What other solver settings find is the effect under study, so it is not shared."""
        if day.settings == self._day.settings:
            return []
        base, situation = self._base, _situation(day, orders, self._base)
        start, _ = fit(situation.case, assignments_of(base.case, base.best(self._pool)))
        pool = self._pool if day.settings.solve == self._day.settings.solve else Pool()
        return situation.solve(pool, self._solvers(day), start=start)

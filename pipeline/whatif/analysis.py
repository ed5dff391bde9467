"""A whole study: the scenarios, the sweep and the ranking of borders."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from geodata.errors import InputError
from geodata.results.study import Kept, Move, Scenario, Study
from pipeline.planning.assignments import Assignments, assignments_in, assignments_of, fit, truck_of
from pipeline.planning.evaluation import Given, evaluate
from pipeline.planning.punctuality import late_stops, simulate
from pipeline.progress import Progress
from pipeline.site.publishing import published_plan
from pipeline.whatif.maps import StudyMaps
from pipeline.whatif.ranking import Ranking
from pipeline.whatif.situation import Pool, Situation
from pipeline.whatif.sweep import Sweep
from pipeline.workspace import inputs
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import BASE, Day, Workspace
from solvers import judge


@dataclass(frozen=True)
class Question:
    """What a study is asked beyond its settings. With no scenarios named, it takes them all."""

    scenarios: tuple[str, ...] = ()
    every_solver: bool = False


def make_study(workspace: Workspace, base: Day, question: Question, progress: Progress) -> Study:
    names = dict.fromkeys(
        name for name in question.scenarios or workspace.scenarios if name != BASE
    )
    days = [replace(workspace.day(base.date, name), all_order=True) for name in names]
    with progress.step("Finding paths for the base"):
        inquiry = _Inquiry(base, question)
    for day in days:  # a fault in the last scenario should not wait for the solves of the others
        inputs.check_zone_names(day, inputs.load_zones(day).value)
        inputs.load_orders(day)
    return inquiry.run(days, progress)


class _Inquiry:
    def __init__(self, day: Day, question: Question) -> None:
        self._day, self._question = replace(day, all_order=True), question
        self._base = _situation(self._day)
        self._notes: list[str] = []
        self._published = None
        orders = inputs.load_orders(day)
        if orders.are_certain:
            self._published = self._published_assignments()
        else:
            self._notes.append("The study takes every client who may order to have ordered.")
        self._notes += [f"Left out: {row.reason}" for row in orders.rejected]
        self._pool = Pool([] if self._published is None else [self._published])
        self._has_borders = len(self._base.terrain.zones.value.names) > 1
        if day.settings.whatif.sweep and not self._has_borders:
            raise InputError("A sweep needs a border to audit. Add at least two zones.")

    def run(self, days: Sequence[Day], progress: Progress) -> Study:
        base, pool, settings = self._base, self._pool, self._day.settings
        orders, solver, seconds = (
            base.case.orders,
            settings.solve.solvers[0],
            settings.solve.budget.seconds,
        )
        if self._published is None:
            with progress.step("Planning the base", seconds):
                base.solve(pool, self._solvers(self._day))
        own_pools = {}
        for day in days:
            with progress.step(f"Planning {day.scenario}", day.settings.solve.budget.seconds):
                own_pools[day.scenario] = self._plan_again(day)
        ranking = (
            Ranking(base, orders, pool) if self._has_borders and settings.whatif.rank else None
        )
        if ranking:
            with progress.step("Lifting each border's audits") as report:
                ranking.explore(solver, report)
        sweep = Sweep(base, orders, pool, settings.whatif.sweep) if settings.whatif.sweep else None
        if sweep:
            with progress.step("Sweeping the audit time") as report:
                sweep.explore(solver, report)
                sweep.settle(solver)
        with progress.step("Scoring every plan everywhere"):
            today = self._published or assignments_of(base.case, base.best(pool))
            maps = StudyMaps(base, today)
            scenarios = [self._compare(base, pool, maps)]
            for day in days:
                shared = Pool([*pool.members, *own_pools[day.scenario].members])
                scenarios.append(self._compare(_situation(day), shared, maps))
            points = tuple(sweep.points(maps)) if sweep else ()
            whole, borders = ranking.borders(fit(base.case, today)[0]) if ranking else (None, [])
        return Study(
            date=self._day.date,
            objective=settings.objective,
            language=settings.language,
            currency=settings.currency,
            default_minutes=settings.borders.default_minutes,
            today_is_published=self._published is not None,
            scenarios=tuple(scenarios),
            sweep=points,
            all_borders=whole,
            borders=tuple(borders),
            places=tuple(maps.places),
            views=tuple(maps.views),
            lines=tuple(maps.lines),
            notes=tuple(self._notes),
        )

    def _published_assignments(self) -> Assignments | None:
        """The published base plan, if it still answers the day's orders and rules."""
        plan, case = published_plan(self._day), self._base.case
        if plan is None:
            return None
        solution, _ = fit(case, assignments_in(plan))
        left_out = {case.matrix.ids[place] for place in solution.unserved}
        if (
            judge(case.problem, solution).accepted
            and left_out == {client.id for client in plan.mapped_unserved}
            and case.totals(solution) == plan.totals
        ):
            return assignments_in(plan)
        self._notes.append(
            "The orders or settings have changed since the base plan was published, so it is "
            "planned anew here."
        )
        return None

    def _solvers(self, day: Day) -> list[str]:
        return day.settings.solve.solvers[: None if self._question.every_solver else 1]

    def _plan_again(self, day: Day) -> Pool:
        """What other solver settings find is the effect under study, so it is not shared."""
        own = Pool()
        if day.settings != self._day.settings:
            situation = _situation(day)
            start, _ = fit(
                situation.case, assignments_of(self._base.case, self._base.best(self._pool))
            )
            is_alike = day.settings.solve == self._day.settings.solve
            situation.solve(self._pool if is_alike else own, self._solvers(day), start=start)
        return own

    def _compare(self, situation: Situation, pool: Pool, maps: StudyMaps) -> Scenario:
        case, base = situation.case, self._base.case
        best = situation.best(Pool([maps.today, *pool.members]))
        assignments, (kept, names) = assignments_of(case, best, maps.today), fit(case, maps.today)
        findings = evaluate(case, Given(tuple(names), kept, ())).violations
        promised_s = {
            base.matrix.ids[visit.place]: visit.start_s
            for visits in judge(base.problem, fit(base, maps.today)[0]).schedules
            for visit in visits
        }
        before, after = truck_of(maps.today), truck_of(assignments)
        late = late_stops(case, kept, promised_s)
        scenario = Scenario(
            **maps.scored(situation, best),
            name=situation.terrain.day.scenario,
            objective=case.settings.objective,
            kept=Kept(
                **maps.scored(situation, kept),
                late=late,
                violations=tuple(each.message for each in findings if each.rule != "window"),
                blocked=any(each.rule == "no_path" for each in findings),
            ),
            moved=tuple(
                Move(
                    id=client.id,
                    name=client.name,
                    before=before.get(client.id),
                    after=after.get(client.id),
                )
                for client in case.orders.clients
                if before.get(client.id) != after.get(client.id)
            ),
        )
        if not case.settings.borders.spread:
            return scenario
        driven, names = (
            (kept, names)
            if case is base
            else (best, [assignment.vehicle for assignment in assignments])
        )
        outlook = tuple(
            simulate(case, route, name, list(map(situation.leg, pairs)))
            for route, name, pairs in zip(
                driven.routes, names, situation.pairs(driven), strict=True
            )
        )
        return scenario.model_copy(update={"outlook": outlook})


def _situation(day: Day) -> Situation:
    return Situation.of(Terrain.of(day), inputs.load_orders(day))

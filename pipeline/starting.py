"""The routes that a job's solvers start from."""

from dataclasses import dataclass

from geodata.plan import Baseline
from pipeline.case import Case
from pipeline.evaluation import read_given
from pipeline.publishing import published_plan
from pipeline.punctuality import late_stops
from pipeline.tours import Tour, Tours, fit, tours_in, tours_of
from pipeline.workspace import BASE, Job, Workspace
from solvers import Solution, judge


@dataclass(frozen=True, kw_only=True)
class Start:
    solution: Solution
    trucks: Tours  # whose names the plan's trucks take over
    scored: Baseline
    notes: tuple[str, ...] = ()
    is_the_answer: bool = False  # so that no solver's luck can pass for a scenario's effect


def find_start(workspace: Workspace, job: Job, case: Case) -> Start | None:
    """The routes that the settings name; or else, for a scenario, the day's published base plan."""
    if job.settings.solve.start_from:
        given = read_given(case, job.path(job.settings.solve.start_from))
        named = zip(tours_of(case, given.solution), given.vehicles, strict=True)
        return Start(
            solution=given.solution,
            trucks=tuple(Tour(tour.vehicle_type, tour.trips, name) for tour, name in named),
            scored=_score(case, given.solution, "given", {}),
            notes=given.strangers,
        )
    base = workspace.job(job.date)
    if job.scenario == BASE or (plan := published_plan(base)) is None:
        return None
    solution, _ = fit(case, tours_in(plan))
    promised_s = {stop.id: stop.start_s for route in plan.routes for stop in route.clients}
    scored = _score(case, solution, BASE, promised_s)
    unchanged = (scored.totals, scored.unserved, scored.violations) == (
        plan.totals,
        len(plan.unserved),
        0,
    )
    return Start(
        solution=solution,
        trucks=tours_in(plan),
        scored=scored,
        is_the_answer=unchanged and job.settings == base.settings,
    )


def _score(case: Case, solution: Solution, source: str, promised_s: dict[str, int]) -> Baseline:
    return Baseline(
        solver=source,
        trucks=len(solution.routes),
        unserved=len(solution.unserved),
        totals=case.totals(solution),
        violations=len(judge(case.problem, solution).violations),
        late=late_stops(case, solution, promised_s),
    )

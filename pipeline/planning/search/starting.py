"""The routes that a day's solvers start from."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from geodata.results.plan import Baseline, Plan
from pipeline.planning.case import Case
from pipeline.planning.formulation import price
from pipeline.planning.routes.assignments import (
    Assignments,
    assignments_in,
    assignments_of,
    fit,
    site_id,
)
from pipeline.planning.routes.given import read_given
from pipeline.planning.routes.punctuality import late_stops
from pipeline.site.publishing import published_plan
from pipeline.workspace.changes import read_record
from pipeline.workspace.order_lists import is_same_place
from pipeline.workspace.workspace import BASE, Day, Workspace
from solvers import Route, Solution

GIVEN = "given"

_DAYS_BACK = 7


@dataclass(frozen=True, kw_only=True)
class Start:
    """With an `answer`, it is the plan, under that solver's name, and no solver runs."""

    solution: Solution
    trucks: Assignments  # whose names the plan's trucks take over
    scored: Baseline
    notes: tuple[str, ...] = ()
    move_price: int = 0
    answer: str | None = None
    added: tuple[int, ...] = ()  # to the standing routes
    extra_trips: tuple[Route, ...] = ()


def find_start(workspace: Workspace, day: Day, load: Callable[[], Case]) -> Start | None:
    """The routes that the settings name; or the day's base plan; or else an earlier plan.

    The case is loaded only once there is something to start from, since its matrices are large.
    """
    solve = day.settings.solve
    if solve.start_from:
        return _from_a_file(load(), day.path(solve.start_from))
    base = workspace.day(day.date)
    if day.scenario != BASE and (plan := published_plan(base)):
        return _from_the_base(load(), plan, is_alike=day.settings == base.settings)
    # Drivers may hold a plan for this very date. That matters where moves have a price, and once
    # the morning's changes have been fitted into it.
    is_handed_out = solve.move_price or read_record(day).digest
    for days in range(0 if is_handed_out else 1, 1 + _DAYS_BACK * solve.warm_start):
        if plan := published_plan(replace(base, date=day.date - datetime.timedelta(days))):
            return _from_an_earlier_plan(load(), plan)
    return None


def _from_a_file(case: Case, path: Path) -> Start:
    given = read_given(case, path).without_extra_trips()
    named = zip(assignments_of(case, given.solution), given.vehicles, strict=True)
    return Start(
        solution=given.solution,
        trucks=tuple(replace(assignment, vehicle=name) for assignment, name in named),
        scored=score(case, given.solution, GIVEN, {}),
        notes=given.strangers,
        move_price=price(case.settings, case.settings.solve.move_price),
    )


def _from_the_base(case: Case, plan: Plan, is_alike: bool) -> Start:
    """If nothing differs it is the answer, so that no solver's luck can pass for an effect."""
    solution, _ = fit(case, assignments_in(plan))
    promised_s = {site_id(stop): stop.start_s for route in plan.routes for stop in route.clients}
    scored = score(case, solution, BASE, promised_s)
    left_out = len(plan.unserved) - len(case.orders.rejected)
    unchanged = (scored.totals, scored.unserved, scored.violations) == (plan.totals, left_out, 0)
    is_the_answer = is_alike and unchanged and plan.solver in case.settings.solve.solvers
    answer = plan.solver if is_the_answer else None
    return Start(solution=solution, trucks=assignments_in(plan), scored=scored, answer=answer)


def _from_an_earlier_plan(case: Case, plan: Plan) -> Start | None:
    """A client is the same only at the same place, since ids may be mere row numbers."""
    before = {
        site_id(stop): (stop.lon, stop.lat) for route in plan.routes for stop in route.clients
    }
    again = {
        client.id
        for client in (*case.orders.clients, *case.orders.pickup_sites)
        if client.id in before and is_same_place(client, *before[client.id])
    }
    move_price = price(case.settings, case.settings.solve.move_price)
    if not again or (2 * len(again) < len(case.orders.clients) and not move_price):
        return None  # a start is searched less widely, which pays only if most of it is of use
    trucks = tuple(assignment.only(again) for assignment in assignments_in(plan))
    solution, _ = fit(case, trucks)
    scored = score(case, solution, plan.date.isoformat(), {})
    return Start(solution=solution, trucks=trucks, scored=scored, move_price=move_price)


def score(case: Case, solution: Solution, source: str, promised_s: dict[str, int]) -> Baseline:
    return Baseline(
        solver=source,
        trucks=len(solution.routes),
        unserved=len(case.left_out(solution)),
        totals=case.totals(solution),
        violations=len(case.judge(solution).violations),
        late=late_stops(case, solution, promised_s),
    )

"""Planning a day, watching that, and fetching the plan."""

import datetime
import time
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Query
from fastapi.responses import Response

from geodata.language import tr
from geodata.results.plan import Plan, Record
from pipeline.desk.intake.uploads import require_orders
from pipeline.desk.refusals import Refusal
from pipeline.desk.requests import TheDay, TheDesk, Who
from pipeline.desk.runs import tasks
from pipeline.desk.runs.questions import WhatIf
from pipeline.desk.runs.queue import Run, RunState
from pipeline.site.publishing import PLAN
from pipeline.workspace import inputs
from pipeline.workspace.workspace import Request

router = APIRouter(prefix="/api/days/{date}", tags=["planning"])


class RunView(Record):
    """`share` is how much of what it is `doing` is done, where that can be told."""

    id: str
    kind: str
    by: str
    state: RunState
    doing: str | None
    share: float | None
    seconds: float
    is_stopping: bool
    problems: tuple[str, ...]
    result: Any


def view_of(run: Run) -> RunView:
    state, step = run.state, run.progress.current()
    return RunView(
        id=run.id,
        kind=run.kind,
        by=run.by,
        state=state,
        doing=step.doing if step else None,
        share=step.share if step else None,
        seconds=round((run.ended_at or time.time()) - run.asked_at, 1),
        is_stopping=run.progress.should_stop(),
        problems=run.problems,
        result=run.result,
    )


@router.post("/plan", status_code=202)
def start_planning(
    desk: TheDesk,
    day: TheDay,
    by: Who,
    time_limit_s: Annotated[float | None, Query(gt=0, le=86_400)] = None,
    afresh: Annotated[bool, Query(description="Let routes published by hand go")] = False,
) -> RunView:
    """Start planning, and publish when done. Locks and routes published by hand are kept."""
    require_orders(day)
    task = partial(tasks.plan, request=Request(by=by, afresh=afresh), time_limit_s=time_limit_s)
    return view_of(desk.runs.start(day.date, "plan", task, by))


@router.get("/plan", responses={200: {"model": Plan}, 404: {"description": "None is published"}})
def get_plan(desk: TheDesk, day: TheDay) -> Response:
    """The published plan.json. While a run is under way, this is still the plan before it."""
    try:
        return Response((day.home / PLAN).read_bytes(), media_type="application/json")
    except FileNotFoundError:
        run = desk.runs.latest(day.date)
        none = tr("No plan is published for {date}.", date=day.date)
        raise Refusal(404, none, *(run.problems if run else ()), run=run and run.state) from None


@router.get("/run")
def get_run(desk: TheDesk, date: datetime.date, id: str | None = None) -> RunView | None:
    """By default the day's run that is under way, or else its last; null if there is none."""
    run = desk.runs.find(date, id) if id else desk.runs.latest(date)
    return view_of(run) if run else None


@router.post("/run/stop")
def stop_run(desk: TheDesk, date: datetime.date) -> RunView | None:
    """End the search now, and go on with the best routes so far."""
    for run in desk.runs.unfinished(date)[:1]:
        run.progress.ask_to_stop()
    return get_run(desk, date)


@router.post("/whatif", status_code=202)
def start_study(desk: TheDesk, day: TheDay, by: Who, asked: WhatIf) -> RunView:
    """Start a study. The run's result has the address of its `page`."""
    require_orders(day)
    workspace, name = asked.as_scenario(desk.workspace())
    inputs.check_zone_names(workspace.day(day.date, name), inputs.load_zones(day).value)
    return view_of(desk.runs.start(day.date, "study", partial(tasks.study, asked=asked), by))

"""What the desk has its workers do. Only they import Dagster, which is slow to load."""

from dataclasses import replace
from urllib.parse import quote

from geodata.errors import InputError
from geodata.language import tr
from pipeline.desk.editing.open_day import inputs_of
from pipeline.desk.runs.questions import WhatIf
from pipeline.planning.dispatching.arrangements import routes_in
from pipeline.progress import Progress
from pipeline.whatif.analysis import Question
from pipeline.workspace.change_record import Arrangement, TruckRoute
from pipeline.workspace.workspace import Day, Request, Workspace


def plan(
    workspace: Workspace,
    day: Day,
    progress: Progress,
    *,
    request: Request,
    time_limit_s: float | None,
) -> None:
    from pipeline.assets.runs import make_plan

    workspace = workspace.solving_with(time_limit_s=time_limit_s)
    make_plan(workspace, replace(workspace.day(day.date), request=request), progress)


def improve(
    workspace: Workspace, day: Day, progress: Progress, *, arrangement: Arrangement
) -> tuple[TruckRoute, ...]:
    from pipeline.assets import dispatching

    return routes_in(dispatching.improve(workspace, day, arrangement, progress))


def publish(
    workspace: Workspace,
    day: Day,
    progress: Progress,
    *,
    arrangement: Arrangement,
    by: str,
    revision: int,
    inputs: str,
    confirmed: bool,
) -> None:
    """Only if the day still is what the dispatcher saw, since this may have waited its turn."""
    from pipeline.assets.dispatching import publish_routes

    if inputs_of(day) != inputs:
        raise InputError(tr("The day's plan, orders or settings changed meanwhile."))
    publish_routes(workspace, day, arrangement, by, progress, revision, confirmed)


def study(workspace: Workspace, day: Day, progress: Progress, *, asked: WhatIf) -> dict[str, str]:
    """As a scenario that lasts for this run, so the settings file stays as it is."""
    from pipeline.assets.runs import make_whatif

    workspace, name = asked.as_scenario(workspace)
    day = workspace.day(day.date, name)
    make_whatif(workspace, day, Question((name,)), progress)
    return {"page": f"/site/{quote(day.study_out.relative_to(day.site).as_posix())}/"}

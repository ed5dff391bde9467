"""The runs that a dispatcher asks for. They go through the same assets as every other."""

from dataclasses import replace

from geodata.errors import InputError
from geodata.language import tr
from geodata.results.plan import Plan
from pipeline.assets.runs import make_case, make_draft, make_plan
from pipeline.planning.dispatching.arrangements import routes_in
from pipeline.planning.dispatching.rest_of_day import standing
from pipeline.progress import Progress
from pipeline.site.publishing import published_plan
from pipeline.workspace.change_record import Arrangement
from pipeline.workspace.changes import read_record
from pipeline.workspace.workspace import Day, Request, Workspace


def publish_routes(
    workspace: Workspace,
    day: Day,
    arrangement: Arrangement,
    by: str,
    progress: Progress | None = None,
    revision: int | None = None,
    confirmed: bool = True,
) -> Plan:
    """Exactly as given. With a `revision`, only if the day's record is still at that."""
    request = Request(by=by, given=arrangement, confirmed=confirmed, revision=revision)
    return make_plan(workspace, replace(day, request=request), progress)


def improve(
    workspace: Workspace, day: Day, arrangement: Arrangement, progress: Progress | None = None
) -> Plan:
    """The solvers' best from these routes, keeping their locks. Nothing is published."""
    return make_draft(workspace, replace(day, request=Request(improving=arrangement)), progress)


def plan_the_rest(workspace: Workspace, day: Day, progress: Progress | None = None) -> Arrangement:
    """Of a day whose record has a breakdown. Nothing is published."""
    if (plan := published_plan(day)) is None:
        raise InputError(tr("No plan is published for {date}.", date=day.date))
    unbound = replace(day, request=Request(improving=Arrangement()))
    case = make_case(workspace, unbound, progress or Progress())
    start = standing(case, plan, read_record(day).arrangement)
    return start.model_copy(update={"routes": routes_in(improve(workspace, day, start, progress))})

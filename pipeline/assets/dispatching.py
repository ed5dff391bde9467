"""The runs that a dispatcher asks for. They go through the same assets as every other."""

import tempfile
from dataclasses import replace
from pathlib import Path

from geodata.results.plan import Plan
from pipeline.assets.runs import make_plan
from pipeline.progress import Progress
from pipeline.storage.files import make_folder
from pipeline.workspace.change_record import Arrangement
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
    make_folder(day.state)
    with tempfile.TemporaryDirectory(prefix="draft-", dir=day.state) as folder:
        draft = replace(day, elsewhere=Path(folder), request=Request(improving=arrangement))
        return make_plan(workspace, draft, progress)

"""`publish`: routes that a dispatcher settles."""

import datetime
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from geodata.errors import InputError
from geodata.language import tr
from geodata.results.plan import Plan, Violation
from pipeline.assets.runs import make_case
from pipeline.cli.commands.planning import plan_day
from pipeline.cli.commands.shared import login, open_workspace
from pipeline.cli.terminal import TerminalProgress, err, say
from pipeline.planning.dispatching.arrangements import routes_of
from pipeline.planning.dispatching.starts import refuse_the_undrivable
from pipeline.planning.routes.evaluation import evaluate, read_given
from pipeline.workspace.changes import read_record
from pipeline.workspace.workspace import Request


def publish(
    config: Path, date: datetime.date | None, routes: Path, folder: Path | None, yes: bool
) -> int:
    workspace = open_workspace(config)
    if date is None and routes.suffix.lower() == ".json":
        date = Plan.read(routes).date
    day = workspace.day(date, out=folder)
    record = read_record(day)
    case = make_case(workspace, replace(day, request=Request(afresh=True)), TerminalProgress())
    given = read_given(case, routes)
    if not (given.vehicles or given.strangers):
        raise InputError(tr("{file}: has no routes, so nothing is published.", file=routes.name))
    broken = evaluate(case, given).violations
    refuse_the_undrivable(case, given)
    if broken and not yes:
        _confirm(broken)
    arrangement = record.arrangement.with_routes(routes_of(case, given))
    request = Request(
        by=login(), given=arrangement, confirmed=bool(broken), revision=record.revision
    )
    return plan_day(workspace, replace(day, request=request))


def _confirm(broken: tuple[Violation, ...]) -> None:
    listed = [f"{each.message}." for each in broken]
    refusal = tr("These routes break rules. Correct them, or give --yes to publish them so.")
    if not sys.stdin.isatty():
        raise InputError(*listed, refusal)
    say(err, listed, "red")
    with suppress(EOFError):
        if input(tr("Publish them all the same? [y/N]") + " ").strip().lower()[:1] in ("y", "s"):
            return
    raise InputError(refusal)

"""`plan`, `replan` and `evaluate`: a day's routes."""

import datetime
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from geodata.results.plan import Plan
from pipeline.cli.commands import DONE, LEFT_OUT
from pipeline.cli.commands.shared import login, open_workspace, solve_settings
from pipeline.cli.reports import print_evaluation, print_plan
from pipeline.cli.terminal import TerminalProgress
from pipeline.planning.routes import evaluation
from pipeline.planning.search.compiling import compiling_ahead
from pipeline.site.publishing import PAGE, PLAN
from pipeline.workspace.workspace import Day, Replan, Request, Workspace


def plan(
    config: Path,
    date: datetime.date | None,
    scenario: str,
    folder: Path | None,
    options: dict[str, Any],
    afresh: bool = False,
) -> int:
    workspace = open_workspace(config).solving_with(**solve_settings(options))
    day = workspace.day(date, scenario, folder)
    request = Request(by=login(), afresh=True) if afresh else day.request
    return plan_day(workspace, replace(day, request=request))


def replan(config: Path, standing: Path, orders: Path, folder: Path | None) -> int:
    workspace = open_workspace(config)
    before = Plan.read(standing / PLAN if standing.is_dir() else standing)
    day = workspace.day(before.date, before.scenario, folder)
    return plan_day(workspace, replace(day, replan=Replan(before, orders.resolve())))


def plan_day(workspace: Workspace, day: Day) -> int:
    """Plan, publish and print."""
    has_rules = day.settings.drivers_sleep or bool(day.settings.driver.max_driving_hours)
    with nullcontext() if day.request.given else compiling_ahead(has_rules):
        from pipeline.assets.runs import make_plan  # slow to import, so while the search compiles

        published = make_plan(workspace, day, TerminalProgress(searches=not day.request.given))
    print_plan(published, day.out / PAGE)
    return LEFT_OUT if published.unserved else DONE


def evaluate(
    config: Path, date: datetime.date | None, scenario: str, routes: Path, as_json: bool
) -> int:
    workspace = open_workspace(config)
    if date is None and routes.suffix.lower() == ".json":
        date = Plan.read(routes).date
    from pipeline.assets.runs import make_case

    case = make_case(workspace, workspace.day(date, scenario), TerminalProgress())
    scored = evaluation.evaluate(case, evaluation.read_given(case, routes))
    if as_json:
        print(TypeAdapter(evaluation.Evaluation).dump_json(scored).decode())
    else:
        print_evaluation(scored, case.settings)
    return DONE

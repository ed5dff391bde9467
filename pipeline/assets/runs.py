"""Running the assets in this process."""

import time
import uuid
from collections.abc import Iterable
from typing import Any

import dagster as dg
from filelock import FileLock

from geodata.errors import InputError
from geodata.language import speaking, tr
from geodata.results.plan import Plan
from geodata.results.study import Study
from pipeline.assets import partition_of, partitioned_assets
from pipeline.assets.forgetful import forgetful_instance
from pipeline.assets.resources import INPUT_PROBLEMS, Planner, StoredIOManager
from pipeline.assets.travel import terrain_of
from pipeline.failures import RunError
from pipeline.planning.case import Case
from pipeline.progress import Progress
from pipeline.site.alerts import report_failure
from pipeline.storage.files import make_folder, write_text
from pipeline.whatif.analysis import Question
from pipeline.workspace.day_orders import with_order_list
from pipeline.workspace.housekeeping import partition_folder, run_folder, tidy
from pipeline.workspace.workspace import Day, Workspace


def make_plan(workspace: Workspace, day: Day, progress: Progress | None = None) -> Plan:
    """Plan a day and publish it. If a plan for the site fails, the site says so."""
    if day.out.exists():
        make_folder(day.out)
    with speaking(workspace.base.language):
        day = with_order_list(day)
    planner = Planner(
        workspace, day.elsewhere, progress or Progress(), replan=day.replan, request=day.request
    )
    started = time.time()
    try:
        (plan,) = _materialise(planner, day, "site", ["plan"])
    except (InputError, RunError, OSError) as error:
        if day.is_on_site and not (day.replan or day.request.given):
            problems = getattr(error, "problems", [str(error)])
            for trouble in report_failure(day, workspace.base.nightly, problems, started):
                error.add_note(trouble)
        raise
    return plan.value


def make_draft(workspace: Workspace, day: Day, progress: Progress | None = None) -> Plan:
    """A plan that is neither drawn nor published."""
    planner = Planner(workspace, progress=progress or Progress(), request=day.request)
    (plan,) = _materialise(planner, day, "plan", ["plan"])
    return plan.value


def make_whatif(workspace: Workspace, day: Day, question: Question, progress: Progress) -> Study:
    """Make a study of a base day, and publish it."""
    for name in question.scenarios:
        workspace.day(day.date, name)
    if day.study_out.exists():
        make_folder(day.study_out)
    planner = Planner(workspace, day.elsewhere, progress, question)
    (study,) = _materialise(planner, day, "what_if", ["what_if"])
    return study.value


def make_case(workspace: Workspace, day: Day, progress: Progress) -> Case:
    """Everything up to the solvers."""
    assets = ["clients", "zones", "stop_network", "travel_matrix", "problem"]
    planner = Planner(workspace, progress=progress, request=day.request)
    clients, zones, network, matrix, problem = _materialise(planner, day, "problem", assets)
    case = Case(day.settings, clients.value, matrix.value, problem.value)
    return case.traced_on(terrain_of(day, clients, zones, network))


def cause_of(events: Iterable[dg.DagsterEvent]) -> BaseException | None:
    """What the failed steps and checks of a run come to, as the error that a user should see."""
    problems: list[str] = []
    for event in events:
        if event.event_type == dg.DagsterEventType.ASSET_CHECK_EVALUATION:
            check = event.asset_check_evaluation_data
            if not check.passed and INPUT_PROBLEMS in check.metadata:
                problems += check.metadata[INPUT_PROBLEMS].value  # type: ignore[arg-type]
            elif not check.passed and check.severity == dg.AssetCheckSeverity.ERROR:
                return RunError(f"{tr('The plan was not published.')} {check.description}")
        elif event.is_step_failure:
            error, failure = (
                event.step_failure_data.error,
                event.step_failure_data.user_failure_data,
            )
            if failure and INPUT_PROBLEMS in failure.metadata:
                problems += failure.metadata[INPUT_PROBLEMS].value  # type: ignore[arg-type]
            elif error and error.cls_name == "DagsterExecutionInterruptedError":
                return KeyboardInterrupt()
            elif failure and failure.description:
                return RunError(failure.description)
            elif error and error.cls_name != "DagsterAssetCheckFailedError":
                cause = (error.cause or error).message.strip()
                bug = RunError(
                    tr("The step {step} failed: {cause}", step=event.step_key, cause=cause)
                )
                bug.add_note(error.to_string())
                return bug
    return InputError(*dict.fromkeys(problems)) if problems else None


def _materialise(planner: Planner, day: Day, target: str, values: list[str]) -> list[Any]:
    """Run an asset and all that it needs, and return some assets' Stored values, already read."""
    run = uuid.uuid4().hex
    stored = StoredIOManager(planner, [run])
    make_folder(partition_folder(day))
    with (
        speaking(planner.workspace.base.language),
        FileLock(partition_folder(day) / "lock"),  # so that the later of two runs is published last
        forgetful_instance() as instance,
    ):
        try:
            write_text(run_folder(day.folder, run) / "began", "")
            result = dg.materialize(
                partitioned_assets(planner.workspace, day.date),
                selection=dg.AssetSelection.assets(target).upstream(),
                resources={"planner": planner, "io_manager": stored},
                partition_key=partition_of(day.date, day.scenario),
                instance=instance,
                run_config={"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}},
                raise_on_error=False,
            )
            if not result.success:
                raise cause_of(result.all_events) or KeyboardInterrupt()
            loaded = [stored.load(day, dg.AssetKey(asset)) for asset in values]
            for each in filter(None, loaded):
                _ = each.value  # before the cache is pruned
            return loaded
        finally:
            tidy(planner.workspace, run)

"""The assets as Dagster definitions, and running them in this process."""

import datetime
from typing import Any

import dagster as dg
from filelock import FileLock

from geodata.errors import InputError
from geodata.plan import Plan
from geodata.study import Study
from geodata.travel import TravelMatrix
from pipeline.assets import ASSETS
from pipeline.case import Case
from pipeline.failures import RunError
from pipeline.files import make_folder
from pipeline.progress import Progress
from pipeline.resources import (
    INPUT_PROBLEMS,
    Planner,
    StoredIOManager,
    latest,
    partition_folder,
)
from pipeline.whatif.study import Question
from pipeline.workspace import Job, Workspace


def build_definitions(
    planner: Planner, first: datetime.date, last: datetime.date
) -> dg.Definitions:
    """The assets, with a partition for each scenario on each of these dates."""
    dates = dg.DailyPartitionsDefinition(
        start_date=first.isoformat(),
        end_date=(last + datetime.timedelta(days=1)).isoformat(),
        end_offset=max(0, (last - planner.workspace.today).days) + 3,
        timezone=next(iter(planner.workspace.scenarios.values())).timezone,
    )
    scenarios = dg.StaticPartitionsDefinition(list(planner.workspace.scenarios))
    partitions = dg.MultiPartitionsDefinition({"date": dates, "scenario": scenarios})
    return dg.Definitions(
        assets=dg.map_asset_specs(
            lambda spec: spec.replace_attributes(partitions_def=partitions), ASSETS
        ),
        resources={"planner": planner, "io_manager": StoredIOManager(planner)},
    )


def make_plan(workspace: Workspace, job: Job, progress: Progress | None = None) -> Plan:
    """Plan a job and publish it."""
    if job.out.exists():
        make_folder(job.out)
    planner = Planner(workspace, job.elsewhere, progress or Progress())
    (plan,) = _materialise(planner, job, ["site"], values=["plan"])
    return plan


def make_whatif(workspace: Workspace, job: Job, question: Question, progress: Progress) -> Study:
    """Make a study of a base job, and publish it."""
    for name in question.scenarios:
        workspace.job(job.date, name)
    if job.study_out.exists():
        make_folder(job.study_out)
    planner = Planner(workspace, job.elsewhere, progress, question)
    (study,) = _materialise(planner, job, ["what_if"], values=["what_if"])
    return study


def make_matrix(workspace: Workspace, job: Job, progress: Progress) -> TravelMatrix:
    planner = Planner(workspace, progress=progress)
    (matrix,) = _materialise(planner, job, ["travel_matrix"], values=["travel_matrix"])
    return matrix


def make_case(workspace: Workspace, job: Job, progress: Progress) -> Case:
    """Everything up to the solvers."""
    planner, values = Planner(workspace, progress=progress), ["clients", "travel_matrix", "problem"]
    return Case(job.settings, *_materialise(planner, job, ["problem"], values))


def _materialise(planner: Planner, job: Job, targets: list[str], values: list[str]) -> list[Any]:
    """Run the target assets and all that they need, and return the values of some."""
    make_folder(partition_folder(job))
    definitions = build_definitions(planner, job.date, job.date)
    with (
        FileLock(partition_folder(job) / "lock"),  # two runs of one job would mix their steps
        dg.DagsterInstance.ephemeral(settings={"telemetry": {"enabled": False}}) as instance,
    ):
        result = dg.materialize(
            definitions.assets,  # type: ignore[arg-type]
            selection=dg.AssetSelection.assets(*targets).upstream(),
            resources=definitions.resources,
            partition_key=dg.MultiPartitionKey({"date": str(job.date), "scenario": job.scenario}),
            instance=instance,
            run_config={"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}},
            raise_on_error=False,
        )
        if not result.success:
            raise _failure(result)
        stored = [latest(job, dg.AssetKey(asset)) for asset in values]
        return [each and each.value for each in stored]


def _failure(result: dg.ExecuteInProcessResult) -> BaseException:
    for check in result.get_asset_check_evaluations():
        if not check.passed and check.severity == dg.AssetCheckSeverity.ERROR:
            return RunError(f"The plan was not published, because {check.description}.")
    problems: list[str] = []
    for event in result.get_step_failure_events():
        error, failure = event.step_failure_data.error, event.step_failure_data.user_failure_data
        if failure and INPUT_PROBLEMS in failure.metadata:
            problems += failure.metadata[INPUT_PROBLEMS].value  # type: ignore[arg-type]
        elif error and error.cls_name == "DagsterExecutionInterruptedError":
            return KeyboardInterrupt()
        elif failure and failure.description:
            return RunError(failure.description)
        elif error:
            cause = (error.cause or error).message.strip()
            bug = RunError(f"The step {event.step_key} failed: {cause}")
            bug.add_note(error.to_string())
            return bug
    return InputError(*dict.fromkeys(problems)) if problems else KeyboardInterrupt()

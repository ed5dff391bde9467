"""A workspace as a Dagster code location."""

import datetime
import time
import zoneinfo
from collections.abc import Iterator
from typing import Any

import dagster as dg

from geodata.errors import InputError
from geodata.language import speaking
from pipeline.assets import partition_of, partitioned_assets
from pipeline.assets.resources import Planner, planner_for, stored_values
from pipeline.assets.runs import cause_of
from pipeline.nightly.watching import changed_orders
from pipeline.site.alerts import report_failure
from pipeline.workspace.housekeeping import tidy
from pipeline.workspace.workspace import BASE, Workspace

PARTITION_TAG = "dagster/partition"

_LEADS_TAG = "divisa/leads_scenarios"
_EVERY_S = 10
_ON = dg.DefaultSensorStatus.RUNNING


def build_definitions(workspace: Workspace) -> dg.Definitions:
    plan_day, study_day = (
        dg.define_asset_job(name, dg.AssetSelection.assets(last).upstream(), description=about)
        for name, last, about in (
            ("plan_day", "site", "Plans one date and scenario, and publishes it."),
            ("study_day", "what_if", "Makes the what-if study of one date."),
        )
    )
    executor = dg.in_process_executor
    if workspace.base.cluster:
        from pipeline.nightly.cluster import executor_for

        executor = executor_for(workspace.base.cluster)
    return dg.Definitions(
        assets=partitioned_assets(workspace),
        jobs=[plan_day, study_day],
        schedules=[_schedule(workspace)],
        sensors=[_order_sensor(workspace), *_run_sensors(workspace, plan_day)],
        resources={"planner": planner_for(workspace.config), "io_manager": stored_values},
        executor=executor,
    )


def date_to_plan(fired: datetime.datetime, at_s: int) -> datetime.date:
    """The day after. A change of the clocks can push a late hour into that very day."""
    is_pushed = 3600 * fired.hour + 60 * fired.minute < at_s - 12 * 3600
    return fired.date() + datetime.timedelta(days=0 if is_pushed else 1)


def _schedule(workspace: Workspace) -> dg.ScheduleDefinition:
    settings, status = workspace.base.nightly, dg.DefaultScheduleStatus

    @dg.schedule(
        f"{settings.at // 60 % 60} {settings.at // 3600} * * *",
        job_name="plan_day",
        execution_timezone=workspace.timezone,
        default_status=status.RUNNING if settings.enabled else status.STOPPED,
    )
    def nightly(context: dg.ScheduleEvaluationContext) -> dg.RunRequest:
        """Plans the next day. Its scenarios follow, since they start from its base plan."""
        fired = context.scheduled_execution_time.astimezone(zoneinfo.ZoneInfo(workspace.timezone))
        return _base_run(date_to_plan(fired, settings.at))

    return nightly


def _base_run(date: datetime.date, key: str | None = None) -> dg.RunRequest:
    return dg.RunRequest(key, partition_key=partition_of(date, BASE), tags={_LEADS_TAG: "yes"})


def _order_sensor(workspace: Workspace) -> dg.SensorDefinition:
    is_on = workspace.base.nightly.watch_orders

    @dg.sensor(
        job_name="plan_day",
        minimum_interval_seconds=_EVERY_S,
        default_status=_ON if is_on else dg.DefaultSensorStatus.STOPPED,
    )
    def orders_changed(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        """Plans a day again once its orders or its record of changes have changed and settled."""
        due, seen = changed_orders(workspace, context.cursor, time.time())
        return dg.SensorResult([_base_run(date, key) for date, key in due], cursor=seen)

    return orders_changed


def _run_sensors(workspace: Workspace, plan_day: Any) -> list[dg.SensorDefinition]:
    @dg.run_status_sensor(
        run_status=dg.DagsterRunStatus.SUCCESS,
        request_job=plan_day,
        minimum_interval_seconds=_EVERY_S,
        default_status=_ON,
    )
    def after_success(context: dg.RunStatusSensorContext) -> Iterator[dg.RunRequest]:
        """Trims the cache, and plans the chosen scenarios of a night's base plan."""
        run = context.dagster_run
        tidy(workspace, run.run_id)
        if _LEADS_TAG in run.tags:
            date = Planner(workspace).day(run.tags[PARTITION_TAG]).date
            for name in dict.fromkeys(n for n in workspace.base.nightly.scenarios if n != BASE):
                yield dg.RunRequest(f"{run.run_id} {name}", partition_key=partition_of(date, name))

    @dg.run_failure_sensor(minimum_interval_seconds=_EVERY_S, default_status=_ON)
    def after_failure(context: dg.RunFailureSensorContext) -> None:
        """Puts the cause on the site's index, and sends it to the webhook."""
        tidy(workspace, context.dagster_run.run_id)
        with speaking(workspace.base.language):
            _report(workspace, context)

    return [after_success, after_failure]


def _report(workspace: Workspace, context: dg.RunFailureSensorContext) -> None:
    run, instance = context.dagster_run, context.instance
    is_plan = run.job_name == "plan_day" or dg.AssetKey("site") in (run.asset_selection or ())
    if not is_plan or PARTITION_TAG not in run.tags or run.tags.get("dagster/will_retry") == "true":
        return
    events = (entry.dagster_event for entry in instance.all_logs(run.run_id))
    cause = cause_of(filter(None, events)) or _broken_settings(workspace)
    problems = getattr(cause, "problems", [str(cause or "") or str(context.failure_event.message)])
    record = instance.get_run_record_by_id(run.run_id)
    started = record.create_timestamp.timestamp() if record else 0
    day = Planner(workspace).day(run.tags[PARTITION_TAG])
    for trouble in report_failure(day, workspace.base.nightly, problems, started):
        context.log.error(trouble)


def _broken_settings(workspace: Workspace) -> InputError | None:
    try:
        Workspace.open(workspace.config)
    except InputError as error:
        return error
    return None

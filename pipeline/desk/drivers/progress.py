"""How far each truck has come, as the dispatcher sees it."""

import datetime

from geodata.results.plan import Plan, Record, Route, Stop
from pipeline.planning.dispatching.breakdowns import delay_s
from pipeline.workspace.change_record import ChangeRecord
from pipeline.workspace.driving_record import Mark, MarkState
from pipeline.workspace.workspace import Day


class StopProgress(Record):
    """`stop` names it in a mark. `id` is its order's."""

    stop: str
    id: str
    name: str
    planned_s: int
    state: MarkState = "open"
    reason: str = ""
    marked_at: datetime.datetime | None = None
    marked_by: str | None = None


class TruckProgress(Record):
    """`delay_s` is against the plan, at its furthest mark. Below 0 it is early."""

    vehicle: str
    done: int
    failed: int
    delay_s: int | None
    is_broken: bool
    stops: tuple[StopProgress, ...]


class DayProgress(Record):
    trucks: tuple[TruckProgress, ...]
    unpublished_breakdown: str | None  # the truck


def progress_of(day: Day, plan: Plan | None, record: ChangeRecord) -> DayProgress:
    marks, broken = record.marks, {each.vehicle for each in record.breakdowns}
    trucks = (_truck(day, r, marks, r.vehicle in broken) for r in (plan.routes if plan else ()))
    pending = record.unpublished_breakdown
    return DayProgress(trucks=tuple(trucks), unpublished_breakdown=pending and pending.vehicle)


def _truck(day: Day, route: Route, marks: dict[str, Mark], is_broken: bool) -> TruckProgress:
    stops = tuple(_stop(stop, marks.get(stop.key)) for stop in route.clients)
    return TruckProgress(
        vehicle=route.vehicle,
        done=sum(stop.state == "done" for stop in stops),
        failed=sum(stop.state == "failed" for stop in stops),
        delay_s=delay_s(day, route, marks),
        is_broken=is_broken,
        stops=stops,
    )


def _stop(stop: Stop, mark: Mark | None) -> StopProgress:
    said = mark.model_dump(include={"state", "reason", "marked_at"}) if mark else {}
    known = {"stop": stop.key, "id": stop.id, "name": stop.name, "planned_s": stop.start_s}
    return StopProgress(**known, **said, marked_by=mark and mark.by)

"""Taking marks, from a driver's phone or from the dispatcher."""

import datetime
import uuid
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from pydantic import BaseModel, ConfigDict, Field

from geodata.errors import InputError
from geodata.language import tr
from geodata.results.plan import Plan
from pipeline.desk.refusals import Refusal
from pipeline.site.publishing import EARLIER, PLAN
from pipeline.workspace.change_record import ChangeRecord
from pipeline.workspace.changes import changes_lock, read_record, record_marks
from pipeline.workspace.driving_record import Mark, MarkState
from pipeline.workspace.workspace import Day

_MARKS_A_STOP = 20  # on average, so that no link can fill the disk
_OLDEST_S = 60 * 86_400


class Marking(BaseModel):
    """`age_s` is how long ago it was made, since a phone's clock may be wrong. "open" unmarks."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    id: str = Field(default_factory=lambda: uuid.uuid4().hex, max_length=64)
    stop: str = Field(max_length=2000)
    state: MarkState
    reason: str = Field("", max_length=200)
    age_s: float = 0


def take_marks(
    day: Day, plan: Plan | None, vehicle: str, markings: Sequence[Marking], by: str
) -> tuple[ChangeRecord, list[str]]:
    """Returns the record, and the ids of those that are for no stop of this truck.

    A stop that was handed to another truck while this one had no signal can still be reported.
    """
    own, now = stops_of(plan, vehicle), day.now()
    former = _former_stops(day, vehicle) if any(m.stop not in own for m in markings) else set()
    with changes_lock(day):
        record = read_record(day)
        others = {stop for stop, mark in record.marks.items() if mark.vehicle != vehicle}
        taken = [each for each in markings if each.stop in own or each.stop in former - others]
        sent = sum(mark.vehicle == vehicle for mark in record.all(Mark))
        if taken and sent > _MARKS_A_STOP * (len(own | former) + 5):
            raise Refusal(429, tr("This route has been marked too often. Call the dispatcher."))
        record = record_marks(day, (_mark(each, vehicle, by, now) for each in taken))
    return record, [each.id for each in markings if each not in taken]


def stops_of(plan: Plan | None, vehicle: str) -> set[str]:
    routes = (route for route in (plan.routes if plan else ()) if route.vehicle == vehicle)
    return {stop.key for route in routes for stop in route.clients}


def _mark(marking: Marking, vehicle: str, by: str, now: datetime.datetime) -> Mark:
    age = datetime.timedelta(seconds=round(min(max(0, marking.age_s), _OLDEST_S)))
    reason = marking.reason.strip() * (marking.state == "failed")
    said = marking.model_dump(include={"id", "stop", "state"})
    return Mark(made_at=now, by=by, vehicle=vehicle, reason=reason, marked_at=now - age, **said)


def _former_stops(day: Day, vehicle: str) -> set[str]:
    earlier = day.home.parent.glob(f"{day.scenario}{EARLIER}[0-9]*/{PLAN}")
    return {stop for file in earlier for stop in _stops_in(file).get(vehicle, ())}


@lru_cache(maxsize=64)
def _stops_in(earlier_plan: Path) -> dict[str, set[str]]:
    try:
        plan = Plan.read(earlier_plan)
    except InputError:
        return {}
    return {route.vehicle: stops_of(plan, route.vehicle) for route in plan.routes}

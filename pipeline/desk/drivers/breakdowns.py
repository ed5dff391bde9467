"""Reporting a breakdown, planning the rest of its day, and taking it back."""

from functools import partial

from pydantic import BaseModel, ConfigDict, Field

from geodata.errors import BadValue, InputError
from geodata.files.values import parse_clock
from geodata.geocoding.addresses import Unlocated
from geodata.language import tr
from geodata.results.plan import Plan
from pipeline.desk.editing.drafts import draft_of
from pipeline.desk.refusals import Refusal
from pipeline.desk.runs.queue import Run
from pipeline.desk.state import Desk
from pipeline.planning.dispatching.arrangements import routes_in
from pipeline.planning.dispatching.breakdowns import Position, breakdown_of
from pipeline.planning.routes.assignments import site_id
from pipeline.progress import Progress
from pipeline.settings.config_file import locator_of
from pipeline.workspace.change_record import Arrangement
from pipeline.workspace.changes import changes_lock, read_record, record_change
from pipeline.workspace.day_orders import load_orders
from pipeline.workspace.driving_record import Breakdown, Withdrawal
from pipeline.workspace.order_lists import is_same_place
from pipeline.workspace.workspace import Day, Workspace

_LATEST_S = 60 * 86_400


class Report(BaseModel):
    """It stands by a `stop` of its route, at an `address`, or with neither, at the depot.

    An address may be a town or "lat, lon". `time` is by default now, and may be "09:30+1".
    """

    model_config = ConfigDict(extra="forbid")

    vehicle: str = Field(max_length=400)
    stop: str | None = Field(None, max_length=2000)
    address: str | None = Field(None, max_length=300)
    time: str | None = Field(None, max_length=40)


def report(desk: Desk, day: Day, plan: Plan, told: Report, by: str) -> Run:
    """The run's routes become the draft. If it fails, the breakdown is taken back."""
    _check_the_orders(day, plan)
    place, at_s = _place(day, plan, told), _time_s(day, told.time)
    with changes_lock(day):
        record = read_record(day)
        if earlier := record.unpublished_breakdown:
            problem = tr(
                "Publish the routes for the breakdown of {truck} first, or take it back.",
                truck=earlier.vehicle,
            )
            raise Refusal(409, problem)
        breakdown = breakdown_of(
            day, plan, record, vehicle=told.vehicle, place=place, at_s=at_s, by=by
        )
        record_change(day, breakdown)
    task, finish = partial(_plan_the_rest, breakdown=breakdown), partial(_adopt, day, breakdown)
    return desk.runs.start(day.date, "improve", task, by, finish)


def take_back(day: Day, plan: Plan, by: str) -> None:
    """The draft goes back to the published routes, with the locks from before the breakdown."""
    with changes_lock(day):
        record = read_record(day)
        if (breakdown := record.unpublished_breakdown) is None:
            raise InputError(tr("There is no unpublished breakdown to take back."))
        earlier = record.changes[: record.changes.index(breakdown)]
        before = record.model_copy(update={"changes": earlier}).arrangement
        record_change(day, Withdrawal(made_at=day.now(), by=by))
        what = tr("Take back the breakdown of {truck}", truck=breakdown.vehicle)
        draft_of(day).edited(before.with_routes(routes_in(plan)), what, by)


def _plan_the_rest(
    workspace: Workspace, day: Day, progress: Progress, *, breakdown: Breakdown
) -> Arrangement:
    from pipeline.assets.dispatching import plan_the_rest  # Dagster, which only workers load

    try:
        return plan_the_rest(workspace, day, progress)
    except Exception:
        with changes_lock(day):
            if read_record(day).unpublished_breakdown == breakdown:
                record_change(day, Withdrawal(made_at=day.now(), by=breakdown.by))
        raise


def _adopt(day: Day, breakdown: Breakdown, arrangement: Arrangement) -> dict[str, bool]:
    with changes_lock(day):
        if read_record(day).unpublished_breakdown != breakdown:
            raise InputError(tr("The breakdown was taken back meanwhile."))
        what = tr("Plan the rest of the day without {truck}", truck=breakdown.vehicle)
        draft_of(day).edited(arrangement, what, breakdown.by)
    return {"changed": True}


def _check_the_orders(day: Day, plan: Plan) -> None:
    """An order file with no date in its name may by now be the next day's."""
    orders = load_orders(day)
    sites = {site.id: site for site in (*orders.clients, *orders.pickup_sites)}
    stops = [stop for route in plan.routes for stop in route.clients]
    found = ((sites.get(site_id(stop)), stop) for stop in stops)
    same = sum(bool(site and is_same_place(site, stop.lon, stop.lat)) for site, stop in found)
    if 2 * same <= len(stops):
        raise InputError(
            tr(
                "The order file no longer has this plan's orders. Upload this day's file again, "
                "and then report the breakdown."
            )
        )


def _place(day: Day, plan: Plan, told: Report) -> Position | None:
    if told.stop is None and told.address is None:
        return None
    if day.settings.road_source == "matrix":
        raise InputError(
            tr(
                "Your own matrix has no times to a truck on the road. Bring its goods to the "
                "depot, and report the breakdown there."
            )
        )
    if told.address is not None:
        return _located(day, told.address)
    own = (s for route in plan.routes if route.vehicle == told.vehicle for s in route.clients)
    if (stop := next((stop for stop in own if stop.key == told.stop), None)) is None:
        raise InputError(tr("{stop} is not on that truck.", stop=told.stop))
    return stop.lon, stop.lat


def _located(day: Day, address: str) -> Position:
    record: dict = {"address": address.strip()}
    locator = locator_of(day.settings, day.folder).near((d.lon, d.lat) for d in day.depots)
    answer = locator.locate([record])[0] if record["address"] else None
    if isinstance(answer, Unlocated):
        raise InputError(answer.reason)
    if "lat" not in record:
        raise InputError(tr("Say where it stands: a town with its state, or coordinates."))
    return record["lon"], record["lat"]


def _time_s(day: Day, time: str | None) -> int:
    try:
        at_s = parse_clock(time, day.date) if time else max(0, day.seconds_at(day.now()))
    except BadValue as error:
        raise InputError(str(error)) from error
    if not 0 <= at_s <= _LATEST_S:
        raise InputError(tr("That is too long after this day began. Give the breakdown's time."))
    return at_s

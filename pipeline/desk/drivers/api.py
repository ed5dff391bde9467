"""The dispatcher's side of the road, under /api."""

import datetime
from typing import Literal

import segno
from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

from geodata.errors import InputError
from geodata.language import tr
from geodata.results.plan import Location, Plan, Record
from pipeline.desk.access.addresses import is_loopback
from pipeline.desk.api.runs import RunView, view_of
from pipeline.desk.drivers import breakdowns, carrying
from pipeline.desk.drivers.links import links_for
from pipeline.desk.drivers.marks import Marking, stops_of, take_marks
from pipeline.desk.drivers.progress import DayProgress, progress_of
from pipeline.desk.editing.open_day import plan_on_site
from pipeline.desk.intake.uploads import require_orders
from pipeline.desk.refusals import Refusal
from pipeline.desk.requests import TheDay, TheDesk, Who
from pipeline.workspace.changes import read_record
from pipeline.workspace.driving_record import Undelivered
from pipeline.workspace.undelivered import offers
from pipeline.workspace.workspace import Day

router = APIRouter(prefix="/api/days/{date}", tags=["on the road"])


class Linking(BaseModel):
    """The links of the trucks to `renew` stop working, and they get new ones."""

    renew: list[str] = Field([], max_length=10_000)


class DriverLink(Record):
    """`qr` is the address as an SVG image. No phone can reach one that `is_local`."""

    vehicle: str
    url: str
    expires_at: datetime.datetime
    qr: str
    is_local: bool


class Offered(Undelivered):
    reason: str
    order: Location


class Answer(BaseModel):
    do: Literal["add", "decline"]
    orders: list[Undelivered] = Field(max_length=10_000)


@router.post("/links")
def make_links(day: TheDay, request: Request, asked: Linking | None = None) -> list[DriverLink]:
    """A link for each route of the published plan. Asking again gives the same ones."""
    public = request.app.state.keys.address.origin
    base = public or str(request.base_url).rstrip("/")
    is_local = not public and is_loopback(request.url.hostname or "")
    links = []
    for link in links_for(day, _published(day), asked.renew if asked else ()):
        url = f"{base}/d/{day.date}/{link.key}"
        qr = segno.make(url, error="m").svg_data_uri(light="#fff", omitsize=True)
        known = link.model_dump(exclude={"key"})
        links.append(DriverLink(**known, url=url, qr=qr, is_local=is_local))
    return links


@router.get("/marks")
def get_progress(day: TheDay) -> DayProgress:
    """Each truck's stops, and which are done or have failed."""
    return progress_of(day, plan_on_site(day), read_record(day))


@router.post("/marks")
def mark_stop(day: TheDay, by: Who, marking: Marking) -> DayProgress:
    """Mark a stop for its driver."""
    plan = _published(day)
    trucks = (r.vehicle for r in plan.routes if marking.stop in stops_of(plan, r.vehicle))
    if (vehicle := next(trucks, None)) is None:
        raise InputError(tr("{id!r} is on no published route.", id=marking.stop))
    return progress_of(day, plan, take_marks(day, plan, vehicle, [marking], by)[0])


@router.post("/breakdown", status_code=202)
def report_breakdown(desk: TheDesk, day: TheDay, by: Who, told: breakdowns.Report) -> RunView:
    """Plan the rest of the day without a truck. The routes become the draft, to be published."""
    require_orders(day)
    return view_of(breakdowns.report(desk, day, _published(day), told, by))


@router.delete("/breakdown", status_code=204)
def take_back_breakdown(day: TheDay, by: Who) -> None:
    """Only one whose routes have not been published."""
    breakdowns.take_back(day, _published(day), by)


@router.get("/undelivered")
def get_undelivered(day: TheDay) -> list[Offered]:
    """The orders that failed on earlier days, and that nobody has added or declined."""
    return [Offered(**dict(o.source), reason=o.reason, order=o.order) for o in offers(day)]


@router.post("/undelivered")
def answer_for_undelivered(day: TheDay, by: Who, asked: Answer) -> dict[str, list[str]]:
    """Add them to this day's orders, or have them offered no more."""
    return {"added": carrying.answer(day, asked.orders, asked.do == "add", by)}


def _published(day: Day) -> Plan:
    if (plan := plan_on_site(day)) is None:
        raise Refusal(404, tr("No plan is published for {date}.", date=day.date))
    return plan

"""What a driver's link opens. These routes need no login, so each one starts from its key."""

import datetime
import hashlib
from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Body, Depends
from fastapi.responses import FileResponse, Response

from dashboards.plans.page import driver_sheet
from geodata.errors import InputError
from geodata.language import tr
from geodata.results.exports.maps import gpx
from geodata.results.plan import Plan, Record, Route
from pipeline.desk.drivers.links import truck_of
from pipeline.desk.drivers.marks import Marking, stops_of, take_marks
from pipeline.desk.editing.open_day import plan_on_site
from pipeline.desk.refusals import Refusal
from pipeline.desk.rendering import page, static_files
from pipeline.desk.requests import TheDesk
from pipeline.workspace.change_record import ChangeRecord
from pipeline.workspace.changes import read_record
from pipeline.workspace.driving_record import MarkState
from pipeline.workspace.workspace import Day

router = APIRouter(prefix="/d", include_in_schema=False)

_MOST_AT_ONCE = 100


@dataclass(frozen=True)
class Driver:
    day: Day
    vehicle: str
    plan: Plan | None

    @property
    def route(self) -> Route | None:
        routes = self.plan.routes if self.plan else ()
        return next((route for route in routes if route.vehicle == self.vehicle), None)

    @property
    def stamp(self) -> str:
        """Changes with the driver's own route, and with no other."""
        text = self.route.model_dump_json(include={"stops", "rests"}) if self.route else ""
        return hashlib.sha256(text.encode()).hexdigest()[:16]


class Marked(Record):
    state: MarkState
    reason: str


class Progress(Record):
    route: str
    marks: dict[str, Marked]  # by stop
    refused: tuple[str, ...] = ()


def _driver(desk: TheDesk, date: datetime.date, key: str) -> Driver:
    try:
        day = desk.day(date)
    except InputError:  # whose text is not for strangers
        raise _unavailable() from None
    if (vehicle := truck_of(day, key)) is None:
        raise Refusal(404, _no_such_link())
    return Driver(day, vehicle, plan_on_site(day))


TheDriver = Annotated[Driver, Depends(_driver)]


@router.get("/worker.js")
def worker() -> Response:
    """A service worker can serve only the addresses beside its own."""
    return FileResponse(static_files()["road/offline.js"], media_type="text/javascript")


@router.get("/{date}/{key}")
def sheet(desk: TheDesk, date: datetime.date, key: str) -> Response:
    try:
        driver = _driver(desk, date, key)
        record = _record(driver)
    except Refusal as refusal:
        return page("no_link.html", refusal.status, problem=str(refusal))
    stem, plan = f"{date}/{key}/route", driver.plan
    html = driver_sheet(plan, driver.vehicle, stem) if plan and driver.route else None
    return page(
        "phone.html",
        sheet=html,
        vehicle=driver.vehicle,
        date=date,
        progress=_progress(driver, record).model_dump(),
        rescuers=_rescuers(driver, record),
    )


@router.get("/{date}/{key}/marks")
def get_progress(driver: TheDriver) -> Progress:
    return _progress(driver, _record(driver))


@router.post("/{date}/{key}/marks")
def post_marks(
    driver: TheDriver, markings: Annotated[list[Marking], Body(max_length=_MOST_AT_ONCE)]
) -> Progress:
    try:
        record, refused = take_marks(
            driver.day, driver.plan, driver.vehicle, markings, by=driver.vehicle
        )
    except Refusal:
        raise
    except (InputError, OSError):
        raise _unavailable() from None
    return _progress(driver, record).model_copy(update={"refused": tuple(refused)})


@router.get("/{date}/{key}/route.gpx")
def track(driver: TheDriver) -> Response:
    if driver.plan is None or driver.route is None:
        raise Refusal(404, _no_such_link())
    return Response(gpx(driver.plan, [driver.route]), media_type="application/gpx+xml")


def _record(driver: Driver) -> ChangeRecord:
    try:
        return read_record(driver.day)
    except InputError:
        raise _unavailable() from None


def _rescuers(driver: Driver, record: ChangeRecord) -> dict[str, int]:
    """The trucks that fetch this one's goods after its breakdown, each with when it comes."""
    own = (each for each in record.breakdowns if each.vehicle == driver.vehicle)
    pickups = {f"{order} pickup" for each in own for order in each.stranded}
    routes = driver.plan.routes if driver.plan and pickups else ()
    fetching = ((r.vehicle, stop) for r in routes for stop in r.clients if stop.key in pickups)
    return {truck: stop.start_s for truck, stop in fetching if truck != driver.vehicle}


def _progress(driver: Driver, record: ChangeRecord) -> Progress:
    own = stops_of(driver.plan, driver.vehicle)
    marks = {s: Marked(state=m.state, reason=m.reason) for s, m in record.marks.items() if s in own}
    return Progress(route=driver.stamp, marks=marks)


def _no_such_link() -> str:
    return tr("This link has expired, or was replaced. Ask the dispatcher for a new one.")


def _unavailable() -> Refusal:
    return Refusal(503, tr("The desk cannot answer just now. Try again later."))

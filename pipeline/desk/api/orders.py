"""A day's orders: the file, its columns, its pins, and single orders."""

from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request
from pydantic import BaseModel, ConfigDict, Field
from starlette.concurrency import run_in_threadpool

from geodata.errors import InputError, suggest
from geodata.inputs.orders.pins import Pin, Pins, read_pins
from geodata.language import tr
from pipeline.desk.intake import uploads
from pipeline.desk.intake.keeping import change_settings
from pipeline.desk.intake.new_orders import NewOrder, add_order
from pipeline.desk.intake.survey import Survey, check_upload, survey_of
from pipeline.desk.requests import TheDay, TheDesk, Who
from pipeline.desk.state import Desk
from pipeline.settings.config_file.editing import Key
from pipeline.storage.files import write_text
from pipeline.workspace.orders import PINS
from pipeline.workspace.workspace import Day

router = APIRouter(prefix="/api/days/{date}", tags=["orders"])

_A_FILE = {
    "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
}


class ColumnChoice(BaseModel):
    """A null `field` leaves the column unused."""

    heading: str
    field: str | None


class SheetChoice(BaseModel):
    sheet: str


class PinChoice(BaseModel):
    """`place` is as the survey names it. A null `at` forgets its pin."""

    model_config = ConfigDict(allow_inf_nan=False)

    place: str = Field(min_length=1, max_length=2000)
    at: (
        tuple[Annotated[float, Field(ge=-90, le=90)], Annotated[float, Field(ge=-180, le=180)]]
        | None
    )


@router.put("/orders", openapi_extra={"requestBody": {"required": True, **_A_FILE}})
async def put_orders(
    desk: TheDesk,
    day: TheDay,
    request: Request,
    name: Annotated[str, Query(description="The file's name, whose ending tells its format")],
) -> Survey:
    """Make a file the day's orders. One that cannot be opened replaces nothing."""
    declared = request.headers.get("content-length", "")
    with uploads.landing(day, name) as file:
        await uploads.receive(file, request.stream(), int(declared) if declared.isdecimal() else 0)
        return await run_in_threadpool(_take, desk, day, file)


@router.get("/orders")
def get_orders(day: TheDay) -> Survey:
    """How the day's file is understood, and what is wrong with it."""
    return survey_of(day)


@router.post("/orders/by-day", status_code=204)
def keep_orders_by_day(desk: TheDesk, day: TheDay) -> None:
    """Give each day a file of its own, in a workspace that has one for all."""
    with desk.writing:
        uploads.keep_by_day(desk.workspace(), day)


@router.post("/orders/new", status_code=201)
def post_order(day: TheDay, by: Who, order: NewOrder) -> dict[str, str]:
    """Add one order to the day. It is kept in the day's record, and not in the file."""
    uploads.require_orders(day)
    return {"id": add_order(day, order, by).id}


@router.post("/orders/columns")
def choose_column(desk: TheDesk, day: TheDay, choice: ColumnChoice) -> Survey:
    """Say what a column holds. That goes into the settings, so it holds for every day."""
    survey = survey_of(day)
    columns = {column.heading: column for column in survey.columns}
    fields = [field for group in survey.fields.values() for field in group]
    for name, known in ((choice.heading, list(columns)), (choice.field, fields)):
        if name is not None and name not in known:
            raise InputError(f"{tr('There is no {name!r}.', name=name)} {suggest(name, known)}")
    freed = "" if choice.field is None else None  # "" keeps a field from taking it again
    chosen = dict.fromkeys(columns[choice.heading].fields, freed)
    chosen |= {choice.field: choice.heading} if choice.field else {}
    return _with_settings(desk, day, {("clients", "columns", f): h for f, h in chosen.items()})


@router.post("/orders/sheet")
def choose_sheet(desk: TheDesk, day: TheDay, choice: SheetChoice) -> Survey:
    """Say which sheet of a workbook holds the orders, on every day."""
    if choice.sheet not in (sheets := survey_of(day).sheets):
        fault = tr("There is no {name!r}.", name=choice.sheet)
        raise InputError(f"{fault} {suggest(choice.sheet, sheets)}")
    return _with_settings(desk, day, {("clients", "layer"): choice.sheet})


@router.delete("/orders/columns")
def forget_choices(desk: TheDesk, day: TheDay) -> Survey:
    """Let Divisa choose the sheet and the columns again."""
    return _with_settings(desk, day, dict.fromkeys([("clients", "columns"), ("clients", "layer")]))


@router.post("/orders/pins")
def pin_place(desk: TheDesk, day: TheDay, by: Who, choice: PinChoice) -> Survey:
    """Put a client at its true place, on this day and on every other."""
    with desk.writing:
        pins = read_pins(day.folder / PINS).pins
        pins.pop(choice.place, None)
        if choice.at:
            lat, lon = (round(degrees, 6) for degrees in choice.at)
            pins[choice.place] = Pin(lat=lat, lon=lon, by=by, made_at=day.now())
        write_text(day.folder / PINS, Pins(pins=pins).model_dump_json(indent=1))
    return survey_of(day)


def _take(desk: Desk, day: Day, file: Path) -> Survey:
    check_upload(day, file)
    with desk.writing:
        kept = uploads.put_in_place(desk.day(day.date), desk.config, file)
    replaced = tuple(each.relative_to(day.folder).as_posix() for each in kept)
    return survey_of(desk.day(day.date)).model_copy(update={"replaced": replaced})


def _with_settings(desk: Desk, day: Day, changes: dict[Key, Any]) -> Survey:
    with desk.writing:
        change_settings(desk.config, changes)
    return survey_of(desk.day(day.date))

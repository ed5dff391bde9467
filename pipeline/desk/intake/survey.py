"""How a day's file is understood: its columns, its bad rows and its doubtful places."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Literal

from dashboards.wording import figures
from dashboards.wording import routes as words
from geodata.errors import InputError
from geodata.files.cells import BLANKS
from geodata.files.matching import WIDEST
from geodata.inputs.client_files import stops_in
from geodata.inputs.locating import outliers
from geodata.inputs.orders.joining import Stop
from geodata.inputs.orders.options import OrderOptions
from geodata.inputs.orders.table import OrderTable
from geodata.language import tr
from geodata.results.plan import Location, Record
from pipeline.desk.intake.fields import field_groups
from pipeline.desk.intake.uploads import order_file
from pipeline.workspace.day_orders import load_orders
from pipeline.workspace.orders import doubts_about, order_options
from pipeline.workspace.workspace import Day

Doubt = Literal["unplaced", "suspect", "guessed", "pinned", "sure"]

_SAMPLES = 3
_DOUBTS: tuple[Doubt, ...] = ("unplaced", "suspect", "guessed", "pinned", "sure")


class Column(Record):
    heading: str
    samples: tuple[str, ...]
    fields: tuple[str, ...]  # that it is taken for
    serves: bool  # whether it has another use, such as joining a table of places


class Spot(Record):
    """Where one client's orders go. `place` names it in a request to pin it."""

    place: str
    name: str
    address: str
    at: tuple[float, float] | None
    doubt: Doubt
    why: str


class Survey(Record):
    """`problems` stop a plan. So do `bad_rows`, unless the settings say to leave them out."""

    file: str | None = None
    replaced: tuple[str, ...] = ()  # after an upload, where the files before it are kept
    orders: int = 0
    summary: str = ""
    problems: tuple[str, ...] = ()
    bad_rows: tuple[str, ...] = ()
    leaves_out_bad_rows: bool = False
    can_plan: bool = False
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    sheet: str | None = None  # as the settings name it
    has_choices: bool = False  # of columns or of the sheet, in the settings
    columns: tuple[Column, ...] = ()
    fields: dict[str, dict[str, str]] = {}  # noqa: RUF012 (pydantic copies it)
    places: tuple[Spot, ...] = ()


class Attempt(OrderTable):
    """A table read as far as it goes, so that its headings can be shown beside its faults."""

    def __init__(self, path: Path, options: OrderOptions) -> None:
        self.problems: tuple[str, ...] = ()
        try:
            super().__init__(path, options)
        except InputError as error:
            self.problems = error.problems

    @property
    def has_headings(self) -> bool:
        return hasattr(self, "matcher")

    def sheet_names(self) -> tuple[str, ...]:
        """Of a workbook that has several."""
        with suppress(InputError, AttributeError):
            self.file.layout = replace(self.file.layout, layer=None)
            if self.file.path.suffix.lower() in (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"):
                names = tuple(sheet.name for sheet in self.file.sheets({}))
                return names if names[1:] else ()
        return ()


def check_upload(day: Day, file: Path) -> None:
    """Refuses a file that no choice of sheet or columns could mend, before it replaces any."""
    attempt = Attempt(file, order_options(day))
    if not (attempt.has_headings or attempt.sheet_names()):
        raise InputError(*attempt.problems)
    if not attempt.problems and attempt.invoices and attempt.invoices.unread:
        unread = [row.reason for row in attempt.invoices.unread]
        if not attempt.rows.all:
            raise InputError(*unread)


def survey_of(day: Day) -> Survey:
    clients, path = day.settings.clients, order_file(day)
    survey = Survey(
        sheet=clients.layer,
        has_choices=bool(clients.columns or clients.layer),
        leaves_out_bad_rows=clients.bad_rows == "leave_out",
    )
    if not path.exists():
        return survey
    attempt = Attempt(path, order_options(day))
    name = path.relative_to(day.folder).as_posix() if path.is_relative_to(day.folder) else path.name
    found: dict[str, object] = {"file": name, "problems": attempt.problems}
    found["sheets"] = attempt.sheet_names()
    if attempt.has_headings:
        fields = field_groups(list(attempt.columns), day.settings.measures)
        found |= {"columns": tuple(_columns(attempt)), "fields": fields}
    if not attempt.problems:
        try:
            found |= {"places": _spots(attempt), **_about_the_orders(day)}
        except InputError as error:
            found["problems"] = error.problems
    return survey.model_copy(update=found)


def without_bad_rows(day: Day) -> Day:
    clients = day.settings.clients.model_copy(update={"bad_rows": "leave_out"})
    return replace(day, settings=day.settings.model_copy(update={"clients": clients}))


def _about_the_orders(day: Day) -> dict[str, object]:
    clients, orders = day.settings.clients, load_orders(without_bad_rows(day))
    bad_rows = tuple(row.reason for row in orders.rejected)
    problems = tuple(each for each in doubts_about(day, orders) if each not in bad_rows)
    measures = day.settings.measures
    units = dict(zip(measures, orders.units, strict=False)) | day.settings.units
    total = {m: sum(each.demand[at] for each in orders.clients) for at, m in enumerate(measures)}
    fleet = {
        m: sum(v.count * v.max_trips * v.capacity[m] for v in day.settings.vehicles)
        for m in measures
    }
    is_held_up = bool(problems or (bad_rows and clients.bad_rows == "stop"))
    return {
        "orders": len(orders.clients),
        "summary": tr(
            "They come to {load}, and the trucks can take {capacity}.",
            load=figures.amounts(total, units),
            capacity=figures.amounts(fleet, units),
        ),
        "problems": problems,
        "bad_rows": bad_rows,
        "can_plan": not is_held_up,
        "warnings": orders.warnings,
        "notes": orders.notes,
    }


def _columns(attempt: Attempt) -> Iterator[Column]:
    table, found = attempt.matcher.table, attempt.matcher.found
    serving = {*table.filtered_by, *(() if attempt.problems else attempt.rows.also_used)}
    for index, heading in enumerate(table.headings[:WIDEST]):
        cells = (str(row[index]) for _, row in table.rows[:200] if row[index] not in BLANKS)
        if heading:
            yield Column(
                heading=heading,
                samples=tuple(cell[:60] for cell in dict.fromkeys(cells))[:_SAMPLES],
                fields=tuple(field for field, at in found.items() if at == index),
                serves=heading in serving or heading in attempt.options.keep,
            )


def _spots(table: OrderTable) -> tuple[Spot, ...]:
    """One for each place, the most doubtful first."""
    stops = list({stop.label: stop for stop in reversed(stops_in(table)) if stop.label}.values())
    placed, locator = [stop for stop in stops if "lat" in stop.record], table.options.locator
    far = outliers([(stop.record["lon"], stop.record["lat"]) for stop in placed], locator.depots)
    suspicions = {
        placed[at]: tr("Far from the other stops: {km} from the depot.", km=figures.km(metres))
        for at, metres in far.items()
    }
    contradicted = zip(
        placed, locator.far_from_their_towns([s.record for s in placed]), strict=True
    )
    suspicions |= {stop: doubt for stop, doubt in contradicted if doubt}
    spots = (_spot(stop, suspicions.get(stop)) for stop in reversed(stops))
    return tuple(sorted(spots, key=lambda spot: _DOUBTS.index(spot.doubt)))


def _spot(stop: Stop, suspicion: str | None) -> Spot:
    record = stop.record
    guess = words.guess(Location(id="", name="", lon=0, lat=0, located_by=record.get("located_by")))
    doubt: Doubt
    if "lat" not in record:
        doubt, why = "unplaced", tr("Not found on the map")
    elif record.get("is_pinned"):
        doubt, why = "pinned", tr("Put here by hand")
    elif suspicion:
        doubt, why = "suspect", suspicion
    else:
        doubt, why = ("guessed", guess) if guess else ("sure", "")
    name = record.get("name") or record.get("key_name") or stop.row.record.get("id", "")
    return Spot(
        place=stop.label,
        name=str(name),
        address=record.get("line", ""),
        at=(record["lat"], record["lon"]) if "lat" in record else None,
        doubt=doubt,
        why=why[:1].upper() + why[1:],
    )

"""A draft as the API gives it. Text is in the workspace's language; positions are (lat, lon)."""

from typing import Literal

from dashboards.maps.styles import Style
from geodata.results.plan import Record, Totals, Violation

Position = tuple[float, float]


class Row(Record):
    """One thing that a truck does. Only a `stop` has an `id`."""

    kind: Literal["stop", "reload", "audit", "rest"]
    start_s: int
    time: str
    text: str = ""
    id: str | None = None
    at: Position | None = None


class Truck(Record):
    """Its `key` changes whenever its rows or its line do."""

    name: str
    key: str
    style: Style
    is_out: bool
    is_locked: bool
    may_reload: bool
    rows: tuple[Row, ...] = ()
    totals: Totals = Totals()
    lead: str = ""  # its figure in the objective's unit
    span: str = ""
    facts: str = ""
    load: str = ""
    fullness: float = 0  # at its fullest, as a share of its capacity


class Order(Record):
    name: str
    at: Position
    about: str
    address: str
    collects: bool


class Waiting(Record):
    """An order that is on no route."""

    id: str
    kind: Literal["left_out", "carrier", "uncertain"]
    why: str


class Figure(Record):
    name: str
    value: str


class DraftView(Record):
    """An edit must name the `version` that it was made on."""

    version: str
    status: Literal["unplanned", "published", "unpublished"]
    said: str  # who published or edited it last, and when
    has_plan: bool
    is_edited: bool
    newer_plan: str | None  # tells of one that was published since the edits began
    totals: Totals
    figures: tuple[Figure, ...]
    change: str | None  # against the published plan
    trucks: tuple[Truck, ...]
    waiting: tuple[Waiting, ...]
    orders: dict[str, Order]
    locked_stops: tuple[str, ...]
    violations: tuple[Violation, ...]
    bad_rows: int
    undo: str | None
    redo: str | None


class DriverChange(Record):
    truck: str
    changes: tuple[str, ...]


class Review(Record):
    """What publishing a draft would change. Nothing lifts an `undrivable` rule."""

    version: str
    drivers: tuple[DriverChange, ...]
    unchanged: tuple[str, ...]
    left_out: tuple[str, ...]
    violations: tuple[Violation, ...]
    undrivable: bool
    newer_plan: str | None

"""Depots and orders as a plan lists them: on a route, or off all of them."""

from typing import Literal

from pydantic import Field

from geodata.results.plan.totals import Record


class Location(Record):
    """A depot or an order. `demand` is delivered there and `pickup` collected, by measure.

    With several `windows`, `window_start_s` and `window_end_s` span them all.
    """

    id: str
    name: str
    lon: float
    lat: float
    zone: str | None = None
    demand: dict[str, float] = Field(default_factory=dict)
    pickup: dict[str, float] = Field(default_factory=dict)
    window_start_s: int | None = None
    window_end_s: int | None = None
    windows: tuple[tuple[int, int], ...] = ()
    open_days: tuple[int, ...] = ()  # Monday is 0; none means every day
    priority: int = 0
    probability: float = 1
    address: str | None = None
    phone: str | None = None
    note: str | None = None
    invoices: tuple[str, ...] = ()
    extra: dict[str, str] = Field(default_factory=dict)  # further columns, by heading
    located_by: str | None = None

    @property
    def is_approximate(self) -> bool:
        """Whether its position is only that of its street, postcode or town."""
        return self.located_by in ("street", "postcode", "town")


class Part(Record):
    """Which part of a split order a stop has."""

    number: int
    of: int


class Stop(Location):
    """Both ends of a pair have the order's id, and so has each part of a split order."""

    kind: Literal["depot", "client"]
    action: Literal["delivery", "pickup", "both"] = "delivery"
    arrival_s: int
    start_s: int
    departure_s: int
    wait_s: int = 0
    due_s: int | None = None  # the end of the window in which it is served
    late_s: int = 0  # after a window that is soft
    same_visit: bool = False  # as the stop before it
    aboard: dict[str, float] = Field(default_factory=dict)  # on leaving
    part: Part | None = None
    other_end: str | None = None  # the name of the place where a pair's goods go, or came from
    added: bool = False  # to the standing routes, in the morning

    @property
    def key(self) -> str:
        """Tells this visit from the plan's others: a pair's two ends, and an order's parts."""
        if self.part:
            return f"{self.id} {self.part.number}/{self.part.of}"
        return f"{self.id} pickup" if self.other_end and self.action == "pickup" else self.id

    @property
    def slack_s(self) -> int | None:
        """How much later its service could start."""
        return None if self.due_s is None else self.due_s - self.start_s


class Unserved(Location):
    """`impossible` even with a truck to itself, or it `did_not_fit` beside the others.

    A `bad_row` could not be read, and has no place.
    """

    lon: float | None = None  # type: ignore[assignment]
    lat: float | None = None  # type: ignore[assignment]
    cause: Literal["impossible", "did_not_fit", "bad_row"]
    reason: str


class ByCarrier(Location):
    """An order that a carrier takes. Its `price` is money."""

    price: float

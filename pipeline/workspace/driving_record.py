"""The entries of a day's record that come from the road: drivers' marks, and breakdowns.

A `stop` is a plan's `Stop.key`. Times in seconds count from the day's midnight.
"""

import datetime
from typing import Literal

from geodata.results.plan import Record

MarkState = Literal["done", "failed", "open"]


class Signed(Record):
    made_at: datetime.datetime
    by: str


class Mark(Signed):
    """`marked_at` is when the driver made it, which may be long before it arrived."""

    kind: Literal["mark"] = "mark"
    id: str  # chosen by its sender, so that sending it again changes nothing
    vehicle: str
    stop: str
    state: MarkState
    reason: str = ""
    marked_at: datetime.datetime


class Settled(Record):
    """A visit that no plan can change any more: it was made, or its truck is on the way to it."""

    stop: str
    start_s: int
    state: MarkState


class UnderWay(Record):
    """A truck that has left. Its last settled visit starts as late as the truck is running."""

    vehicle: str
    trips: tuple[tuple[Settled, ...], ...]
    aboard: tuple[str, ...] = ()  # the other stops that only it can serve
    home_s: int | None = None  # when it gets back, if its trip has no stop left

    @property
    def settled(self) -> tuple[Settled, ...]:
        return tuple(visit for trip in self.trips for visit in trip)


class Share(Record):
    """One part of a split order, which from now on is an order by itself."""

    stop: str
    order: str
    share: float


class Breakdown(Signed):
    """Where every truck stood when one broke down. The rest of the day is planned from that."""

    kind: Literal["breakdown"] = "breakdown"
    vehicle: str
    at_s: int
    release_s: int  # goods at the depot can go only on a trip that leaves from then on
    place: tuple[float, float] | None  # its (lon, lat); None at the depot
    stranded: tuple[str, ...]  # the orders that another truck must fetch from there
    fetch_by_s: int
    trucks: tuple[UnderWay, ...]
    parts: tuple[Share, ...] = ()


class Withdrawal(Signed):
    """The last breakdown does not count."""

    kind: Literal["withdrawn"] = "withdrawn"


class Undelivered(Record):
    """An order of an earlier day."""

    date: datetime.date
    stop: str


class Declined(Signed):
    """It is not to be offered again."""

    kind: Literal["declined"] = "declined"
    order: Undelivered

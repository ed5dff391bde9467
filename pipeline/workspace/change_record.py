"""The format of a day's record of changes: a list of entries that only grows.

Each kind of entry is a class with its own `kind`. A version that meets a kind it does not know
refuses the record, since planning without an entry would lose it.
"""

import datetime
import hashlib
from collections.abc import Iterator
from itertools import takewhile
from typing import Annotated, Any, Literal, TypeVar

from pydantic import Field

from geodata.results.plan import Record, Violation
from pipeline.workspace.driving_record import (
    Breakdown,
    Declined,
    Mark,
    Signed,
    Undelivered,
    Withdrawal,
)

FORMAT_VERSION = 1


class Ordered(Record):
    """One who ordered. `fields` overrule the order file's; a `new` order has all of its own."""

    id: str
    new: bool = False
    fields: dict[str, Any]


class OrderList(Record):
    """Everyone who ordered, as given to `divisa replan`. It replaces the lists before it."""

    kind: Literal["ordered"] = "ordered"
    made_at: datetime.datetime
    source: str  # the name of the file
    measures: tuple[str, ...]  # of the amounts in its orders
    orders: tuple[Ordered, ...]
    notes: tuple[str, ...] = ()


class AddedOrder(Signed):
    """An order that is in no file. It replaces any that was added with its id before."""

    kind: Literal["order"] = "order"
    order: Ordered
    measures: tuple[str, ...]
    carries: Undelivered | None = None


class TruckRoute(Record):
    """The ids are those of the matrices. `shares` are, visit by visit, those of split orders."""

    vehicle: str
    vehicle_type: str
    trips: tuple[tuple[str, ...], ...]
    shares: tuple[float, ...] = ()

    @property
    def stops(self) -> tuple[str, ...]:
        return tuple(stop for trip in self.trips for stop in trip)


class Arrangement(Record):
    """A day's routes as a dispatcher has them. An order on none of them is left out."""

    routes: tuple[TruckRoute, ...] = ()
    locked_stops: tuple[str, ...] = ()  # which stay on their truck; or if on none, stay out
    locked_routes: tuple[str, ...] = ()  # the trucks whose route stays exactly as it is
    trucks_out: tuple[str, ...] = ()

    @property
    def kept_out(self) -> set[str]:
        return set(self.locked_stops).difference(*(route.stops for route in self.routes))

    def with_routes(self, routes: tuple[TruckRoute, ...]) -> "Arrangement":
        """Other routes. A lock stays where they do not move what it holds."""
        old = {(stop, route.vehicle) for route in self.routes for stop in route.stops}
        unmoved = {stop for r in routes for stop in r.stops if (stop, r.vehicle) in old}
        unmoved |= self.kept_out.difference(*(route.stops for route in routes))
        unchanged = {route.vehicle for route in routes if route in self.routes}
        return Arrangement(
            routes=routes,
            locked_stops=tuple(stop for stop in self.locked_stops if stop in unmoved),
            locked_routes=tuple(truck for truck in self.locked_routes if truck in unchanged),
            trucks_out=self.trucks_out,
        )

    def locks(self) -> "Arrangement":
        """Only what binds a solver: of a route that is not locked, just the locked stops."""
        routes, stops, whole = [], set(self.locked_stops), self._with_their_parts()
        for route in sorted(self.routes, key=lambda each: each.vehicle):
            if route.vehicle in whole:
                routes.append(route)
            elif tied := tuple(sorted(stops.intersection(route.stops))):
                routes.append(route.model_copy(update={"trips": (tied,), "shares": ()}))
        return Arrangement(
            routes=tuple(routes),
            locked_stops=tuple(sorted(stops)),
            locked_routes=tuple(sorted(whole)),
            trucks_out=tuple(sorted(self.trucks_out)),
        )

    def _with_their_parts(self) -> set[str]:
        """The locked routes, and those that share a split order with one."""
        trucks, before = set(self.locked_routes), -1
        while len(trucks) > before:
            before = len(trucks)
            held = {stop for r in self.routes if r.vehicle in trucks for stop in r.stops}
            trucks |= {r.vehicle for r in self.routes if not held.isdisjoint(r.stops)}
        return trucks


class Edit(Signed, Arrangement):
    """A draft's step. It has only the routes that changed, but for a `restart`, which has all."""

    kind: Literal["edit"] = "edit"
    what: str = ""
    action: Literal["edit", "undo", "redo", "restart"] = "edit"
    based_on: str | None = None  # the published plan that a restart opened


class Publication(Signed):
    """Routes that were published by hand, which later runs fit their changes round."""

    kind: Literal["published"] = "published"
    arrangement: Arrangement
    left_out: tuple[str, ...] = ()  # on purpose, so that no run puts them back
    violations: tuple[Violation, ...] = ()  # which were confirmed


class Release(Signed):
    """The day was planned afresh, so what was published by hand before no longer binds."""

    kind: Literal["released"] = "released"


_OfTheRoad = Mark | Breakdown | Withdrawal | Declined
Change = OrderList | AddedOrder | Edit | Publication | Release | _OfTheRoad

_Kind = TypeVar("_Kind")


class ChangeRecord(Record):
    format_version: int = FORMAT_VERSION
    date: datetime.date
    changes: tuple[Annotated[Change, Field(discriminator="kind")], ...] = ()

    @property
    def revision(self) -> int:
        """Marks do not count, since they clash with no dispatcher's work."""
        return sum(not isinstance(change, Mark) for change in self.changes)

    @property
    def digest(self) -> str | None:
        """Of what changes the day's orders; None while nothing does."""
        listed = (c for c in self.changes if isinstance(c, OrderList | AddedOrder))
        entries = (change.model_dump_json() for change in (*listed, *self.breakdowns))
        return hashlib.sha256(text.encode()).hexdigest() if (text := "".join(entries)) else None

    @property
    def order_list(self) -> OrderList | None:
        """The one that counts."""
        return self.last(OrderList)

    @property
    def publication(self) -> Publication | None:
        """The one that binds."""
        said = (c for c in reversed(self.changes) if isinstance(c, Publication | Release))
        return last if isinstance(last := next(said, None), Publication) else None

    @property
    def arrangement(self) -> Arrangement:
        """As the last edit or publication left it."""
        routes: dict[str, TruckRoute] = {}
        last = Arrangement()
        for change in self.changes:
            if isinstance(change, Edit | Publication):
                last = change if isinstance(change, Edit) else change.arrangement
                is_whole = isinstance(change, Publication) or change.action == "restart"
                routes = ({} if is_whole else routes) | {r.vehicle: r for r in last.routes}
        fields = {name: getattr(last, name) for name in Arrangement.model_fields}
        return Arrangement(**fields | {"routes": [r for r in routes.values() if r.stops]})

    @property
    def breakdowns(self) -> tuple[Breakdown, ...]:
        """Those that stand."""
        standing: list[Breakdown] = []
        for change in self.changes:
            if isinstance(change, Breakdown):
                standing.append(change)
            elif isinstance(change, Withdrawal):
                del standing[-1:]
        return tuple(standing)

    @property
    def unpublished_breakdown(self) -> Breakdown | None:
        """One whose routes the drivers have not been sent yet."""
        standing = self.breakdowns
        since = takewhile(lambda change: not isinstance(change, Publication), self.changes[::-1])
        return standing[-1] if standing and any(c is standing[-1] for c in since) else None

    @property
    def marks(self) -> dict[str, Mark]:
        """The stops that are done or failed. The mark that was made last counts.

        One sender's marks arrive in order, whatever a slow signal has done to their times.
        """
        marks, standing = dict[str, Mark](), self.breakdowns
        for change in self.changes:
            if isinstance(change, Mark):
                before = marks.get(change.stop, change)
                if change.by == before.by or change.marked_at >= before.marked_at:
                    marks[change.stop] = change
            elif isinstance(change, Breakdown) and change in standing:
                for order in change.stranded:  # a pair is now picked up anew
                    marks.pop(f"{order} pickup", None)
        return {stop: mark for stop, mark in marks.items() if mark.state != "open"}

    def all(self, kind: type[_Kind]) -> Iterator[_Kind]:
        return (change for change in self.changes if isinstance(change, kind))

    def last(self, kind: type[_Kind]) -> _Kind | None:
        return next((c for c in reversed(self.changes) if isinstance(c, kind)), None)

    def with_change(self, change: Change | None) -> "ChangeRecord":
        """A run that is repeated records its change once."""
        if change is None or (change in self.changes[-1:] and not isinstance(change, Edit)):
            return self
        return self.model_copy(update={"changes": (*self.changes, change)})

"""The format of a day's record of changes: a list of entries that only grows.

Each kind of entry is a class with its own `kind`. A version that meets a kind it does not know
refuses the record, since planning without an entry would lose it.
"""

import datetime
import hashlib
from typing import Any, Literal

from geodata.results.plan import Record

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


Change = OrderList


class ChangeRecord(Record):
    format_version: int = FORMAT_VERSION
    date: datetime.date
    changes: tuple[Change, ...] = ()

    @property
    def revision(self) -> int:
        return len(self.changes)

    @property
    def digest(self) -> str | None:
        """None while nothing has changed."""
        return hashlib.sha256(self.model_dump_json().encode()).hexdigest() if self.changes else None

    @property
    def order_list(self) -> OrderList | None:
        """The one that counts."""
        return next((c for c in reversed(self.changes) if isinstance(c, OrderList)), None)

    def with_change(self, change: Change | None) -> "ChangeRecord":
        if change is None or change in self.changes[-1:]:
            return self
        return self.model_copy(update={"changes": (*self.changes, change)})

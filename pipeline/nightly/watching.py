"""Which days' orders have changed since they were planned."""

import datetime
import hashlib
import json
from contextlib import suppress

from geodata.errors import InputError
from pipeline.site.index import read_failure, read_summary
from pipeline.site.publishing import failure_file
from pipeline.workspace.changes import changes_digest, read_record
from pipeline.workspace.orders import order_files, orders_digest
from pipeline.workspace.workspace import Day, Workspace

_DAYS_AHEAD = 7


def changed_orders(
    workspace: Workspace, cursor: str | None, now: float
) -> tuple[list[tuple[datetime.date, str]], str]:
    """The dates to plan again, each with a key for that state of its files; and the next cursor.

    The files must look the same at two looks, `settle_s` apart, since a copy can keep an old date.
    """
    seen, looks, due = json.loads(cursor or "{}"), {}, []
    days = [workspace.day(workspace.today + datetime.timedelta(n)) for n in range(_DAYS_AHEAD + 1)]
    days = [day for day in days if day.home.exists() or failure_file(day.home).exists()]
    for day in days:
        with suppress(OSError, InputError):
            state = _state_of(day)
            before, since = seen.get(str(day.date), ("", now))
            looks[str(day.date)] = (state, since if state == before else now)
            is_settled = state == before and now - since >= workspace.base.nightly.settle_s
            owns_the_orders = "{date}" in workspace.base.clients.path or day is days[-1]
            if is_settled and _is_outdated(day, owns_the_orders):
                due.append((day.date, f"{day.date} {state} {since}"))
    return due, json.dumps(looks)


def _state_of(day: Day) -> str:
    """Hashed, since a folder may hold thousands of invoices."""
    stats = [(f.name, (about := f.stat()).st_size, about.st_mtime_ns) for f in order_files(day)]
    return hashlib.sha256(repr((stats, changes_digest(day))).encode()).hexdigest()[:16]


def _is_outdated(day: Day, owns_the_orders: bool) -> bool:
    """An order file with no date in its name holds the orders of the last planned day only."""
    with suppress(InputError):
        if read_record(day).unpublished_breakdown:  # a dispatcher is at it
            return False
    summary = read_summary(day.home)
    tried = read_failure(failure_file(day.home)) or (summary and summary.origin)
    if not tried or tried.orders != orders_digest(day):
        return owns_the_orders
    return tried.changes != changes_digest(day)

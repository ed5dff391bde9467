"""Which days' order files have changed since they were planned."""

import datetime
import json
from contextlib import suppress

from geodata.errors import InputError
from geodata.files.layers import files_of
from pipeline.site.index import read_failure, read_summary
from pipeline.site.publishing import failure_file
from pipeline.storage.store import digest_of
from pipeline.workspace.workspace import Day, Workspace

_DAYS_AHEAD = 7


def changed_orders(
    workspace: Workspace, cursor: str | None, now: float
) -> tuple[list[tuple[datetime.date, str]], str]:
    """The dates to plan again, each with a key for that state of its file; and the next cursor.

    A file must look the same at two looks, `settle_s` apart, since a copy can keep an old date.
    """
    seen, looks, due = json.loads(cursor or "{}"), {}, []
    days = [workspace.day(workspace.today + datetime.timedelta(n)) for n in range(_DAYS_AHEAD + 1)]
    days = [day for day in days if day.home.exists() or failure_file(day.home).exists()]
    for day in days if "{date}" in workspace.base.clients.path else days[-1:]:
        with suppress(OSError, InputError):
            path = day.path(day.settings.clients.path)
            state = str(
                [(about.st_size, about.st_mtime_ns) for about in (f.stat() for f in files_of(path))]
            )
            before, since = seen.get(str(day.date), ("", now))
            looks[str(day.date)] = (state, since if state == before else now)
            is_settled = state == before and now - since >= workspace.base.nightly.settle_s
            if is_settled and digest_of(path) != _last_tried(day):
                due.append((day.date, f"{day.date} {state}"))
    return due, json.dumps(looks)


def _last_tried(day: Day) -> str | None:
    if failure := read_failure(failure_file(day.home)):
        return failure.orders
    summary = read_summary(day.home)
    return summary.origin.orders if summary and summary.origin else None

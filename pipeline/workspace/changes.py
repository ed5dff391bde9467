"""Where a day's record of changes is kept, and how it is read, added to and cleared."""

import datetime
import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from filelock import FileLock
from pydantic import ValidationError

from geodata.errors import InputError
from geodata.files.text import read_text
from geodata.files.versions import parse_versioned
from geodata.language import tr
from pipeline.storage.files import make_folder, write_text
from pipeline.workspace.change_record import FORMAT_VERSION, Change, ChangeRecord
from pipeline.workspace.driving_record import Mark
from pipeline.workspace.workspace import Day, Workspace

_DAYS_MOVED = 366
_POLL_S = 0.005
_MOST_KNOWN = 64

_known: dict[Path, tuple[str, ChangeRecord]] = {}
"""Each record's last text with its meaning, since a desk reads it for every request."""


class Conflict(InputError):
    """Someone else added to the `record` first."""

    def __init__(self, record: ChangeRecord) -> None:
        super().__init__(
            tr("{date} was changed by someone else meanwhile. Try again.", date=record.date)
        )
        self.record = record


def changes_file(day: Day) -> Path:
    """Beside the order file; or in the workspace, if the orders' folder cannot be written."""
    orders = day.path(day.settings.clients.path)
    date = day.date.isoformat()
    name = ".".join([orders.stem, *[date] * (date not in orders.stem), "changes.json"])
    beside, at_home = orders.parent / name, day.folder / name
    if beside.exists() or (os.access(beside.parent, os.W_OK) and not at_home.exists()):
        return beside
    return at_home


def read_record(day: Day) -> ChangeRecord:
    """An empty one if the day has none."""
    path = changes_file(day)
    if not path.exists():
        return ChangeRecord(date=day.date)
    text, known = read_text(path), _known.get(path)
    if known and known[0] == text:
        return known[1]
    try:
        return _remember(path, text, _parsed(path, text))
    except (json.JSONDecodeError, ValidationError, KeyError, TypeError) as error:
        raise damaged(day) from error


def _write(path: Path, record: ChangeRecord) -> None:
    write_text(path, text := record.model_dump_json())
    _remember(path, text, record)


def _remember(path: Path, text: str, record: ChangeRecord) -> ChangeRecord:
    if path not in _known and len(_known) >= _MOST_KNOWN:
        _known.clear()
    _known[path] = text, record
    return record


def _parsed(path: Path, text: str) -> ChangeRecord:
    return ChangeRecord.model_validate(parse_versioned(path, text, FORMAT_VERSION))


def damaged(day: Day) -> InputError:
    return InputError(
        tr(
            "{file}: this record of the day's changes is damaged, or from a later Divisa. "
            "Restore it, or set it aside with `divisa clear --date {date}`.",
            file=changes_file(day).name,
            date=day.date.isoformat(),
        )
    )


def changes_digest(day: Day) -> str | None:
    """What `Origin.changes` would be for a plan made now."""
    try:
        return read_record(day).digest
    except InputError:
        return "damaged"  # so that a sensor starts the run that will report it


def record_change(day: Day, change: Change, revision: int | None = None) -> ChangeRecord:
    """On disk once this returns. With a `revision`, only if nobody has added to that since."""
    with changes_lock(day):
        record = read_record(day)
        if revision not in (None, record.revision):
            raise Conflict(record)
        record = record.with_change(change)
        _write(changes_file(day), record)
    return record


def record_marks(day: Day, marks: Iterable[Mark]) -> ChangeRecord:
    """On disk once this returns. One that is there already is passed over."""
    with changes_lock(day):
        record = read_record(day)
        known = {(mark.vehicle, mark.id) for mark in record.all(Mark)}
        if new := [
            m for key, m in {(m.vehicle, m.id): m for m in marks}.items() if key not in known
        ]:
            record = record.model_copy(update={"changes": (*record.changes, *new)})
            _write(changes_file(day), record)
    return record


def move_records(before: Workspace, after: Workspace) -> None:
    """Records are named after the order file, so they must follow a change of `clients.path`."""
    for days in range(-_DAYS_MOVED, _DAYS_MOVED + 1):
        date = after.today + datetime.timedelta(days)
        old, new = (changes_file(each.day(date)) for each in (before, after))
        if old.exists() and not new.exists():
            with changes_lock(after.day(date)):
                write_text(new, read_text(old))
                old.unlink()


def clear_changes(day: Day) -> Path | None:
    """Set the record aside, and return its new name; None if the day has none."""
    with changes_lock(day):
        if not (path := changes_file(day)).exists():
            return None
        names = (path.with_suffix(f".cleared-{number}.json") for number in count(1))
        return path.rename(next(name for name in names if not name.exists()))


@contextmanager
def changes_lock(day: Day) -> Iterator[None]:
    """On the record of one date. A thread that holds it may take it again."""
    make_folder(day.state / "locks")
    lock = FileLock(day.state / "locks" / f"{day.date}.lock", is_singleton=True)
    with lock.acquire(poll_interval=_POLL_S):
        yield

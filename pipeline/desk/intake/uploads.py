"""An uploaded file of orders: checked as it arrives, and put where the settings look for it."""

import datetime
import re
import shutil
import tempfile
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from starlette.concurrency import run_in_threadpool

from geodata import limits
from geodata.errors import InputError
from geodata.files import tables
from geodata.files.layers import files_of
from geodata.files.text import read_text
from geodata.language import listed, tr
from pipeline.desk.intake.keeping import change_settings, keep
from pipeline.desk.refusals import Refusal
from pipeline.settings.config_file import read_toml
from pipeline.storage.files import make_folder, replacing
from pipeline.workspace.changes import changes_file, move_records
from pipeline.workspace.workspace import ORDER_SUFFIXES, Day, Workspace

_INVOICES = (".xml", ".zip")
_NO_NAME = re.compile(r'[/\\:*?"<>|\x00-\x1f]|^(con|prn|aux|nul|com\d|lpt\d) *\.', re.I)
_BY_DAY = "orders"
_DAYS = 45  # either side of today
_LONGEST_NAME = 200  # in bytes


def order_file(day: Day) -> Path:
    return day.path(day.settings.clients.path)


def require_orders(day: Day) -> None:
    if not order_file(day).exists():
        raise Refusal(404, tr("{date} has no orders yet. Upload them first.", date=day.date))


@contextmanager
def landing(day: Day, name: str) -> Iterator[Path]:
    """Where an upload lies while it is checked. Its name serves only there, for the messages."""
    if _NO_NAME.search(name) or len(name.encode()) > _LONGEST_NAME:
        raise InputError(tr("{name!r} is not a file's name. Give one with no folder.", name=name))
    if PurePosixPath(name).suffix.lower() not in (suffixes := _suffixes(day)):
        kinds = listed(suffixes, either=True)
        raise InputError(tr("{file}: orders must end in {kinds}.", file=name, kinds=kinds))
    if not order_file(day).resolve().is_relative_to(day.folder):
        raise InputError(
            tr(
                "The settings keep the orders outside the workspace, where the desk does not "
                "write. Put the file there yourself, or change clients.path."
            )
        )
    make_folder(day.state / "desk")
    with tempfile.TemporaryDirectory(prefix="upload-", dir=day.state / "desk") as folder:
        yield Path(folder, name)


async def receive(file: Path, chunks: AsyncIterator[bytes], declared: int) -> None:
    """Gives up at the first byte past the reader's limit, or sooner if the size is `declared`."""
    _check_size(file, declared)
    size = 0
    with file.open("wb") as written:
        async for chunk in chunks:
            _check_size(file, size := size + len(chunk))
            await run_in_threadpool(written.write, chunk)


def put_in_place(day: Day, config: Path, upload: Path) -> list[Path]:
    """Returns the copies of the files that it replaces."""
    setting, suffix = day.settings.clients.path, upload.suffix.lower()
    present, is_dated = order_file(day), "{date}" in setting
    if present.is_dir() and suffix in _INVOICES:
        target = present / f"{day.date}{suffix}"
        old = [file for file in files_of(present) if file.suffix.lower() in _INVOICES]
    else:
        target, old = _beside(day, present, suffix), [present] * present.is_file()
    if target.is_relative_to(day.site) or present.resolve() == day.folder:
        raise InputError(tr("The settings name no place for orders. Change clients.path."))
    if target != present and not is_dated and target.name in str(read_toml(read_text(config))):
        raise InputError(
            tr(
                "The settings use {file} for something else. Upload the orders as {kind}.",
                file=target.name,
                kind=present.suffix,
            )
        )
    old = list(dict.fromkeys([*old, *[target] * target.is_file()]))
    kept = [keep(day.folder, file.parent.resolve() / file.name) for file in old]
    with upload.open("rb") as source, replacing(target) as file:
        shutil.copyfileobj(source, file)
    if is_dated or target.parent == present:
        for file_before in set(old) - {target}:
            file_before.unlink()
    if order_file(day) not in (target, target.parent):
        written = PurePosixPath(setting.replace("\\", "/"))
        change_settings(config, {("clients", "path"): str(written.with_suffix(suffix))})
    return kept


def keep_by_day(workspace: Workspace, day: Day) -> None:
    """This day, and those that have been planned or changed, start with a copy of the one file."""
    shared = order_file(day)
    if "{date}" in day.settings.clients.path:
        return
    setting = f"{_BY_DAY}/{{date}}{'' if shared.is_dir() else shared.suffix}"
    after = workspace.changing("clients", path=setting)
    near = (workspace.day(workspace.today + datetime.timedelta(n)) for n in range(-_DAYS, _DAYS))
    in_use = {day.date, *(d.date for d in near if d.home.exists() or changes_file(d).exists())}
    for date in sorted(in_use) if shared.exists() else ():
        if not (own := order_file(after.day(date))).exists():
            make_folder(own.parent)
            (shutil.copytree if shared.is_dir() else shutil.copyfile)(shared, own)
    change_settings(workspace.config, {("clients", "path"): setting})
    move_records(workspace, after)


def _suffixes(day: Day) -> tuple[str, ...]:
    """The other days' files would be lost from sight if a rarer ending in the settings changed."""
    setting = day.settings.clients.path
    own = PurePosixPath(setting).suffix.lower()
    if own in ("", *ORDER_SUFFIXES):
        return ORDER_SUFFIXES
    return (own,) if "{date}" in setting else (*ORDER_SUFFIXES, own)


def _beside(day: Day, present: Path, suffix: str) -> Path:
    """Under the same stem, so that the day's record of changes is still found."""
    is_a_days_folder = "{date}" in day.settings.clients.path and not present.suffix
    if is_a_days_folder and suffix in _INVOICES:
        return present / f"{day.date}{suffix}"
    if is_a_days_folder:
        raise InputError(
            tr("The settings expect a folder of invoices for each day. Upload XML files or a zip.")
        )
    return present if present.suffix.lower() == suffix else present.with_suffix(suffix)


def _check_size(file: Path, size: int) -> None:
    suffix = file.suffix.lower()
    most_mb = limits.TABLE_MB if suffix in tables.SUFFIXES else limits.LAYER_MB
    try:
        limits.check(
            file.name, size / 1e6, limits.INVOICE_MB if suffix == ".xml" else most_mb, "MB"
        )
    except InputError as error:
        raise Refusal(413, *error.problems) from error

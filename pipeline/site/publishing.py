"""Puts a plan in its folder, so that readers see a whole one, and keeps the one it replaces."""

import os
import shutil
from collections.abc import Callable, Iterable, Mapping
from itertools import count
from pathlib import Path

from filelock import FileLock

from geodata.errors import InputError
from geodata.language import tr
from geodata.results.plan import Plan
from pipeline.failures import RunError
from pipeline.storage.files import make_folder, swap_in, write_folder
from pipeline.workspace.workspace import Day

PAGE, PLAN, SUMMARY, STUDY = "index.html", "plan.json", "summary.json", "whatif.json"
EARLIER = "~"  # between a scenario and the number of a replaced plan; no scenario's name has one

_STAGE = ".divisa-stage"
_LOCK_FILES = ("~$", ".~lock.")  # which Excel and LibreOffice put beside an open file


def site_lock(day: Day) -> FileLock:
    make_folder(day.state)
    return FileLock(day.state / "site.lock")


def failure_file(home: Path) -> Path:
    """Beside a plan's folder, which is replaced as a whole."""
    return home.with_name(f"{home.name}{EARLIER}failure.json")


def published_plan(day: Day) -> Plan | None:
    """The plan that the site shows for a day's date and scenario, if it has one that opens."""
    try:
        return Plan.read(day.home / PLAN)
    except InputError:
        return None


def publish(day: Day, folder: Path, files: Mapping[str, bytes]) -> None:
    """Windows will not replace a file that a program has open. The work is then kept beside it."""
    with site_lock(day):
        try:
            if day.is_on_site:
                _swap(folder, files, day.site / _STAGE)
            else:
                _replace_each(folder, files)
        except PermissionError as error:
            if not (held := _held_open(folder, error)):
                raise
            raise _set_aside(day, folder, files, held) from error
        if day.is_on_site and PLAN in files:
            failure_file(day.home).unlink(missing_ok=True)


def _swap(folder: Path, files: Mapping[str, bytes], stage: Path) -> None:
    """The old plan is copied aside before the swap, so the stage never holds anything of worth."""
    try:
        if (folder / PLAN).is_file():
            old = _contents(folder, (str(file.relative_to(folder)) for file in folder.rglob("*")))
            _keep(old, stage, lambda n: folder.with_name(f"{folder.name}{EARLIER}{n}"))
        write_folder(stage, files)
        make_folder(folder.parent)
        swap_in(stage, folder)
    finally:
        shutil.rmtree(stage, ignore_errors=True)


def _replace_each(folder: Path, files: Mapping[str, bytes]) -> None:
    """A user's own folder stays, with all else that it holds. Nothing moves until all is there."""
    make_folder(folder)
    stage, had_plan = folder / _STAGE, PLAN in files and (folder / PLAN).is_file()
    sheets = [f"drivers/{file.name}" for file in folder.glob("drivers/*") if had_plan]
    old = _contents(folder, {*files, *sheets})
    try:
        if old and not (STUDY in files and (folder / STUDY).is_file()):
            _keep(old, stage, lambda number: folder / "earlier" / str(number))
        write_folder(stage, files)
        stale = [name for name in old if name not in files and name.endswith((".html", ".gpx"))]
        _move_in(stage, folder, [*stale, *sorted(files, key=lambda name: name == PLAN)], old)
    finally:
        shutil.rmtree(stage, ignore_errors=True)


def _move_in(stage: Path, folder: Path, names: list[str], old: Mapping[str, bytes]) -> None:
    """A name that the stage lacks is deleted. If one is refused, those before it are put back."""
    for done, name in enumerate(names):
        try:
            make_folder((folder / name).parent)
            if (stage / name).exists():
                (stage / name).replace(folder / name)
            else:
                (folder / name).unlink()
        except PermissionError:
            for moved in names[:done]:
                (folder / moved).unlink(missing_ok=True)
                if moved in old:
                    (folder / moved).write_bytes(old[moved])
            raise


def _contents(folder: Path, names: Iterable[str]) -> dict[str, bytes]:
    files = {name: folder / name for name in names if not Path(name).name.startswith(_LOCK_FILES)}
    return {name: file.read_bytes() for name, file in files.items() if file.is_file()}


def _keep(files: Mapping[str, bytes], stage: Path, place: Callable[[int], Path]) -> None:
    number = next(n for n in count(1) if not place(n).exists())
    if _contents(place(number - 1), files) != files:  # a killed run may have kept these already
        write_folder(stage, files)
        make_folder(place(number).parent)
        stage.rename(place(number))


def _held_open(folder: Path, error: PermissionError) -> Path | None:
    """The file that was refused, if the refusal was about this folder. Else it is another fault."""
    named = [Path(os.fsdecode(name)) for name in (error.filename2, error.filename) if name]
    refused = next((p for p in named if p.is_relative_to(folder) and _STAGE not in p.parts), None)
    if refused != folder:
        return refused
    for file in folder.rglob("*.*"):  # Windows names only the folder
        try:
            if file.is_file() and not file.name.startswith(_LOCK_FILES):
                file.open("r+b").close()
        except PermissionError:
            return file
    return folder


def _set_aside(day: Day, folder: Path, files: Mapping[str, bytes], held: Path) -> RunError:
    stem = f"{folder}{EARLIER}" if day.is_on_site else f"{folder}{os.sep}"
    places = (Path(f"{stem}unpublished-{number}") for number in count(1))
    write_folder(aside := next(place for place in places if not place.exists()), files)
    message = tr(
        "{file} cannot be replaced, most likely because it is open in Excel or another program. "
        "Close it, and run the command again. Nothing was published, but the new result is whole "
        "in {folder}.",
        file=held,
        folder=aside,
    )
    hint = tr("To start from its routes, add: --start-from {plan}", plan=aside / PLAN)
    return RunError(f"{message} {hint}" if PLAN in files and not day.replan else message)

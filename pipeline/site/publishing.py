"""Puts a plan in its folder, so that readers see a whole one, and keeps the one it replaces."""

import shutil
from collections.abc import Callable, Mapping
from itertools import count
from pathlib import Path

from filelock import FileLock

from geodata.errors import InputError
from geodata.results.plan import Plan
from pipeline.storage.files import make_folder, swap_in, write_folder
from pipeline.workspace.workspace import Day

PAGE, PLAN, SUMMARY, STUDY = "index.html", "plan.json", "summary.json", "whatif.json"
EARLIER = "~"  # between a scenario and the number of a replaced plan; no scenario's name has one

_STAGE = ".divisa-stage"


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
    with site_lock(day):
        if day.is_on_site:
            _swap(folder, files, day.site / _STAGE)
        else:
            _replace_each(folder, files)
        if day.is_on_site and PLAN in files:
            failure_file(day.home).unlink(missing_ok=True)


def _swap(folder: Path, files: Mapping[str, bytes], stage: Path) -> None:
    """The old plan is copied aside before the swap, so the stage never holds anything of worth."""
    try:
        if (folder / PLAN).is_file():
            names = [str(f.relative_to(folder)) for f in folder.rglob("*") if f.is_file()]
            _keep(folder, names, stage, lambda n: folder.with_name(f"{folder.name}{EARLIER}{n}"))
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
    old = [name for name in {*files, *sheets} if (folder / name).is_file()]
    try:
        if old and not (STUDY in files and (folder / STUDY).is_file()):
            _keep(folder, old, stage, lambda number: folder / "earlier" / str(number))
        write_folder(stage, files)
        for name in sorted(files, key=lambda name: name == PLAN):
            make_folder((folder / name).parent)
            (stage / name).replace(folder / name)
        for name in old:
            if name not in files and name.endswith((".html", ".gpx")):
                (folder / name).unlink()
    finally:
        shutil.rmtree(stage, ignore_errors=True)


def _keep(folder: Path, names: list[str], stage: Path, place: Callable[[int], Path]) -> None:
    number = next(n for n in count(1) if not place(n).exists())
    files, last = {name: (folder / name).read_bytes() for name in names}, place(number - 1)
    # A run that was killed may have kept these already.
    if any(not (last / n).is_file() or (last / n).read_bytes() != files[n] for n in names):
        write_folder(stage, files)
        make_folder(place(number).parent)
        stage.rename(place(number))

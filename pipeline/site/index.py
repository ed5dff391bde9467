"""The site's index, made afresh from whatever its folder holds."""

import datetime
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from dashboards.site_index import Entry, site_pages
from geodata.errors import InputError
from geodata.language import speaking
from geodata.results.plan import Failure, Plan, Summary
from pipeline.site.publishing import EARLIER, PAGE, PLAN, STUDY, SUMMARY, failure_file, site_lock
from pipeline.storage.files import write_text
from pipeline.workspace.workspace import STUDIES, Day

_DATE = "[0-9][0-9][0-9][0-9]-[01][0-9]-[0-3][0-9]"


def update_index(day: Day) -> Path:
    # The lock keeps a run from overwriting a later run's index.
    with site_lock(day), speaking(day.settings.language):
        entries = [entry for date, folder in _dated(day.site) for entry in _entries(date, folder)]
        studies = {path.parent.name for path in (day.site / STUDIES).glob(f"{_DATE}*/{STUDY}")}
        for name, text in site_pages(day.folder.name, entries, studies).items():
            for left_over in (day.site / name).parent.glob(".*.partial"):
                left_over.unlink()
            write_text(day.site / name, text)
    return day.site / PAGE


def read_failure(path: Path) -> Failure | None:
    with suppress(OSError, ValueError):
        return Failure.model_validate_json(path.read_bytes())
    return None


def _entries(date: datetime.date, folder: Path) -> Iterator[Entry]:
    names = [path.name.partition(EARLIER) for path in folder.iterdir() if path.name[0] != "."]
    for scenario in {scenario for scenario, _, _ in names}:
        earlier = sorted(int(n) for name, _, n in names if name == scenario and n.isdecimal())
        failure = read_failure(failure_file(folder / scenario))
        is_there = (folder / scenario / PLAN).is_file()
        if is_there or failure or earlier:
            summary = read_summary(folder / scenario) if is_there else None
            yield Entry(date, scenario, is_there, summary, failure, tuple(earlier))


def _dated(parent: Path) -> Iterator[tuple[datetime.date, Path]]:
    for folder in parent.glob(f"{_DATE}/"):
        with suppress(ValueError):
            yield datetime.date.fromisoformat(folder.name), folder


def read_summary(folder: Path) -> Summary | None:
    """The small file spares opening every plan of the year."""
    with suppress(OSError, ValueError):
        return Summary.model_validate_json((folder / SUMMARY).read_bytes())
    with suppress(InputError):
        return Summary.of(Plan.read(folder / PLAN))
    return None

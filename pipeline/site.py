"""The site's index, made afresh from whatever its folder holds."""

import datetime
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from filelock import FileLock

from dashboards.site_index import Entry, site_pages
from geodata.errors import InputError
from geodata.plan import Plan, Summary
from pipeline.files import make_folder, write_text
from pipeline.publishing import PAGE, PLAN, STUDY, SUMMARY
from pipeline.workspace import STUDIES, Job

_DATE = "[0-9][0-9][0-9][0-9]-[01][0-9]-[0-3][0-9]"


def update_index(job: Job) -> Path:
    make_folder(job.state)
    with FileLock(job.state / "site.lock"):  # or a run could overwrite a later run's index
        entries = [
            Entry(date, folder.name, _summary(folder))
            for date, day in _dated(job.site)
            for folder in day.iterdir()
            if (folder / PLAN).is_file() and not folder.name.startswith(".")
        ]
        studies = {path.parent.name for path in (job.site / STUDIES).glob(f"{_DATE}*/{STUDY}")}
        for name, text in site_pages(job.folder.name, entries, studies).items():
            write_text(job.site / name, text)
    return job.site / PAGE


def _dated(parent: Path) -> Iterator[tuple[datetime.date, Path]]:
    for folder in parent.glob(f"{_DATE}/"):
        with suppress(ValueError):
            yield datetime.date.fromisoformat(folder.name), folder


def _summary(folder: Path) -> Summary | None:
    """The small file spares opening every plan of the year."""
    with suppress(OSError, ValueError):
        return Summary.model_validate_json((folder / SUMMARY).read_bytes())
    with suppress(InputError):
        return Summary.of(Plan.read(folder / PLAN))
    return None

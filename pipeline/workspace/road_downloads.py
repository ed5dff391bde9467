"""The answers of the Overpass server, kept as they came, so that any version can read them."""

import datetime
import gzip
import hashlib
import json
import time
import zlib
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from filelock import FileLock

from geodata.language import tr
from geodata.roads import overpass
from geodata.roads.areas import Piece
from geodata.roads.extract import Extract
from geodata.roads.hours import DAY_S
from geodata.roads.overpass_client import DownloadError, OverpassClient
from geodata.work import Report
from pipeline.failures import RunError
from pipeline.storage.files import make_folder, replacing
from pipeline.workspace.workspace import Day

_FOLDER = "downloads-1"  # the number is the version of the format
_RESPITE_S = 3600  # for a server that has failed, while older answers are at hand
_KEPT_AFTER_EXPIRY_S = 365 * DAY_S


@dataclass(frozen=True)
class Download:
    """Its repr changes whenever a piece does."""

    files: tuple[Path, ...]
    dates: tuple[float, ...]
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return repr(([file.name for file in self.files], self.dates, self.notes))

    def extract(self) -> Extract:
        return Extract.merge([overpass.extract_of(_read(file)) for file in self.files])


def download(day: Day, pieces: list[Piece], report: Report) -> Download:
    """Fetch the pieces that are missing or have expired. If that fails, expired ones will do."""
    settings, folder = day.settings.roads, day.state / _FOLDER
    files = [folder / f"{_name(settings.overpass_url, piece)}.json.gz" for piece in pieces]
    failure, fresh_s = folder / _name(settings.overpass_url), settings.download_max_age_days * DAY_S
    make_folder(folder)
    with FileLock(folder / "lock"):
        due = {
            file: piece for file, piece in zip(files, pieces, strict=True) if _age_s(file) > fresh_s
        }
        if due and (_age_s(failure) > _RESPITE_S or not all(map(Path.exists, due))):
            try:
                _fetch(
                    OverpassClient(settings.overpass_url, settings.overpass_deadline_s), due, report
                )
                _forget(folder, fresh_s + _KEPT_AFTER_EXPIRY_S)
            except DownloadError:
                if not all(map(Path.exists, due)):
                    raise
                failure.touch()
        dates = tuple(file.stat().st_mtime for file in files)
    notes = []
    if len(pieces) > 1:
        notes.append(
            tr("The area is large, so small streets were downloaded only around the stops.")
        )
    if due:
        notes.append(
            tr(
                "The roads could not be downloaded again from {url}, so those of {date} are used.",
                url=urlsplit(settings.overpass_url).hostname,
                date=datetime.date.fromtimestamp(min(dates)),
            )
        )
    return Download(tuple(files), dates, tuple(notes))


def _fetch(client: OverpassClient, due: dict[Path, Piece], report: Report) -> None:
    """Takes each piece off `due` as it comes. Those of which there is no old copy come first."""
    files = sorted(due, key=Path.exists)
    for number, file in enumerate(files, 1):
        text = json.dumps(overpass.download(client, due[file]), separators=(",", ":"))
        with replacing(file) as copy:
            copy.write(gzip.compress(text.encode(), compresslevel=3))
        del due[file]
        report(number / len(files))


def _read(file: Path) -> overpass.Elements:
    try:
        return list(json.loads(gzip.decompress(file.read_bytes())))
    except (OSError, EOFError, ValueError, zlib.error) as error:
        file.unlink(missing_ok=True)
        raise RunError(
            tr("The downloaded {file} is damaged or gone. Plan again to fetch it.", file=file.name)
        ) from error


def _forget(folder: Path, age_s: float) -> None:
    for file in folder.glob("*.json.gz"):
        if _age_s(file) > age_s:
            file.unlink()


def _name(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def _age_s(file: Path) -> float:
    return time.time() - file.stat().st_mtime if file.exists() else float("inf")

"""The folders in which runs keep their notes, and keeping the cache within its limit."""

import shutil
import time
from contextlib import suppress
from pathlib import Path

from pipeline.workspace.workspace import STATE, Day, Workspace

_ENDED = "ended"
_SILENCE_S = 6 * 3600  # after which a run that never ended is taken for dead
_MEMORY_S = 7 * 86_400


def run_folder(workspace: Path, run: str) -> Path:
    return workspace / STATE / "runs" / run


def partition_folder(day: Day) -> Path:
    return day.state / "assets" / day.date.isoformat() / day.scenario


def tidy(workspace: Workspace, ended_run: str) -> None:
    """After a run. What those still going have touched is spared."""
    day, now = workspace.day(), time.time()
    in_use_since = now
    with suppress(OSError):
        (run_folder(day.folder, ended_run) / _ENDED).touch()
    for folder in (*day.state.glob("runs/*"), *day.state.glob("assets/*/*")):
        with suppress(OSError):
            times = [path.stat().st_mtime for path in (folder, *folder.iterdir())]
            is_going = folder.parent.name == "runs" and not (folder / _ENDED).exists()
            if now - max(times) > _MEMORY_S:
                shutil.rmtree(folder)
            elif is_going and now - max(times) < _SILENCE_S:
                in_use_since = min(in_use_since, min(times) - 1)
    with suppress(OSError):
        day.store.prune(1e9 * workspace.base.cache.max_gb, in_use_since)

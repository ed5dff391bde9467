"""A run's progress in a folder, where another process can watch it and ask it to stop."""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from geodata.work import Report
from pipeline.progress import Progress
from pipeline.storage.files import write_text

_EVERY_S = 0.25


@dataclass(frozen=True)
class Step:
    """What a run is doing. `began` is in seconds since the epoch."""

    doing: str
    began: float
    seconds: float | None = None
    reported: float | None = None
    done: tuple[str, ...] = ()

    @property
    def share(self) -> float | None:
        """How much of this step is done, from 0 to 1; None if nobody can tell."""
        if self.reported is None and self.seconds:
            return min(1, (time.time() - self.began) / self.seconds)
        return self.reported


@dataclass(frozen=True)
class SharedProgress(Progress):
    """The run and its watchers each make one on the same folder, which serves one run at a time."""

    folder: Path

    def reset(self) -> None:
        """Forget the run before, and any request to stop it."""
        for name in ("step.json", "stop"):
            (self.folder / name).unlink(missing_ok=True)

    def current(self) -> Step | None:
        """The step under way, or else the last; None before the first."""
        with suppress(OSError, ValueError):
            fields = json.loads((self.folder / "step.json").read_bytes())
            return Step(**fields | {"done": tuple(fields["done"])})
        return None

    def ask_to_stop(self) -> None:
        write_text(self.folder / "stop", "")

    def should_stop(self) -> bool:
        return (self.folder / "stop").exists()

    @contextmanager
    def step(self, doing: str, seconds: float | None = None) -> Iterator[Report]:
        done = (*before.done, before.doing) if (before := self.current()) else ()
        step, told = Step(doing, time.time(), seconds, done=done), time.monotonic()

        def report(share: float) -> None:
            nonlocal told
            if time.monotonic() - told > _EVERY_S:
                told = time.monotonic()
                self._tell(replace(step, reported=share))

        self._tell(step)
        yield report

    def _tell(self, step: Step) -> None:
        with suppress(OSError):  # Windows cannot replace a file while a watcher reads it
            write_text(self.folder / "step.json", json.dumps(asdict(step)))

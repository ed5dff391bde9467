"""What each step of a night's runs takes, for planning a service: python -m benchmarks.nightly"""

import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks import cases
from geodata.work import Report, silent
from pipeline.assets.runs import make_plan
from pipeline.progress import Progress
from pipeline.workspace.workspace import Workspace


class Stopwatch(Progress):
    def __init__(self) -> None:
        self.seconds: Counter[str] = Counter()

    @contextmanager
    def step(self, doing: str, seconds: float | None = None) -> Iterator[Report]:
        started = time.perf_counter()
        yield silent
        self.seconds[doing] += time.perf_counter() - started


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder, watches = Path(scratch), {}
        for name, towns, scenario in (
            ("First night", 299, "base"),
            ("New orders", 300, "base"),
            ("A scenario", 300, "slow"),
        ):
            config = cases.brazil(folder, towns=towns)
            more = "scenarios.slow.borders.default_minutes = 120\n"
            config.write_text(more + config.read_text(encoding="utf-8"), encoding="utf-8")
            workspace, watch = Workspace.open(config), Stopwatch()
            day, started = workspace.day(scenario=scenario), time.perf_counter()
            make_plan(workspace, day, watch)
            watch.seconds["In all"] = time.perf_counter() - started
            watches[name] = watch.seconds
        print(f"| Step | {' | '.join(watches)} |\n|---|---|---|---|")
        for step in watches["First night"]:
            print(f"| {step} | {' | '.join(f'{each[step]:.1f}' for each in watches.values())} |")
        print(f"\nA plan: {_megabytes(day.home):.1f} MB. Cache: {_megabytes(day.state):.0f} MB.")


def _megabytes(folder: Path) -> float:
    return sum(file.stat().st_size for file in folder.rglob("*")) / 1e6


if __name__ == "__main__":
    main()

"""How long the quick commands take: python -m benchmarks.timing_start (about a minute)

Each is the least of five runs, and is also given as a multiple of importing Dagster.
"""

import compileall
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.timing import Usage, timed, timed_divisa

_CLIENTS = """id,lat,lon,demand
1,-8.054,-34.881,12
2,-8.201,-35.565,5
3,-8.882,-36.497,9
4,-8.336,-36.424,6
5,-7.231,-35.881,11
"""
_STRAIGHT = """clients.path = "clients.csv"
roads.source = "straight"
depots = [{ lat = -8.284, lon = -35.970 }]
vehicles = [{ count = 2, capacity = 30 }]
"""


def main() -> None:
    for package in ("geodata", "solvers", "dashboards", "pipeline"):  # as pip does on installing
        compileall.compile_dir(Path(__file__).parent.parent / package, quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        straight, starter = Path(scratch), Path(scratch, "starter")
        (straight / "clients.csv").write_text(_CLIENTS)
        (straight / "divisa.toml").write_text(_STRAIGHT)
        timed_divisa("init", starter)
        commands = {
            "`import dagster`": partial(timed, sys.executable, "-c", "import dagster"),
            "`divisa --help`": partial(timed_divisa, "--help"),
            "`divisa check`, five clients, straight lines": partial(
                timed_divisa, "check", straight
            ),
            "`divisa check`, the starter's five towns": partial(timed_divisa, "check", starter),
        }
        rounds = [_round(list(commands.values())) for _ in range(5)]
    least = [Usage(*map(min, zip(*runs, strict=True))) for runs in zip(*rounds, strict=True)]
    print("| Command | Seconds | Times Dagster's import | By CPU time |\n|---|---|---|---|")
    for name, usage in zip(commands, least, strict=True):
        by_clock, by_cpu = (usage[at] / least[0][at] for at in (0, 1))
        print(f"| {name} | {usage.seconds:.2f} | {by_clock:.1f} | {by_cpu:.1f} |")


def _round(commands: list[Callable[[], Usage]]) -> list[Usage]:
    """They take turns, so that a busy spell of the machine falls on all alike."""
    return [command() for command in commands]


if __name__ == "__main__":
    main()

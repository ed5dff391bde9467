"""How long the trucks of release 0.1.0's example are away: python -m benchmarks.working_day

It takes that example from git, and about a minute.
"""

import datetime
import subprocess
import tempfile
from pathlib import Path

import pipeline
from geodata.results.plan import Plan

RELEASE = "14deaf0"
TARGET_HOURS = 390
FILES = ("divisa.toml", "clients.csv", "roads.geojson", "states.geojson")
FOUR_FIGURES = """
max_driving_hours = 5.5
break_minutes = 30
max_work_hours = 10
daily_rest_hours = 11
#"""


def first_example(folder: Path, objective: str) -> Path:
    """With the four figures that its preset then had."""
    for name in FILES:
        command = ["git", "show", f"{RELEASE}:pipeline/example/{name}"]
        (folder / name).write_bytes(subprocess.check_output(command, cwd=Path(__file__).parent))
    config = folder / FILES[0]
    text = config.read_text("utf-8").replace('preset = "brazil"', FOUR_FIGURES)
    text = text.replace('objective = "time"', f'objective = "{objective}"')
    config.write_text(text.replace("[solve]", "[solve]\nbaseline = false"), "utf-8")
    return config


def planned(objective: str, solver: str) -> Plan:
    with tempfile.TemporaryDirectory() as scratch:
        config, date = first_example(Path(scratch), objective), datetime.date(2031, 3, 10)
        return pipeline.plan(config, date=date, solvers=[solver], time_limit_s=10)


def main() -> None:
    print("| Objective | Solver | Served | Trucks | Hours away | Nights | Hours of travel |")
    print("|---|---|---|---|---|---|---|")
    for objective, solver in (("time", "ga"), *(("duration", s) for s in ("ga", "aco", "sisr"))):
        plan = planned(objective, solver)
        away, travel = (f"{s / 3600:.1f}" for s in (plan.totals.duration_s, plan.totals.travel_s))
        cells = (objective, solver, plan.served, len(plan.routes), away, plan.nights, travel)
        print(f"| {' | '.join(map(str, cells))} |", flush=True)
    print(f'The target under "duration" is less than {TARGET_HOURS} hours away.')


if __name__ == "__main__":
    main()

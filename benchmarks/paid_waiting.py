"""Days on which waiting is paid: `ga` against PyVRP with a cost for each second away.

    python -m benchmarks.paid_waiting [--seconds S] [--days N] [--seed N]

The first day is tests/cases/day/waiting-is-free, and the others are drawn like it. Both solvers
have the same time on one thread, and the referee prices both. It takes about four minutes.
"""

import argparse
import csv
import shutil
import tempfile
from pathlib import Path

import numpy as np

from benchmarks import peers
from pipeline.planning.case import Case
from pipeline.planning.formulation import cost_scale
from pipeline.workspace import inputs
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import Workspace
from solvers import Budget, Problem, Solution, judge, solve

CASE = Path(__file__).parents[1] / "tests/cases/day/waiting-is-free"


def draw_clients(path: Path, seed: int) -> None:
    """Sixty around the case's depot, each open in the morning or in the afternoon."""
    random = np.random.default_rng(seed)
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        table.writerow(["id", "demand", "service_minutes", "window", "lat", "lon"])
        for number in range(60):
            window = random.choice(["08:00-12:00", "14:00-18:00"])
            place = np.round(np.add((-8, -36), random.uniform(-0.18, 0.18, 2)), 6)
            table.writerow([f"c{number}", random.integers(3, 10), 10, window, *place])


def case_of(number: int) -> Case:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        settings = (CASE / "divisa.toml").read_text(encoding="utf-8")
        if "cost_per_wait_hour" not in settings:
            settings = settings.replace("[[vehicles]]", "[[vehicles]]\ncost_per_wait_hour = 60")
        (folder / "divisa.toml").write_text(settings, encoding="utf-8")
        if number:
            draw_clients(folder / "clients.csv", number)
        else:
            shutil.copyfile(CASE / "clients.csv", folder / "clients.csv")
        day = Workspace.open(folder / "divisa.toml").day()
        return Case.on(Terrain.of(day), inputs.load_orders(day))


def cost(problem: Problem, solution: Solution | None) -> float:
    """Infinite unless the solution serves everyone."""
    if solution is None or solution.unserved:
        return np.inf
    verdict = judge(problem, solution)
    assert verdict.accepted, verdict.violations
    return verdict.stated_cost


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure ga against PyVRP with waiting paid.")
    parser.add_argument("--seconds", type=float, default=10, help="for each solver and day")
    parser.add_argument("--days", type=int, default=10, help="to draw, beside the first")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    print("| Day | ga | PyVRP | Difference |", "|---|---|---|---|", sep="\n")
    rows = []
    for number in range(arguments.days + 1):
        case = case_of(number)
        problem, budget = case.problem, Budget(time_limit_s=arguments.seconds, seed=arguments.seed)
        solve(problem, "ga", Budget(iterations=1))  # compiles what this problem's rules need
        solutions = (
            solve(problem, "ga", budget).solution,
            peers.solve_paying_for_time(problem, arguments.seconds, arguments.seed),
        )
        rows.append([cost(problem, each) / cost_scale(case.settings) for each in solutions])
        print_row(f"drawn {number}" if number else CASE.name, *rows[-1])
    print_row("mean", *np.mean(rows, axis=0))
    ours, theirs = np.round(rows, 2).T
    print(
        f"\nga is cheaper on {sum(ours < theirs)} days, level on {sum(ours == theirs)}, "
        f"and dearer on {sum(ours > theirs)}."
    )


def print_row(name: str, ours: float, theirs: float) -> None:
    print(f"| {name} | {ours:,.2f} | {theirs:,.2f} | {ours / theirs - 1:+.2%} |", flush=True)


if __name__ == "__main__":
    main()

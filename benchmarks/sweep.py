"""A sweep against solving evenly spaced audit times from scratch: python -m benchmarks.sweep"""

import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks import cases
from pipeline.assets.runs import make_whatif
from pipeline.planning.case import Case
from pipeline.progress import Progress
from pipeline.whatif.analysis import Question
from pipeline.workspace import inputs
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import Workspace
from solvers import Budget, solve


def main() -> None:
    print("| Depot, seed | Sweep | From scratch | Better, equal, worse | Mean | Worst |")
    print("|---|---|---|---|---|---|")
    for region in (cases.NORTH_EAST, cases.CENTRE_SOUTH):
        for seed in (1, 2):
            compare(region, seed)


def compare(region: cases.Region, seed: int) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        workspace = Workspace.open(cases.brazil(Path(scratch), region))
        workspace = workspace.solving_with(solvers=["ga"], seed=seed)
        workspace = workspace.changing("whatif", sweep="0:240", rank=False)
        day = workspace.day()

        def from_scratch(minutes: float, budget: Budget) -> float:
            at = workspace.changing("borders", default_minutes=minutes).day()
            case = Case.of(at.settings, inputs.load_orders(at), Terrain.of(at).matrix().value)
            return solve(case.problem, "ga", budget).cost

        from_scratch(60, Budget(iterations=10))  # both sides start with the roads read
        started = time.perf_counter()
        study = make_whatif(workspace, day, Question(("base",)), Progress())
        sweep_s, started = time.perf_counter() - started, time.perf_counter()
        even = np.linspace(0, 240, 13).tolist()
        alone = np.array([from_scratch(minutes, day.settings.solve.budget) for minutes in even])
        alone_s = time.perf_counter() - started
    costs = {point.minutes: point.totals.cost for point in study.sweep}
    change = np.array([costs[minutes] for minutes in even]) / alone - 1
    print(
        f"| {region.depot}, {seed} | {sweep_s:.0f} s | {alone_s:.0f} s "
        f"| {sum(change < 0)}, {sum(change == 0)}, {sum(change > 0)} "
        f"| {change.mean():+.2%} | {change.max():+.2%} |",
        flush=True,
    )


if __name__ == "__main__":
    main()

"""A sweep against solving evenly spaced audit times from scratch: python -m benchmarks.sweep"""

import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks import cases
from pipeline import inputs
from pipeline.case import Case
from pipeline.progress import Progress
from pipeline.routing import Terrain
from pipeline.runs import make_whatif
from pipeline.whatif.study import Question
from pipeline.workspace import Workspace
from solvers import Budget, solve


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        workspace = Workspace.open(cases.brazil(Path(scratch))).solving_with(solvers=["ga"], seed=1)
        workspace = workspace.changing("whatif", sweep="0:240", rank=False)
        job = workspace.job()

        def from_scratch(minutes: float, budget: Budget) -> float:
            at = workspace.changing("borders", default_minutes=minutes).job()
            case = Case.of(at.settings, inputs.load_orders(at), Terrain.of(at).matrix().value)
            return solve(case.problem, "ga", budget).cost

        from_scratch(60, Budget(iterations=10))  # both sides start with the roads read
        started = time.perf_counter()
        study = make_whatif(workspace, job, Question(("base",)), Progress())
        sweep_s, started = time.perf_counter() - started, time.perf_counter()
        even = np.linspace(0, 240, 13).tolist()
        alone = np.array([from_scratch(minutes, job.settings.solve.budget) for minutes in even])
        alone_s = time.perf_counter() - started
    costs = {point.minutes: point.totals.cost for point in study.sweep}
    change = np.array([costs[minutes] for minutes in even]) / alone - 1
    print(f"Sweep {sweep_s:.1f} s, from scratch {alone_s:.1f} s: {sweep_s / alone_s:.0%}")
    print(f"Tipping points: {sum(bool(point.change) for point in study.sweep)}")
    print(f"Cost against from scratch: mean {change.mean():+.3%}, worst {change.max():+.3%}")
    print(f"Better at {sum(change < 0)}, equal at {sum(change == 0)}, worse at {sum(change > 0)}")


if __name__ == "__main__":
    main()

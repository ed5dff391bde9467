"""One solver on one instance, refereed."""

import resource
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from benchmarks import cases, peers
from pipeline.planning.formulation import formulate
from pipeline.workspace import inputs
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import Workspace
from solvers import Budget, Problem, Solution, judge, solve
from solvers.formats.vrplib_files import read_benchmark


@dataclass(frozen=True)
class Run:
    """`instance` is a file under DIVISA_DATA/benchmarks, or `brazil/TOWNS`."""

    instance: str
    solver: str
    seconds_per_node: float = 0
    seconds: float = 0
    threads: int = 1
    seed: int = 1


@dataclass(frozen=True)
class Score:
    cost: float | None  # None unless the solution is feasible and serves everyone
    best_known: float | None
    peak_gb: float


def score(run: Run) -> Score:
    if run.instance.startswith("brazil/"):
        problem = _brazil(int(run.instance.removeprefix("brazil/")))
        found = _solve(
            run, problem, lambda seconds: peers.solve_problem(problem, seconds, run.seed)
        )
        return Score(found and judge(problem, found).cost, None, _peak_gb())
    path = cases.data_folder() / "benchmarks" / run.instance
    benchmark = read_benchmark(path)
    found = _solve(
        run, benchmark.problem, lambda seconds: peers.solve_file(path, seconds, run.seed)
    )
    best_known = benchmark.cost_of(benchmark.read_solution(path.with_suffix(".sol")))
    return Score(found and benchmark.cost_of(found), best_known, _peak_gb())


def _solve(
    run: Run, problem: Problem, pyvrp: Callable[[float], Solution | None]
) -> Solution | None:
    seconds = run.seconds or run.seconds_per_node * problem.size
    if run.solver == "pyvrp":
        found = pyvrp(seconds)
        # It rounds times to the nearest where we round up, so its own word on them is taken.
        broken = {v.rule for v in judge(problem, found).violations} if found else set()
        assert broken <= {"window", "shift", "duration"}, (run, broken)
        return found
    try:
        budget = Budget(time_limit_s=seconds, seed=run.seed, threads=run.threads)
        found = solve(problem, run.solver, budget).solution
    except TimeoutError:
        return None
    assert judge(problem, found).accepted, run
    return None if found.unserved else found


def _brazil(towns: int) -> Problem:
    with tempfile.TemporaryDirectory() as scratch:
        day = Workspace.open(cases.brazil(Path(scratch), towns=towns)).day()
        problem = formulate(day.settings, inputs.load_orders(day), Terrain.of(day).matrix().value)
    assert not problem.timed, "a town is off the roads"
    return problem


def _peak_gb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20

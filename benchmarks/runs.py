"""One solver on one instance, refereed."""

import csv
import resource
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from benchmarks import ails_peer, cases, peers, vroom_peer
from solvers import Budget, Problem, Solution, judge, solve
from solvers.formats.benchmark import Benchmark
from solvers.formats.vrplib_files import read_benchmark
from solvers.methods import prepare

Peer = Callable[[float, int], Solution | None]

OURS = {
    "ga": ("ga", None),
    "aco": ("aco", None),
    "no-trails": ("aco", {"alpha": 0}),
    "sisr": ("sisr", None),
}
_VRPSPD_UNIT = 10_000  # of its matrices, in one of its published costs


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
    took_s: float


def score(run: Run) -> Score:
    if run.instance.startswith("brazil/"):
        problem = cases.brazil_problem(int(run.instance.removeprefix("brazil/")))
        assert not problem.timed, "a town is off the roads"
        found, took_s = _timed(run, problem, partial(peers.solve_problem, problem))
        return Score(found and judge(problem, found).cost, None, _peak_gb(), took_s)
    path = cases.data_folder() / "benchmarks" / run.instance
    benchmark = read_benchmark(path)
    pyvrp = partial(peers.solve_problem, benchmark.problem, load_scale=benchmark.scale)
    pyvrp = partial(peers.solve_file, path) if path.suffix == ".vrp" else pyvrp
    found, took_s = _timed(run, benchmark.problem, pyvrp)
    cost = found and benchmark.cost_of(found)
    if cost and path.suffix == ".vrpspd":
        cost = round(cost / _VRPSPD_UNIT, 2)
    return Score(cost, _best_known(path, benchmark), _peak_gb(), took_s)


def _best_known(path: Path, benchmark: Benchmark) -> float:
    if path.with_suffix(".sol").exists():
        return benchmark.cost_of(benchmark.read_solution(path.with_suffix(".sol")))
    rows = csv.DictReader(path.with_name("best.csv").read_text().splitlines())
    return next(float(row["best"]) for row in rows if row["instance"] == path.stem)


def _timed(run: Run, problem: Problem, pyvrp: Peer) -> tuple[Solution | None, float]:
    if run.solver in OURS:
        prepare(*OURS[run.solver], problem=problem)
    began = time.perf_counter()
    found = _solve(run, problem, pyvrp)
    took_s = time.perf_counter() - began
    if found is None:
        return None, took_s
    broken = {violation.rule for violation in judge(problem, found).violations}
    # PyVRP rounds times to the nearest where we round up, so its own word on them is taken.
    assert broken <= ({"window", "shift", "duration"} if run.solver == "pyvrp" else set()), (
        run,
        broken,
    )
    is_whole = all(problem.carrier_price[client] >= 0 for client in found.unserved)
    return found if is_whole else None, took_s


def _solve(run: Run, problem: Problem, pyvrp: Peer) -> Solution | None:
    seconds = run.seconds or run.seconds_per_node * problem.size
    if run.solver == "pyvrp":
        return pyvrp(seconds, run.seed)
    if run.solver == "vroom":
        return vroom_peer.solve_problem(problem)
    if run.solver == "ails":
        return ails_peer.solve_file(cases.data_folder() / "benchmarks" / run.instance, seconds)
    solver, options = OURS.get(run.solver, (run.solver, None))
    try:
        budget = Budget(time_limit_s=seconds, seed=run.seed, threads=run.threads)
        return solve(problem, solver, budget, options=options).solution
    except TimeoutError:
        return None


def _peak_gb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20

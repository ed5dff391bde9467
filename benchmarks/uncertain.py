"""Clients who may not order: python -m benchmarks.uncertain [thesis] [insertions] [cuts] [large]"""

import sys
import tempfile
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks import cases, solomon
from benchmarks.further_cuts import WithFurtherCuts
from pipeline.planning.formulation import formulate
from pipeline.workspace import inputs
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import Workspace
from solvers import Budget, Problem, Result, judge, solve
from solvers.exact.deadline import Deadline
from solvers.exact.pricing import Pricer
from solvers.uncertain.chances import Chances
from solvers.uncertain.expectation import Forecaster
from solvers.uncertain.l_shaped import TwoStageIncumbent
from solvers.uncertain.recourse import Recourse
from solvers.uncertain.standing import solve_standing


def thesis() -> None:
    solved = {case: _prove(case, 120) for case in solomon.thesis_cases()}
    print("| Family | Clients | Proven | Median time of a proof | Gaps of the others |")
    print("|---|---|---|---|---|")
    for clients, family in product((25, 50), ("C1", "R1", "RC1")):
        runs = [run for (name, n, _), run in solved.items() if (name[:-2], n) == (family, clients)]
        seconds = [result.seconds for result, _ in runs if result.optimal]
        gaps = ", ".join(f"{gap:.1%}" for result, gap in runs if not result.optimal)
        proven = f"{len(seconds)} of {len(runs)}"
        print(f"| {family} | {clients} | {proven} | {np.median(seconds):.1f} s | {gaps} |")


def insertions() -> None:
    subset = [case for case in solomon.thesis_cases() if case[1:] == (25, 5)]
    print("| Insertion | Proven | Seconds in all |\n|---|---|---|")
    for insertion in (1, 2, 3):
        results = [_prove(case, 20, insertion)[0] for case in subset]
        proven, seconds = sum(r.optimal for r in results), sum(r.seconds for r in results)
        print(f"| {insertion} | {proven} of {len(results)} | {seconds:.0f} |", flush=True)


def cuts() -> None:
    """The root's gap to the heuristic's routes, without the further cuts and with them."""
    gaps, found = [], []
    for case in [case for case in solomon.thesis_cases() if case[2] == 2]:
        chances = solomon.with_uncertain(*case)
        start = solve_standing(chances, "ga", Budget(iterations=100_000, seed=1)).solution
        recourse = Recourse(chances, chances.certain)
        paths = recourse.model.paths_of(start)
        plain, further = TwoStageIncumbent(recourse, paths), WithFurtherCuts(recourse, paths)
        for incumbent in (plain, further):
            Pricer(incumbent).solve(Deadline(60, np.inf))
        gaps.append(
            [max(0, 1 - incumbent.bound / incumbent.value) for incumbent in (plain, further)]
        )
        found.append((further.combs, further.frames))
        print(case, gaps[-1], found[-1], file=sys.stderr)
    (without, with_them), (combs, frames) = np.transpose(gaps), np.count_nonzero(found, axis=0)
    print(f"Of {len(gaps)} cases, {combs} had a violated comb and {frames} a violated frame.")
    print(f"Mean gap at the root: {without.mean():.2%} without them, {with_them.mean():.2%} with.")
    print(f"The largest gain in one case: {(without - with_them).max():.2%} of the cost.")


def large() -> None:
    """One client in five is uncertain. An extra trip is priced at one more hour."""
    print("| Case | Standing routes | Ignoring them | Routing all and skipping | Seconds |")
    print("|---|---|---|---|---|")
    budget = Budget(time_limit_s=118, seed=1)
    for name, problem in _large_cases().items():
        random, probability = np.random.default_rng(0), np.ones(problem.size)
        probability[1 + random.choice(300, 60, replace=False)] = random.uniform(0.2, 0.9, 60)
        chances = Chances(problem, probability, extra_trip=3600)
        ours = solve_standing(chances, "ga", budget)
        forecaster = Forecaster(chances, seed=99, mornings=1000)
        forecast = forecaster.inserting(ours.solution)
        others = (
            forecaster.inserting(solve(chances.with_only(()), "ga", budget).solution),
            forecaster.skipping(solve(problem, "ga", budget).solution),
        )
        cells = [
            f"{sign}{forecast.mean(costs) / 3600:.1f} ± {forecast.margin(costs) / 3600:.1f} h"
            for sign, costs in (
                ("", forecast.costs),
                *(("+", other.costs - forecast.costs) for other in others),
            )
        ]
        print(
            f"| {name} | {' | '.join(cells)} | {ours.seconds:.0f} |".replace("+-", "-"), flush=True
        )


def _large_cases() -> dict[str, Problem]:
    with tempfile.TemporaryDirectory() as scratch:
        day = Workspace.open(cases.brazil(Path(scratch), towns=300)).day()
        problem = formulate(day.settings, inputs.load_orders(day), Terrain.of(day).matrix().value)
    (truck,) = problem.vehicles
    return {
        "Caruaru, trucks of 150": problem,
        "Caruaru, trucks of 50": replace(
            problem, vehicles=(replace(truck, count=60, capacity=(truck.capacity[0] // 3,)),)
        ),
    }


def _prove(case: tuple[str, int, int], seconds: float, insertion: int = 1) -> tuple[Result, float]:
    """The result, and the gap between its expected cost and its bound."""
    chances, budget = solomon.with_uncertain(*case), Budget(time_limit_s=seconds, seed=1)
    result = solve_standing(chances, "exact", budget, options={"insertion": insertion})
    assert judge(chances.problem, result.solution).accepted
    assert set(result.solution.unserved).isdisjoint(chances.certain)
    forecast = Forecaster(chances, seed=0).inserting(result.solution)
    gap = 1 - result.bound / forecast.mean(forecast.costs)
    assert gap > -1e-6
    print(case, f"gap {gap:.2%}, {result.seconds:.1f} s", file=sys.stderr)
    return result, gap


if __name__ == "__main__":
    suites = {suite.__name__: suite for suite in (thesis, insertions, cuts, large)}
    for chosen in sys.argv[1:] or suites:
        suites[chosen]()
        print()

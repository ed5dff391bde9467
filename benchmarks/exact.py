"""Proofs of optimality: python -m benchmarks.exact [classics] [borders] [formulations]"""

import sys
from itertools import product

import numpy as np

from benchmarks import cases, solomon
from solvers import Budget, Problem, Result, judge, solve
from solvers.formats.vrplib_files import read_benchmark

_LAYOUTS = ("C101", "C208", "R211", "RC101", "RC208")
_FORMULATIONS = {
    "strongest": {},
    "two-index": {"formulation": "two-index"},
    **{
        f"three-index, {mtz} MTZ{', visits' * visits}": {
            "formulation": "three-index",
            "mtz": mtz,
            "visits": visits,
        }
        for mtz, visits in product(("plain", "load"), (False, True))
    },
}


def classics() -> None:
    print("| Instance | Published optimum | Cost | Bound | Seconds |\n|---|---|---|---|---|")
    for name, optimum in (("E-n22-k4", 375), ("E-n23-k3", 569), ("E-n51-k5", 521)):
        problem = read_benchmark(cases.data_folder() / f"benchmarks/E/{name}.vrp").problem
        result = _prove(problem, 120)
        print(f"| {name} | {optimum} | {result.cost} | {result.bound} | {result.seconds:.1f} |")


def borders() -> None:
    """A penalty changes the routes if those that are best without it are no longer optimal."""
    print("| Penalty | Proven | Median | Slowest | Routes change | Mean loss if they are kept |")
    print("|---|---|---|---|---|---|")
    layouts, unpenalised = list(product(_LAYOUTS, range(5, 51, 5))), {}
    for penalty in (0, 10, 50, 100):
        results, losses = [], []
        for layout in layouts:
            problem = solomon.with_borders(*layout, penalty)
            results.append(result := _prove(problem, 60, (*layout, penalty)))
            kept = unpenalised.setdefault(layout, result.solution)
            losses.append(judge(problem, kept).cost / result.cost - 1)
        seconds = [result.seconds for result in results]
        print(
            f"| {penalty} | {sum(result.optimal for result in results)} of {len(results)} "
            f"| {np.median(seconds):.1f} s | {max(seconds):.1f} s "
            f"| {np.count_nonzero(np.array(losses) > 0)} | {np.mean(losses):.1%} |",
            flush=True,
        )


def formulations() -> None:
    """Each gets one truck more than the load needs, which keeps the three-index models small."""
    problems = []
    for name, clients in product(("C101", "R211", "RC101"), (10, 25)):
        whole = solomon.first_clients(name, clients)
        trucks = 1 + -(-int(whole.demand.sum()) // whole.vehicles[0].capacity[0])
        problems.append(solomon.with_borders(name, clients, 50, trucks))
    print("| Formulation | Proven | Mean gap | Seconds in all |\n|---|---|---|---|")
    for name, options in _FORMULATIONS.items():
        results = [_prove(problem, 15, name, options) for problem in problems]
        gap = np.mean([1 - result.bound / result.cost for result in results])
        print(
            f"| {name} | {sum(result.optimal for result in results)} of {len(results)} "
            f"| {gap:.1%} | {sum(result.seconds for result in results):.1f} |",
            flush=True,
        )


def _prove(
    problem: Problem, seconds: float, case: object = "", options: dict | None = None
) -> Result:
    result = solve(problem, "exact", Budget(time_limit_s=seconds, seed=1), options=options)
    assert judge(problem, result.solution).accepted
    assert not result.solution.unserved
    print(case, result.cost, result.bound, f"{result.seconds:.1f} s", file=sys.stderr)
    return result


if __name__ == "__main__":
    suites = {suite.__name__: suite for suite in (classics, borders, formulations)}
    for chosen in sys.argv[1:] or suites:
        suites[chosen]()
        print()

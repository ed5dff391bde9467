"""The papers' algorithms beside Pires's published results: python -m benchmarks.papers

Unrounded distances and 8 runs, as in her study.
"""

from statistics import mean

from benchmarks.cases import data_folder
from solvers import Budget, solve
from solvers.formats.vrplib_files import read_benchmark

RUNS = 8

# Instance, solver, options, and her best cost and mean seconds a run (Pires 2021, tables 1 to 15).
TRIALS = [
    ("E-n22-k4", "aco", {"preset": "pires-a", "rounds": 1000}, 377.43, 36),
    ("E-n22-k4", "aco", {"preset": "pires-b"}, 377.43, 401),
    ("E-n51-k5", "aco", {"preset": "pires-a"}, 591.16, 3394),
    ("E-n51-k5", "aco", {"preset": "pires-b"}, 592.27, 1433),
    ("E-n101-k14", "aco", {"preset": "pires-a", "rounds": 1000}, 1301.62, 2140),
    ("E-n101-k14", "aco", {"preset": "pires-b", "ants": 20}, 1258.89, 8370),
    ("E-n22-k4", "ga", {"preset": "pires", "generations": 1000}, 375.28, 40),
    ("E-n51-k5", "ga", {"preset": "pires"}, 740.83, 1619),
    ("E-n101-k14", "ga", {"preset": "pires"}, 2050.35, 7184),
    ("E-n22-k4", "ga", {"preset": "medina"}, None, None),
    ("E-n51-k5", "ga", {"preset": "medina"}, None, None),
]


def main() -> None:
    print(
        "| Instance | Method | Her best | Our best | Our mean | Her time | Our time | Sooner by |"
    )
    print("|---" * 8 + "|")
    for name, solver, options, her_best, her_seconds in TRIALS:
        benchmark = read_benchmark(data_folder() / "benchmarks" / "E" / f"{name}.vrp", "none")
        results = [
            solve(benchmark.problem, solver, Budget(iterations=10**6, seed=seed), options=options)
            for seed in range(RUNS)
        ]
        costs = [benchmark.cost_of(result.solution) for result in results]
        seconds = mean(result.seconds for result in results)
        changes = "".join(f", {value} {key}" for key, value in options.items() if key != "preset")
        cells = [
            *(name, f"`{solver}` {options['preset']}{changes}", her_best or ""),
            *(
                f"{min(costs):.2f}",
                f"{mean(costs):.2f}",
                f"{her_seconds:,} s" if her_seconds else "",
            ),
            *(f"{seconds:.2f} s", f"{her_seconds / seconds:,.0f} times" if her_seconds else ""),
        ]
        print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    main()

"""The steps that `sisr` takes in a second of CPU, without compiling and setting up.

    python -m benchmarks.step_rate [plain] [brazil] [--seconds S] [--repeats N] [--converge]
    PYTHONPATH=CHECKOUT python benchmarks/step_rate.py plain

The second form measures another checkout, back to the first release, so the plain part imports
nothing but `solvers`. It takes some five minutes, and --converge eleven more.
"""

import argparse
import os
import tempfile
import time
from importlib import import_module
from pathlib import Path
from statistics import geometric_mean

import solvers
from solvers import Budget, DriverRules, Problem, judge, solve

PLAIN = (
    "X/X-n101-k25",
    "X/X-n979-k58",
    "VRPTW/C1_10_1",
    "VRPTW/RC2_10_1",
    "HFVRP/X148-HVRP",
    "HFVRP/X837-HD",
    "MDVRPTW/PR11A",
    "MTVRPTWR/R201R0.25",
)
HAS_FULL_PRESET = hasattr(DriverRules(), "meal_s")


def read(name: str) -> Problem:
    has_formats = (Path(solvers.__file__).parent / "formats").is_dir()
    reader = import_module(
        "solvers.formats.vrplib_files" if has_formats else "solvers.vrplib_files"
    )
    return reader.read_benchmark(Path(os.environ["DIVISA_DATA"], f"benchmarks/{name}.vrp")).problem


def brazil(towns: int, settings: str) -> Problem:
    """As a plan's search gets it, with the audits placed on the likely legs."""
    from benchmarks import cases
    from pipeline.planning.case import Case
    from pipeline.workspace import inputs
    from pipeline.workspace.routing import Terrain
    from pipeline.workspace.workspace import Workspace

    with tempfile.TemporaryDirectory() as scratch:
        config = cases.brazil(Path(scratch), towns=towns)
        config.write_text(f"{settings}\n{config.read_text(encoding='utf-8')}", encoding="utf-8")
        day = Workspace.open(config).day()
        return Case.on(Terrain.of(day), inputs.load_orders(day)).with_likely_audits().problem


def spend(problem: Problem, budget: Budget) -> tuple[int, float]:
    """The steps of a run, and its seconds of CPU."""
    began = time.process_time()
    steps = solve(problem, "sisr", budget).iterations
    return steps, time.process_time() - began


def steps_per_s(problem: Problem, seconds: float, repeats: int) -> float:
    """The best of the repeats, since other work on the machine can only slow a run."""
    spend(problem, Budget(iterations=20))  # compiles what this problem's rules need
    setting_up = min(spend(problem, Budget(iterations=1))[1] for _ in range(repeats))
    budgets = (Budget(time_limit_s=seconds + setting_up, seed=seed) for seed in range(repeats))
    runs = [spend(problem, budget) for budget in budgets]
    if any(cpu_s <= setting_up for _, cpu_s in runs):
        raise SystemExit("Setting up took the whole of a run. Give more --seconds.")
    return max(steps / (cpu_s - setting_up) for steps, cpu_s in runs)


def converge(problem: Problem, solver: str, short_s: float) -> None:
    solve(problem, solver, Budget(iterations=1))
    costs = []
    for seconds in (short_s, 10 * short_s):
        solution = solve(problem, solver, Budget(time_limit_s=seconds, seed=1)).solution
        verdict = judge(problem, solution)
        assert verdict.accepted, verdict.violations
        costs.append(verdict.cost)
        print(f"{solver}, {seconds:g} s: cost {verdict.cost:,}, {len(solution.unserved)} left out")
    print(f"The short run is {costs[0] / costs[1] - 1:+.2%} from the long one.")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="Measure sisr's steps in a second of CPU.")
    parser.add_argument("parts", nargs="*", default=["plain", "brazil"], help="plain brazil")
    parser.add_argument("--seconds", type=float, default=3, help="for each run")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--towns", type=int, default=1000)
    parser.add_argument("--objective", default="time", help="for the towns with the preset")
    parser.add_argument(
        "--converge",
        type=float,
        nargs="?",
        const=60,
        metavar="SECONDS",
        help="with the preset, compare the cost after 60 s with that after ten times as long",
    )
    parser.add_argument("--solver", default="ga", help="for --converge")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - {"plain", "brazil"}:
        parser.error(f"no such part: {', '.join(unknown)}")
    if "plain" in arguments.parts and "DIVISA_DATA" not in os.environ:
        parser.error("set DIVISA_DATA to the folder described in docs/benchmarks.md")
    return arguments


def main() -> None:
    arguments = parse_arguments()

    def row(name: str, problem: Problem, longer: int = 1) -> float:
        rate = steps_per_s(problem, longer * arguments.seconds, arguments.repeats)
        print(f"| {name} | {rate:,.0f} |", flush=True)
        return rate

    print(f"Measuring {Path(solvers.__file__).parent}\n")
    print("| Instance | Steps a second |", "|---|---|", sep="\n")
    if "plain" in arguments.parts:
        rates = [row(name, read(name)) for name in PLAIN]
        print(f"| Geometric mean | {geometric_mean(rates):,.0f} |")
    if "brazil" in arguments.parts and HAS_FULL_PRESET:
        towns = arguments.towns
        row(f"{towns:,} towns", brazil(towns, ""))
        problem = brazil(towns, f'driver = "brazil"\nobjective = "{arguments.objective}"')
        # The referee's closing check varies from run to run, and must be small beside the search.
        row(f"{towns:,} towns, with the preset", problem, longer=10)
        if arguments.converge:
            print()
            converge(problem, arguments.solver, arguments.converge)


if __name__ == "__main__":
    main()

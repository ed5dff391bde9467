"""The solvers against PyVRP, OR-Tools and the best known costs.

    python -m benchmarks.solver_quality [SUITE ...] [--jobs N] [--out DIR]

Writes tables.md, convergence.png and each run's result.
"""

import argparse
import json
import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import mean

import matplotlib.pyplot as plt

from benchmarks.cases import data_folder
from benchmarks.runs import Run, Score, score

SOLVERS = ("ga", "aco", "sisr", "pyvrp", "ortools")
Scores = dict[Run, Score]


@dataclass(frozen=True)
class Suite:
    title: str
    instances: list[str]
    solvers: tuple[str, ...] = SOLVERS
    seconds_per_node: float = 0
    seconds: float = 0
    threads: int = 1

    def runs(self, *solvers: str) -> list[Run]:
        """Each instance's solvers come together, so that a noisy minute falls on all alike."""
        return [
            Run(instance, solver, self.seconds_per_node, self.seconds, self.threads)
            for instance in self.instances
            for solver in solvers or self.solvers
        ]


def suites() -> dict[str, Suite]:
    def family(name: str) -> list[str]:
        files = sorted((data_folder() / "benchmarks" / name).glob("*.vrp"))
        return [f"{name}/{file.name}" for file in files]

    ten, rivals = family("X")[:30:3], ("ga", "aco", "pyvrp", "ortools")
    return {
        "x": Suite("X", family("X"), seconds_per_node=0.02),
        **{
            name.lower(): Suite(name, family(name), rivals, 0.05)
            for name in ("VRPTW", "HFVRP", "MDVRPTW", "MTVRPTWR")
        },
        "brazil-200": Suite("Brazil, 200 towns", ["brazil/200"], seconds_per_node=0.02),
        "brazil-1000": Suite("Brazil, 1,000 towns", ["brazil/1000"], seconds_per_node=0.02),
        "xxl": Suite("XXL", family("XXL"), ("ga", "pyvrp"), seconds=120),
        "ten-0.002": Suite("X, ten", ten, seconds_per_node=0.002),
        "ten-0.02": Suite("X, ten", ten, seconds_per_node=0.02),
        "ten-0.24": Suite("X, ten", ten, SOLVERS[:-1], 0.24),
        "one-thread": Suite("X, every fifth", family("X")[4::5], SOLVERS[:3], 0.005),
        "two-threads": Suite(
            "X, every fifth, two threads", family("X")[4::5], SOLVERS[:3], 0.005, threads=2
        ),
    }


def measure(suite: Suite, scores: Scores, jobs: int, log: Path) -> None:
    """Runs with a fixed time are the huge ones; each gets a new process, to measure its memory."""
    runs = [run for run in suite.runs() if run not in scores]
    with ProcessPoolExecutor(
        max(1, jobs // suite.threads),
        multiprocessing.get_context("spawn"),
        max_tasks_per_child=1 if suite.seconds else None,
    ) as pool:
        for run, scored in zip(runs, pool.map(score, runs), strict=True):
            scores[run] = scored
            with log.open("a") as file:
                print(json.dumps(asdict(run) | asdict(scored)), file=file)


def gaps(suite: Suite, scores: Scores, solver: str) -> list[float]:
    """Percent above the best known cost or, where none is published, the best of this run."""
    found = []
    for run in suite.runs(solver):
        rivals = [scores[other].cost for other in suite.runs() if other.instance == run.instance]
        if cost := scores[run].cost:
            found.append(100 * (cost / (scores[run].best_known or min(filter(None, rivals))) - 1))
    return found


def table_row(suite: Suite, scores: Scores) -> str:
    def cells() -> Iterator[str]:
        for solver in SOLVERS:
            if solver not in suite.solvers:
                yield ""
                continue
            found = gaps(suite, scores, solver)
            remarks = [f"{len(found)} feasible"] * (len(found) < len(suite.instances))
            if suite.seconds:
                remarks.append(f"{max(scores[run].peak_gb for run in suite.runs(solver)):.1f} GB")
            yield ", ".join([f"{mean(found):.2f}%"] * bool(found) + remarks)

    budget = f"{suite.seconds:g} s" if suite.seconds else f"{suite.seconds_per_node:g} s/node"
    return f"| {suite.title} | {len(suite.instances)} | {budget} | {' | '.join(cells())} |"


def plot(ladder: list[Suite], scores: Scores, path: Path) -> None:
    """Each point is a run of its own: an annealing run fits its cooling to its budget."""
    figure, axes = plt.subplots(figsize=(7, 4), layout="constrained")
    for solver, marker in zip(SOLVERS, "os^Dv", strict=True):
        steps = [suite for suite in ladder if solver in suite.solvers]
        means = [mean(gaps(suite, scores, solver)) for suite in steps]
        axes.loglog([suite.seconds_per_node for suite in steps], means, marker=marker, label=solver)
    axes.set(xlabel="seconds per node", ylabel="mean gap to the best known cost, ten X instances")
    axes.set_xticks([suite.seconds_per_node for suite in ladder])
    axes.set_yticks([0.1, 0.2, 0.5, 1, 2, 5, 10])
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_formatter("{x:g}%")
    axes.minorticks_off()
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


def main() -> None:
    known = suites()
    parser = argparse.ArgumentParser(description="Measure the solvers against their peers.")
    parser.add_argument("suites", nargs="*", default=list(known), help=" ".join(known))
    parser.add_argument("--jobs", type=int, default=2, help="runs at a time; at most one a core")
    parser.add_argument("--out", type=Path, default=Path("build/benchmarks"))
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - known.keys():
        parser.error(f"no such suite: {', '.join(unknown)}")
    arguments.out.mkdir(parents=True, exist_ok=True)
    (log := arguments.out / "runs.jsonl").write_text("")
    lines = [f"| Set | Instances | Budget | {' | '.join(SOLVERS)} |", "|---" * 8 + "|"]
    print(*lines, sep="\n", flush=True)
    scores: Scores = {}
    for name in arguments.suites:
        measure(known[name], scores, arguments.jobs, log)
        lines.append(table_row(known[name], scores))
        print(lines[-1], flush=True)
        (arguments.out / "tables.md").write_text("\n".join(lines) + "\n")
    if ladder := [
        known[name] for name in known if name.startswith("ten-") and name in arguments.suites
    ]:
        plot(ladder, scores, arguments.out / "convergence.png")


if __name__ == "__main__":
    main()

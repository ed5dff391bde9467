"""The solvers against PyVRP, VROOM, OR-Tools and the best known costs.

    python -m benchmarks.solver_quality [SUITE ...] [--jobs N] [--out DIR]
        [--every N] [--solvers NAME ...] [--seeds N ...] [--time-share SHARE]

Writes tables.md, convergence.png and each run's result. VROOM has no budget: it runs to the end of
its level 5, and its mean time is given. The best known solutions with pairs use the fewest trucks,
and all solvers here seek the least distance, so those gaps can be below zero.
"""

import argparse
import json
import multiprocessing
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from statistics import mean

import matplotlib.pyplot as plt

from benchmarks.cases import data_folder
from benchmarks.runs import Run, Score, score
from solvers.formats.vrplib_files import read_benchmark

SOLVERS = ("ga", "aco", "sisr", "pyvrp", "ortools", "vroom")
Scores = dict[Run, Score]


@dataclass(frozen=True)
class Suite:
    title: str
    instances: list[str]
    solvers: tuple[str, ...] = SOLVERS[:5]
    seconds_per_node: float = 0
    seconds: float = 0
    threads: int = 1
    seeds: tuple[int, ...] = (1,)
    counts_best: bool = False

    def runs(self, *solvers: str) -> list[Run]:
        """Each instance's solvers come together, so that a noisy minute falls on all alike."""
        return [
            Run(instance, solver, self.seconds_per_node, self.seconds, self.threads, seed)
            for instance in self.instances
            for seed in self.seeds
            for solver in solvers or self.solvers
            if solver != "vroom" or seed == self.seeds[0]  # it takes no seed
        ]


def family(name: str, suffix: str = "vrp") -> list[str]:
    files = sorted((data_folder() / "benchmarks" / name).glob(f"*.{suffix}"))
    return [f"{name}/{file.name}" for file in files]


def suites_of_pairs(name: str) -> Iterator[tuple[str, Suite]]:
    """One for each size, in whole hundreds of nodes."""
    by_size = defaultdict(list)
    for instance in family(name, "txt"):
        size = read_benchmark(data_folder() / "benchmarks" / instance).problem.size
        by_size[size // 100 * 100].append(instance)
    for size, instances in sorted(by_size.items()):
        suite = Suite(f"{name}, {size:,} nodes", instances, ("ga", "aco", "pyvrp", "vroom"), 0.05)
        yield f"{name.lower()}-{size}", suite


def suites() -> dict[str, Suite]:
    ten, rivals = family("X")[:30:3], ("ga", "aco", "pyvrp", "ortools")
    return {
        "x": Suite("X", family("X"), seconds_per_node=0.02),
        **{
            name.lower(): Suite(name, family(name), rivals, 0.05)
            for name in ("VRPTW", "HFVRP", "MDVRPTW", "MTVRPTWR")
        },
        **dict(suites_of_pairs("PDPTW")),
        **dict(suites_of_pairs("PDPTW-cities")),
        **{
            name.lower(): Suite(name, family(name), rivals[:3], 0.05)
            for name in ("VRPB", "PCVRPTW")
        },
        "vrpspd": Suite(
            "VRPSPD", family("VRPSPD", "vrpspd"), (*rivals[:3], "vroom"), 0.05, counts_best=True
        ),
        "split": Suite("SPLIT", family("SPLIT", "sd"), rivals[:2], 0.05),  # no peer splits orders
        "brazil-200": Suite("Brazil, 200 towns", ["brazil/200"], seconds_per_node=0.02),
        "brazil-1000": Suite("Brazil, 1,000 towns", ["brazil/1000"], seconds_per_node=0.02),
        "xxl": Suite("XXL", family("XXL"), ("ga", "pyvrp"), seconds=120),
        "ten-0.002": Suite("X, ten", ten, seconds_per_node=0.002),
        "ten-0.02": Suite("X, ten", ten, seconds_per_node=0.02),
        "ten-0.24": Suite("X, ten", ten, SOLVERS[:4], 0.24),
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


def cell(suite: Suite, scores: Scores, solver: str) -> str:
    if solver not in suite.solvers:
        return ""
    found, own = gaps(suite, scores, solver), [scores[run] for run in suite.runs(solver)]
    remarks = [f"{mean(found):.2f}%"] if found else []
    if len(found) < len(own):
        remarks.append(f"{len(found)} of {len(own)} feasible")
    if suite.counts_best:
        remarks.append(f"{sum(gap <= 0 for gap in found)} of {len(own)} at the best")
    if suite.seconds:
        remarks.append(f"{max(scored.peak_gb for scored in own):.1f} GB")
    if solver == "vroom":
        remarks.append(f"{mean(scored.took_s for scored in own):.1f} s")
    return ", ".join(remarks)


def table_row(suite: Suite, scores: Scores) -> str:
    cells = " | ".join(cell(suite, scores, solver) for solver in SOLVERS)
    budget = f"{suite.seconds:g} s" if suite.seconds else f"{suite.seconds_per_node:g} s/node"
    return f"| {suite.title} | {len(suite.instances)} | {budget} | {cells} |"


def plot(ladder: list[Suite], scores: Scores, path: Path) -> None:
    """Each point is a run of its own: an annealing run fits its cooling to its budget."""
    figure, axes = plt.subplots(figsize=(7, 4), layout="constrained")
    for solver, marker in zip(SOLVERS, "os^Dvx", strict=True):
        if not (steps := [suite for suite in ladder if solver in suite.solvers]):
            continue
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


def parse_arguments(known: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="Measure the solvers against their peers.")
    parser.add_argument("suites", nargs="*", default=known, help=" ".join(known))
    parser.add_argument("--jobs", type=int, default=2, help="runs at a time; at most one a core")
    parser.add_argument("--out", type=Path, default=Path("build/benchmarks"))
    parser.add_argument("--every", type=int, default=1, help="take every n-th instance")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, help="of those in each suite")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1])
    parser.add_argument("--time-share", type=float, default=1, help="of each budget but VROOM's")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(known):
        parser.error(f"no such suite: {', '.join(unknown)}")
    if arguments.every < 1 or arguments.time_share <= 0:
        parser.error("--every and --time-share must be above 0")
    return arguments


def as_asked(suite: Suite, arguments: argparse.Namespace) -> Suite:
    return replace(
        suite,
        instances=suite.instances[:: arguments.every],
        solvers=tuple(s for s in suite.solvers if s in (arguments.solvers or SOLVERS)),
        seeds=tuple(arguments.seeds),
        seconds=suite.seconds * arguments.time_share,
        seconds_per_node=suite.seconds_per_node * arguments.time_share,
    )


def main() -> None:
    known = suites()
    arguments = parse_arguments(list(known))
    chosen = {name: as_asked(known[name], arguments) for name in arguments.suites}
    arguments.out.mkdir(parents=True, exist_ok=True)
    (log := arguments.out / "runs.jsonl").write_text("")
    heading = ("Set", "Instances", "Budget", *SOLVERS)
    lines = [f"| {' | '.join(heading)} |", "|---" * len(heading) + "|"]
    print(*lines, sep="\n", flush=True)
    scores: Scores = {}
    for suite in chosen.values():
        measure(suite, scores, arguments.jobs, log)
        lines.append(table_row(suite, scores))
        print(lines[-1], flush=True)
        (arguments.out / "tables.md").write_text("\n".join(lines) + "\n")
    if ladder := [chosen[name] for name in known if name.startswith("ten-") and name in chosen]:
        plot(ladder, scores, arguments.out / "convergence.png")


if __name__ == "__main__":
    main()

"""The solvers against AILS-II, PyVRP, VROOM, OR-Tools and the best known costs.

    python -m benchmarks.solver_quality [SUITE ...] [--jobs N] [--out DIR]
        [--every N] [--solvers NAME ...] [--seeds N ...] [--time-share SHARE]

Writes tables.md and each run's result. The search was tuned on every other X and HFVRP instance,
and these suites take the rest. Our solvers run with each seed, and the peers with the first.

 VROOM has no budget: it runs to the end of
its level 5, and its mean time is given. The best known solutions with pairs use the fewest trucks,
and all solvers here seek the least distance, so those gaps can be below zero.
"""

import argparse
import json
import multiprocessing
import re
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from statistics import mean

from benchmarks.cases import data_folder
from benchmarks.runs import OURS, Run, Score, score
from solvers.formats.vrplib_files import read_benchmark

SOLVERS = (*OURS, "ails", "pyvrp", "ortools", "vroom")
Scores = dict[Run, Score]


@dataclass(frozen=True)
class Suite:
    title: str
    instances: list[str]
    solvers: tuple[str, ...] = ("ga", "pyvrp")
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
            if solver in OURS or seed == self.seeds[0]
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
        suite = Suite(f"{name}, {size:,} nodes", instances, ("ga", "pyvrp", "vroom"), 0.05)
        yield f"{name.lower()}-{size}", suite


def held_out(name: str, *sizes: int) -> list[str]:
    return [each for each in family(name)[1::2] if int(re.findall(r"\d+", each)[0]) in sizes]


def by_kind(key: str, suite: Suite, pattern: str) -> Iterator[tuple[str, Suite]]:
    """A suite, and a part of it for each kind that its files' names show. They share their runs."""
    yield key, suite
    kinds = defaultdict(list)
    for instance in suite.instances:
        kinds[re.findall(pattern, instance)[0]].append(instance)
    for kind, instances in sorted(kinds.items()):
        yield f"{key}-{kind.lower()}", replace(suite, title=f"- {kind}", instances=instances)


def suites() -> dict[str, Suite]:
    eight = held_out("X", 129, 223, 317, 439, 573, 685, 819, 979)
    six = held_out("X", 204, 242, 298, 367, 480, 627)
    fleets = held_out("HFVRP", 120, 148, 162, 190, 233, 275, 298, 317, 449, 837)
    windows = Suite("VRPTW", family("VRPTW"), ("ga", "aco", "pyvrp"), 0.05)
    return {
        "x-0.02": Suite("X, 129 to 979 nodes", eight, ("ga", "ails", "pyvrp"), 0.02),
        "x-0.1": Suite("X, 204 to 627 nodes", six, ("ga", "ails"), 0.1),
        "x-0.5": Suite("X, 204 and 242 nodes", six[:2], ("ga", "ails"), 0.5),
        "ours": Suite("X, 129 to 439 nodes", eight[:4], (*OURS, "ortools"), 0.02),
        **dict(by_kind("hfvrp", Suite("HFVRP", fleets, seconds_per_node=0.05), r"-([A-Z]+)")),
        "loggi": Suite("Loggi", family("DIMACS")[:2], seconds_per_node=0.05),
        **dict(by_kind("vrptw", windows, r"/([RC]+\d)")),
        **{
            name.lower(): Suite(name, family(name), seconds_per_node=0.05)
            for name in ("MDVRPTW", "MTVRPTWR", "VRPB", "PCVRPTW")
        },
        **dict(suites_of_pairs("PDPTW")),
        **dict(suites_of_pairs("PDPTW-cities")),
        "vrpspd": Suite(
            "VRPSPD", family("VRPSPD", "vrpspd"), ("ga", "pyvrp", "vroom"), 0.05, counts_best=True
        ),
        "split": Suite("SPLIT", family("SPLIT", "sd"), ("ga",), 0.05),  # no peer splits orders
        "brazil-1000": Suite("Brazil, 1,000 towns", ["brazil/1000"], seconds_per_node=0.02),
        "xxl": Suite("XXL", family("XXL"), seconds=120),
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


def parse_arguments(known: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="Measure the solvers against their peers.")
    parser.add_argument("suites", nargs="*", default=known, help=" ".join(known))
    parser.add_argument("--jobs", type=int, default=2, help="runs at a time; at most one a core")
    parser.add_argument("--out", type=Path, default=Path("build/benchmarks"))
    parser.add_argument("--every", type=int, default=1, help="take every n-th instance")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, help="of those in each suite")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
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


if __name__ == "__main__":
    main()

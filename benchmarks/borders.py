"""What putting audits on the road is worth: python -m benchmarks.borders

It takes about four minutes.
"""

import datetime
import shutil
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

import pipeline
from benchmarks import cases
from geodata.results.plan import Totals
from pipeline.planning.case import Case
from pipeline.planning.search.comparison import without_audits
from pipeline.workspace.day_orders import load_orders
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import Workspace
from solvers import Budget, Problem, solve

MONDAY = datetime.date(2031, 3, 10)
ENDPOINTS = '\n[scenarios.endpoints]\nborders.method = "endpoints"\n'


@dataclass(frozen=True)
class Comparison:
    """Three plans for the same orders, each scored with the audits on the roads that it drives."""

    miscounted: float  # the share of pairs whose crossings the endpoint rule gets wrong
    ignored: Totals
    endpoints: Totals
    on_the_road: Totals


def compare(config: Path, budget: Budget) -> Comparison:
    workspace = Workspace.open(config)
    day = workspace.day(MONDAY)
    orders = load_orders(day)
    terrain = Terrain.of(day, orders)
    aware, fastest = Case.on(terrain, orders), Case.on(terrain, orders, avoid_audits=False)
    by_endpoints = Case.on(Terrain.of(workspace.day(MONDAY, "endpoints"), orders), orders)

    def plan(believed: Problem, driven: Case) -> Totals:
        solution = solve(believed, "ga", budget).solution
        assert not solution.unserved
        return driven.totals(solution)

    pairs = ~np.eye(aware.problem.size, dtype=bool)
    return Comparison(
        miscounted=float((by_endpoints.matrix.crossings != fastest.matrix.crossings)[pairs].mean()),
        ignored=plan(without_audits(fastest.problem), fastest),
        endpoints=plan(by_endpoints.problem, fastest),
        on_the_road=plan(aware.with_likely_audits().problem, aware),
    )


def with_drivers(config: Path) -> Path:
    """The `brazil` preset from 06:00, for the least time away."""
    text = config.read_text("utf-8").replace("capacity =", 'shift_start = "06:00", capacity =')
    config.write_text(f'objective = "duration"\ndriver = "brazil"\n{text}', "utf-8")
    return config


def example(folder: Path) -> Path:
    shutil.copytree(Path(pipeline.__file__).with_name("example"), folder)
    config = folder / "divisa.toml"
    config.write_text(config.read_text("utf-8") + ENDPOINTS, "utf-8")
    return config


def main() -> None:
    print("| Case | Pairs the endpoint rule miscounts | Borders ignored | Endpoint rule | Divisa |")
    print("|---|---|---|---|---|")
    budget = Budget(time_limit_s=4, seed=1)
    with tempfile.TemporaryDirectory() as scratch:
        configs = {
            "Caruaru, 200 towns": cases.brazil(Path(scratch, "ne"), cases.NORTH_EAST),
            "Ribeirão Preto, 200 towns": cases.brazil(Path(scratch, "cs"), cases.CENTRE_SOUTH),
            "Liechtenstein, 60 buildings": cases.liechtenstein(Path(scratch, "li")),
        }
        for name, config in configs.items():
            _print_row(name, compare(config, budget), "{travel:.1f} h")
        budget = replace(budget, time_limit_s=20)
        found = compare(with_drivers(configs["Caruaru, 200 towns"]), budget)
        _print_row("Caruaru, with drivers' hours", found, "{away:.1f} h away, {nights} nights")
        found = compare(example(Path(scratch, "example")), budget)
        _print_row("The example", found, "R$ {cost:,.0f}, {nights} nights")


def _print_row(name: str, found: Comparison, figure: str) -> None:
    cells = [
        f"{figure}, {{crossings}} audits".format(
            travel=totals.travel_s / 3600, away=totals.duration_s / 3600, **dict(totals)
        )
        for totals in (found.ignored, found.endpoints, found.on_the_road)
    ]
    print(f"| {name} | {found.miscounted:.0%} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()

"""What putting audits on the road is worth: python -m benchmarks.borders"""

import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from benchmarks import cases
from dashboards import wording
from geodata.results.plan import Totals
from geodata.travel.matrix import TravelMatrix
from pipeline.planning.case import Case
from pipeline.planning.formulation import formulate
from pipeline.workspace import inputs
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import Workspace
from solvers import Budget, solve


@dataclass(frozen=True)
class Comparison:
    """Three plans for the same orders, each scored with the audits on the roads that it drives."""

    miscounted: float  # the share of pairs whose crossings the endpoint rule gets wrong
    ignored: Totals
    endpoints: Totals
    on_the_road: Totals


def compare(config: Path, budget: Budget) -> Comparison:
    workspace = Workspace.open(config)
    day = workspace.day()
    terrain, orders = Terrain.of(day), inputs.load_orders(day)
    aware, fastest = terrain.matrix().value, terrain.matrix(avoid_audits=False).value
    by_endpoints = Terrain.of(workspace.day(scenario="endpoints")).matrix().value

    def plan(believed: TravelMatrix, driven: TravelMatrix) -> Totals:
        solution = solve(formulate(day.settings, orders, believed), "ga", budget).solution
        assert not solution.unserved
        return Case.of(day.settings, orders, driven).totals(solution)

    pairs = ~np.eye(len(aware.ids), dtype=bool)
    return Comparison(
        miscounted=float((by_endpoints.crossings != fastest.crossings)[pairs].mean()),
        ignored=plan(replace(fastest, audit_s=np.zeros_like(fastest.audit_s)), fastest),
        endpoints=plan(by_endpoints, fastest),
        on_the_road=plan(aware, aware),
    )


def main() -> None:
    print("| Case | Pairs the endpoint rule miscounts | Borders ignored | Endpoint rule | Divisa |")
    print("|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        configs = {
            "Caruaru, 200 towns": cases.brazil(Path(scratch, "ne"), cases.NORTH_EAST),
            "Ribeirão Preto, 200 towns": cases.brazil(Path(scratch, "cs"), cases.CENTRE_SOUTH),
            "Liechtenstein, 60 buildings": cases.liechtenstein(Path(scratch, "li")),
        }
        for name, config in configs.items():
            found = compare(config, Budget(time_limit_s=4, seed=1))
            cells = [
                f"{wording.hours(totals.travel_s)}, {totals.crossings} audits"
                for totals in (found.ignored, found.endpoints, found.on_the_road)
            ]
            print(f"| {name} | {found.miscounted:.0%} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()

"""From the matrices to each solver's routes."""

from functools import partial
from typing import Any

import dagster as dg
from dagster import AssetExecutionContext

from geodata.language import tr
from geodata.results.plan import Attempt
from pipeline.assets.resources import explaining_failures
from pipeline.assets.travel import Shared, terrain_of
from pipeline.planning.case import Case
from pipeline.planning.dispatching.starts import dispatched_start, is_dispatched
from pipeline.planning.search import comparison
from pipeline.planning.search.replanning import fit_in
from pipeline.planning.search.side_by_side import BASELINE, Found, Searches
from pipeline.planning.search.starting import find_start
from pipeline.settings.solve import RULES
from pipeline.storage.store import Stored
from pipeline.workspace.workspace import Day
from solvers import SOLVERS, Problem

SOLUTIONS = {f"{solver}_solution": solver for solver in SOLVERS}
_NAMES = SOLUTIONS | {BASELINE: BASELINE}  # of the searches, by asset

Optional = dg.Output[Stored | None]

_IN_THE_PROBLEM: dict[str, Any] = {
    **dict.fromkeys(("objective", "clients", "borders", "depots", "vehicles", "driver"), True),
    "solve": set(RULES),
}


@dg.asset(group_name="solving")
def problem(
    context: AssetExecutionContext,
    planner: Shared,
    clients: Stored,
    zones: Stored,
    stop_network: Stored | None,
    travel_matrix: Stored,
) -> dg.Output[Stored]:
    """The matrices, orders and fleet, in the solvers' whole numbers."""
    day = planner.day(context.partition_key)
    with explaining_failures():
        terrain = terrain_of(day, clients, zones, stop_network)
        matrices = [travel_matrix, *(profile.matrix() for profile in terrain.profiles[1:])]

        def build() -> Problem:
            loaded = (matrix.read() for matrix in matrices)
            case = Case.of(day.settings, clients.value, *loaded, profile_of=terrain.profile_of)
            return case.traced_on(terrain).with_likely_audits().problem

        settings = day.settings.model_dump(include=_IN_THE_PROBLEM)
        stored = day.store.keep(Problem, (clients, matrices, terrain.profile_of, settings), build)
    trucks = sum(vehicle.count for vehicle in day.settings.vehicles)
    return dg.Output(stored, metadata={"trucks": trucks, "objective": day.settings.objective})


@dg.asset(group_name="solving")
def start(
    context: AssetExecutionContext,
    planner: Shared,
    clients: Stored,
    zones: Stored,
    stop_network: Stored | None,
    travel_matrix: Stored,
    problem: Stored,
) -> Optional:
    """The routes that the solvers are to improve; None to start from nothing."""
    day = planner.day(context.partition_key)

    def load() -> Case:
        case = Case.stored(day.settings, clients, travel_matrix, problem)
        return case.traced_on(terrain_of(day, clients, zones, stop_network))

    with explaining_failures():
        found = dispatched_start(day, clients.value, load)
        if found is None and day.replan:
            with planner.step(tr("Fitting in those who ordered")):
                found = fit_in(load(), day.replan.plan)
        elif found is None:
            found = find_start(planner.workspace, day, load)
        if found is None:
            return _unused()
        about = figures(found.scored) | {"from": found.scored.solver}
        return dg.Output(day.store.put(found), metadata=about)


def _search(name: str, description: str) -> dg.AssetsDefinition:
    """The first of these to run in a process does the work of all that it has, side by side."""

    @dg.asset(name=name, group_name="solving", description=description)
    def search(
        context: AssetExecutionContext,
        planner: Shared,
        clients: Stored,
        zones: Stored,
        stop_network: Stored | None,
        travel_matrix: Stored,
        problem: Stored,
        start: Stored | None,
    ) -> Optional:
        day = planner.day(context.partition_key)
        with explaining_failures():
            searches = Searches(
                day,
                clients.value,
                start.value if start else None,
                partial(terrain_of, day, clients, zones, stop_network),
                partial(Case.stored, day.settings, clients, travel_matrix, problem),
            )
            if name not in planner.searched:
                here = context.get_step_execution_context().execution_plan.step_keys_to_execute
                waiting = [_NAMES[n] for n in here if n in _NAMES and n not in planner.searched]
                names = searches.beside(_NAMES[name], waiting)
                found = searches.run(names, planner.progress)
                for asset in (asset for asset in _NAMES if _NAMES[asset] in names):
                    planner.searched[asset] = _output(day, found.get(_NAMES[asset]))
        return planner.searched[name]

    return search


def _output(day: Day, found: Found | None) -> dg.Output:
    if found is None:
        return _unused()
    return dg.Output(day.store.put(found.value), metadata=figures(found.summary))


@dg.asset(group_name="solving")
def alternatives(
    context: AssetExecutionContext,
    planner: Shared,
    clients: Stored,
    travel_matrix: Stored,
    problem: Stored,
) -> Optional:
    """The expected cost of ignoring the uncertain clients, and of routing them all."""
    day = planner.day(context.partition_key)
    is_settled = day.replan or is_dispatched(day, clients.value)
    if not day.settings.solve.baseline or clients.value.are_certain or is_settled:
        return _unused()
    with planner.step(tr("Planning in simpler ways, to compare")):
        case = Case.stored(day.settings, clients, travel_matrix, problem)
        if (found := comparison.plan_simply(case, planner.progress.should_stop)) is None:
            return _unused()
        costs = {way: estimate.cost for way, estimate in vars(found).items() if estimate}
        return dg.Output(day.store.put(found), metadata=costs)


def figures(attempt: Attempt) -> dict[str, str | float]:
    """For Dagster's UI, which plots each number from one date to the next."""
    if (totals := attempt.totals) is None:
        return {"error": str(attempt.error)}
    return {
        "trucks": attempt.trucks or 0,
        "left_out": attempt.unserved or 0,
        "travel_hours": round(totals.travel_s / 3600, 2),
        "audit_hours": round(totals.audit_s / 3600, 2),
        "audits": totals.crossings,
        "km": round(totals.distance_m / 1000, 1),
        "cost": float(totals.cost),
    }


def _unused() -> dg.Output:
    return dg.Output(None, metadata={"used": False})


ASSETS = [
    *(problem, start, alternatives),
    _search(BASELINE, "The totals of a plan that ignores borders; None with no audit to ignore."),
    *(
        _search(name, f"The routes that {solver} finds, not yet refereed; None if it is not asked.")
        for name, solver in SOLUTIONS.items()
    ),
]

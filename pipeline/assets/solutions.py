"""From the matrices to each solver's routes."""

from typing import Any

import dagster as dg
from dagster import AssetExecutionContext

from geodata.language import tr
from geodata.results.plan import Attempt
from pipeline.assets.resources import explaining_failures
from pipeline.assets.travel import Shared, terrain_of
from pipeline.planning import comparison, solving
from pipeline.planning.case import Case
from pipeline.planning.replanning import fit_in
from pipeline.planning.starting import Start, find_start
from pipeline.settings.solve import RULES
from pipeline.storage.store import Stored
from solvers import SOLVERS, Problem

SOLUTIONS = {f"{solver}_solution": solver for solver in SOLVERS}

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
            loaded = (matrix.value for matrix in matrices)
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
        found: Start | None
        if day.replan:
            with planner.step(tr("Fitting in those who ordered")):
                found = fit_in(load(), day.replan.plan)
        else:
            found = find_start(planner.workspace, day, load)
        if found is None:
            return _unused()
        about = figures(found.scored) | {"from": found.scored.solver}
        return dg.Output(day.store.put(found), metadata=about)


def _solution(name: str, solver: str) -> dg.AssetsDefinition:
    @dg.asset(
        name=name,
        group_name="solving",
        description=f"The routes that {solver} finds, not yet refereed; None if it is not asked.",
    )
    def solution(
        context: AssetExecutionContext,
        planner: Shared,
        clients: Stored,
        travel_matrix: Stored,
        problem: Stored,
        start: Stored | None,
    ) -> Optional:
        day = planner.day(context.partition_key)
        solve = day.settings.solve
        if solver not in solve.solvers or (start and start.value.answer):
            return _unused()
        with planner.step(tr("Solving with {solver}", solver=solver), seconds=solve.budget.seconds):
            case = Case.stored(day.settings, clients, travel_matrix, problem)
            given, price = (start.value.solution, start.value.move_price) if start else (None, 0)
            task = solving.Task(case.searched, given, case.chances, price)
            outcome = solving.run_solver(task, solver, solve)
            attempt = comparison.summarise(case, solving.referee(case.problem, outcome))
            return dg.Output(day.store.put(outcome), metadata=figures(attempt))

    return solution


@dg.asset(group_name="solving", deps=["travel_matrix"])
def baseline(
    context: AssetExecutionContext,
    planner: Shared,
    clients: Stored,
    zones: Stored,
    stop_network: Stored | None,
) -> Optional:
    """The totals of a plan that ignores borders; None where there is no audit to ignore."""
    day = planner.day(context.partition_key)
    solve, is_comparable = day.settings.solve, clients.value.are_certain and not day.replan
    if not (solve.baseline and is_comparable and len(zones.value.names) > 1):
        return _unused()
    with planner.step(tr("Planning without borders, to compare"), seconds=solve.budget.seconds):
        fastest = Case.on(terrain_of(day, clients, zones, stop_network), clients.value, False)
        has_audits = any(travel.audit_s.max() > 0 for travel in fastest.problem.profiles)
        if not (has_audits or day.settings.borders.audit_fee):
            return _unused()
        blind = comparison.plan_blind(fastest)
        return dg.Output(day.store.put(blind), metadata=figures(blind))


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
    if not day.settings.solve.baseline or clients.value.are_certain or day.replan:
        return _unused()
    with planner.step(tr("Planning in simpler ways, to compare")):
        case = Case.stored(day.settings, clients, travel_matrix, problem)
        if (found := comparison.plan_simply(case)) is None:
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
    *(problem, start, baseline, alternatives),
    *(_solution(name, solver) for name, solver in SOLUTIONS.items()),
]

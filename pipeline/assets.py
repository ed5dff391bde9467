"""The Dagster assets, each a thin shell over a plain function. A partition is a date and scenario.

Every partition has every asset, because a scenario may change any setting. Those with the same
inputs share one stored value.
"""

from collections.abc import Iterator
from typing import Any

import dagster as dg
from dagster import AssetExecutionContext, ResourceParam

from geodata.errors import some_of
from pipeline import inputs, publishing, solving
from pipeline.assembly import Assembler, inconsistencies
from pipeline.case import Case
from pipeline.formulation import formulate
from pipeline.publishing import Files
from pipeline.resources import Planner, explaining_failures
from pipeline.routing import Terrain, load_stop_network
from pipeline.site import update_index
from pipeline.starting import find_start
from pipeline.store import Stored
from pipeline.whatif.study import Question, make_study
from pipeline.workspace import BASE, Job
from solvers import SOLVERS, Problem, Result

Shared = ResourceParam[Planner]
Checked = Iterator[dg.Output | dg.AssetCheckResult]
_SOLUTIONS = {f"{solver}_solution": solver for solver in SOLVERS}


@dg.asset(group_name="inputs")
def clients(context: AssetExecutionContext, planner: Shared) -> dg.Output[Stored]:
    """The day's orders, one client to a row of the client file."""
    job = planner.job(context.partition_key)
    with planner.step("Reading clients"):
        orders = inputs.load_orders(job)
    return dg.Output(job.store.put(orders), metadata={"clients": len(orders.clients)})


@dg.asset(group_name="inputs")
def zones(context: AssetExecutionContext, planner: Shared) -> dg.Output[Stored]:
    """The areas between which trucks are audited, one valid shape to a name."""
    job = planner.job(context.partition_key)
    with planner.step("Reading zones"):
        stored = inputs.load_zones(job)
        inputs.check_zone_names(job, stored.value)
    return dg.Output(stored, metadata={"zones": len(stored.value.names)})


@dg.asset(group_name="inputs")
def roads(context: AssetExecutionContext, planner: Shared) -> Stored | None:
    """The road network; None when straight lines or a matrix stand in for it."""
    job = planner.job(context.partition_key)
    with planner.step("Reading roads") as report:
        return inputs.load_roads(job, lambda: inputs.load_orders(job), report)


@dg.asset(group_name="travel")
def border_network(
    context: AssetExecutionContext, planner: Shared, roads: Stored | None, zones: Stored
) -> Stored | None:
    """The roads cut at the borders, each edge in one zone, and ordered for the search."""
    if roads is None:
        return None
    with planner.step("Ordering roads and cutting at borders"):
        return inputs.load_network(planner.job(context.partition_key), roads, zones)


@dg.asset(group_name="travel")
def stop_network(
    context: AssetExecutionContext,
    planner: Shared,
    clients: Stored,
    zones: Stored,
    border_network: Stored | None,
) -> Stored | None:
    """The border network with the day's stops on it, ready for any audit times."""
    if border_network is None:
        return None
    job = planner.job(context.partition_key)
    with planner.step("Joining stops to the roads") as report:
        places = inputs.places(job, clients.value)
        return load_stop_network(job, places, zones, border_network, report)


@dg.asset(
    group_name="travel",
    check_specs=[dg.AssetCheckSpec("every_stop_is_reachable", asset="travel_matrix")],
)
def travel_matrix(
    context: AssetExecutionContext,
    planner: Shared,
    clients: Stored,
    zones: Stored,
    stop_network: Stored | None,
) -> Checked:
    """Driving, audits, distance and crossings on the best path between each pair of stops."""
    terrain = _terrain(planner.job(context.partition_key), clients, zones, stop_network)
    with planner.step("Finding paths between stops") as report:
        stored = terrain.matrix(report=report)
    unreachable = [terrain.places[stop].id for stop in stored.value.unreachable]
    yield dg.Output(stored, metadata={"stops": len(terrain.places)})
    yield dg.AssetCheckResult(
        passed=not unreachable,
        severity=dg.AssetCheckSeverity.WARN,
        metadata={"unreachable": some_of(unreachable, 50)},
    )


@dg.asset(group_name="solving")
def problem(
    context: AssetExecutionContext, planner: Shared, clients: Stored, travel_matrix: Stored
) -> Stored:
    """The matrices, orders and fleet, in the solvers' whole numbers."""
    job = planner.job(context.partition_key)
    return job.store.keep(
        Problem,
        (clients, travel_matrix, job.settings.model_dump(exclude={"solve", "whatif", "map"})),
        lambda: formulate(job.settings, clients.value, travel_matrix.value),
    )


@dg.asset(group_name="solving")
def start(
    context: AssetExecutionContext,
    planner: Shared,
    clients: Stored,
    travel_matrix: Stored,
    problem: Stored,
) -> Stored | None:
    """The routes that the solvers are to improve; None to start from nothing."""
    job = planner.job(context.partition_key)
    with explaining_failures():
        case = Case(job.settings, clients.value, travel_matrix.value, problem.value)
        found = find_start(planner.workspace, job, case)
    return job.store.put(found) if found else None


def _solution(name: str, solver: str) -> dg.AssetsDefinition:
    @dg.asset(
        name=name,
        group_name="solving",
        description=f"The routes that {solver} finds, not yet refereed; None if it is not asked.",
    )
    def solution(
        context: AssetExecutionContext, planner: Shared, problem: Stored, start: Stored | None
    ) -> Stored | None:
        job = planner.job(context.partition_key)
        if solver not in job.settings.solve.solvers:
            return None
        if start and start.value.is_the_answer:
            kept = Result(solution=start.value.solution, cost=0, seconds=0, iterations=0)
            return job.store.put(solving.Outcome(solver, kept))
        solve = job.settings.solve
        with planner.step(f"Solving with {solver}", seconds=solve.budget.seconds):
            given = start.value.solution if start else None
            return job.store.put(solving.run_solver(problem.value, solver, solve, given))

    return solution


@dg.asset(group_name="solving", deps=[travel_matrix])
def baseline(
    context: AssetExecutionContext,
    planner: Shared,
    clients: Stored,
    zones: Stored,
    stop_network: Stored | None,
) -> Stored | None:
    """The totals of a plan that ignores borders; None where there is no audit to ignore."""
    job = planner.job(context.partition_key)
    solve = job.settings.solve
    if not solve.baseline or len(zones.value.names) < 2:
        return None
    with planner.step("Planning without borders, to compare", seconds=solve.budget.seconds):
        fastest = _terrain(job, clients, zones, stop_network).matrix(avoid_audits=False).value
        if fastest.audit_s.max() == 0 and not job.settings.borders.audit_fee:
            return None
        return job.store.put(solving.plan_blind(Case.of(job.settings, clients.value, fastest)))


@dg.asset(
    group_name="results",
    ins={name: dg.AssetIn() for name in _SOLUTIONS},
    check_specs=[dg.AssetCheckSpec("agrees_with_orders_and_roads", asset="plan", blocking=True)],
)
def plan(
    context: AssetExecutionContext,
    planner: Shared,
    clients: Stored,
    zones: Stored,
    stop_network: Stored | None,
    travel_matrix: Stored,
    problem: Stored,
    start: Stored | None,
    baseline: Stored | None,
    **solutions: Any,
) -> Checked:
    """The best solution that the referee accepts, with its roads, times and crossings."""
    job = planner.job(context.partition_key)
    outcomes = [solutions[f"{solver}_solution"].value for solver in job.settings.solve.solvers]
    with planner.step("Refereeing and tracing the routes"):
        terrain = _terrain(job, clients, zones, stop_network)
        case = Case(job.settings, clients.value, travel_matrix.value, problem.value)
        best = Assembler(terrain, case).plan(
            outcomes, baseline.value if baseline else None, start.value if start else None
        )
    faults = inconsistencies(best, clients.value)
    counts: dict[str, Any] = {
        "solver": best.solver,
        "trucks": len(best.routes),
        "unserved": len(best.unserved),
    }
    yield dg.Output(job.store.put(best), metadata=counts | best.totals.model_dump())
    yield dg.AssetCheckResult(passed=not faults, description="; ".join(faults))


@dg.asset(group_name="results")
def route_map(
    context: AssetExecutionContext,
    planner: Shared,
    plan: Stored,
    zones: Stored,
    roads: Stored | None,
) -> Stored:
    """The plan on a map, and a sheet for each driver."""
    job = planner.job(context.partition_key)
    with planner.step("Drawing the map"):
        pages = publishing.page_files(job, plan.value, zones.value, roads.value if roads else None)
        return Files.keep(job, pages)


@dg.asset(group_name="results")
def exports(context: AssetExecutionContext, planner: Shared, plan: Stored) -> Stored:
    """plan.json, and the plan as spreadsheets, map layers and tracks."""
    with planner.step("Writing the exports"):
        return Files.keep(planner.job(context.partition_key), publishing.data_files(plan.value))


@dg.asset(group_name="results")
def site(
    context: AssetExecutionContext, planner: Shared, route_map: Stored, exports: Stored
) -> dg.MaterializeResult:
    """The plan's files in their folder, and the index of all plans."""
    job = planner.job(context.partition_key)
    with planner.step("Publishing"):
        publishing.publish(job.out, exports.value.unpack() | route_map.value.unpack())
        if job.is_on_site:
            update_index(job)
    return dg.MaterializeResult(metadata={"page": dg.MetadataValue.path(job.out / publishing.PAGE)})


@dg.asset(group_name="studies", deps=[travel_matrix])
def what_if(
    context: AssetExecutionContext, planner: Shared, zones: Stored, roads: Stored | None
) -> dg.Output[Stored]:
    """The day's study, published. A scenario's partition studies it alone; the base's, them all."""
    job = planner.job(context.partition_key)
    question = planner.question if job.scenario == BASE else Question((job.scenario,))
    base = planner.workspace.job(job.date, BASE, planner.out)
    with explaining_failures():
        study = make_study(planner.workspace, base, question, planner.progress)
    with planner.step("Publishing"):
        files = publishing.study_files(job, study, zones.value, roads.value if roads else None)
        publishing.publish(job.study_out, files)
        if job.is_on_site:
            update_index(job)
    page = dg.MetadataValue.path(job.study_out / publishing.PAGE)
    return dg.Output(job.store.put(study), metadata={"page": page})


def _terrain(job: Job, clients: Stored, zones: Stored, network: Stored | None) -> Terrain:
    return Terrain(job, inputs.places(job, clients.value), zones, network)


ASSETS = [
    *(clients, zones, roads, border_network, stop_network, travel_matrix, problem, start),
    *(_solution(name, solver) for name, solver in _SOLUTIONS.items()),
    *(baseline, plan, route_map, exports, site, what_if),
]

"""From the solvers' routes to the published plan, and the studies."""

import os
from pathlib import Path
from typing import Any
from urllib.parse import quote

import dagster as dg
from dagster import AssetExecutionContext

from geodata.language import tr
from geodata.results.plan import Attempt
from pipeline.assets.resources import Planner, explaining_failures
from pipeline.assets.solutions import SOLUTIONS, figures
from pipeline.assets.travel import Checked, Shared, terrain_of
from pipeline.planning.assembly import Assembler, inconsistencies
from pipeline.planning.case import Case
from pipeline.planning.dispatching.choice import check_the_dispatchers_work, chosen
from pipeline.planning.dispatching.recording import record_the_run
from pipeline.planning.search.solving import Outcome
from pipeline.site import contents
from pipeline.site.contents import Files
from pipeline.site.index import update_index
from pipeline.site.publishing import PAGE, publish
from pipeline.storage.store import Stored
from pipeline.whatif.analysis import Question, make_study
from pipeline.workspace.changes import changes_lock
from pipeline.workspace.day_orders import DayOrders
from pipeline.workspace.workspace import BASE, Day
from solvers import Result

SITE_URL = "DIVISA_SITE_URL"
"""The variable through which `divisa serve` tells its runs where the site is."""


@dg.asset(
    group_name="results",
    ins={name: dg.AssetIn() for name in SOLUTIONS},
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
    alternatives: Stored | None,
    **solutions: Any,
) -> Checked:
    """The best solution that the referee accepts, with its roads, times and crossings."""
    day = planner.day(context.partition_key)
    with planner.step(tr("Refereeing and tracing the routes")):
        begun, blind, simpler = (e.value if e else None for e in (start, baseline, alternatives))
        if begun and begun.answer:
            kept = Result(solution=begun.solution, cost=0, seconds=0, iterations=0)
            outcomes = [Outcome(begun.answer, kept)]
        else:
            outcomes = [solutions[f"{name}_solution"].value for name in day.settings.solve.solvers]
        terrain = terrain_of(day, clients, zones, stop_network)
        case = Case.stored(day.settings, clients, travel_matrix, problem).traced_on(terrain)
        assembler = Assembler(terrain, case)
        best = assembler.plan(chosen(case, outcomes, begun), begun, blind, simpler)
        best = best.model_copy(update={"notes": (*planner.workspace.notes, *best.notes)})
        check_the_dispatchers_work(day, best, DayOrders.of(clients.value))
        stored, faults = day.store.put(best), inconsistencies(best, clients.value)
    trucks, unserved = len(best.routes), len(best.unserved)
    about = figures(
        Attempt(solver=best.solver, trucks=trucks, unserved=unserved, totals=best.totals)
    )
    yield dg.Output(stored, metadata=about | {"solver": best.solver, "served": best.served})
    yield dg.AssetCheckResult(passed=not faults, description=" ".join(faults))


@dg.asset(group_name="results")
def route_map(
    context: AssetExecutionContext,
    planner: Shared,
    plan: Stored,
    zones: Stored,
    roads: Stored | None,
) -> dg.Output[Stored]:
    """The plan on a map, and a sheet for each driver."""
    day = planner.day(context.partition_key)
    with planner.step(tr("Drawing the map")):
        pages = contents.page_files(day, plan.value, zones.value, roads.value if roads else None)
        return _kept(day, pages)


@dg.asset(group_name="results")
def exports(context: AssetExecutionContext, planner: Shared, plan: Stored) -> dg.Output[Stored]:
    """plan.json, and the plan as spreadsheets, map layers and tracks."""
    with planner.step(tr("Writing the exports")):
        return _kept(planner.day(context.partition_key), contents.data_files(plan.value))


@dg.asset(group_name="results")
def site(
    context: AssetExecutionContext,
    planner: Shared,
    clients: Stored,
    plan: Stored,
    route_map: Stored,
    exports: Stored,
) -> dg.MaterializeResult:
    """The plan's files in their folder, and the index of all plans."""
    day = planner.day(context.partition_key)
    with explaining_failures():
        files = exports.value.unpack() | route_map.value.unpack()
        with changes_lock(day):  # so that no lock is set between the check and the publishing
            record_the_run(day, DayOrders.of(clients.value), plan.value)
            return dg.MaterializeResult(metadata=_publish(planner, day, day.out, files))


@dg.asset(group_name="studies", deps=["travel_matrix"])
def what_if(
    context: AssetExecutionContext, planner: Shared, zones: Stored, roads: Stored | None
) -> dg.Output[Stored]:
    """The day's study, published. A scenario's partition studies it alone; the base's, them all."""
    day = planner.day(context.partition_key)
    question = planner.question if day.scenario == BASE else Question((day.scenario,))
    base = planner.workspace.day(day.date, BASE, planner.out)
    with explaining_failures():
        study = make_study(planner.workspace, base, question, planner.progress)
        files = contents.study_files(day, study, zones.value, roads.value if roads else None)
        stored = day.store.put(study)
    about = _publish(planner, day, day.study_out, files)
    return dg.Output(stored, metadata=about | {"scenarios": len(study.scenarios)})


def _kept(day: Day, files: dict[str, bytes]) -> dg.Output[Stored]:
    about = {"files": len(files), "megabytes": round(sum(map(len, files.values())) / 1e6, 2)}
    return dg.Output(Files.keep(day, files), metadata=about)


def _publish(planner: Planner, day: Day, folder: Path, files: dict[str, bytes]) -> dict[str, Any]:
    with planner.step(tr("Publishing")):
        publish(day, folder, files)
        if day.is_on_site:
            update_index(day)
    page, site_url = folder / PAGE, planner.workspace.base.nightly.site_url or os.getenv(SITE_URL)
    link = page.as_uri()
    if site_url and day.is_on_site:
        link = f"{site_url.rstrip('/')}/{quote(page.relative_to(day.site).as_posix())}"
    return {"map": dg.MetadataValue.url(link), "folder": dg.MetadataValue.path(folder)}


ASSETS = [plan, route_map, exports, site, what_if]

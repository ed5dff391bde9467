"""From the input files to the travel matrices."""

from collections.abc import Iterator
from typing import Any

import dagster as dg
from dagster import AssetExecutionContext, ResourceParam

from geodata.errors import some_of
from geodata.language import tr
from geodata.work import part
from pipeline.assets.resources import INPUT_PROBLEMS, Planner
from pipeline.storage.store import Stored
from pipeline.workspace import inputs, road_inputs
from pipeline.workspace.road_networks import load_network, load_stop_network
from pipeline.workspace.road_profiles import collecting_types
from pipeline.workspace.routing import Terrain, outline_of
from pipeline.workspace.workspace import Day

Shared = ResourceParam[Planner]
Checked = Iterator[dg.Output | dg.AssetCheckResult]


@dg.asset(
    group_name="inputs",
    check_specs=[
        dg.AssetCheckSpec("file_is_whole_and_mostly_sound", asset="clients", blocking=True)
    ],
)
def clients(context: AssetExecutionContext, planner: Shared) -> Checked:
    """The day's orders, one client to a row of the client file."""
    day = planner.day(context.partition_key)
    with planner.step(tr("Reading clients")):
        orders = inputs.load_orders(day)
        stored, problems = day.store.put(orders), inputs.doubts_about(day, orders)
    about: dict[str, Any] = {
        "clients": len(orders.clients),
        "uncertain": sum(client.probability < 1 for client in orders.clients),
        "bad_rows": len(orders.rejected),
        "columns": dg.MetadataValue.json(orders.columns),
    }
    yield dg.Output(stored, metadata=about)
    yield _guard(problems)


@dg.asset(
    group_name="inputs",
    check_specs=[dg.AssetCheckSpec("settings_name_known_zones", asset="zones", blocking=True)],
)
def zones(context: AssetExecutionContext, planner: Shared) -> Checked:
    """The areas between which trucks are audited, one valid shape to a name."""
    day = planner.day(context.partition_key)
    with planner.step(tr("Reading zones")):
        stored = inputs.load_zones(day)
        problems = inputs.unknown_zones(day, stored.value)
    names = stored.value.names
    yield dg.Output(stored, metadata={"zones": len(names), "names": some_of(names, 30)})
    yield _guard(problems)


@dg.asset(group_name="inputs")
def roads(context: AssetExecutionContext, planner: Shared) -> dg.Output[Stored | None]:
    """The road network; None when straight lines or a matrix stand in for it."""
    day = planner.day(context.partition_key)
    with planner.step(tr("Reading roads")) as report:
        stored = road_inputs.load_roads(day, lambda: inputs.load_orders(day), report)
    return _cached(stored, source=day.settings.road_source)


@dg.asset(group_name="travel")
def border_network(
    context: AssetExecutionContext, planner: Shared, roads: Stored | None, zones: Stored
) -> dg.Output[Stored | None]:
    """The roads cut at the borders, each edge in one zone, and ordered for the search."""
    if roads is None:
        return _cached(None)
    with planner.step(tr("Ordering roads and cutting at borders")):
        return _cached(load_network(planner.day(context.partition_key), roads, zones))


@dg.asset(group_name="travel")
def stop_network(
    context: AssetExecutionContext,
    planner: Shared,
    clients: Stored,
    zones: Stored,
    border_network: Stored | None,
) -> dg.Output[Stored | None]:
    """The border network with the day's stops on it, ready for any audit times."""
    if border_network is None:
        return _cached(None)
    day = planner.day(context.partition_key)
    with planner.step(tr("Joining stops to the roads")):
        places = inputs.places(day, clients.value)
        return _cached(load_stop_network(day, places, zones, border_network))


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
    terrain = terrain_of(planner.day(context.partition_key), clients, zones, stop_network)
    with planner.step(tr("Finding paths between stops")) as report:
        share = 1 / len(terrain.profiles)
        stored, *others = (
            profile.matrix(report=part(report, number * share, (number + 1) * share))
            for number, profile in enumerate(terrain.profiles)
        )
    matrix = stored.read()  # `value` would stay in memory for the rest of the run
    cut_off = set(matrix.unreachable).intersection(*(outline_of(m).unreachable for m in others))
    unreachable = [terrain.places[stop].id for stop in sorted(cut_off)]
    audited = round(float((matrix.crossings > 0).mean()), 3)
    yield _cached(
        stored, stops=len(terrain.places), profiles=1 + len(others), share_of_legs_audited=audited
    )
    yield dg.AssetCheckResult(
        passed=not unreachable,
        severity=dg.AssetCheckSeverity.WARN,
        metadata={"unreachable": some_of(unreachable, 50)},
    )


def terrain_of(day: Day, clients: Stored, zones: Stored, network: Stored | None) -> Terrain:
    places = inputs.places(day, clients.value)
    return Terrain(day, places, zones, network, collecting_types(day.settings, clients.value))


def _cached(stored: Stored | None, **about: str | float) -> dg.Output:
    """An unchanged `file` shows that nothing was built again."""
    if stored:
        about |= {"file": stored.path.name, "megabytes": round(stored.path.stat().st_size / 1e6, 2)}
    return dg.Output(stored, metadata={"used": stored is not None, **about})


def _guard(problems: list[str]) -> dg.AssetCheckResult:
    return dg.AssetCheckResult(
        passed=not problems,
        description=" ".join(problems[:5]),
        metadata={INPUT_PROBLEMS: dg.MetadataValue.json(problems)},
    )


ASSETS = [clients, zones, roads, border_network, stop_network, travel_matrix]

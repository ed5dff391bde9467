"""Road matrices against OSRM and osmnx: python -m benchmarks.matrix_speed [--quick]

It takes about six minutes. With --quick it takes one: a single round, and no osmnx.
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import osmium
import osmnx
import pytest

from benchmarks import cases, road_peers
from benchmarks.road_stops import stops_along
from geodata.roads import tags
from geodata.roads.osm import read_osm
from geodata.roads.profile import Profile
from pipeline.workspace import inputs
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import Workspace

STOPS, ZONES_A_SIDE, ROUNDS = 1000, 4, 3
STEPS = {
    "first": ("From the file to the first matrix", 5),
    "own": ("The same, without METIS", None),
    "penalty": ("From a changed penalty to the new matrix", 30),
    "stops": ("From new stops to their matrix", 2),
    "table": ("The table alone", None),
    "one": ("The table alone, on one core", None),
}


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def divisa(extract: Path, stops: np.ndarray, others: np.ndarray, folder: Path) -> dict[str, float]:
    """Each step starts from the stops and the files on disk, and ends with its matrix there."""
    workspace = Workspace.open(cases.gridded(folder, extract, stops, ZONES_A_SIDE))
    orders = inputs.load_orders(workspace.day())
    places = zip(orders.clients, others.tolist(), strict=False)
    moved = replace(orders, clients=tuple(replace(c, lon=lon, lat=lat) for c, (lon, lat) in places))
    times = {
        "first": seconds(lambda: Terrain.of(workspace.day(), orders).matrix()),
        "penalty": seconds(lambda: Terrain.of(workspace.day(scenario="slow"), orders).matrix()),
        "stops": seconds(lambda: Terrain.of(workspace.day(), moved).matrix()),
    }
    router, cores = Terrain.of(workspace.day(), orders).router(), os.sched_getaffinity(0)
    times["table"] = seconds(router.table)
    os.sched_setaffinity(0, {min(cores)})
    times["one"] = seconds(router.table)
    os.sched_setaffinity(0, cores)
    afresh = Workspace.open(cases.gridded(folder / "own", extract, stops, ZONES_A_SIDE))
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "pymetis", None)
        return times | {"own": seconds(lambda: Terrain.of(afresh.day(), orders).matrix())}


def osrm(extract: Path, stops: np.ndarray, folder: Path) -> dict[str, float]:
    """Its table includes joining the stops to the roads."""
    answer = road_peers.ask("osrm", extract, stops, folder)
    return _by_step(answer.reading_s, answer.preparing_s, answer.table_s)


def networkx(extract: Path, stops: np.ndarray, folder: Path) -> dict[str, float]:
    """Driving times alone. osmnx reads XML and no PBF; the conversion is not counted."""
    with osmium.BackReferenceWriter(folder / "roads.osm", extract) as writer:
        for way in osmium.FileProcessor(extract, osmium.osm.WAY):
            if way.tags.get("highway") in tags.CLASSES:
                writer.add(way)
    started = time.perf_counter()
    graph = osmnx.graph_from_xml(folder / "roads.osm")
    osmnx.add_edge_travel_times(osmnx.add_edge_speeds(graph, fallback=60))
    graph = osmnx.convert.to_digraph(graph, weight="travel_time")
    loading = time.perf_counter() - started
    nodes = list(graph)
    places = np.array([(graph.nodes[node]["x"], graph.nodes[node]["y"]) for node in nodes])
    nearest = [nodes[np.hypot(*(places - stop).T).argmin()] for stop in stops]

    def row(node: int) -> list[float | None]:
        reached = nx.single_source_dijkstra_path_length(graph, node, weight="travel_time")
        return [reached.get(other) for other in nearest]

    return _by_step(loading, 0, seconds(lambda: [row(node) for node in nearest]))


def _by_step(reading_s: float, preparing_s: float, table_s: float) -> dict[str, float]:
    first = dict.fromkeys(("first", "own"), reading_s + preparing_s + table_s)
    return dict.fromkeys(STEPS, table_s) | first | {"penalty": preparing_s + table_s}


def main(is_quick: bool) -> None:
    extract = cases.data_folder() / "osm" / "rhein-neckar.osm.pbf"
    roads = read_osm(extract, Profile())
    stops, others = (stops_along(roads, STOPS, seed) for seed in (0, 1))
    with tempfile.TemporaryDirectory() as scratch:
        divisa(extract, stops[:50], others, Path(scratch, "compile"))
        rounds = [
            (
                divisa(extract, stops, others, Path(scratch, f"divisa{number}")),
                osrm(extract, stops, Path(scratch, f"osrm{number}")),
            )
            for number in range(1 if is_quick else ROUNDS)
        ]
        slow = {} if is_quick else networkx(extract, stops, Path(scratch))
    print("| Step | Divisa | OSRM | Times faster | Target | osmnx and NetworkX |")
    print("|---|---|---|---|---|---|")
    for step, (name, target) in STEPS.items():
        ours, theirs = np.median([[times[step] for times in pair] for pair in rounds], axis=0)
        verdict = f"{target}: {'met' if theirs / ours >= target else 'MISSED'}" if target else ""
        cells = f"{ours:.2f} s | {theirs:.2f} s | {theirs / ours:.1f} | {verdict}"
        print(f"| {name} | {cells} | {f'{slow[step]:.0f} s' if slow else ''} |")


if __name__ == "__main__":
    main("--quick" in sys.argv)

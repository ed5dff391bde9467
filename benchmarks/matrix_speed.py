"""Road matrices against OSRM and osmnx: python -m benchmarks.matrix_speed"""

import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import networkx as nx
import numpy as np
import osmium
import osmnx

from benchmarks import cases
from benchmarks.osrm_peer import Osrm
from geodata.roads import tags
from geodata.roads.osm import read_osm
from geodata.roads.profile import Profile
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import Workspace

STOPS, ZONES_A_SIDE, ROUNDS = 1000, 4, 3


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def divisa(extract: Path, stops: np.ndarray, folder: Path) -> dict[str, float]:
    """Each step starts from the files and the cache on disk, and ends with its matrix there."""
    workspace = Workspace.open(cases.gridded(folder, extract, stops, ZONES_A_SIDE))
    first = seconds(lambda: Terrain.of(workspace.day()).matrix())
    penalty = seconds(lambda: Terrain.of(workspace.day(scenario="slow")).matrix())
    router = Terrain.of(workspace.day()).router()
    table = seconds(router.table)
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    one_core = seconds(router.table)
    os.sched_setaffinity(0, cores)
    clients = folder / "clients.csv"
    clients.write_text("".join(clients.read_text().splitlines(keepends=True)[:-1]))
    orders = seconds(lambda: Terrain.of(workspace.day()).matrix())
    return {"first": first, "penalty": penalty, "table": table, "one": one_core, "orders": orders}


def osrm(extract: Path, stops: np.ndarray, folder: Path) -> dict[str, float]:
    peer = Osrm(extract, folder)
    table = peer.table(stops)[1]
    penalty = peer.contract_s + table
    first = peer.extract_s + penalty
    return {"first": first, "penalty": penalty, "table": table, "one": table, "orders": table}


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

    table = seconds(lambda: [row(node) for node in nearest])
    return dict.fromkeys(("penalty", "table", "one", "orders"), table) | {"first": loading + table}


def main() -> None:
    extract = cases.data_folder() / "osm" / "rhein-neckar.osm.pbf"
    stops = cases.stops_along(read_osm(extract, Profile()), STOPS)
    steps = {
        "first": ("OSM file to the first matrix", 3),
        "penalty": ("A changed penalty to the new matrix", 10),
        "table": ("The table alone", 1),
        "one": ("The table alone, on one core", None),
        "orders": ("New stops to the new matrix", None),
    }
    with tempfile.TemporaryDirectory() as scratch:
        divisa(extract, stops[:50], Path(scratch, "compile"))
        rounds = [
            [run(extract, stops, Path(scratch, f"{run.__name__}{n}")) for run in (divisa, osrm)]
            for n in range(ROUNDS)
        ]
        slow = networkx(extract, stops, Path(scratch))
    print("| Step | Divisa | OSRM | Times faster | Target | osmnx and NetworkX |")
    print("|---|---|---|---|---|---|")
    for step, (name, target) in steps.items():
        ours, theirs = np.median([[times[step] for times in pair] for pair in rounds], axis=0)
        verdict = f"{target}: {'met' if theirs / ours >= target else 'MISSED'}" if target else ""
        cells = f"{ours:.2f} s | {theirs:.2f} s | {theirs / ours:.1f} | {verdict}"
        print(f"| {name} | {cells} | {slow[step]:.0f} s |")


if __name__ == "__main__":
    main()

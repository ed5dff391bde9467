"""The local roads and ferries of `make_brazil.py`, which make one network of the highways.

Most of Brazil's towns are on no highway of the source. Nearly all have a road to their neighbours,
so one is assumed wherever the highways would be a long way round. Across a state border it takes
a far longer way round, lest a road be invented that dodges an audit.
"""

from collections.abc import Iterator
from itertools import pairwise

import networkx as nx
import numpy as np
import shapely
from make_brazil_highways import Country, Point, km, mapped_highways, rounded, steps_km
from scipy.spatial import Delaunay, KDTree

from geodata.geocoding.brazil import SPEEDS_KMH, Town

DETOUR = 1.3  # of a local road, against the straight line
JUNCTION_EVERY_KM = 5  # on a highway, that a local road may join
NEIGHBOURS_KM = 60
SAVING, LONG_SAVING, BORDER_SAVING = 1.3, 2, 3
# Borders that are great rivers for much of their length.
RIVER_BORDERS = """AL-BA AL-SE BA-PE MA-PI MA-PA MA-TO PA-TO MT-TO GO-MT GO-MG MG-MS MG-SP MS-SP
    MS-PR PR-SP RS-SC"""
LONGEST_KM = 260
TWIN_TOWNS_KM = 6
IN_FOREST_KM = 30  # the longest in Amazonas and in FOREST, where towns are reached by boat
MARAJO = shapely.Polygon([(-52, -1.4), (-50, 0.6), (-48.2, -0.1), (-48.7, -1.55), (-51, -2.3)])
INNER_ACRE = shapely.Polygon([(-74, -8), (-72.5, -8), (-70, -9.2), (-70, -10.5), (-74, -10.5)])
FOREST = MARAJO | INNER_ACRE
# The Amazon, from above Manaus to the sea, has no bridge.
AMAZON = shapely.LineString(
    [
        *((-61.5, -3.7), (-60.6, -3.33), (-60.1, -3.3), (-59.9, -3.15), (-58.45, -3.2)),
        *((-57.7, -2.55), (-56.7, -2.58), (-55.5, -1.95), (-54.7, -2.35), (-54, -2.15)),
        *((-52.6, -1.57), (-51.6, -1.3), (-50.9, -0.1), (-49.5, 1)),
    ]
)
# Where trucks cross by barge, and about how many kilometres of water that is.
FERRIES = (
    ("Manaus/AM", "Careiro da Várzea/AM", 24),  # for the BR-319
    ("Belém/PA", "Santana/AP", 500),  # for Amapá, round the south of Marajó
    ("Belém/PA", "Salvaterra/PA", 90),
    ("Santarém/PA", "Monte Alegre/PA", 110),
    ("Santarém/PA", "Óbidos/PA", 120),
)
# The few roads of Amazonas that the source lacks, by the towns on them.
FOREST_ROADS = (
    ("Lábrea/AM", "Humaitá/AM", "Apuí/AM", "Jacareacanga/PA", "Itaituba/PA"),  # BR-230
    ("Boca do Acre/AM", "Senador Guiomard/AC"),  # BR-317
    ("Manaus/AM", "Rio Preto da Eva/AM", "Itacoatiara/AM"),  # AM-010
    ("Manacapuru/AM", "Novo Airão/AM"),  # AM-352
)


def network(
    states: dict[str, shapely.Geometry], towns: list[Town]
) -> Iterator[tuple[str, float, shapely.LineString]]:
    """The class, metres and line of each road of the one connected network."""
    country, seats = Country(states), {town.label: (town.lon, town.lat) for town in towns}
    graph = mapped_highways(country, list(seats.values()))
    add_junctions(graph)
    for one, other, water_km in FERRIES:
        graph.add_edge(seats[one], seats[other], kind="ferry", km=water_km)
    for one, other in (ends for road in FOREST_ROADS for ends in pairwise(road)):
        add_road(graph, [seats[one], seats[other]])
    add_local_roads(graph, country, list(seats.values()))
    graph = graph.subgraph(max(nx.connected_components(graph), key=len)).copy()
    for line in sorted(chains(graph, set(seats.values()))):
        edges = [graph.edges[ends] for ends in pairwise(line)]
        metres = max(1000 * sum(edge["km"] for edge in edges), 1)
        yield edges[0]["kind"], metres, shapely.LineString(line).simplify(1e-4)


def add_junctions(graph: nx.Graph) -> None:
    for start, end, length_km in list(graph.edges(data="km")):
        if (pieces := int(km(start, end) // JUNCTION_EVERY_KM)) > 1:
            graph.remove_edge(start, end)
            line = rounded(np.linspace(start, end, pieces + 1))
            nx.add_path(graph, line, kind="highway", km=length_km / pieces)


def add_local_roads(graph: nx.Graph, country: Country, seats: list[Point]) -> None:
    """From seats and dead ends to their neighbours, the shortest first, where that saves time."""
    graph.add_nodes_from(seats)
    state = country.states_at(list(graph))
    starts = {*seats, *(point for point, degree in graph.degree if degree == 1)}
    pairs = sorted(neighbours(list(graph), starts))
    pairs = [(a, b) for _, a, b in pairs if is_overland(a, b, {state[a], state[b]})]
    for start, end in sorted(pairs, key=lambda ends: state[ends[0]] != state[ends[1]]):
        road_km, states = DETOUR * km(start, end), {state[start], state[end]}
        within_h = least_saving(road_km / DETOUR, states) * road_km / SPEEDS_KMH["road"]
        if within_h and end not in nx.single_source_dijkstra_path_length(
            graph, start, within_h, hours
        ):
            line = country.around_corners(start, end, road_km + 1)
            crossings = country.crossings(np.array(list(pairwise(line)))).sum()
            if crossings < len(states) or road_km <= DETOUR * TWIN_TOWNS_KM:
                add_road(graph, line)
    join_parts(graph, country, pairs)


def least_saving(straight_km: float, states: set[str]) -> float:
    """How many times as long the way must now take, for a road to be assumed; 0 if none is."""
    if len(states) == 1 or straight_km <= TWIN_TOWNS_KM:
        return SAVING if straight_km < NEIGHBOURS_KM else LONG_SAVING
    is_dry = "-".join(sorted(states)) not in RIVER_BORDERS.split()
    return BORDER_SAVING if is_dry and straight_km < NEIGHBOURS_KM / 2 else 0


def join_parts(graph: nx.Graph, country: Country, pairs: list[tuple[Point, Point]]) -> None:
    """What is still cut off is joined by the shortest road, over a border or water if need be."""
    parts = nx.utils.UnionFind()
    for part in nx.connected_components(graph):
        parts.union(*part)
    for start, end in pairs:
        if parts[start] != parts[end]:
            parts.union(start, end)
            add_road(graph, country.around_corners(start, end, DETOUR * km(start, end)))


def add_road(graph: nx.Graph, line: list[Point]) -> None:
    steps = steps_km(line)
    lengths_km = steps / steps.sum() * DETOUR * km(line[0], line[-1])
    for ends, length_km in zip(pairwise(line), lengths_km, strict=True):
        graph.add_edge(*ends, kind="road", km=length_km)


def is_overland(start: Point, end: Point, states: set[str]) -> bool:
    line = shapely.LineString([start, end])
    in_forest = "AM" in states or FOREST.intersects(line)
    longest_km = IN_FOREST_KM if in_forest else LONGEST_KM
    return km(start, end) < longest_km and not AMAZON.intersects(line)


def neighbours(points: list[Point], starts: set[Point]) -> Iterator[tuple[float, Point, Point]]:
    """Gabriel's graph: two points are neighbours if the circle across them holds no third."""
    places = np.array(points)
    sides = Delaunay(places).simplices[:, [[0, 1], [1, 2], [0, 2]]].reshape(-1, 2)
    pairs = np.unique(np.sort(sides), axis=0)
    tails, heads = places[pairs[:, 0]], places[pairs[:, 1]]
    clear = KDTree(places).query((tails + heads) / 2)[0] > 0.45 * np.hypot(*(tails - heads).T)
    for (tail, head), length_km in zip(pairs[clear], km(tails, heads)[clear], strict=True):
        if points[tail] in starts or points[head] in starts:
            yield float(length_km), points[tail], points[head]


def hours(_start: Point, _end: Point, edge: dict) -> float:
    return edge["km"] / SPEEDS_KMH[edge["kind"]]


def chains(graph: nx.Graph, seats: set[Point]) -> Iterator[list[Point]]:
    """Runs of one kind of road, from one junction or seat to the next."""

    def is_junction(point: Point) -> bool:
        kinds = [edge["kind"] for edge in graph[point].values()]
        return point in seats or len(kinds) != 2 or kinds[0] != kinds[1]

    for start in filter(is_junction, graph):
        for following in graph[start]:
            line = [start, following]
            while not is_junction(line[-1]):
                line.append(next(point for point in graph[line[-1]] if point != line[-2]))
            if line[0] != line[-1] and line < line[::-1]:
                yield line

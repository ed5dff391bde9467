"""The highways of `make_brazil.py`.

The source has each highway as a straight line from junction to junction, with its true length. Such
a line misses the towns on the road, and may cut a corner of another state, at the price of two
audits. So it is drawn again, through towns and around corners, as far as its length allows.
"""

import json
import re
from collections.abc import Iterator
from importlib.metadata import distribution
from itertools import pairwise

import networkx as nx
import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from geodata import earth

Point = tuple[float, float]

# A road is at least this much longer than straight lines through towns that are hardly aside...
LEAST_WINDING, ASIDE = 1.04, 0.12
USUAL_WINDING = 1.13  # ...and what it has beyond this is taken for a bend to a farther town
BORDER_DEGREES = 0.012  # how wrong a border may be
CLEAR_DEGREES = 0.003  # kept between a redrawn road and a border
MOST_CORNERS = 120


def km(one: np.ndarray | Point, other: np.ndarray | Point) -> np.ndarray:
    one, other = np.asarray(one), np.asarray(other)
    scale = earth.local_scale((one[..., 1] + other[..., 1]) / 2)
    return np.linalg.norm((one - other) * scale, axis=-1) / 1000


def steps_km(line: list[Point]) -> np.ndarray:
    return km(np.array(line[:-1]), np.array(line[1:]))


def rounded(points: np.ndarray) -> list[Point]:
    return [(lon, lat) for lon, lat in np.round(points, 4).tolist()]


class Country:
    """Tells which state a point is in, and how often a line leaves one."""

    def __init__(self, states: dict[str, shapely.Geometry]) -> None:
        self.states = states
        self.shape = shapely.union_all(list(states.values()))
        shapely.prepare([self.shape, *states.values()])
        outlines = shapely.get_parts(shapely.union_all(shapely.boundary(list(states.values()))))
        sides = [side for line in outlines for side in pairwise(line.coords)]
        self._sides = shapely.STRtree(shapely.linestrings(sides))
        inner = shapely.simplify(shapely.buffer(list(states.values()), -CLEAR_DEGREES, 1), 0.001)
        self.corners = np.round(shapely.get_coordinates(inner), 4)

    def states_at(self, points: list[Point]) -> dict[Point, str]:
        """Empty for a point at sea or abroad."""
        names, (lon, lat) = np.full(len(points), "", object), np.array(points).T
        for name, shape in self.states.items():
            names[shapely.contains_xy(shape, lon, lat)] = name
        return dict(zip(points, names, strict=True))

    def crossings(self, ends: np.ndarray) -> np.ndarray:
        """Of borders and coasts, for each straight line [line, end, lon or lat]."""
        hits = self._sides.query(shapely.linestrings(ends), predicate="intersects")[0]
        return np.bincount(hits, minlength=len(ends))

    def around_corners(self, start: Point, end: Point, most_km: float) -> list[Point]:
        """The line no longer than this with the fewest crossings, and then the shortest."""
        if self.crossings(np.array([[start, end]]))[0] < 2:
            return [start, end]
        corners = self.corners[km(self.corners, start) + km(self.corners, end) < most_km]
        points = np.array([start, end, *corners[:: len(corners) // MOST_CORNERS + 1]])
        tail, head = np.triu_indices(len(points), 1)
        crossings = self.crossings(np.stack([points[tail], points[head]], axis=1))
        spare_km = most_km - km(start, end)
        for crossing_km in (spare_km, spare_km / 2, spare_km / 4):
            costs = np.zeros((len(points), len(points)))
            costs[tail, head] = km(points[tail], points[head]) + crossing_km * crossings + 1e-6
            before = dijkstra(costs, directed=False, indices=1, return_predecessors=True)[1]
            path = [0]
            while path[-1] != 1:
                path.append(before[path[-1]])
            if steps_km(line := rounded(points[path])).sum() <= most_km:
                return line
        return [start, end]


def world_highways() -> tuple[np.ndarray, list[dict[str, float]]]:
    """Junctions as (lon, lat), and the kilometres from each to its neighbours.

    The package is a Python module of two huge literals; it is read as data, not imported.
    """
    module = distribution("scgraph-data").locate_file("scgraph_data/world_highways.py")
    literals = dict(re.findall(r"^(graph|nodes)=(.*)$", module.read_text(), re.MULTILINE))
    neighbours = json.loads(re.sub(r"(\d+):", r'"\1":', literals["graph"]))
    return np.array(json.loads(literals["nodes"]))[:, ::-1], neighbours


def mapped_highways(country: Country, seats: list[Point]) -> nx.Graph:
    """Points, joined by edges that have a `kind` and their `km`. All end at the frontier."""
    chords, drawn = _off_borders(_chords(country), country), nx.Graph()
    tree, on_land = KDTree(seats), country.shape.buffer(2 * BORDER_DEGREES)
    for start, end, length_km in chords.edges(data="km"):
        line = _through_towns([start, end], length_km, tree, country)
        line = _around_corners(line, length_km, country)
        steps = steps_km(line)
        for ends, step_km in zip(pairwise(line), steps * length_km / steps.sum(), strict=True):
            for (tail, head), share in _within(ends, on_land):
                known_km = drawn.get_edge_data(tail, head, {"km": np.inf})["km"]
                drawn.add_edge(tail, head, kind="highway", km=min(known_km, share * step_km))
    drawn.remove_edges_from(list(nx.selfloop_edges(drawn)))
    return drawn


def _chords(country: Country) -> nx.Graph:
    nodes, neighbours = world_highways()
    inside = shapely.contains_xy(country.shape.buffer(2 * BORDER_DEGREES), *nodes.T)
    chords = nx.Graph()
    for tail in np.flatnonzero(inside):
        for head, length_km in neighbours[tail].items():
            start, end = rounded(nodes[[tail, int(head)]])
            if start != end:
                chords.add_edge(start, end, km=max(length_km, float(km(start, end))))
    return chords


def _off_borders(chords: nx.Graph, country: Country) -> nx.Graph:
    """Junctions that seem just over a border, with no road onward, are moved back across it."""
    state = country.states_at(list(chords))
    inland = nx.subgraph_view(chords, filter_edge=lambda a, b: state[a] == state[b])
    moved = {}
    for group in nx.connected_components(inland):
        beyond = {state[point] for point in nx.node_boundary(chords, group)}
        if len(beyond) == 1 and len(group) < 50 and (other := beyond.pop()) and state[min(group)]:
            points, shape = shapely.points(list(group)), country.states[other]
            if shapely.dwithin(shape, points, BORDER_DEGREES).all():
                local = shapely.clip_by_rect(shape, *points[0].buffer(0.5).bounds)
                links = shapely.shortest_line(points, local.buffer(-CLEAR_DEGREES))
                moved |= zip(group, rounded(shapely.get_coordinates(links)[1::2]), strict=True)
    chords = nx.relabel_nodes(chords, moved)
    chords.remove_edges_from(list(nx.selfloop_edges(chords)))
    return chords


def _through_towns(
    line: list[Point], length_km: float, seats: KDTree, country: Country
) -> list[Point]:
    """Takes in the town that lengthens the line least, while one fits and adds no crossing."""
    near = seats.data[seats.query_ball_point(np.mean(line, axis=0), length_km / 170)]
    state = country.states_at([*line, *rounded(near)]) if len(near) else {}
    near = near[[state[seat] in (state[line[0]], state[line[1]]) for seat in rounded(near)]]
    while len(near):
        steps, to_seats = steps_km(line)[:, None], km(np.array(line)[:, None], near)
        added_km = to_seats[:-1] + to_seats[1:] - steps
        is_aside = added_km > np.maximum(2 * ASIDE**2 * steps, np.minimum(1, steps / 10))
        is_foreign = [
            [state[seat] not in (state[a], state[b]) for seat in rounded(near)]
            for a, b in pairwise(line)
        ]
        is_too_long = steps.sum() + added_km > length_km / np.where(
            is_aside, USUAL_WINDING, LEAST_WINDING
        )
        added_km[is_too_long | is_foreign | (to_seats.min(axis=0) == 0)] = np.inf
        step, seat = np.unravel_index(added_km.argmin(), added_km.shape)
        if added_km[step, seat] == np.inf:
            break
        line.insert(step + 1, *rounded(near[[seat]]))
    return line


def _around_corners(line: list[Point], length_km: float, country: Country) -> list[Point]:
    done = line[:1]
    for number, (start, end) in enumerate(pairwise(line), 1):
        spare_km = max(length_km - steps_km(done + line[number:]).sum(), 0)
        slack_km = 200 * BORDER_DEGREES  # a wrong border takes a longer way round than the road
        done += country.around_corners(start, end, km(start, end) + spare_km + slack_km)[1:]
    return done


def _within(
    ends: tuple[Point, Point], land: shapely.Geometry
) -> Iterator[tuple[list[Point], float]]:
    """The stretch and its share that is kept: all, unless it leads abroad."""
    shapely.prepare(land)
    inside = [end for end in ends if shapely.contains_xy(land, *end)]
    if len(inside) == 2:
        yield inside, 1
    elif inside:
        line = shapely.LineString(ends)
        piece = min(shapely.get_parts(line & land), key=shapely.Point(inside[0]).distance)
        yield rounded(np.array(piece.coords)[[0, -1]]), piece.length / line.length

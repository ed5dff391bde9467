"""A slow, plain reading of the rules for crossings, sharing no code with the product.

Roads are two-way lines at one speed. The search carries the last zone as part of its state.
"""

import heapq
from collections import defaultdict
from itertools import pairwise

import networkx as nx
import numpy as np
import shapely
from pyproj import Geod
from shapely.ops import substring

EARTH = Geod(ellps="WGS84")


def matrices(lines, zones, stops, audit_s, *, speed_kmh, max_snap_m, tolerance_m):
    """[drive_s, audit_s, distance_m, crossings][from][to]; `audit_s(a, b)` is None if closed."""
    pieces = _cut(lines, zones)
    homes = [_zone_of(shapely.Point(stop), zones) for stop in stops]
    shapes = np.array([line for line, _ in pieces])
    snaps = [_snap(pieces, shapes, *pair, max_snap_m) for pair in zip(stops, homes, strict=True)]
    for index, stop in enumerate(stops):  # a stop in no zone joins the nearest
        homes[index] = homes[index] or min(
            zones, key=lambda z: zones[z].distance(shapely.Point(stop))
        )
    graph = _graph(pieces, [(piece, along) for piece, along, _ in snaps])
    nodes = [_node(pieces[piece][0].interpolate(along).coords[0]) for piece, along, _ in snaps]
    _forgive(graph, set(nodes), tolerance_m)
    seconds_per_m = 3.6 / speed_kmh
    found = np.full((4, len(stops), len(stops)), -1.0)
    roads = {
        node: [
            (onward, edge["zone"], edge["metres"]) for _, onward, edge in graph.edges(node, True)
        ]
        for node in graph
    }
    for i in range(len(stops)):
        best = _search(roads, nodes[i], homes[i], audit_s, seconds_per_m)
        for j in range(len(stops)):
            ends = [
                (total + audit_s(last, homes[j]), crossed + (last != homes[j]), metres)
                for last, (total, crossed, metres) in best[nodes[j]].items()
                if audit_s(last, homes[j]) is not None
            ]
            if ends:
                total, crossed, metres = min(ends)
                audited, metres = total - metres * seconds_per_m, metres + snaps[i][2] + snaps[j][2]
                found[:, i, j] = (metres * seconds_per_m, audited, metres, crossed)
        found[:, i, i] = 0
    return found


def _zone_of(point, zones):
    return next((name for name, shape in zones.items() if shape.intersects(point)), None)


def _node(point):
    return round(point[0], 6), round(point[1], 6)


def _cut(lines, zones):
    outlines = [shape.boundary for shape in zones.values()]
    shapely.prepare([*outlines, *zones.values()])
    pieces = []
    for line in lines:
        hits = [line & outline for outline in outlines if outline.intersects(line)]
        marks = {line.project(shapely.Point(point)) for point in shapely.get_coordinates(hits)}
        for start, end in pairwise(sorted({0, line.length, *marks})):
            piece = substring(line, start, end) if marks else line
            if piece.length > 0:
                pieces.append((piece, _zone_of(piece.interpolate(0.5, normalized=True), zones)))
    return pieces


def _snap(pieces, lines, stop, home, max_snap_m):
    squash = np.array([np.cos(np.radians(stop[1])), 1])
    near = np.flatnonzero(shapely.dwithin(lines, shapely.Point(stop), max_snap_m / 70_000))
    options = []
    for index in near:
        flat = shapely.transform(lines[index], lambda points: points * squash)
        foot = flat.interpolate(flat.project(shapely.Point(stop * squash))).coords[0] / squash
        metres = EARTH.inv(*stop, *foot)[2]
        if metres <= max_snap_m:
            options.append((home not in (None, pieces[index][1]), metres, index, foot))
    _, metres, index, foot = min(options, key=lambda option: option[:2])
    return index, lines[index].project(shapely.Point(foot)), metres


def _graph(pieces, snaps):
    marks = defaultdict(set)
    for piece, along in snaps:
        marks[piece].add(along)
    graph = nx.MultiGraph()
    for index, (line, zone) in enumerate(pieces):
        for start, end in pairwise(sorted({0, line.length, *marks[index]})):
            part = substring(line, start, end) if marks[index] else line
            ends = _node(part.coords[0]), _node(part.coords[-1])
            graph.add_edge(*ends, zone=zone, metres=EARTH.geometry_length(part))
    return graph


def _forgive(graph, stops, tolerance_m):
    """Hand each short dip to the zone around it, if it adjoins a long stretch of that zone."""
    while tolerance_m:
        by_zone = defaultdict(nx.MultiGraph)
        for tail, head, data in graph.edges(data=True):
            by_zone[data["zone"]].add_edge(tail, head, metres=data["metres"], original=data)
        parts = [
            (zone, nodes, [data for *_, data in part.edges(nodes, data=True)])
            for zone, part in by_zone.items()
            for nodes in nx.connected_components(part)
        ]
        short = [
            (zone, nodes, edges)
            for zone, nodes, edges in parts
            if sum(edge["metres"] for edge in edges) < tolerance_m and not nodes & stops
        ]
        changed = False
        for zone, nodes, edges in short:
            around = [part for part in parts if part[0] != zone and part[1] & nodes]
            names = {part[0] for part in around}
            if len(names) == 1 and any(part not in short for part in around):
                changed = True
                for edge in edges:
                    edge["original"]["zone"] = around[0][0]
        if not changed:
            return


def _search(roads, source, home, audit_s, seconds_per_m):
    best = defaultdict(dict)
    queue = [(0.0, 0, 0.0, source, home)]
    while queue:
        total, crossed, metres, node, last = heapq.heappop(queue)
        if last in best[node]:
            continue
        best[node][last] = (total, crossed, metres)
        for onward, zone, length in roads[node]:
            zone = zone or last
            if zone not in best[onward] and (audit := audit_s(last, zone)) is not None:
                spent = total + audit + length * seconds_per_m
                entry = (spent, crossed + (zone != last), metres + length, onward, zone)
                heapq.heappush(queue, entry)
    return best

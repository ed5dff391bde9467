"""The moves that a truck may make along the roads, given how it came to each junction."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from geodata.roads.index import distinct
from geodata.roads.model import LOCAL, Roads, ranges

NO_TURNING_JUNCTIONS = 2
"""So many junctions on from a restriction, a truck still may not turn round to dodge it."""


@dataclass(frozen=True, eq=False)
class Moves:
    """Arcs between *states*. A junction is a state, under its own number, and has one more for
    each way of arriving that changes what may follow."""

    tail: np.ndarray
    head: np.ndarray
    end: np.ndarray  # the end of an edge at which it sets out
    enters_local: np.ndarray  # whether it leaves the through roads for a LOCAL one
    junction: np.ndarray  # by state


def forbid_turning_round(roads: Roads) -> Roads:
    """Ban U-turns near restrictions, unless there is no other way on.

    Elsewhere no best path has one, so the graph need not grow to rule them out.
    """
    if not len(roads.banned):
        return roads
    ends, size = roads.ends, roads.junctions
    others = ends.reshape(-1, 2)[:, ::-1].ravel()
    links = csr_array((np.ones(len(ends)), (others, ends)), (size, size))
    links.data = np.where(np.bincount(ends)[links.indices] > 2, 1, 1e-6)
    restricted = distinct(ends[roads.banned[:, 0]])
    hops = dijkstra(links, indices=restricted, min_only=True, limit=NO_TURNING_JUNCTIONS + 0.5)
    leaves = roads.speed_kmh.ravel() > 0
    near = np.flatnonzero(np.isfinite(hops)[ends] & np.repeat(roads.speed_kmh.all(axis=1), 2))
    coming, going = np.unique(roads.banned, axis=0).T
    closed = np.bincount(coming[leaves[going] & (coming != going)], minlength=len(ends))
    near = near[np.bincount(ends, leaves)[ends[near]] - 1 > closed[near]]
    return replace(roads, banned=np.concatenate([roads.banned, np.column_stack([near, near])]))


def moves_on(roads: Roads) -> Moves:
    ends, size = roads.ends, roads.junctions
    local = np.repeat(roads.flags & LOCAL > 0, 2)
    is_gateway = (np.bincount(ends, local, size) > 0) & (np.bincount(ends, ~local, size) > 0)
    gateways, restricted = np.flatnonzero(is_gateway), distinct(roads.banned[:, 0])

    state_of_arrival = ends.copy()
    from_within = local & is_gateway[ends]
    state_of_arrival[from_within] = size + np.searchsorted(gateways, ends[from_within])
    state_of_arrival[restricted] = size + len(gateways) + np.arange(len(restricted))
    junction = np.concatenate([np.arange(size), gateways, ends[restricted]])
    is_inside = np.concatenate([~is_gateway, np.ones(len(gateways), bool), local[restricted]])

    departures = np.flatnonzero(roads.speed_kmh)
    departures = departures[np.argsort(ends[departures], kind="stable")]
    first = np.searchsorted(ends[departures], np.arange(size + 1))
    end = departures[ranges(first[junction], first[junction + 1])]
    tail = np.repeat(np.arange(len(junction)), np.diff(first)[junction])
    bans = state_of_arrival[roads.banned[:, 0]] * len(ends) + roads.banned[:, 1]
    allowed = tail < size + len(gateways)
    allowed[~allowed] = ~np.isin(tail[~allowed] * len(ends) + end[~allowed], bans)
    tail, end = tail[allowed], end[allowed]
    return Moves(tail, state_of_arrival[end ^ 1], end, local[end] & ~is_inside[tail], junction)


def connected_parts(roads: Roads) -> np.ndarray:
    """For each edge, the largest set of roads that a truck can reach from it and come back from.

    Parts are numbered by falling length. An edge with no way back to itself is in part -1.
    """
    moves = moves_on(forbid_turning_round(roads))
    shape = (len(moves.junction),) * 2
    graph = csr_array((np.ones(len(moves.end), bool), (moves.tail, moves.head)), shape)
    count, part_of = connected_components(graph, connection="strong")
    inside = part_of[moves.tail] == part_of[moves.head]
    edge, part = moves.end[inside] >> 1, part_of[moves.tail[inside]]
    place = np.argsort(np.argsort(-np.bincount(part, roads.length_m[edge], count), kind="stable"))
    best = np.full(len(roads.tail), count)
    np.minimum.at(best, edge, place[part])
    return np.where(best == count, -1, best).astype(np.int32)

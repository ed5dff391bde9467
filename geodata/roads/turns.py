"""The moves that a truck may make along the roads, given how it came to each junction."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from geodata.roads.index import distinct
from geodata.roads.model import LOCAL, MAIN, NONE, PRIVATE, STATED, Roads
from geodata.roads.runs import ranges

NO_TURNING_JUNCTIONS = 2
"""So many junctions on from a restriction, a truck still may not turn round to dodge it."""

TURNING_ROUND_S = 120
"""What it takes a large truck to turn round on a main road, where it has no other way."""

FREE, TURNS_ROUND, ENTERS_LOCAL, ENTERS_PRIVATE = range(4)
BOTH_AXES = 2


class Moves(NamedTuple):
    """Arcs between *states*."""

    tail: np.ndarray
    head: np.ndarray
    end: np.ndarray  # the end of an edge at which it sets out; NONE for a change of axis
    turn_s: np.ndarray
    last_resort: np.ndarray  # FREE, or why it is made only where there is no other way


class States(NamedTuple):
    """A junction is a state, under its own number. A crossroads has another for its second axis,
    and any junction one more for each way of arriving that changes what may follow."""

    junction: np.ndarray
    axis: np.ndarray  # that which its moves set out on, or BOTH_AXES
    twin: np.ndarray  # the state that a change of axis leads to, or NONE
    for_stops: np.ndarray  # whether it is needed only by a truck that sets out from there
    is_inside: np.ndarray  # whether it has come by a road more private than others there


def forbid_turning_round(roads: Roads) -> Roads:
    """Ban U-turns near restrictions, unless there is no other way on.

    Elsewhere no best path has one, so the graph need not grow to rule them out.
    """
    restricted = _restricted_arrivals(roads)
    if not len(restricted):
        return roads
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    ends, size = roads.ends, roads.junctions
    others = ends.reshape(-1, 2)[:, ::-1].ravel()
    links = csr_array((np.ones(len(ends)), (others, ends)), (size, size))
    links.data = np.where(np.bincount(ends)[links.indices] > 2, 1, 1e-6)
    sources = distinct(ends[restricted])
    hops = dijkstra(links, indices=sources, min_only=True, limit=NO_TURNING_JUNCTIONS + 0.5)
    leaves = roads.speed_kmh.ravel() > 0
    near = np.flatnonzero(np.isfinite(hops)[ends] & np.repeat(roads.speed_kmh.all(axis=1), 2))
    coming, going = np.unique(roads.banned, axis=0).T
    closed = np.bincount(coming[leaves[going] & (coming != going)], minlength=len(ends))
    near = near[_public_exits(roads)[near] > closed[near]]
    return replace(roads, banned=np.concatenate([roads.banned, np.column_stack([near, near])]))


def moves_on(roads: Roads) -> tuple[Moves, States]:
    roads = forbid_turning_round(roads)
    ends, size, privacy = roads.ends, roads.junctions, _privacy(roads)
    usual_privacy = np.full(size, ENTERS_PRIVATE, np.uint8)
    np.minimum.at(usual_privacy, ends, privacy)
    no_turning = roads.ends_with(MAIN) & np.repeat(roads.speed_kmh.all(axis=1), 2)
    no_turning &= (_public_exits(roads) > 0) & bool(roads.kerbside)
    restricted = _restricted_arrivals(roads)
    is_told_apart = no_turning | (privacy > usual_privacy[ends])
    is_told_apart[restricted] = True
    told_apart = np.flatnonzero(is_told_apart & (roads.speed_kmh[:, ::-1].ravel() > 0))

    axis = roads.axis.ravel() & (np.bincount(ends, roads.ends_with(STATED), size) == 0)[ends]
    crossroads = distinct(ends[axis])
    state_of_arrival = ends.copy()
    state_of_arrival[axis] = size + np.searchsorted(crossroads, ends[axis])
    state_of_arrival[told_apart] = size + len(crossroads) + np.arange(len(told_apart))
    junction = np.concatenate([np.arange(size), crossroads, ends[told_apart]])
    came_on = np.concatenate(
        [np.zeros(size, bool), np.ones(len(crossroads), bool), axis[told_apart]]
    )
    came_by = np.concatenate([np.full(size + len(crossroads), NONE), told_apart])
    state_privacy = np.where(came_by == NONE, usual_privacy[junction], privacy[came_by])
    # Where no arrival is told apart, each axis keeps to itself, and the graph stays easy to cut.
    parted = np.setdiff1d(crossroads, ends[told_apart])
    twin = np.full(len(junction), NONE)
    twin[parted] = size + np.searchsorted(crossroads, parted)
    twin[twin[parted]] = parted

    tail, end = _departures(roads, junction)
    turns = came_on[tail] != axis[end]
    allowed = ~(turns & (twin[tail] != NONE))
    told = np.flatnonzero(came_by[tail] != NONE)
    bans = roads.banned[:, 0] * len(ends) + roads.banned[:, 1]
    allowed[told] = ~np.isin(came_by[tail[told]] * len(ends) + end[told], bans)
    tail, end, turns = tail[allowed], end[allowed], turns[allowed]
    turns_round = (came_by[tail] == end) & no_turning[end]
    moves = Moves(
        tail,
        state_of_arrival[end ^ 1],
        end,
        (roads.turn_s * turns + TURNING_ROUND_S * turns_round).astype(np.float32),
        np.where(privacy[end] > state_privacy[tail], privacy[end], turns_round).astype(np.uint8),
    )
    moves, copied = _through_ways(moves, state_of_arrival, roads.banned_paths, len(junction))
    for_stops = np.zeros(len(junction), bool)
    for_stops[ends[restricted]] = True
    is_inside = state_privacy > usual_privacy[junction]
    states = States(
        junction, np.where(twin == NONE, BOTH_AXES, came_on), twin, for_stops, is_inside
    )
    states = States(*(np.append(values, values[copied]) for values in states))
    return _with_changes_of_axis(moves, twin, roads.turn_s), states


def connected_parts(roads: Roads) -> np.ndarray:
    """By [edge, direction]: the largest set of roads that a truck can reach and come back from.

    Parts are numbered by falling length. A direction with no way back to itself is in part -1.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    # Turning on main roads and changes of axis cost something, but cut nothing off.
    moves, states = moves_on(replace(roads, kerbside=0, axis=np.zeros_like(roads.axis)))
    shape = (len(states.junction),) * 2
    graph = csr_array((np.ones(len(moves.end), bool), (moves.tail, moves.head)), shape)
    count, part_of = connected_components(graph, connection="strong")
    inside = part_of[moves.tail] == part_of[moves.head]
    end, part = moves.end[inside], part_of[moves.tail[inside]]
    place = np.argsort(
        np.argsort(-np.bincount(part, roads.length_m[end >> 1], count), kind="stable")
    )
    best = np.full(len(roads.ends), count)
    np.minimum.at(best, end, place[part])
    return np.where(best == count, -1, best).astype(np.int32).reshape(-1, 2)


def _privacy(roads: Roads) -> np.ndarray:
    """By end: what it is to enter its edge from an open road."""
    local = np.where(roads.flags & LOCAL, ENTERS_LOCAL, FREE)
    return np.repeat(np.where(roads.flags & PRIVATE, ENTERS_PRIVATE, local).astype(np.uint8), 2)


def _public_exits(roads: Roads) -> np.ndarray:
    """By end of a two-way edge: how many other ways on it has, that are no more private."""
    privacy, leaves, exits = _privacy(roads), roads.speed_kmh.ravel() > 0, np.zeros(len(roads.ends))
    for level in np.flatnonzero(np.bincount(privacy)):
        counts = np.bincount(roads.ends, leaves & (privacy <= level))
        exits[privacy == level] = counts[roads.ends[privacy == level]] - 1
    return exits


def _restricted_arrivals(roads: Roads) -> np.ndarray:
    on_paths = [end ^ 1 for path in roads.banned_paths for end in path[:-1]]
    return np.append(roads.banned[:, 0], np.array(on_paths, np.int64))


def _departures(roads: Roads, junctions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every (place in `junctions`, end by which a truck may leave it)."""
    ends = np.flatnonzero(roads.speed_kmh)
    ends = ends[np.argsort(roads.ends[ends], kind="stable")]
    first = np.searchsorted(roads.ends[ends], np.arange(roads.junctions + 1))
    places = np.repeat(np.arange(len(junctions)), np.diff(first)[junctions])
    return places, ends[ranges(first[junctions], first[junctions + 1])]


def _through_ways(
    moves: Moves, state_of_arrival: np.ndarray, banned: tuple[tuple[int, ...], ...], states: int
) -> tuple[Moves, np.ndarray]:
    """Add a state for each beginning of a banned path. Also returns the states that they copy."""
    beginnings = sorted({path[:size] for path in banned for size in range(1, len(path))})
    longer = [beginning for beginning in beginnings if len(beginning) > 1]
    state_of = {beginning: states + number for number, beginning in enumerate(longer)}
    forbidden, copies = set(banned), []
    for beginning in longer + [each for each in beginnings if len(each) == 1]:
        arrived = state_of_arrival[beginning[-1] ^ 1]
        for move in range(*np.searchsorted(moves.tail, [arrived, arrived + 1])):
            path = (*beginning, int(moves.end[move]))
            endings = [path[start:] for start in range(len(path) - 1)]
            usual = state_of_arrival[path[-1] ^ 1]
            head = next((state_of[ending] for ending in endings if ending in state_of), usual)
            if len(beginning) == 1:
                moves.head[move] = head
            elif forbidden.isdisjoint(endings):
                copies.append((state_of[beginning], head, move))
    tail, head, like = np.array(copies, np.int64).reshape(-1, 3).T
    added = Moves(tail, head, *(values[like] for values in moves[2:]))
    last_ends = np.array([beginning[-1] for beginning in longer], np.int64)
    return Moves(*map(np.append, moves, added)), state_of_arrival[last_ends ^ 1]


def _with_changes_of_axis(moves: Moves, twin: np.ndarray, turn_s: float) -> Moves:
    tail = np.flatnonzero(twin != NONE)
    same = np.ones(len(tail), np.uint8)
    added = Moves(
        tail, twin[tail], np.full(len(tail), NONE), np.float32(turn_s) * same, FREE * same
    )
    return Moves(*map(np.append, moves, added))

"""The directed graph that is searched, in which every crossing is an arc.

A node is a state of the turn rules together with the zone that the truck was last in. Inside a
zone, that is one node to a state. On land in no zone it is one for each zone that the truck may
have come from.

The stops are no part of it, so it serves day after day. Whether a dip into another zone is forgiven
depends on them, so its edges have arcs for both answers, and a day closes those of the other.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from geodata.errors import InputError
from geodata.inputs.zones import NO_ZONE
from geodata.language import tr
from geodata.paths.hierarchy import Hierarchy, contract
from geodata.roads.index import distinct
from geodata.roads.model import NONE, Roads
from geodata.roads.runs import ranges
from geodata.roads.turns import BOTH_AXES, Moves, States, moves_on
from geodata.travel.network import BorderNetwork, Pieces
from geodata.travel.weaving import doubtful_pieces

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_MOST_EXTRA_NODES = 20_000_000


@dataclass(frozen=True)
class Zoning:
    """What the graph depends on, besides the border network."""

    tolerance_m: float
    visitors: tuple[tuple[int, int], ...] = ()  # (piece in no zone, a stop's zone that it lacks)


@dataclass(frozen=True, eq=False, kw_only=True)
class RoadGraph:
    """A crossing is an arc whose two nodes differ in zone; it happens where that arc starts."""

    tail: np.ndarray
    head: np.ndarray
    end: np.ndarray  # the end of an edge at which it sets out; NONE for a turn within a junction
    lead_s: np.ndarray  # the delay before it is on its edge
    drive_s: np.ndarray  # with all its delays
    last_resort: np.ndarray
    crossing_arcs: np.ndarray
    doubtful_arcs: np.ndarray  # those on a dip, on land in no zone beside one, or just off either
    junction: np.ndarray  # from here on, by node
    zone: np.ndarray
    is_inside: np.ndarray  # whether the truck has come by a road that is not open to all
    hierarchy: Hierarchy


def build_graph(network: BorderNetwork, zoning: Zoning) -> RoadGraph:
    roads, (moves, states) = network.roads, moves_on(network.roads)
    pieces, is_doubtful = network.pieces, np.zeros(len(network.pieces.zone), bool)
    is_doubtful[doubtful_pieces(pieces, zoning.tolerance_m)] = True
    edge_zone, is_doubtful = pieces.zone[pieces.of_edge], is_doubtful[pieces.of_edge]
    zones_by_edge, is_near_dip = _zones_by_edge(network, edge_zone, is_doubtful, zoning)
    keys = _nodes(moves, states, zones_by_edge)
    state, zone = keys >> 32, ((keys & 0xFFFFFFFF) - 1).astype(np.int32)
    first = np.searchsorted(state, np.arange(len(states.junction) + 1))

    tail = ranges(first[moves.tail], first[moves.tail + 1]).astype(np.int32)
    move = np.repeat(np.arange(len(moves.tail)), np.diff(first)[moves.tail])
    end = moves.end[move].astype(np.int32)
    on_edge = np.where(end == NONE, NO_ZONE, edge_zone[end >> 1])
    entered = np.where(on_edge == NO_ZONE, zone[tail], on_edge)
    forgiving = np.flatnonzero(is_doubtful[end >> 1] & (entered != zone[tail]))
    entered = np.append(entered, zone[tail[forgiving]])
    each = np.append(np.arange(len(tail)), forgiving)
    tail, move, end = tail[each], move[each], end[each]
    head = first[moves.head[move]].astype(np.int32)
    others = np.flatnonzero(zone[head] != entered)
    head[others] = np.searchsorted(keys, _keys(moves.head[move[others]], entered[others]))
    lead_s = moves.turn_s[move] + np.append(roads.leave_s, np.float32(0))[end]
    junction = states.junction[state].astype(np.int32)
    rank = _ranks(junction, states.axis[state], network.rank)
    at_dip = np.bincount(roads.ends, np.repeat(is_near_dip, 2)) > 0
    return RoadGraph(
        tail=tail,
        head=head,
        end=end,
        lead_s=lead_s,
        drive_s=(lead_s + _onward_s(roads)[end]).astype(np.float32),
        last_resort=moves.last_resort[move],
        crossing_arcs=np.flatnonzero(zone[tail] != entered),
        doubtful_arcs=np.flatnonzero(at_dip[junction[tail]]),
        junction=junction,
        zone=zone,
        is_inside=states.is_inside[state],
        hierarchy=contract(tail, head, rank, _links_for_stops(tail, head, end, junction, rank)),
    )


def _onward_s(roads: Roads) -> np.ndarray:
    """By end, and 0 for NONE: from setting out there to being through the next junction."""
    speed_kmh = np.where(roads.speed_kmh > 0, roads.speed_kmh, np.inf)
    return np.append(3.6 * roads.length_m[:, None] / speed_kmh + roads.arrive_s[:, ::-1], 0)


def _keys(states: np.ndarray, zones: np.ndarray) -> np.ndarray:
    return np.asarray((states.astype(np.int64) << 32) + zones + 1)


def _nodes(moves: Moves, states: States, zones_by_edge: "csr_array") -> np.ndarray:
    """The sorted keys of the states and zones that a truck can be in."""
    driven = np.flatnonzero(moves.end != NONE)
    place, column = zones_by_edge[moves.end[driven] >> 1].nonzero()
    tail, head, zone = moves.tail[driven[place]], moves.head[driven[place]], column - 1
    # On land between zones, a stop may belong to a zone that no truck comes from on that edge.
    stands = states.for_stops[tail] | (
        np.diff(zones_by_edge.indptr)[moves.end[driven[place]] >> 1] > 1
    )
    twin = states.twin[head]
    found = (head, zone), (tail[stands], zone[stands]), (twin[twin != NONE], zone[twin != NONE])
    return distinct(np.concatenate([_keys(*pair) for pair in found]))


def _zones_by_edge(
    network: BorderNetwork, edge_zone: np.ndarray, is_doubtful: np.ndarray, zoning: Zoning
) -> tuple["csr_array", np.ndarray]:
    """By [edge, zone + 1], whether a truck on the edge can have been in that zone last.

    Also returns whether each edge is of a dip, or of land in no zone beside one.
    """
    from scipy.sparse import csr_array

    pieces, dips = network.pieces, np.flatnonzero(is_doubtful)
    if len(dips):
        pieces = Pieces.of(network.roads, np.where(is_doubtful, NO_ZONE, edge_zone))
    merged = np.empty(len(network.pieces.zone), np.int32)
    merged[network.pieces.of_edge] = pieces.of_edge
    visited, stop_zones = np.array(zoning.visitors, np.int32).reshape(-1, 2).T
    inland = np.setdiff1d(np.arange(len(pieces.zone)), pieces.shores[:, 0])
    piece = np.concatenate([inland, pieces.shores[:, 0], pieces.of_edge[dips], merged[visited]])
    zone = np.concatenate([pieces.zone[inland], pieces.shores[:, 1], edge_zone[dips], stop_zones])
    by_piece = csr_array((np.ones(len(piece), bool), (piece, zone + 1)))
    if (np.diff(by_piece.indptr)[pieces.of_edge] - 1).sum() > _MOST_EXTRA_NODES:
        raise InputError(
            tr(
                "zones: too many roads lie in no zone. Add polygons for the land around your "
                "zones, or use a smaller extract of roads."
            )
        )
    return by_piece[pieces.of_edge], np.isin(pieces.of_edge, pieces.of_edge[dips])


def _ranks(junction: np.ndarray, axis: np.ndarray, junction_rank: np.ndarray) -> np.ndarray:
    """A node takes its junction's place in the order, which so holds for any trucks and zones.

    The junctions added since lie along single edges, where going first costs nothing.
    """
    known = junction < len(junction_rank)
    by_axis = np.insert(junction_rank, BOTH_AXES, junction_rank.max(axis=1), axis=1)
    places = np.where(known, by_axis[junction * known, axis], -junction)
    rank = np.empty(len(places), np.int32)
    rank[np.argsort(places, kind="stable")] = np.arange(len(places))
    return rank


def _links_for_stops(
    tail: np.ndarray, head: np.ndarray, end: np.ndarray, junction: np.ndarray, rank: np.ndarray
) -> np.ndarray:
    """Pairs of ranks that make the nodes of one edge, or of one junction, the lowest's ancestors.

    A stop anywhere then needs a single label.
    """
    driven, pairs = end != NONE, []
    lower = np.minimum(rank[tail[driven]], rank[head[driven]])
    for group, members in ((end[driven] >> 1, lower), (junction, rank)):
        lowest = np.full(group.max() + 1, len(rank), np.int32)
        np.minimum.at(lowest, group, members)
        pairs.append(np.column_stack([lowest[group], members])[lowest[group] != members])
    return np.concatenate(pairs)

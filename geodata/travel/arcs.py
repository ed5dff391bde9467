"""The directed graph that is searched, in which every crossing is an arc.

A node is a state of the turn rules together with the zone that the truck was last in. Inside a
zone, that is one node to a state. On land in no zone it is one for each zone that the truck may
have come from.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from geodata.errors import InputError
from geodata.inputs.zones import NO_ZONE
from geodata.roads.index import distinct
from geodata.roads.model import ranges
from geodata.roads.turns import moves_on
from geodata.travel.network import ZonedRoads

_MOST_EXTRA_NODES = 20_000_000


@dataclass(frozen=True, eq=False)
class Arcs:
    tail: np.ndarray
    head: np.ndarray
    end: np.ndarray  # the end of an edge at which it sets out
    enters_local: np.ndarray
    junction: np.ndarray  # by node
    zone: np.ndarray  # by node


def build_arcs(
    network: ZonedRoads, junctions: np.ndarray, zones: np.ndarray
) -> tuple[Arcs, np.ndarray]:
    """The graph, and the nodes for a truck that stands at these junctions in these zones.

    A crossing is an arc whose two nodes differ in zone; it happens where that arc starts.
    """
    moves, wanted = moves_on(network.roads), _keys(junctions, zones)
    move, zone = _zones_on(network, moves.end >> 1)
    keys = distinct(np.append(_keys(moves.head[move], zone), wanted))
    state, node_zone = keys >> 32, ((keys & 0xFFFFFFFF) - 1).astype(np.int32)
    first = np.searchsorted(state, np.arange(len(moves.junction) + 1))

    tail = ranges(first[moves.tail], first[moves.tail + 1])
    move = np.repeat(np.arange(len(moves.tail)), np.diff(first)[moves.tail])
    on_edge = network.zone[moves.end[move] >> 1]
    entered = np.where(on_edge == NO_ZONE, node_zone[tail], on_edge)
    arcs = Arcs(
        tail=tail.astype(np.int32),
        head=np.searchsorted(keys, _keys(moves.head[move], entered)).astype(np.int32),
        end=moves.end[move].astype(np.int32),
        enters_local=moves.enters_local[move],
        junction=moves.junction[state].astype(np.int32),
        zone=node_zone,
    )
    return arcs, np.searchsorted(keys, wanted)


def _keys(states: np.ndarray, zones: np.ndarray) -> np.ndarray:
    return np.asarray((states.astype(np.int64) << 32) + zones + 1)


def _zones_on(network: ZonedRoads, edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every (place in `edges`, zone) such that a truck on the edge can have been there last."""
    has_shore = np.zeros(len(network.piece_zones), bool)
    has_shore[network.shores[:, 0]] = True
    piece = np.concatenate([np.flatnonzero(~has_shore), network.shores[:, 0]])
    zone = np.concatenate([network.piece_zones[~has_shore], network.shores[:, 1]])
    by_piece = csr_array((np.ones(len(piece), bool), (piece, zone + 1)))
    if (np.diff(by_piece.indptr)[network.pieces] - 1).sum() > _MOST_EXTRA_NODES:
        raise InputError(
            "zones: too many roads lie in no zone. Add polygons for the land around your zones, "
            "or use a smaller extract of roads."
        )
    place, column = by_piece[network.pieces[edges]].nonzero()
    return place, column - 1

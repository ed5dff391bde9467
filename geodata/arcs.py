"""The directed graph that is searched, in which every crossing is an arc.

A node is a junction together with the zone that the truck was last in. Inside a zone, that is one
node to a junction. On land in no zone it is one for each zone that the truck may have come from.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from geodata.errors import InputError
from geodata.network import BorderNetwork
from geodata.roads.model import ranges
from geodata.zones import NO_ZONE

_MOST_EXTRA_NODES = 30_000_000


@dataclass(frozen=True, eq=False)
class Arcs:
    """Arcs in order of their tails: those from node `n` are `first[n]` up to `first[n + 1]`."""

    first: np.ndarray
    tail: np.ndarray
    head: np.ndarray
    edge: np.ndarray
    against: np.ndarray  # whether it runs against its edge's line
    junction: np.ndarray  # by node
    zone: np.ndarray  # by node

    def node(self, junctions: np.ndarray, zones: np.ndarray) -> np.ndarray:
        return np.searchsorted(_keys(self.junction, self.zone), _keys(junctions, zones))


def build_arcs(network: BorderNetwork) -> Arcs:
    """A crossing is an arc whose two nodes differ in zone; it happens where that arc starts."""
    roads = network.roads
    ends = np.stack([roads.tail, roads.head])
    edge, zone = _zones_on_edges(network)
    keys = np.unique(_keys(ends[:, edge], zone))
    junction, node_zone = keys >> 32, (keys & 0xFFFFFFFF) - 1
    first_node = np.searchsorted(junction, np.arange(roads.junctions + 1))

    edge, against = np.nonzero(roads.speed_kmh)
    start = ends[against, edge]
    tail = ranges(first_node[start], first_node[start + 1])
    edge, against = (np.repeat(part, np.diff(first_node)[start]) for part in (edge, against))
    entered = np.where(network.zone[edge] == NO_ZONE, node_zone[tail], network.zone[edge])
    head = np.searchsorted(keys, _keys(ends[1 - against, edge], entered))
    order = np.argsort(tail, kind="stable")
    first = np.searchsorted(tail[order], np.arange(len(keys) + 1))
    return Arcs(first, tail[order], head[order], edge[order], against[order], junction, node_zone)


def _keys(junctions: np.ndarray, zones: np.ndarray) -> np.ndarray:
    return np.asarray((junctions.astype(np.int64) << 32) + zones + 1)


def _zones_on_edges(network: BorderNetwork) -> tuple[np.ndarray, np.ndarray]:
    """Every (edge, zone) such that a truck on the edge can have been in that zone last."""
    pieces = len(network.piece_zones)
    plain = np.setdiff1d(np.arange(pieces), network.shores[:, 0])
    piece = np.concatenate([plain, network.shores[:, 0]])
    zone = np.concatenate([network.piece_zones[plain], network.shores[:, 1]])
    by_piece = csr_array((np.ones(len(piece), bool), (piece, zone + 1)))
    if (np.diff(by_piece.indptr)[network.pieces] - 1).sum() > _MOST_EXTRA_NODES:
        raise InputError(
            "zones: too many roads lie in no zone. Add polygons for the land around your zones, "
            "or use a smaller extract of roads."
        )
    edge, column = by_piece[network.pieces].nonzero()
    return edge, column - 1

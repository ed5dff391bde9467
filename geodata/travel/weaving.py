"""A road that weaves along a border does not cross it at every bend."""

from collections import defaultdict, deque

import numpy as np

from geodata.inputs.zones import NO_ZONE
from geodata.travel.network import ZonedRoads


def forgive_weaving(
    network: ZonedRoads, tolerance_m: float, stop_junctions: np.ndarray, stop_zones: np.ndarray
) -> ZonedRoads:
    """Put in no zone each short piece of road that leads back to one zone and holds no stop.

    Along a weaving road the pieces on both sides are short. Working outward from the pieces that
    certainly count forgives one side only: the side that the road is not really in.
    """
    zones = network.piece_zones.tolist()
    short = np.bincount(network.pieces, network.roads.length_m) < tolerance_m
    short[_pieces_with_stops(network, stop_junctions, stop_zones)] = False
    neighbours = _neighbours(network)
    doubtful = {
        piece
        for piece, around in neighbours.items()
        if short[piece] and len({zones[other] for other in around}) == 1
    }
    certain = deque(sorted(neighbours.keys() - doubtful))
    forgiven = np.zeros(len(zones), bool)
    while certain:
        for piece in sorted(neighbours[certain.popleft()] & doubtful):
            forgiven[piece] = True
            certain.extend(sorted(neighbours[piece] & doubtful))
            doubtful -= {piece, *neighbours[piece]}
    return ZonedRoads(network.roads, np.where(forgiven[network.pieces], NO_ZONE, network.zone))


def _pieces_with_stops(network: ZonedRoads, junctions: np.ndarray, zones: np.ndarray) -> np.ndarray:
    """A stop at the very point where pieces meet is held by the one in its own zone."""
    roads = network.roads
    around = defaultdict(list)
    for ends in (roads.tail, roads.head):
        for edge in np.flatnonzero(np.isin(ends, junctions)):
            around[ends[edge]].append(edge)
    edges = [
        edge
        for junction, zone in zip(junctions, zones, strict=True)
        for edge in [e for e in around[junction] if network.zone[e] == zone] or around[junction]
    ]
    return np.asarray(network.pieces[edges])


def _neighbours(network: ZonedRoads) -> dict[int, set[int]]:
    """The pieces in other zones that each piece leads to, directly or over land in no zone."""
    zones = network.piece_zones.tolist()
    touching = defaultdict(set)
    for piece, other in network.contacts.tolist():
        touching[piece].add(other)
    return {
        piece: {
            reached
            for other in around
            for reached in (touching[other] if zones[other] == NO_ZONE else (other,))
            if zones[reached] != zones[piece]
        }
        for piece, around in touching.items()
        if zones[piece] != NO_ZONE
    }

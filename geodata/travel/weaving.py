"""A road that weaves along a border does not cross it at every bend."""

from collections import defaultdict, deque

import numpy as np

from geodata.inputs.zones import NO_ZONE
from geodata.travel.network import Pieces


def doubtful_pieces(pieces: Pieces, tolerance_m: float) -> list[int]:
    """The short pieces of road that lead back to one zone. Some of them will be forgiven."""
    return sorted(_doubtful(pieces, _neighbours(pieces), tolerance_m))


def forgiven_pieces(pieces: Pieces, tolerance_m: float, with_stops: np.ndarray) -> tuple[int, ...]:
    """Those that count as in no zone. One that holds a stop never does.

    Along a weaving road the pieces on both sides are short. Working outward from the pieces that
    certainly count forgives one side only: the side that the road is not really in.
    """
    neighbours = _neighbours(pieces)
    doubtful = _doubtful(pieces, neighbours, tolerance_m).difference(with_stops.tolist())
    certain, forgiven = deque(sorted(neighbours.keys() - doubtful)), []
    while certain:
        for piece in sorted(neighbours[certain.popleft()] & doubtful):
            forgiven.append(piece)
            certain.extend(sorted(neighbours[piece] & doubtful))
            doubtful -= {piece, *neighbours[piece]}
    return tuple(sorted(forgiven))


def _doubtful(pieces: Pieces, neighbours: dict[int, set[int]], tolerance_m: float) -> set[int]:
    zones, short = pieces.zone.tolist(), (pieces.length_m < tolerance_m).tolist()
    return {
        piece
        for piece, around in neighbours.items()
        if short[piece] and len({zones[other] for other in around}) == 1
    }


def _neighbours(pieces: Pieces) -> dict[int, set[int]]:
    """The pieces in other zones that each piece leads to, directly or over land in no zone."""
    zones = pieces.zone.tolist()
    touching = defaultdict(set)
    for piece, other in pieces.contacts.tolist():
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

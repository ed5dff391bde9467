"""The border network: roads cut where they cross a zone's outline, each edge in one zone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geodata import earth
from geodata.inputs.zones import NO_ZONE, Zones
from geodata.paths.ordering import Ordering, dissect
from geodata.roads.cutting import cut_at, midpoints
from geodata.roads.index import EdgeIndex, distinct
from geodata.roads.model import MAIN, Roads
from geodata.roads.turns import connected_parts


@dataclass(frozen=True, eq=False)
class Pieces:
    """The connected pieces of road that lie within one zone."""

    of_edge: np.ndarray
    zone: np.ndarray  # by piece
    length_m: np.ndarray
    contacts: np.ndarray  # every pair of different pieces that meet at a junction, in both orders

    @classmethod
    def of(cls, roads: Roads, zone: np.ndarray) -> "Pieces":
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import connected_components

        mixed, meeting = _ends_on_borders(roads, zone), roads.ends.copy()
        keys = meeting[mixed] * (int(zone.max()) + 2) + zone[mixed >> 1] + 1
        meeting[mixed] = roads.junctions + np.unique(keys, return_inverse=True)[1]
        size, (tails, heads) = int(meeting.max()) + 1, meeting.reshape(-1, 2).T
        links = csr_array((np.ones(len(tails), bool), (tails, heads)), (size, size))
        part = connected_components(links, directed=False)[1][tails]
        piece = ((np.bincount(part) > 0).cumsum() - 1).astype(np.int32)[part]
        zones = np.full(piece.max() + 1, NO_ZONE, np.int32)
        zones[piece] = zone
        meetings, shape = (piece[mixed >> 1], roads.ends[mixed]), (len(zones), roads.junctions)
        at_junction = csr_array((np.ones(len(mixed), bool), meetings), shape)
        pairs = np.column_stack((at_junction @ at_junction.T).nonzero())
        return cls(
            piece, zones, np.bincount(piece, roads.length_m), pairs[pairs[:, 0] != pairs[:, 1]]
        )

    @cached_property
    def shores(self) -> np.ndarray:
        """Every (piece in no zone, zone that it touches)."""
        piece, other = self.contacts[self.zone[self.contacts[:, 0]] == NO_ZONE].T
        return np.unique(np.column_stack([piece, self.zone[other]]), axis=0)


@dataclass(frozen=True, eq=False)
class BorderNetwork:
    """Depends on neither the stops nor the audit times, so it is built once for many plans."""

    roads: Roads  # only those that the truck may drive
    pieces: Pieces  # in NO_ZONE only on land between two or more zones
    index: EdgeIndex
    rank: np.ndarray  # [junction that there was before the cuts, axis]
    part: np.ndarray  # [edge, with or against its line]: its connected part

    def zone_of(self, edges: np.ndarray) -> np.ndarray:
        return np.asarray(self.pieces.zone[self.pieces.of_edge[edges]])


def shape_of(roads: Roads) -> tuple[np.ndarray, ...]:
    """All that the order depends on: the edges, the minor crossroads, and the main roads' ends."""
    main_ends = np.bincount(roads.ends, roads.ends_with(MAIN)).astype(np.int32)
    return roads.ends, roads.axis.ravel() & (main_ends == 0)[roads.ends], main_ends


def order_junctions(roads: Roads) -> Ordering:
    """Ranks by [junction, axis]. A cut that follows one street need not take the cross streets."""
    ends, axis, main_ends = shape_of(roads)
    size, crossroads = roads.junctions, distinct(ends[axis])
    node = np.tile(np.arange(size), (2, 1)).T
    node[crossroads, 1] = size + np.arange(len(crossroads))
    tail, head = np.concatenate([node[ends, axis.astype(int)].reshape(-1, 2), node[crossroads]]).T
    places = roads.junction_points()
    places = np.concatenate([places, places[crossroads]]) * earth.local_scale(places[:, 1].mean())
    # A large truck has a state for each way of arriving along a main road.
    sizes = 1 + np.pad(main_ends, (0, len(crossroads)))
    return Ordering(dissect(tail, head, places, sizes).rank[node])


def cut_at_borders(roads: Roads, zones: Zones, ordering: Ordering) -> BorderNetwork:
    roads = roads.drivable()
    if zones.names:
        roads = cut_at(roads, zones.sides()[0])
    pieces = Pieces.of(roads, zones.locate(midpoints(roads)))
    # Land in no zone keeps the last zone; where only one zone touches it, that is always the same.
    piece, zone = pieces.shores.T
    alone = np.bincount(piece)[piece] == 1
    if alone.any():
        pieces.zone[piece[alone]] = zone[alone]
        pieces = Pieces.of(roads, pieces.zone[pieces.of_edge])
    return BorderNetwork(roads, pieces, roads.index, ordering.rank, connected_parts(roads))


def _ends_on_borders(roads: Roads, zone: np.ndarray) -> np.ndarray:
    """The ends at those junctions where edges of different zones meet."""
    ends, zone = roads.ends, np.repeat(zone, 2)
    some_zone = np.empty(roads.junctions, zone.dtype)
    some_zone[ends] = zone
    on_border = np.zeros(roads.junctions, bool)
    on_border[ends[some_zone[ends] != zone]] = True
    return np.flatnonzero(on_border[ends])

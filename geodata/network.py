"""The border network: roads cut where they cross a zone's outline, each edge in one zone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from geodata.roads.model import Roads
from geodata.zones import NO_ZONE, Zones


@dataclass(frozen=True, eq=False)
class BorderNetwork:
    """Depends on neither the stops nor the audit times, so it is built once for many plans."""

    roads: Roads
    zone: np.ndarray  # by edge; NO_ZONE only on land between two or more zones

    @cached_property
    def pieces(self) -> np.ndarray:
        """For each edge, the number of its connected piece of road within one zone."""
        edges = np.tile(np.arange(len(self.zone)), 2)
        ends = np.concatenate([self.roads.tail, self.roads.head])
        keys = ends * (int(self.zone.max()) + 2) + self.zone[edges] + 1
        _, meeting = np.unique(keys, return_inverse=True)
        size = int(meeting.max()) + 1
        links = csr_array((np.ones(len(self.zone), bool), meeting.reshape(2, -1)), (size, size))
        return np.asarray(connected_components(links, directed=False)[1][meeting[: len(self.zone)]])

    @cached_property
    def piece_zones(self) -> np.ndarray:
        zones = np.empty(self.pieces.max() + 1, np.int32)
        zones[self.pieces] = self.zone
        return zones

    @cached_property
    def contacts(self) -> np.ndarray:
        """Every pair of different pieces that meet at a junction, in both orders."""
        ends = np.concatenate([self.roads.tail, self.roads.head])
        at_junction = csr_array((np.ones(len(ends), bool), (np.tile(self.pieces, 2), ends)))
        pairs = np.column_stack((at_junction @ at_junction.T).nonzero())
        return pairs[pairs[:, 0] != pairs[:, 1]]

    @cached_property
    def shores(self) -> np.ndarray:
        """Every (piece in no zone, zone that it touches)."""
        piece, other = self.contacts[self.piece_zones[self.contacts[:, 0]] == NO_ZONE].T
        return np.unique(np.column_stack([piece, self.piece_zones[other]]), axis=0)

    @property
    def crosses_a_border(self) -> bool:
        return bool(len(self.contacts))


def cut_at_borders(roads: Roads, zones: Zones) -> BorderNetwork:
    if zones.names:
        roads, _, _ = roads.split(*_meetings(roads, zones))
    network = BorderNetwork(roads, zones.locate(_midpoints(roads)))
    # Land in no zone keeps the last zone; where only one zone touches it, that is always the same.
    piece, zone = network.shores.T
    alone = np.bincount(piece)[piece] == 1
    piece_zones = network.piece_zones.copy()
    piece_zones[piece[alone]] = zone[alone]
    return BorderNetwork(roads, piece_zones[network.pieces])


def _meetings(roads: Roads, zones: Zones) -> tuple[np.ndarray, np.ndarray]:
    """The segments that meet an outline, and how far along they do."""
    sides, _ = zones.sides()
    outline = shapely.STRtree(shapely.linestrings(sides))
    segments = roads.segments(np.unique(outline.query(roads.lines())[0]))
    ends = np.stack([roads.points[segments], roads.points[segments + 1]], axis=1)
    hit, side = outline.query(shapely.linestrings(ends), predicate="intersects")
    along_side = sides[side, 1] - sides[side, 0]
    sine = _cross(ends[hit, 1] - ends[hit, 0], along_side)
    # A road that runs along a side is cut by the neighbouring sides, where it leaves the outline.
    oblique = sine != 0
    shares = _cross(sides[side, 0] - ends[hit, 0], along_side)[oblique] / sine[oblique]
    return segments[hit[oblique]], shares


def _cross(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.asarray(first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0])


def _midpoints(roads: Roads) -> np.ndarray:
    """The middle of each edge's longest segment, which is clear of the outlines at its ends."""
    spans = np.append(np.abs(np.diff(roads.points, axis=0)).sum(axis=1), 0)
    spans[roads.offsets[1:] - 1] = -1
    longest = np.flatnonzero(
        spans == np.maximum.reduceat(spans, roads.offsets[:-1])[roads.edge_of_point]
    )
    segments = longest[np.searchsorted(longest, roads.offsets[:-1])]
    return np.asarray((roads.points[segments] + roads.points[segments + 1]) / 2)

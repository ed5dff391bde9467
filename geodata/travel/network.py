"""The border network: roads cut where they cross a zone's outline, each edge in one zone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from geodata.inputs.zones import NO_ZONE, Zones
from geodata.paths.ordering import Ordering
from geodata.roads.model import Roads, first_least
from geodata.roads.turns import connected_parts


@dataclass(frozen=True, eq=False)
class ZonedRoads:
    roads: Roads
    zone: np.ndarray  # by edge; NO_ZONE only on land between two or more zones

    @cached_property
    def pieces(self) -> np.ndarray:
        """For each edge, the number of its connected piece of road within one zone."""
        roads, mixed = self.roads, self._ends_on_borders
        meeting = roads.ends.copy()
        keys = meeting[mixed] * (int(self.zone.max()) + 2) + self.zone[mixed >> 1] + 1
        meeting[mixed] = roads.junctions + np.unique(keys, return_inverse=True)[1]
        size, (tails, heads) = int(meeting.max()) + 1, meeting.reshape(-1, 2).T
        links = csr_array((np.ones(len(tails), bool), (tails, heads)), (size, size))
        return np.asarray(connected_components(links, directed=False)[1][tails])

    @cached_property
    def _ends_on_borders(self) -> np.ndarray:
        """The ends at those junctions where edges of different zones meet."""
        ends, zone = self.roads.ends, np.repeat(self.zone, 2)
        some_zone = np.empty(self.roads.junctions, zone.dtype)
        some_zone[ends] = zone
        on_border = np.zeros(self.roads.junctions, bool)
        on_border[ends[some_zone[ends] != zone]] = True
        return np.flatnonzero(on_border[ends])

    @cached_property
    def piece_zones(self) -> np.ndarray:
        zones = np.full(self.pieces.max() + 1, NO_ZONE, np.int32)
        zones[self.pieces] = self.zone
        return zones

    @cached_property
    def contacts(self) -> np.ndarray:
        """Every pair of different pieces that meet at a junction, in both orders."""
        mixed, shape = self._ends_on_borders, (len(self.piece_zones), self.roads.junctions)
        meetings = (self.pieces[mixed >> 1], self.roads.ends[mixed])
        at_junction = csr_array((np.ones(len(mixed), bool), meetings), shape)
        pairs = np.column_stack((at_junction @ at_junction.T).nonzero())
        return pairs[pairs[:, 0] != pairs[:, 1]]

    @cached_property
    def shores(self) -> np.ndarray:
        """Every (piece in no zone, zone that it touches)."""
        piece, other = self.contacts[self.piece_zones[self.contacts[:, 0]] == NO_ZONE].T
        return np.unique(np.column_stack([piece, self.piece_zones[other]]), axis=0)


@dataclass(frozen=True, eq=False)
class BorderNetwork(ZonedRoads):
    """Depends on neither the stops nor the audit times, so it is built once for many plans."""

    ordering: Ordering  # of the junctions that there were before the cuts
    part: np.ndarray  # by edge: its connected part


def cut_at_borders(roads: Roads, zones: Zones, ordering: Ordering) -> BorderNetwork:
    if zones.names:
        roads, _, _ = roads.split(*_meetings(roads, zones))
    zoned = ZonedRoads(roads, zones.locate(_midpoints(roads)))
    # Land in no zone keeps the last zone; where only one zone touches it, that is always the same.
    piece, zone = zoned.shores.T
    alone = np.bincount(piece)[piece] == 1
    piece_zones = zoned.piece_zones.copy()
    piece_zones[piece[alone]] = zone[alone]
    return BorderNetwork(roads, piece_zones[zoned.pieces], ordering, connected_parts(roads))


def _meetings(roads: Roads, zones: Zones) -> tuple[np.ndarray, np.ndarray]:
    """The segments that meet an outline, and how far along they do."""
    sides, _ = zones.sides()
    outline = shapely.STRtree(shapely.linestrings(sides))
    near = roads.index.around(outline.geometries)
    segments = roads.segments(near[np.unique(outline.query(roads.lines(near))[0])])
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
    segments = first_least(-spans, np.diff(roads.offsets))
    return np.asarray((roads.points[segments] + roads.points[segments + 1]) / 2)

"""Where each stop joins the roads."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from geodata import earth
from geodata.network import BorderNetwork
from geodata.roads.model import Roads
from geodata.zones import NO_ZONE

_FIRST_RADIUS_M = 50.0


@dataclass(frozen=True)
class Snap:
    """A point of the roads, `share` of the way along a segment and `distance_m` from its stop."""

    segment: int
    share: float
    distance_m: float


class Snapper:
    """Snaps onto roads on which a truck can get from a depot and back, one-way streets included."""

    def __init__(self, network: BorderNetwork, depots: np.ndarray, max_snap_m: float) -> None:
        self._network = network
        self._max_snap_m = max_snap_m
        self._tree = shapely.STRtree(network.roads.lines())
        self._usable = self._edges_connected_to(depots)

    def snap(self, point: np.ndarray, zone: int) -> Snap | str:
        """The nearest road in reach, in the stop's own zone if possible; else why there is none."""
        radius_m = _FIRST_RADIUS_M
        while True:
            radius_m = min(radius_m, self._max_snap_m)
            edges = self._usable_near(point, radius_m)
            at_home = (self._network.zone[edges] == zone) | (zone == NO_ZONE)
            if snap := self._nearest(point, edges[at_home], radius_m):
                return snap
            if radius_m == self._max_snap_m:
                return self._nearest(point, edges, radius_m) or self._why_not(point)
            radius_m *= 4

    def _why_not(self, point: np.ndarray) -> str:
        limit = f"roads.max_snap_m is {self._max_snap_m:,.0f} m"
        if self._nearest(point, self._near(point, self._max_snap_m), self._max_snap_m):
            return (
                f"the roads near it are cut off: none leads both from the depot and back ({limit})"
            )
        snap = self._nearest(point, self._tree.query_nearest(shapely.Point(point)), np.inf)
        assert snap is not None
        swapped = len(self._usable_near(point[::-1], self._max_snap_m))
        hint = "; its latitude and longitude look swapped" if swapped else ""
        return f"the nearest road is {snap.distance_m / 1000:,.1f} km away ({limit}){hint}"

    def _edges_connected_to(self, depots: np.ndarray) -> np.ndarray:
        """The edges of the longest strongly connected part in reach of each depot."""
        roads = self._network.roads
        _, part_of = connected_components(junction_graph(roads), connection="strong")
        part = np.where(part_of[roads.tail] == part_of[roads.head], part_of[roads.tail], -1)
        length_m = np.bincount(part + 1, roads.length_m)[1:]
        chosen = []
        for depot in depots:
            edges = self._near(depot, self._max_snap_m)
            for candidate in sorted(set(part[edges]) - {-1}, key=lambda p: (-length_m[p], p)):
                if self._nearest(depot, edges[part[edges] == candidate], self._max_snap_m):
                    chosen.append(candidate)
                    break
        return np.isin(part, chosen or np.argsort(length_m)[-1:])

    def _usable_near(self, point: np.ndarray, radius_m: float) -> np.ndarray:
        edges = self._near(point, radius_m)
        return np.asarray(edges[self._usable[edges]])

    def _near(self, point: np.ndarray, radius_m: float) -> np.ndarray:
        """The edges within a radius, and some beyond it."""
        reach = 1.01 * radius_m / earth.local_scale(point[1])
        return np.sort(self._tree.query(shapely.box(*(point - reach), *(point + reach))))

    def _nearest(self, point: np.ndarray, edges: np.ndarray, radius_m: float) -> Snap | None:
        if not len(edges):
            return None
        roads, scale = self._network.roads, earth.local_scale(point[1])
        segments = roads.segments(edges)
        starts = (roads.points[segments] - point) * scale
        spans = (roads.points[segments + 1] - point) * scale - starts
        shares = -(starts * spans).sum(axis=1) / np.maximum((spans**2).sum(axis=1), 1e-12)
        shares = shares.clip(0, 1)
        offsets = starts + shares[:, None] * spans
        best = np.hypot(*offsets.T).argmin()
        distance_m = float(earth.distance_m(point, point + offsets[best] / scale))
        if distance_m > radius_m:
            return None
        return Snap(int(segments[best]), float(shares[best]), distance_m)


def junction_graph(roads: Roads) -> csr_array:
    """The ways that a truck may drive between junctions, with their lengths."""
    edge, against = np.nonzero(roads.speed_kmh)
    ends = np.stack([roads.tail, roads.head])
    arcs = (ends[against, edge], ends[1 - against, edge])
    return csr_array((roads.length_m[edge] + 1e-6, arcs), (roads.junctions, roads.junctions))

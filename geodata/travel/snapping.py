"""Where each stop joins the roads."""

from dataclasses import dataclass

import numpy as np

from geodata import earth
from geodata.inputs.zones import NO_ZONE
from geodata.roads.model import FERRY
from geodata.travel.network import BorderNetwork

_FIRST_RADIUS_M = 50.0
_AT_THE_CORNER_DEGREES = 5e-6  # about half a metre
_FARTHEST_SOUGHT_M = 500_000


@dataclass(frozen=True)
class Snap:
    """A point of the roads, `share` of the way along a segment and `distance_m` from its stop."""

    segment: int
    share: float
    distance_m: float


class Snapper:
    """Snaps onto roads on which the truck can get from a depot and back, by every rule."""

    def __init__(self, network: BorderNetwork, depots: np.ndarray, max_snap_m: float) -> None:
        self._network = network
        self._max_snap_m = max_snap_m
        self._on_land = network.roads.flags & FERRY == 0
        self._usable = self._on_land & np.isin(network.part, self._parts_of(depots))

    def snap(self, point: np.ndarray, zone: int) -> Snap | str:
        """The nearest road in reach, in the stop's own zone if possible; else why there is none."""
        return (
            self._seek(point, self._usable, self._max_snap_m, zone)
            or self._seek(point, self._usable, self._max_snap_m)
            or self._why_not(point)
        )

    def has_island_within(self, point: np.ndarray, radius_m: float) -> bool:
        """Whether a road so near is cut off from the depots."""
        edges = self._near(point, radius_m)
        edges = edges[self._on_land[edges] & ~self._usable[edges]]
        return self._nearest(point, edges, radius_m) is not None

    def _why_not(self, point: np.ndarray) -> str:
        limit = f"roads.max_snap_m is {self._max_snap_m:,.0f} m"
        if self.has_island_within(point, self._max_snap_m):
            return (
                "the roads near it are cut off, like an island: none leads both from the depot "
                f"and back ({limit})"
            )
        snap = self._seek(point, self._on_land, max(_FARTHEST_SOUGHT_M, self._max_snap_m))
        km = f"{snap.distance_m / 1000:,.1f}" if snap else f"over {_FARTHEST_SOUGHT_M // 1000}"
        swapped = abs(point[0]) <= 90 and self._seek(point[::-1], self._usable, self._max_snap_m)
        hint = "; its latitude and longitude look swapped" if swapped else ""
        return f"the nearest road is {km} km away ({limit}){hint}"

    def _parts_of(self, depots: np.ndarray) -> list[int]:
        """The longest connected part in reach of each depot."""
        part, chosen = self._network.part, []
        for depot in depots:
            edges = self._near(depot, self._max_snap_m)
            edges = edges[self._on_land[edges] & (part[edges] >= 0)]
            gaps_m = self._network.roads.nearest_on(edges, np.tile(depot, (len(edges), 1)))[2]
            chosen += sorted(part[edges[gaps_m <= self._max_snap_m]].tolist())[:1]
        return chosen or [0]

    def _seek(
        self, point: np.ndarray, allowed: np.ndarray, reach_m: float, zone: int = NO_ZONE
    ) -> Snap | None:
        radius_m = 0.0
        while radius_m < reach_m:
            radius_m = min(3 * radius_m or _FIRST_RADIUS_M, reach_m)
            edges = self._near(point, radius_m)
            fitting = allowed[edges] & ((self._network.zone[edges] == zone) | (zone == NO_ZONE))
            if snap := self._nearest(point, edges[fitting], radius_m):
                return snap
        return None

    def _near(self, point: np.ndarray, radius_m: float) -> np.ndarray:
        """The edges within a radius, and some beyond it."""
        reach = 1.01 * radius_m / earth.local_scale(point[1])
        return self._network.roads.index.within(point - reach, point + reach)

    def _nearest(self, point: np.ndarray, edges: np.ndarray, radius_m: float) -> Snap | None:
        if not len(edges):
            return None
        roads = self._network.roads
        segments, shares, gaps_m = roads.nearest_on(edges, np.tile(point, (len(edges), 1)))
        segment, share = segments[gaps_m.argmin()], shares[gaps_m.argmin()]
        start, end = roads.points[segment : segment + 2]
        # Rounding must not put a stop just inside a one-way street, a lap away from its corner.
        if min(share, 1 - share) * np.hypot(*(end - start)) < _AT_THE_CORNER_DEGREES:
            share = round(share)
        distance_m = float(earth.distance_m(point, start + share * (end - start)))
        return Snap(int(segment), float(share), distance_m) if distance_m <= radius_m else None

"""Where each stop joins the roads."""

from typing import NamedTuple

import numpy as np

from geodata import earth
from geodata.inputs.zones import NO_ZONE
from geodata.language import tr
from geodata.roads.model import FERRY, NO_STOPPING, NONE, PRIVATE
from geodata.roads.runs import first_least
from geodata.travel.network import BorderNetwork

_FIRST_RADIUS_M = 50.0
_AT_THE_CORNER_DEGREES = 5e-6  # about half a metre
_FARTHEST_SOUGHT_M = 500_000
_PRIVATE_HANDICAP_M = 25  # so that a shop is not served from its neighbour's drive
_STOPS_TIMES_M2 = 5e7  # bounds the edges that are looked at together


class Snaps(NamedTuple):
    """Points of the roads, `share` of the way along a segment; that is NONE where none is found."""

    segment: np.ndarray
    share: np.ndarray
    distance_m: np.ndarray


class Snapper:
    """Snaps onto roads on which the truck may stop, and can get from a depot and back."""

    def __init__(self, network: BorderNetwork, depots: np.ndarray, max_snap_m: float) -> None:
        self._network = network
        self._max_snap_m = max_snap_m
        self._has_kerb = network.roads.flags & (FERRY | NO_STOPPING) == 0
        self.is_connected = np.isin(network.part, self._parts_of(depots))  # by [edge, direction]
        self._usable = self._has_kerb & (self.is_connected[:, 0] | self.is_connected[:, 1])

    def snap(self, points: np.ndarray, zones: np.ndarray, own_zone_m: float) -> Snaps:
        """The nearest road in reach, but one in the stop's own zone if within `own_zone_m`."""
        snaps = self._seek(points, self._usable, min(own_zone_m, self._max_snap_m), zones)
        left = snaps.segment == NONE
        for own, any_zone in zip(
            snaps, self._seek(points[left], self._usable, self._max_snap_m), strict=True
        ):
            own[left] = any_zone
        return snaps

    def islands_m(self, points: np.ndarray, radius_m: float | np.ndarray) -> np.ndarray:
        """How far each point is from a road cut off from the depots; inf beyond a radius."""
        return self._seek(points, self._has_kerb & ~self._usable, radius_m).distance_m

    def why_not(self, point: np.ndarray) -> str:
        points, reach_m = point[None], self._max_snap_m
        if np.isfinite(self.islands_m(points, reach_m)[0]):
            return tr(
                "the roads near it are cut off, like an island: none leads both from the depot "
                "and back (roads.max_snap_m is {reach_m:,.0f} m)",
                reach_m=reach_m,
            )
        if self._seek(points, self._network.roads.flags & FERRY == 0, reach_m).segment[0] != NONE:
            return tr(
                "no truck may stop on the motorways, tunnels and bridges near it "
                "(roads.max_snap_m is {reach_m:,.0f} m)",
                reach_m=reach_m,
            )
        farthest_m = max(_FARTHEST_SOUGHT_M, reach_m)
        away_m = self._seek(points, self._has_kerb, farthest_m).distance_m[0]
        sizes = {"km": min(away_m, farthest_m) / 1000, "reach_m": reach_m}
        why = (
            tr(
                "the nearest road is {km:,.1f} km away (roads.max_snap_m is {reach_m:,.0f} m)",
                **sizes,
            )
            if np.isfinite(away_m)
            else tr(
                "the nearest road is over {km:,.0f} km away (roads.max_snap_m is {reach_m:,.0f} m)",
                **sizes,
            )
        )
        if (
            abs(point[0]) <= 90
            and self._seek(points[:, ::-1], self._usable, reach_m).segment[0] != NONE
        ):
            return tr("{why}; its latitude and longitude look swapped", why=why)
        return why

    def _parts_of(self, depots: np.ndarray) -> list[int]:
        """The longest connected part in reach of each depot."""
        part, chosen = self._network.part, []
        in_longest = self._has_kerb & ((part[:, 0] == 0) | (part[:, 1] == 0))
        elsewhere = self._seek(depots, in_longest, self._max_snap_m).segment == NONE
        for depot in depots[elsewhere]:
            edges = self._near(depot[None], np.array([self._max_snap_m]))[1]
            edges = edges[self._has_kerb[edges]]
            gaps_m = self._network.roads.nearest_on(edges, np.tile(depot, (len(edges), 1)))[2]
            parts = part[edges[gaps_m <= self._max_snap_m]]
            chosen += sorted(parts[parts >= 0].tolist())[:1]
        return chosen if chosen and elsewhere.all() else [0, *chosen]

    def _seek(
        self,
        points: np.ndarray,
        allowed: np.ndarray,
        reach_m: float | np.ndarray,
        zones: np.ndarray | None = None,
    ) -> Snaps:
        """Looks in wider and wider circles, since most stops are a few metres from their road."""
        count, radius_m = len(points), _FIRST_RADIUS_M
        found = Snaps(np.full(count, NONE), np.zeros(count), np.full(count, np.inf))
        zones = np.full(count, NO_ZONE) if zones is None else zones
        reach_m, pending = np.broadcast_to(reach_m, count), np.arange(count)
        while len(pending):
            together = max(8, int(_STOPS_TIMES_M2 / radius_m**2))
            for some in np.split(pending, range(together, len(pending), together)):
                radii_m = np.minimum(radius_m, reach_m[some])
                which, snaps, handicap_m = self._nearest(
                    points[some], radii_m, allowed, zones[some]
                )
                is_sure = (
                    snaps.distance_m + handicap_m * (radius_m < reach_m[some[which]])
                    <= radii_m[which]
                )
                for known, fresh in zip(found, snaps, strict=True):
                    known[some[which[is_sure]]] = fresh[is_sure]
            pending = pending[(found.segment[pending] == NONE) & (radius_m < reach_m[pending])]
            radius_m *= 3
        return found

    def _near(self, points: np.ndarray, radii_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each (point, edge within its radius), and some edges beyond it."""
        reach = 1.01 * radii_m[:, None] / earth.local_scale(points[:, 1])
        return self._network.index.meeting(points - reach, points + reach)

    def _nearest(
        self, points: np.ndarray, radii_m: np.ndarray, allowed: np.ndarray, zones: np.ndarray
    ) -> tuple[np.ndarray, Snaps, np.ndarray]:
        """Which of the points have an edge near, the best point on those, and its handicap."""
        roads, (which, edges) = self._network.roads, self._near(points, radii_m)
        in_zone = (self._network.zone_of(edges) == zones[which]) | (zones[which] == NO_ZONE)
        which, edges = which[allowed[edges] & in_zone], edges[allowed[edges] & in_zone]
        segment, share, gaps_m = roads.nearest_on(edges, points[which])
        handicap_m = _PRIVATE_HANDICAP_M * (roads.flags[edges] & PRIVATE > 0)
        which, sizes = np.unique(which, return_counts=True)
        is_beyond = gaps_m > np.repeat(radii_m[which], sizes)
        best = first_least(gaps_m + handicap_m + _PRIVATE_HANDICAP_M * is_beyond, sizes)
        segment, share = segment[best], share[best]
        start, span = roads.points[segment], roads.points[segment + 1] - roads.points[segment]
        # Rounding must not put a stop just inside a one-way street, a lap away from its corner.
        at_corner = np.minimum(share, 1 - share) * np.hypot(*span.T) < _AT_THE_CORNER_DEGREES
        share = np.where(at_corner, share.round(), share)
        distance_m = earth.distance_m(points[which], start + share[:, None] * span)
        return which, Snaps(segment, share, distance_m), handicap_m[best]

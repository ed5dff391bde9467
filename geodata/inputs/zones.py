"""Zones: the named areas between which trucks are audited."""

from dataclasses import dataclass, field

import numpy as np
import shapely

NO_ZONE = -1


@dataclass(frozen=True, eq=False)
class Zones:
    """One valid shape to a name, in the files' order. Where shapes overlap, the first wins."""

    names: tuple[str, ...] = ()
    shapes: np.ndarray = field(default_factory=lambda: np.empty(0, object))
    notes: tuple[str, ...] = ()

    def locate(self, points: np.ndarray) -> np.ndarray:
        """The zone of each (lon, lat), or NO_ZONE."""
        zones = np.full(len(points), NO_ZONE, np.int32)
        by_lon = np.argsort(points[:, 0])
        lons = points[by_lon, 0]
        for zone, shape in enumerate(self.shapes):
            west, south, east, north = shape.bounds
            near = by_lon[np.searchsorted(lons, west) : np.searchsorted(lons, east, "right")]
            lats = points[near, 1]
            near = near[(zones[near] == NO_ZONE) & (south <= lats) & (lats <= north)]
            shapely.prepare(shape)
            zones[near[shapely.intersects_xy(shape, *points[near].T)]] = zone
        return zones

    def nearest(self, points: np.ndarray) -> np.ndarray:
        """The zone that holds each (lon, lat), or else the nearest one."""
        zones = self.locate(points)
        outside = zones == NO_ZONE
        if self.names and outside.any():
            zones[outside] = shapely.STRtree(self.shapes).nearest(shapely.points(points[outside]))
        return zones

    def sides(self) -> tuple[np.ndarray, np.ndarray]:
        """Every straight side of every outline, as [side, end, lon or lat], and its zone."""
        polygons, zone_of_polygon = shapely.get_parts(self.shapes, return_index=True)
        rings, polygon_of_ring = shapely.get_rings(polygons, return_index=True)
        corners, ring = shapely.get_coordinates(rings, return_index=True)
        first = np.flatnonzero(ring[:-1] == ring[1:])
        sides = np.stack([corners[first], corners[first + 1]], axis=1)
        return sides, zone_of_polygon[polygon_of_ring[ring[first]]]

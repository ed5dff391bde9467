"""Cutting roads at outlines, so that each edge lies wholly inside or outside."""

import numpy as np
import shapely

from geodata.roads.model import Roads
from geodata.roads.runs import first_least


def cut_at(roads: Roads, sides: np.ndarray) -> Roads:
    """Put a junction wherever a road meets one of these [side, end, lon or lat]."""
    outline = shapely.STRtree(shapely.linestrings(sides))
    near = roads.index.around(outline.geometries)
    segments = roads.segments(near[np.unique(outline.query(roads.lines(near))[0])])
    ends = np.stack([roads.points[segments], roads.points[segments + 1]], axis=1)
    hit, side = outline.query(shapely.linestrings(ends), predicate="intersects")
    along_side = sides[side, 1] - sides[side, 0]
    sine = cross(ends[hit, 1] - ends[hit, 0], along_side)
    # A road that runs along a side is cut by the neighbouring sides, where it leaves the outline.
    oblique = sine != 0
    shares = cross(sides[side, 0] - ends[hit, 0], along_side)[oblique] / sine[oblique]
    return roads.split(segments[hit[oblique]], shares)[0]


def sides_of(shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every straight side of every outline, as [side, end, lon or lat], and its shape."""
    polygons, shape_of_polygon = shapely.get_parts(shapes, return_index=True)
    rings, polygon_of_ring = shapely.get_rings(polygons, return_index=True)
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    first = np.flatnonzero(ring[:-1] == ring[1:])
    sides = np.stack([corners[first], corners[first + 1]], axis=1)
    return sides, shape_of_polygon[polygon_of_ring[ring[first]]]


def midpoints(roads: Roads) -> np.ndarray:
    """The middle of each edge's longest segment, which is clear of the outlines at its ends."""
    spans = np.append(np.abs(np.diff(roads.points, axis=0)).sum(axis=1), 0)
    spans[roads.offsets[1:] - 1] = -1
    segments = first_least(-spans, np.diff(roads.offsets))
    return np.asarray((roads.points[segments] + roads.points[segments + 1]) / 2)


def cross(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Positive where the second points to the left of the first."""
    return np.asarray(first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0])

"""Lines for a page: thinned to a budget of points, and packed as whole-number steps."""

from collections.abc import Sequence

import numpy as np
import shapely

from geodata.travel.backdrop.thinning import thin

_MOST_POINTS = 120_000
_STEPS_PER_DEGREE = 1e5  # as `unpack` in map.js has it


def pack_lines(lines: Sequence[Sequence[Sequence[float]]]) -> list[list[int]]:
    """Routes, each a line of (lon, lat), as finely as their budget allows."""
    shapes = np.array([shapely.LineString(line) for line in lines], object)
    thinned = thin(shapes, _MOST_POINTS)
    return pack_shapes(np.where(shapely.is_empty(thinned), shapes, thinned))


def pack_shapes(lines: np.ndarray) -> list[list[int]]:
    ends = shapely.get_num_coordinates(lines).cumsum()
    return list(map(pack_points, np.split(shapely.get_coordinates(lines), ends)[:-1]))


def pack_points(points: np.ndarray) -> list[int]:
    """(lon, lat) pairs as lat, lon, lat, ..., every number a step from the point before."""
    steps = np.rint(points.reshape(-1, 2)[:, ::-1] * _STEPS_PER_DEGREE).astype(np.int64)
    steps[1:] -= steps[:-1].copy()
    return list(steps.ravel().tolist())

"""Lines for a page: thinned to a budget of points, and packed as whole-number steps."""

from collections.abc import Sequence

import numpy as np
import shapely

_FINEST_DEGREES = 2e-5
_MOST_POINTS = 120_000
_STEPS_PER_DEGREE = 1e5  # as `unpack` in map.js has it


def pack_lines(lines: Sequence[Sequence[Sequence[float]]]) -> list[list[int]]:
    """Each line of (lon, lat) as lat, lon, lat, ..., every number a step from the point before."""
    shapes = thinned = np.array([shapely.LineString(line) for line in lines], object)
    for tolerance in _FINEST_DEGREES * 2.0 ** np.arange(12):
        thinned = shapely.simplify(shapes, tolerance, preserve_topology=False)
        if shapely.get_num_coordinates(thinned).sum() <= _MOST_POINTS:
            break
    return [
        _steps(shape if thin.is_empty else thin)
        for shape, thin in zip(shapes, thinned, strict=True)
    ]


def _steps(line: shapely.LineString) -> list[int]:
    points = np.rint(shapely.get_coordinates(line)[:, ::-1] * _STEPS_PER_DEGREE).astype(np.int64)
    return list(np.diff(points, axis=0, prepend=0).ravel().tolist())

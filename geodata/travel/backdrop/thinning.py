"""Fitting shapes into a budget of points."""

import numpy as np
import shapely

_FINEST_DEGREES = 2e-5
_FEW_PAIRS = 1_000_000  # which take less time to measure than SciPy takes to import


def thin(shapes: np.ndarray, most_points: int) -> np.ndarray:
    """The shapes, simplified no more than it takes to fit."""
    for tolerance in _FINEST_DEGREES * 2.0 ** np.arange(12):
        thinned = shapely.simplify(shapes, tolerance, preserve_topology=False)
        points = shapely.get_num_coordinates(thinned).sum()
        if points <= max(most_points, 2.5 * len(shapes)):
            break
    return np.asarray(thinned)


def nearest_first(points: np.ndarray, stops: np.ndarray) -> np.ndarray:
    """The order of some points by how far each is from any stop."""
    points = points.reshape(-1, 2)
    if len(points) * len(stops) <= _FEW_PAIRS:
        gaps = (points[:, None] - stops) @ np.array([1, 1j])
        return np.argsort(np.abs(gaps).min(axis=1), kind="stable")
    from scipy.spatial import KDTree

    return np.argsort(KDTree(stops).query(points)[0], kind="stable")

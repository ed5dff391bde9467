"""Fitting shapes into a budget of points."""

import numpy as np
import shapely

_FINEST_DEGREES = 2e-5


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
    from scipy.spatial import KDTree

    return np.argsort(KDTree(stops).query(points.reshape(-1, 2))[0], kind="stable")

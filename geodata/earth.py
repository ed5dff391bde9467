"""Distances on the Earth. Points are (lon, lat) in WGS 84 degrees, in the last axis."""

import numpy as np
from pyproj import Geod

METRES_PER_DEGREE = 111_195.0

_ELLIPSOID = Geod(ellps="WGS84")


def distance_m(origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
    """The geodesic distance between points, with NumPy's broadcasting."""
    origins, destinations = np.broadcast_arrays(origins, destinations)
    ends = (*origins.reshape(-1, 2).T, *destinations.reshape(-1, 2).T)
    if origins.size == 2:  # pyproj takes an array of one for a scalar, with a warning
        ends = tuple(end.item() for end in ends)
    return np.reshape(_ELLIPSOID.inv(*ends)[2], origins.shape[:-1])


def local_scale(lat: float | np.ndarray) -> np.ndarray:
    """The metres in a degree of longitude and of latitude, near each latitude."""
    scale = np.full((*np.shape(lat), 2), METRES_PER_DEGREE)
    scale[..., 0] *= np.maximum(np.cos(np.radians(lat)), 1e-6)
    return scale

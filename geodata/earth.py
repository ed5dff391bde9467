"""Distances on the Earth. Points are (lon, lat) in WGS 84 degrees, in the last axis."""

from functools import cache
from typing import Any

import numpy as np

METRES_PER_DEGREE = 111_195.0

_EQUATOR_M, _ECCENTRICITY_SQUARED = 6_378_137.0, 6.69437999014e-3
_SHORT_DEGREES = 0.02


def distance_m(origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
    """The geodesic distance between points, with NumPy's broadcasting."""
    origins, destinations = np.broadcast_arrays(origins, destinations)
    ends = (*origins.reshape(-1, 2).T, *destinations.reshape(-1, 2).T)
    if origins.size == 2:  # pyproj takes an array of one for a scalar, with a warning
        ends = tuple(end.item() for end in ends)
    return np.reshape(_ellipsoid().inv(*ends)[2], origins.shape[:-1])


def segment_m(starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The same to a millimetre, for rows of points. It is quicker where most are close."""
    east, north = np.radians(ends - starts).T
    cosine = np.cos(np.radians(starts[:, 1]) + north / 2)
    flattening = 1 - _ECCENTRICITY_SQUARED * (1 - cosine**2)
    across, along = cosine * east, (1 - _ECCENTRICITY_SQUARED) / flattening * north
    metres = _EQUATOR_M * np.sqrt((across**2 + along**2) / flattening)
    if len(long := np.flatnonzero(np.abs(east) + np.abs(north) > np.radians(_SHORT_DEGREES))):
        metres[long] = distance_m(starts[long], ends[long])
    return np.asarray(metres)


def local_scale(lat: float | np.ndarray) -> np.ndarray:
    """The metres in a degree of longitude and of latitude, near each latitude."""
    scale = np.full((*np.shape(lat), 2), METRES_PER_DEGREE)
    scale[..., 0] *= np.maximum(np.cos(np.radians(lat)), 1e-6)
    return scale


@cache
def _ellipsoid() -> Any:
    from pyproj import Geod

    return Geod(ellps="WGS84")

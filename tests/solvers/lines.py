"""Problems along one straight road, stated in hours. A truck covers 60 km in one."""

import numpy as np

from solvers import Problem, VehicleType

HOUR = 3600


def truck(**fields):
    return VehicleType(**{"count": 1, "capacity": (10,)} | fields)


def on_a_line(hours, vehicles=None, depots=1, **fields):
    """Places at these hours along the road, depots first. Each client orders 1 unless told."""
    apart = np.abs(np.subtract.outer(hours, hours))
    given = {
        "drive_s": np.rint(apart * HOUR),
        "distance_m": np.rint(apart * 60_000),
        "demand": [0] * depots + [1] * (len(hours) - depots),
    }
    return Problem(vehicles=vehicles or [truck()], depots=depots, **given | fields)

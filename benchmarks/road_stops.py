"""Stops for the road benchmarks."""

import numpy as np
import shapely

from geodata.roads.model import LOCAL, NO_STOPPING, PRIVATE, Roads
from geodata.roads.turns import connected_parts


def stops_along(roads: Roads, count: int, seed: int = 0) -> np.ndarray:
    """Places drawn at random along the open, connected roads, each a few metres off its road."""
    random, roads = np.random.default_rng(seed), roads.drivable()
    is_open = roads.flags & (LOCAL | PRIVATE | NO_STOPPING) == 0
    edges = np.flatnonzero(is_open & (connected_parts(roads) == 0).any(axis=1))
    lines = roads.lines(random.choice(edges, count, replace=False))
    middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
    return shapely.get_coordinates(middles) + random.uniform(-3e-5, 3e-5, (count, 2))

"""The zones and roads behind a plan's map, thinned so that the page stays light."""

from dataclasses import dataclass

import numpy as np
import shapely

from geodata.inputs.zones import Zones
from geodata.results.plan import Plan
from geodata.roads.model import Roads

_MOST_ROAD_POINTS = 60_000
_MOST_ROAD_EDGES = 300_000
_DETAIL = 1 / 5000  # of the plan's extent
_LEAST_EXTENT_DEGREES = 0.02
_GRID_DEGREES = 1e-5


@dataclass(frozen=True)
class ZoneOutline:
    name: str
    shape: shapely.Geometry
    label_at: tuple[float, float]


@dataclass(frozen=True)
class Backdrop:
    zones: tuple[ZoneOutline, ...] = ()
    roads: shapely.Geometry | None = None
    credit: str = ""


def bounds_of(plan: Plan) -> np.ndarray:
    """[south-west or north-east, lon or lat] of the routes; of every place, if there are none."""
    points = [point for route in plan.routes for point in route.geometry.coordinates]
    left_out = [] if points else plan.mapped_unserved
    points += [(at.lon, at.lat) for at in (*plan.depots, *plan.uncertain, *left_out)]
    return np.array([np.min(points, axis=0), np.max(points, axis=0)])


def draw_backdrop(bounds: np.ndarray, zones: Zones, roads: Roads | None) -> Backdrop:
    low, high = bounds
    extent = max((high - low).max(), _LEAST_EXTENT_DEGREES)
    view = shapely.box(*(low - extent / 10), *(high + extent / 10))
    surroundings = shapely.box(*(low - 2 * extent), *(high + 2 * extent))
    outlines = []
    for name, shape in zip(zones.names, zones.shapes, strict=True):
        near = _thin(shape & surroundings, extent).buffer(0)
        if not near.is_empty:
            seen = near & view
            label = shapely.maximum_inscribed_circle(seen.buffer(0) if seen.area else near).coords[
                0
            ]
            outlines.append(ZoneOutline(name, near, label))
    if roads is None:
        return Backdrop(tuple(outlines))
    return Backdrop(tuple(outlines), _main_roads(roads, view, extent), roads.credit)


def _main_roads(roads: Roads, view: shapely.Geometry, extent: float) -> shapely.Geometry | None:
    """As many as fit, taking the fastest and then the longest first."""
    edges = roads.index.within(*np.reshape(view.buffer(extent / 2).bounds, (2, 2)))
    speeds = roads.speed_kmh[edges].max(axis=1).round(-1)
    fastest = np.argsort(-speeds, kind="stable")[:_MOST_ROAD_EDGES]
    lines, speeds = roads.lines(edges[fastest]), speeds[fastest]
    chains = []
    for speed in np.unique(speeds)[::-1]:
        merged = shapely.line_merge(shapely.multilinestrings(lines[speeds == speed]))
        parts = shapely.get_parts(merged)
        chains.extend(parts[np.argsort(-shapely.length(parts), kind="stable")])
    thinned = _thin(np.array(chains, object), extent)
    fits = shapely.get_num_coordinates(thinned).cumsum() <= _MOST_ROAD_POINTS
    drawn = thinned[fits & ~shapely.is_empty(thinned)]
    return shapely.multilinestrings(drawn) if len(drawn) else None


def _thin(shapes: shapely.Geometry, extent: float) -> shapely.Geometry:
    return shapely.set_precision(shapely.simplify(shapes, extent * _DETAIL), _GRID_DEGREES)

"""What lies behind a plan's map: zones, roads, water and names, cut to keep the page light."""

from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from geodata.inputs.zones import Zones
from geodata.results.plan import Plan
from geodata.roads.model import Roads
from geodata.travel.backdrop import places as naming
from geodata.travel.backdrop.roads import roads_in
from geodata.travel.backdrop.scenery import PlaceName, Scenery
from geodata.travel.backdrop.thinning import nearest_first, thin

_DETAIL = 1 / 5000  # of the plan's extent
_LEAST_EXTENT_DEGREES = 0.02
_GRID_DEGREES = 1e-5
_MOST_WATERS, _MOST_WATER_POINTS = 2000, 20_000
_MOST_STRETCHES = 25_000


def _no_shapes() -> np.ndarray:
    return np.empty(0, object)


@dataclass(frozen=True)
class ZoneOutline:
    name: str
    shape: shapely.Geometry
    label_at: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Backdrop:
    zones: tuple[ZoneOutline, ...] = ()
    roads: tuple[np.ndarray, ...] = ()  # the lines of each rank, from motorways down to streets
    numbers: dict[str, np.ndarray] = field(default_factory=dict)  # points along each numbered road
    streets: dict[str, np.ndarray] = field(default_factory=dict)  # the ends of straight stretches
    places: tuple[PlaceName, ...] = ()  # the largest first
    lakes: np.ndarray = field(default_factory=_no_shapes)
    rivers: np.ndarray = field(default_factory=_no_shapes)
    credit: str = ""


def bounds_of(plan: Plan) -> np.ndarray:
    """[south-west or north-east, lon or lat] of the routes; of every place, if there are none."""
    points = [point for route in plan.routes for point in route.geometry.coordinates]
    left_out = [] if points else plan.mapped_unserved
    others = (*plan.depots, *plan.uncertain, *plan.by_carrier, *left_out)
    points += [(at.lon, at.lat) for at in others]
    return np.array([np.min(points, axis=0), np.max(points, axis=0)])


def draw_backdrop(
    bounds: np.ndarray,
    stops: np.ndarray,
    zones: Zones,
    roads: Roads | None,
    scenery: Scenery | None = None,
    credit: str = "",
) -> Backdrop:
    """Where a page cannot hold every street, it has those nearest to the `stops`.

    A `credit` takes the place of the roads' own. The built-in towns keep theirs.
    """
    low, high = bounds
    extent = max((high - low).max(), _LEAST_EXTENT_DEGREES)
    view, near, around = (
        shapely.box(*(low - m * extent), *(high + m * extent)) for m in (0.1, 0.6, 2)
    )
    places, of_towns = naming.places_in(near, stops, scenery)
    backdrop = Backdrop(_outlines(zones, view, around, extent), places=places)
    if roads is not None:
        lines, numbers = roads_in(roads, near, stops)
        backdrop = replace(backdrop, roads=lines, numbers=numbers)
    if scenery is not None:
        backdrop = replace(
            backdrop,
            streets=_streets(scenery, near, stops),
            lakes=_waters(scenery.lakes, around),
            rivers=_waters(scenery.rivers, around),
        )
    credits = (credit or (roads.credit if roads is not None else ""), of_towns)
    return replace(backdrop, credit=" · ".join(filter(None, credits)))


def _outlines(
    zones: Zones, view: shapely.Polygon, around: shapely.Polygon, extent: float
) -> tuple[ZoneOutline, ...]:
    outlines = []
    for name, shape in zip(zones.names, zones.shapes, strict=True):
        simple = shapely.simplify(shape & around, extent * _DETAIL)
        near = shapely.set_precision(simple, _GRID_DEGREES).buffer(0)
        if not near.is_empty:
            seen = near & view
            circle = shapely.maximum_inscribed_circle(seen.buffer(0) if seen.area else near)
            outlines.append(ZoneOutline(name, near, circle.coords[0]))
    return tuple(outlines)


def _streets(scenery: Scenery, near: shapely.Polygon, stops: np.ndarray) -> dict[str, np.ndarray]:
    middles = scenery.stretches.mean(axis=1)
    inside = np.flatnonzero(shapely.intersects_xy(near, middles))
    named: dict[str, list[int]] = {}
    for stretch in np.sort(inside[nearest_first(middles[inside], stops)[:_MOST_STRETCHES]]):
        named.setdefault(scenery.streets[scenery.street[stretch]], []).append(stretch)
    return {name: scenery.stretches[stretches] for name, stretches in named.items()}


def _waters(shapes: np.ndarray, around: shapely.Polygon) -> np.ndarray:
    near = shapes[shapely.intersects(shapes, around)]
    largest = near[np.argsort(-shapely.length(near), kind="stable")[:_MOST_WATERS]]
    parts = shapely.get_parts(thin(largest, _MOST_WATER_POINTS))
    return np.asarray(parts[~shapely.is_empty(parts)])

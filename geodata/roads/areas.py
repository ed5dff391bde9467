"""Which roads to download for a set of stops, in pieces that a public server will answer."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from geodata import earth
from geodata.errors import InputError
from geodata.language import tr
from geodata.roads import tags

_LEAST_MARGIN_M = 3000
_DETOUR_MARGIN = 0.2
_ALL_STREETS_UP_TO_KM2 = 2500
_LARGEST_KM2 = 2_000_000
_STREETS_WITHIN_M = 2000
_TILE_DEGREES = 2
_CELL_DEGREES = 1 / 32
_PATCHES_PER_PIECE = 40


@dataclass(frozen=True)
class Piece:
    """Roads of these classes, within these outlines of (lon, lat) corners."""

    classes: tuple[str, ...]
    outlines: tuple[tuple[tuple[float, float], ...], ...]


def pieces_around(points: np.ndarray) -> list[Piece]:
    """Every street of a small area. Of a large one, the main roads and the streets near stops.

    Everything is laid on fixed grids, so that a day with a few new stops repeats most pieces.
    """
    area = _area_around(points)
    km2 = area.area * earth.local_scale(area.centroid.y).prod() / 1e6
    if km2 > _LARGEST_KM2:
        raise InputError(
            tr(
                "roads: the stops span {km2:,.0f} km², too much to download. Look for a misplaced "
                'stop, or set roads.path to an OpenStreetMap extract, or roads.source to "brazil".',
                km2=km2,
            )
        )
    if km2 <= _ALL_STREETS_UP_TO_KM2:
        return [_piece(tags.CLASSES, [area])]
    tiles = _squares(np.array(area.bounds[:2]), np.array(area.bounds[2:]), _TILE_DEGREES)
    pieces = [_piece(tags.MAIN_CLASSES, [(tile & area).envelope]) for tile in tiles]
    cells = defaultdict(set)
    for point in points:
        reach = _STREETS_WITHIN_M / earth.local_scale(point[1])
        tile = tuple((point // _TILE_DEGREES).tolist())
        cells[tile].update(_squares(point - reach, point + reach, _CELL_DEGREES))
    for tile in sorted(cells):
        merged = shapely.union_all(list(cells[tile])).simplify(0).normalize()
        patches = list(shapely.get_parts(merged))
        for start in range(0, len(patches), _PATCHES_PER_PIECE):
            pieces.append(_piece(tags.CLASSES, patches[start : start + _PATCHES_PER_PIECE]))
    return pieces


def _area_around(points: np.ndarray) -> shapely.Polygon:
    """The box of the stops, with room for detours."""
    low, high = points.min(axis=0), points.max(axis=0)
    scale = earth.local_scale(points[:, 1].mean())
    margin = max(_LEAST_MARGIN_M, _DETOUR_MARGIN * ((high - low) * scale).max()) / scale
    step = 2.0 ** math.floor(math.log2(margin[1]))
    return shapely.box(
        *np.maximum(np.floor((low - margin) / step) * step, (-180, -90)),
        *np.minimum(np.ceil((high + margin) / step) * step, (180, 90)),
    )


def _squares(low: np.ndarray, high: np.ndarray, side: float) -> list[shapely.Polygon]:
    """The squares of a grid that overlap a box."""
    columns, rows = map(np.arange, np.floor(low / side), np.ceil(high / side))
    return [shapely.box(*side * np.array([x, y, x + 1, y + 1])) for x in columns for y in rows]


def _piece(classes: tuple[str, ...], patches: list[shapely.Polygon]) -> Piece:
    return Piece(classes, tuple(tuple(patch.exterior.coords) for patch in patches))

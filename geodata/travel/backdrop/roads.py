"""The roads of a map, by rank, and where their numbers may be written."""

import re

import numpy as np
import shapely

from geodata.roads.model import Roads
from geodata.travel.backdrop.thinning import nearest_first, thin

_RANKS = (
    ("motorway", "trunk", "highway"),
    ("primary",),
    ("secondary",),
    ("tertiary", "road", "unpaved"),
    ("unclassified", "residential", "living_street", "service", "track"),
)
_RANK_OF = {name: rank for rank, names in enumerate(_RANKS) for name in names}
_SLOWEST_KMH = (80, 65, 45, 35)  # of each rank, where a file tells neither class nor number
_MAIN_RANKS = 3  # drawn throughout; the others only around the stops
_MOST_MAIN_EDGES, _MOST_MINOR_EDGES = 250_000, 60_000
_MOST_LINES, _MOST_POINTS = (6000, 6000, 8000, 10_000, 30_000), (25_000,) * 4 + (90_000,)
_NUMBER_POINTS = 6000


def roads_in(
    roads: Roads, near: shapely.Polygon, stops: np.ndarray
) -> tuple[tuple[np.ndarray, ...], dict[str, np.ndarray]]:
    """The lines of each rank, and points along each numbered road, the greatest roads first."""
    edges = roads.index.within(*np.reshape(near.bounds, (2, 2)))
    ranks = _ranks(roads, edges)
    main, minor = np.flatnonzero(ranks < _MAIN_RANKS), np.flatnonzero(ranks >= _MAIN_RANKS)
    main = main[np.argsort(ranks[main], kind="stable")[:_MOST_MAIN_EDGES]]
    starts = roads.points[roads.offsets[edges[minor]]]
    drawn = np.append(main, minor[nearest_first(starts, stops)[:_MOST_MINOR_EDGES]])
    edges, ranks = edges[drawn], ranks[drawn]
    lines = roads.lines(edges) if len(edges) else np.empty(0, object)
    by_rank = tuple(
        thin(_joined(lines[ranks == rank])[:most], points)
        for rank, (most, points) in enumerate(zip(_MOST_LINES, _MOST_POINTS, strict=True))
    )
    return by_rank, _numbers(roads, edges, lines)


def _ranks(roads: Roads, edges: np.ndarray) -> np.ndarray:
    by_sign = np.array([*(_rank(*sign) for sign in roads.signs), -1])
    stated = by_sign[roads.sign[edges]] if roads.signs else np.full(len(edges), -1)
    by_speed = np.digitize(roads.speed_kmh[edges].max(axis=1), _SLOWEST_KMH)
    return np.where(stated < 0, by_speed, stated)


def _rank(kind: str, number: str) -> int:
    """A slip road is drawn as a lesser road than the one that it serves."""
    if kind.removesuffix("_link") in _RANK_OF:
        return max(_RANK_OF[kind.removesuffix("_link")], 2 * kind.endswith("_link"))
    return 0 if number.upper().startswith("BR") else 2 if number else -1


def _joined(lines: np.ndarray) -> np.ndarray:
    """Lines joined end to end, the longest first."""
    if not len(lines):
        return lines
    parts = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))
    return np.asarray(parts[np.argsort(-shapely.length(parts), kind="stable")])


def _numbers(roads: Roads, edges: np.ndarray, lines: np.ndarray) -> dict[str, np.ndarray]:
    numbers = [re.split(r"[;,/]", number)[0].strip() for _, number in roads.signs]
    if not any(numbers):
        return {}
    of_edge = np.array([*numbers, ""])[roads.sign[edges]]
    step = max(shapely.length(lines[of_edge != ""]).sum() / _NUMBER_POINTS, 1e-3)
    found = {}
    for number in filter(None, dict.fromkeys(of_edge.tolist())):
        road = shapely.multilinestrings(lines[of_edge == number])
        along = np.arange(step / 2, road.length, step)
        if len(along):
            found[number] = shapely.get_coordinates(shapely.line_interpolate_point(road, along))
    return found

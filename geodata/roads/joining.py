"""Junctions where a line ends on the middle of another, or just short of it."""

from dataclasses import replace

import numpy as np
import shapely

from geodata import earth
from geodata.language import tr
from geodata.roads.model import Roads

_TOUCHING_M = 0.5


def join_loose_ends(roads: Roads, reach_m: float) -> Roads:
    """Link each dead end to the roads within reach, and other ends to those that they touch.

    The shorter reach keeps apart two carriageways that are each drawn in many pieces.
    """
    if not reach_m:
        return roads
    places = roads.junction_points()
    reaches_m = np.where(np.bincount(roads.ends) == 1, reach_m, min(reach_m, _TOUCHING_M))
    spans = 1.01 * reaches_m[:, None] / earth.local_scale(places[:, 1])
    boxes = shapely.box(*(places - spans).T, *(places + spans).T)
    junction, edge = shapely.STRtree(roads.lines()).query(boxes, predicate="intersects")
    apart = (roads.tail[edge] != junction) & (roads.head[edge] != junction)
    junction, edge = junction[apart], edge[apart]
    segments, shares, gaps_m = roads.nearest_on(edge, places[junction])
    near = gaps_m <= reaches_m[junction]
    if not near.any():
        return roads

    speed_at = np.zeros(roads.junctions)
    np.maximum.at(speed_at, roads.ends, np.repeat(roads.speed_kmh.max(axis=1), 2))
    cut, _, met = roads.split(segments[near], shares[near])
    links = np.unique(np.sort(np.column_stack([junction[near], met])), axis=0)
    links = links[~np.isin(_keys(*links.T), _keys(cut.tail, cut.head))]
    speeds = np.repeat(speed_at[links[:, :1]], 2, axis=1)
    joined = cut.with_edges(links, cut.junction_points()[links], speeds)
    note = tr(
        "Lines that end on another, or within {reach_m:g} m of it, were joined: {count:,}.",
        reach_m=reach_m,
        count=len(links),
    )
    return replace(joined, notes=(*roads.notes, note)) if len(links) else roads


def _keys(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return np.asarray((np.minimum(one, other) << 32) + np.maximum(one, other))

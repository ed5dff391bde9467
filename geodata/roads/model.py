"""A road network as flat arrays, whatever it was read from."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from geodata import earth

_SHAPE_POINT = -1
_SAME_POINT_DEGREES = 1e-8  # about a millimetre


@dataclass(frozen=True, eq=False)
class Roads:
    """Edges between numbered junctions, each with its own line of points.

    Edge `e` runs from `tail[e]` to `head[e]` along `points[offsets[e] : offsets[e + 1]]`.
    A *segment* is the straight stretch from one of those points to the next, and is known by the
    index of its first point.
    """

    points: np.ndarray  # (lon, lat)
    offsets: np.ndarray
    tail: np.ndarray
    head: np.ndarray
    length_m: np.ndarray
    speed_kmh: np.ndarray  # [edge, with or against its line]; 0 where that way is not allowed
    credit: str = ""
    notes: tuple[str, ...] = ()

    @classmethod
    def from_ways(
        cls,
        points: np.ndarray,
        sizes: np.ndarray,
        keys: np.ndarray,
        speed_kmh: np.ndarray,
        length_m: np.ndarray | None = None,
    ) -> "Roads":
        """Join ways of `sizes` points wherever two points have the same key.

        A way's `length_m`, where given and not NaN, overrules the length of its line.
        """
        offsets = np.concatenate([[0], np.cumsum(sizes)])
        _, key, uses = np.unique(keys, return_inverse=True, return_counts=True)
        is_junction = uses > 1
        is_junction[key[offsets[:-1]]] = is_junction[key[offsets[1:] - 1]] = True
        junction = np.where(is_junction, is_junction.cumsum() - 1, _SHAPE_POINT)[key]
        stated = np.full(len(sizes), np.nan) if length_m is None else length_m
        return _break_at_junctions(points, offsets, junction, speed_kmh, stated)[0]

    @cached_property
    def junctions(self) -> int:
        return int(max(self.tail.max(), self.head.max())) + 1

    @cached_property
    def edge_of_point(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.tail)), np.diff(self.offsets))

    def lines(self) -> np.ndarray:
        """A LineString for each edge."""
        return np.asarray(shapely.linestrings(self.points, indices=self.edge_of_point))

    def line(self, edge: int) -> np.ndarray:
        return self.points[self.offsets[edge] : self.offsets[edge + 1]]

    def segments(self, edges: np.ndarray) -> np.ndarray:
        """The segments of the given edges, in order."""
        return ranges(self.offsets[edges], self.offsets[edges + 1] - 1)

    def split(
        self, segments: np.ndarray, shares: np.ndarray
    ) -> tuple["Roads", np.ndarray, np.ndarray]:
        """Put a junction at each of these shares of the way along these segments.

        Returns the new roads, the old edge of each new edge, and the junction at each cut.
        The old junctions keep their numbers.
        """
        starts, spans = self.points[segments], self.points[segments + 1] - self.points[segments]
        tiny = _SAME_POINT_DEGREES / np.maximum(np.hypot(*spans.T), _SAME_POINT_DEGREES)
        shares = np.where(shares <= tiny, 0, np.where(shares >= 1 - tiny, 1, shares))
        order = np.lexsort((shares, segments))
        segments, shares, tiny = segments[order], shares[order], tiny[order]
        inside = (shares > 0) & (shares < 1)
        repeats = np.zeros_like(inside)
        repeats[1:] = inside[:-1] & (np.diff(segments) == 0) & (np.diff(shares) <= tiny[1:])
        added = inside & ~repeats
        before = segments[added] + 1

        new_points = starts[order][added] + shares[added, None] * spans[order][added]
        points = np.insert(self.points, before, new_points, axis=0)
        offsets = self.offsets + np.searchsorted(before, self.offsets, "right")
        cut_point = segments + added.cumsum() + (shares == 1)

        junction = np.full(len(points), _SHAPE_POINT)
        junction[offsets[:-1]], junction[offsets[1:] - 1] = self.tail, self.head
        fresh = np.unique(cut_point[junction[cut_point] == _SHAPE_POINT])
        junction[fresh] = self.junctions + np.arange(len(fresh))
        roads, parent = _break_at_junctions(
            points, offsets, junction, self.speed_kmh, self.length_m
        )
        at_cut = junction[cut_point][np.argsort(order)]
        return replace(roads, credit=self.credit, notes=self.notes), parent, at_cut


def ranges(starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The ranges from each start up to its end, one after another."""
    sizes = ends - starts
    return np.asarray(np.arange(sizes.sum()) + np.repeat(ends - sizes.cumsum(), sizes))


def _break_at_junctions(
    points: np.ndarray,
    offsets: np.ndarray,
    junction: np.ndarray,
    speed_kmh: np.ndarray,
    length_m: np.ndarray,
) -> tuple[Roads, np.ndarray]:
    """Cut ways into edges, which share their way's length in proportion to their lines."""
    marked = np.flatnonzero(junction != _SHAPE_POINT)
    way_of_mark = np.searchsorted(offsets, marked, "right") - 1
    same_way = way_of_mark[:-1] == way_of_mark[1:]
    first, last, way = marked[:-1][same_way], marked[1:][same_way], way_of_mark[:-1][same_way]

    whole = np.bincount(way)[way] == 1
    measure = ~whole | np.isnan(length_m[way])
    segments = ranges(first[measure], last[measure])
    drawn = np.bincount(
        np.repeat(np.flatnonzero(measure), (last - first)[measure]),
        earth.distance_m(points[segments], points[segments + 1]),
        len(way),
    )
    share = np.where(whole, 1, drawn / np.maximum(np.bincount(way, drawn)[way], 1e-9))
    roads = Roads(
        points=points[ranges(first, last + 1)],
        offsets=np.concatenate([[0], np.cumsum(last + 1 - first)]),
        tail=junction[first],
        head=junction[last],
        length_m=np.where(np.isnan(length_m[way]), drawn, share * length_m[way]),
        speed_kmh=speed_kmh[way],
    )
    return roads, way

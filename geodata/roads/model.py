"""A road network as flat arrays, whatever it was read from."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from geodata import earth
from geodata.roads.index import EdgeIndex

LOCAL = 1  # open only to trucks that start or stop on it
FERRY = 2

_SHAPE_POINT = -1
_SAME_POINT_DEGREES = 1e-8  # about a millimetre


@dataclass(frozen=True, eq=False)
class Roads:
    """Edges between numbered junctions, each with its own line of points.

    Edge `e` runs from `tail[e]` to `head[e]` along `points[offsets[e] : offsets[e + 1]]`.
    A *segment* is the straight stretch from one of those points to the next, and is known by the
    index of its first point. Its two *ends* are numbered `2 * e` at the tail and `2 * e + 1` at
    the head.
    """

    points: np.ndarray  # (lon, lat)
    offsets: np.ndarray
    tail: np.ndarray
    head: np.ndarray
    length_m: np.ndarray
    speed_kmh: np.ndarray  # [edge, with or against its line]; 0 where that way is not allowed
    flags: np.ndarray  # by edge: LOCAL and FERRY
    banned: np.ndarray  # turns, as the end by which a truck arrives and that by which it leaves
    credit: str = ""
    notes: tuple[str, ...] = ()

    @cached_property
    def junctions(self) -> int:
        return int(max(self.tail.max(), self.head.max())) + 1

    @cached_property
    def ends(self) -> np.ndarray:
        """The junction at each end."""
        return np.column_stack([self.tail, self.head]).ravel()

    @cached_property
    def index(self) -> EdgeIndex:
        return EdgeIndex(self.points, self.offsets)

    def edge_of(self, segments: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.offsets, segments, "right") - 1

    def junction_points(self) -> np.ndarray:
        places = np.empty((self.junctions, 2))
        places[self.tail] = self.points[self.offsets[:-1]]
        places[self.head] = self.points[self.offsets[1:] - 1]
        return places

    def lines(self, edges: np.ndarray | None = None) -> np.ndarray:
        """A LineString for each of these edges, or for all."""
        edges = np.arange(len(self.tail)) if edges is None else edges
        starts, ends = self.offsets[edges], self.offsets[edges + 1]
        line = np.repeat(np.arange(len(edges)), ends - starts)
        return np.asarray(shapely.linestrings(self.points[ranges(starts, ends)], indices=line))

    def segments(self, edges: np.ndarray) -> np.ndarray:
        """The segments of the given edges, in order."""
        return ranges(self.offsets[edges], self.offsets[edges + 1] - 1)

    def nearest_on(
        self, edges: np.ndarray, points: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Where each edge is nearest to its point: the segment, the share of it, and the metres."""
        sizes = self.offsets[edges + 1] - self.offsets[edges] - 1
        segments, pair = self.segments(edges), np.repeat(np.arange(len(edges)), sizes)
        scale = earth.local_scale(points[:, 1])[pair]
        starts = (self.points[segments] - points[pair]) * scale
        spans = (self.points[segments + 1] - self.points[segments]) * scale
        shares = -(starts * spans).sum(axis=1) / np.maximum((spans**2).sum(axis=1), 1e-12)
        shares = shares.clip(0, 1)
        gaps_m = np.hypot(*(starts + shares[:, None] * spans).T)
        best = first_least(gaps_m, sizes)
        return segments[best], shares[best], gaps_m[best]

    def with_edges(self, ends: np.ndarray, lines: np.ndarray, speed_kmh: np.ndarray) -> "Roads":
        """Add straight edges, from `ends[edge, end]` at `lines[edge, end, lon or lat]`."""
        return replace(
            self,
            points=np.concatenate([self.points, lines.reshape(-1, 2)]),
            offsets=np.append(self.offsets, len(self.points) + 2 * np.arange(1, len(ends) + 1)),
            tail=np.append(self.tail, ends[:, 0]),
            head=np.append(self.head, ends[:, 1]),
            length_m=np.append(self.length_m, earth.distance_m(lines[:, 0], lines[:, 1])),
            speed_kmh=np.concatenate([self.speed_kmh, speed_kmh]),
            flags=np.pad(self.flags, (0, len(ends))),
        )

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
        roads, parent, _ = _break_at_junctions(
            points, offsets, junction, self.speed_kmh, self.length_m
        )
        edge, at_head = np.divmod(self.banned, 2)
        banned = 2 * (np.searchsorted(parent, edge + at_head) - at_head) + at_head
        roads = replace(
            roads, flags=self.flags[parent], banned=banned, credit=self.credit, notes=self.notes
        )
        return roads, parent, junction[cut_point][np.argsort(order)]


def join_ways(
    points: np.ndarray,
    sizes: np.ndarray,
    keys: np.ndarray,
    speed_kmh: np.ndarray,
    length_m: np.ndarray | None = None,
) -> tuple[Roads, np.ndarray]:
    """Join ways of `sizes` points wherever two points have the same key.

    A way's `length_m`, where given and not NaN, overrules the length of its line. Also returns
    which of the points stands at each edge's tail and head.
    """
    offsets = np.concatenate([[0], np.cumsum(sizes)])
    _, key, uses = np.unique(keys, return_inverse=True, return_counts=True)
    is_junction = uses > 1
    is_junction[key[offsets[:-1]]] = is_junction[key[offsets[1:] - 1]] = True
    junction = np.where(is_junction, is_junction.cumsum() - 1, _SHAPE_POINT)[key]
    stated = np.full(len(sizes), np.nan) if length_m is None else length_m
    roads, _, end_points = _break_at_junctions(points, offsets, junction, speed_kmh, stated)
    return roads, end_points


def first_least(values: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Where the least value stands in each of these runs, none of which is empty."""
    starts = sizes.cumsum() - sizes
    least = np.flatnonzero(values == np.repeat(np.minimum.reduceat(values, starts), sizes))
    return np.asarray(least[np.searchsorted(least, starts)])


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
) -> tuple[Roads, np.ndarray, np.ndarray]:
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
        flags=np.zeros(len(way), np.uint8),
        banned=np.empty((0, 2), np.int64),
    )
    return roads, way, np.column_stack([first, last])

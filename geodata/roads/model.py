"""A road network as flat arrays, whatever it was read from."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from geodata import earth
from geodata.roads.bans import Ban
from geodata.roads.index import EdgeIndex
from geodata.roads.runs import first_least, ranges
from geodata.roads.signs import Sign, Signs

LOCAL = 1  # open only to trucks that start or stop on it
FERRY = 2
PRIVATE = 4  # open only to trucks whose stop no other road reaches
NO_STOPPING = 8
MAIN = 16  # too busy for a large truck to turn round on
STATED = 32  # its speed is the user's own average, so no delay is added to it

NONE = -1
_SHAPE_POINT = -1
_SAME_POINT_DEGREES = 1e-8  # about a millimetre
_BY_EDGE = ("speed_kmh", "flags", "sign", "ban")
_BY_END = ("leave_s", "arrive_s", "axis")


@dataclass(frozen=True, eq=False, kw_only=True)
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
    flags: np.ndarray  # by edge
    sign: np.ndarray  # by edge: which of `names`, or NONE
    ban: np.ndarray  # [edge, with or against its line]: which of `bans`, or NONE
    leave_s: np.ndarray  # [edge, end]: the delay on setting out from that end
    arrive_s: np.ndarray  # [edge, end]: the delay on reaching it
    axis: np.ndarray  # [edge, end]: whether it is on the second of two roads that cross there
    banned: np.ndarray = field(default_factory=lambda: np.empty((0, 2), np.int64))
    """Turns, as the end by which a truck arrives and that by which it leaves."""
    banned_paths: tuple[tuple[int, ...], ...] = ()  # each as the ends that it sets out from
    bans: tuple[Ban, ...] = ()
    names: Signs = field(default_factory=Signs)
    turn_s: float = 0  # from one axis to the other
    kerbside: int = 0  # on MAIN roads the truck stops on its right (1), its left (-1) or either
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
        return EdgeIndex.of(self.points, self.offsets)

    def ends_with(self, flags: int) -> np.ndarray:
        """Whether each end is of an edge that has one of these flags."""
        return np.repeat(self.flags & flags > 0, 2)

    @cached_property
    def signs(self) -> tuple[tuple[str, str], ...]:
        """The class and the number that each `sign` stands for."""
        return tuple((sign.road_class, sign.number) for sign in self.names.rows[:-1])

    def signs_of(self, edges: np.ndarray) -> list[Sign]:
        return [self.names.rows[sign] for sign in self.sign[edges].tolist()]

    def edge_of(self, segments: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.offsets, segments, "right") - 1

    def point_at(self, ends: np.ndarray) -> np.ndarray:
        """The index of the point at each of these ends."""
        return np.asarray(self.offsets[(ends + 1) >> 1] - (ends & 1))

    def junction_points(self) -> np.ndarray:
        places = np.zeros((self.junctions, 2))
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
        added = _plain(len(ends)) | {"speed_kmh": speed_kmh}
        joined: dict[str, Any] = {
            name: np.concatenate([getattr(self, name), values]) for name, values in added.items()
        }
        return replace(
            self,
            points=np.concatenate([self.points, lines.reshape(-1, 2)]),
            offsets=np.append(self.offsets, len(self.points) + 2 * np.arange(1, len(ends) + 1)),
            tail=np.append(self.tail, ends[:, 0]),
            head=np.append(self.head, ends[:, 1]),
            length_m=np.append(self.length_m, earth.distance_m(lines[:, 0], lines[:, 1])),
            **joined,
        )

    def drivable(self) -> "Roads":
        """Without the edges that are closed both ways. The junctions keep their numbers."""
        is_open = self.speed_kmh.any(axis=1)
        if is_open.all():
            return self
        starts, ends = self.offsets[:-1][is_open], self.offsets[1:][is_open]
        stays = np.repeat(is_open, 2)
        end = stays.cumsum() - 1
        names = ("tail", "head", "length_m", *_BY_EDGE, *_BY_END)
        return replace(
            self,
            points=self.points[ranges(starts, ends)],
            offsets=np.append(0, (ends - starts).cumsum()),
            banned=end[self.banned[stays[self.banned].all(axis=1)]],
            banned_paths=tuple(
                tuple(end[path].tolist())
                for path in map(list, self.banned_paths)
                if stays[path].all()
            ),
            **{name: getattr(self, name)[is_open] for name in names},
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
        lines, parent, _ = _break_at_junctions(points, offsets, junction, self.length_m)
        roads = replace(self, **lines, **self._handed_down(parent))
        return roads, parent, junction[cut_point][np.argsort(order)]

    def _handed_down(self, parent: np.ndarray) -> dict[str, Any]:
        """What the pieces of edges take from them. Only the outer ends keep their delays."""
        first = np.searchsorted(parent, np.arange(len(self.tail) + 1))
        is_outer = np.zeros((len(parent), 2), bool)
        is_outer[first[:-1], 0] = is_outer[first[1:] - 1, 1] = True
        edge, at_head = np.divmod(self.banned, 2)

        def pieces(end: int) -> range:
            ends = range(2 * first[end >> 1] + (end & 1), 2 * first[(end >> 1) + 1], 2)
            return ends[::-1] if end & 1 else ends

        return {
            **{name: getattr(self, name)[parent] for name in _BY_EDGE},
            **{name: getattr(self, name)[parent] * is_outer for name in _BY_END},
            "banned": 2 * (first[edge + at_head] - at_head) + at_head,
            "banned_paths": tuple(
                (pieces(start)[-1], *(p for end in via for p in pieces(end)), pieces(last)[0])
                for start, *via, last in self.banned_paths
            ),
        }


def join_ways(
    points: np.ndarray,
    sizes: np.ndarray,
    keys: np.ndarray,
    speed_kmh: np.ndarray,
    length_m: np.ndarray | None = None,
    marked: np.ndarray | None = None,
) -> tuple[Roads, np.ndarray]:
    """Join ways of `sizes` points wherever two points have the same key.

    A way's `length_m`, where given and not NaN, overrules the length of its line. The `marked`
    points become junctions in any case. Also returns the points at each edge's tail and head.
    """
    offsets = np.concatenate([[0], np.cumsum(sizes)])
    _, key, uses = np.unique(keys, return_inverse=True, return_counts=True)
    is_junction = uses > 1
    is_junction[key[offsets[:-1]]] = is_junction[key[offsets[1:] - 1]] = True
    if marked is not None:
        is_junction[key[marked]] = True
    junction = np.where(is_junction, is_junction.cumsum() - 1, _SHAPE_POINT)[key]
    stated = np.full(len(sizes), np.nan) if length_m is None else length_m
    lines, way, end_points = _break_at_junctions(points, offsets, junction, stated)
    return Roads(**lines, **_plain(len(way)), speed_kmh=speed_kmh[way]), end_points


def _plain(edges: int) -> dict[str, Any]:
    """Edges with no name, ban or delay."""
    return {
        "flags": np.zeros(edges, np.uint8),
        "sign": np.full(edges, NONE, np.int32),
        "ban": np.full((edges, 2), NONE, np.int16),
        "leave_s": np.zeros((edges, 2), np.float32),
        "arrive_s": np.zeros((edges, 2), np.float32),
        "axis": np.zeros((edges, 2), bool),
    }


def _break_at_junctions(
    points: np.ndarray, offsets: np.ndarray, junction: np.ndarray, length_m: np.ndarray
) -> tuple[dict[str, Any], np.ndarray, np.ndarray]:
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
        earth.segment_m(points[segments], points[segments + 1]),
        len(way),
    )
    share = np.where(whole, 1, drawn / np.maximum(np.bincount(way, drawn)[way], 1e-9))
    lines = {
        "points": points[ranges(first, last + 1)],
        "offsets": np.concatenate([[0], np.cumsum(last + 1 - first)]),
        "tail": junction[first],
        "head": junction[last],
        "length_m": np.where(np.isnan(length_m[way]), drawn, share * length_m[way]),
    }
    return lines, way, np.column_stack([first, last])

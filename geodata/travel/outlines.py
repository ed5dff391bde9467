"""Where straight lines pass from one zone into another."""

from typing import NamedTuple

import numpy as np

from geodata import earth
from geodata.compiled import compiled, helper
from geodata.inputs.borders import CLOSED
from geodata.inputs.zones import NO_ZONE, Zones

_SIDES_PER_BOX = 48
_SAME_SHARE = 1e-9


class Line(NamedTuple):
    """A border that a straight leg crosses, `share` of the way along."""

    origin: int
    destination: int
    share: float


class _Scratch(NamedTuple):
    met_at: np.ndarray  # by meeting with a side: its share of the way
    met: np.ndarray  # the same: 4 * zone + flips
    inside: np.ndarray  # by zone: the flips so far
    visited: np.ndarray  # from here on, by stretch in one zone
    entered_at: np.ndarray
    lengths: np.ndarray


class Outlines(NamedTuple):
    sides: np.ndarray  # [side, end, lon or lat]
    zone: np.ndarray
    centres: np.ndarray  # of the box around each run of sides
    radii: np.ndarray
    zones: int

    @classmethod
    def of(cls, zones: Zones) -> "Outlines":
        sides, zone = zones.sides()
        starts = np.arange(0, len(sides), _SIDES_PER_BOX)
        low = np.minimum.reduceat(sides.min(axis=1), starts)
        high = np.maximum.reduceat(sides.max(axis=1), starts)
        return cls(sides, zone, (low + high) / 2, (high - low) / 2 + 1e-9, len(zones.names))

    def lines_between(
        self, start: np.ndarray, end: np.ndarray, first: int, last: int, tolerance_m: float
    ) -> tuple[Line, ...]:
        """The crossings from a point that counts as in one zone to a point in another."""
        if not self.zones:
            return ()
        tolerance = tolerance_m / max(float(earth.distance_m(start, end)), 1e-9)
        scratch, ends = self._scratch(), (*map(float, start), *map(float, end))
        count = _stretches(self, ends, int(first), int(last), tolerance, scratch)
        zones = scratch.visited[:count].tolist()
        return tuple(map(Line, zones, zones[1:], scratch.entered_at[1:count].tolist()))

    def audits_from(
        self,
        points: np.ndarray,
        zones: np.ndarray,
        origin: int,
        targets: np.ndarray,
        tolerances: np.ndarray,
        audits: np.ndarray,
    ) -> np.ndarray:
        """[seconds or crossings, target]. A tolerance is a share of its leg."""
        row = np.zeros((2, len(targets)))
        if self.zones:
            _audit(self, points, zones, origin, targets, tolerances, audits, self._scratch(), row)
        return row

    def _scratch(self) -> _Scratch:
        most = len(self.sides) + 2
        (met_at, entered_at, lengths), (met, visited) = (
            np.empty((3, most)),
            np.empty((2, most), np.int64),
        )
        return _Scratch(met_at, met, np.empty(self.zones, np.int64), visited, entered_at, lengths)


@compiled
def _audit(
    outlines: Outlines,
    points: np.ndarray,
    zones: np.ndarray,
    origin: int,
    targets: np.ndarray,
    tolerances: np.ndarray,
    audits: np.ndarray,
    scratch: _Scratch,
    row: np.ndarray,
) -> None:
    for column in range(len(targets)):
        stop = targets[column]
        ends = points[origin, 0], points[origin, 1], points[stop, 0], points[stop, 1]
        first, last = np.int64(zones[origin]), np.int64(zones[stop])
        count = _stretches(outlines, ends, first, last, tolerances[column], scratch)
        row[1, column] = count - 1
        for index in range(1, count):
            seconds = audits[scratch.visited[index - 1], scratch.visited[index]]
            if seconds == CLOSED:
                row[0, column] = CLOSED
                break
            row[0, column] += seconds


@compiled
def _stretches(
    outlines: Outlines,
    ends: tuple[float, ...],
    first: int | np.int64,
    last: int | np.int64,
    tolerance: float,
    scratch: _Scratch,
) -> int:
    """Notes the zones that count along a line and where each begins, and returns their number."""
    met_at, met, inside, visited, entered_at, lengths = scratch
    visited[0], entered_at[0], lengths[0] = first, 0.0, np.inf
    for zone in range(len(inside)):
        inside[zone] = 0
    count, previous, here = np.int64(1), 0.0, np.int64(NO_ZONE)
    for meeting in range(_meetings(outlines, ends, met_at, met)):
        share, zone = met_at[meeting] if met_at[meeting] < 1 else 1.0, met[meeting] >> 2
        if share - previous > _SAME_SHARE:
            if here != NO_ZONE:
                count = _enter(scratch, count, here, previous, tolerance)
                lengths[count - 1] += share - previous
            previous = share
        inside[zone] ^= met[meeting] & 3
        if here == NO_ZONE or zone <= here:
            here = np.int64(NO_ZONE)
            for candidate in range(len(inside)):
                if inside[candidate]:
                    here = np.int64(candidate)
                    break
    return _enter(scratch, count, last, 1.0, tolerance)  # type: ignore[return-value]


@helper
def _enter(
    scratch: _Scratch, count: np.int64, zone: int | np.int64, share: float, tolerance: float
) -> np.int64:
    """Note a zone; coming straight back from a short stretch in another undoes that one."""
    visited, lengths = scratch.visited, scratch.lengths
    if count > 1 and visited[count - 2] == zone and lengths[count - 1] < tolerance:
        lengths[count - 2] = np.inf
        return count - 1
    if visited[count - 1] == zone:
        return count
    visited[count], scratch.entered_at[count], lengths[count] = zone, share, 0.0
    return count + 1


@helper
def _meetings(
    outlines: Outlines, ends: tuple[float, ...], met_at: np.ndarray, met: np.ndarray
) -> int:
    """Notes in order where the endless line through two points meets a side. Returns how often.

    A line through a corner or along a side is followed just to its left (bit 1 of `flips`) and
    just to its right (bit 2), and is inside a zone if either of those is.
    """
    sides, centres, radii = outlines.sides, outlines.centres, outlines.radii
    x, y, east, north, count = ends[0], ends[1], ends[2] - ends[0], ends[3] - ends[1], 0
    for box in range(len(centres)):
        offset = east * (centres[box, 1] - y) - north * (centres[box, 0] - x)
        if abs(offset) >= abs(east) * radii[box, 1] + abs(north) * radii[box, 0]:
            continue
        beyond = (box + 1) * _SIDES_PER_BOX
        for side in range(box * _SIDES_PER_BOX, beyond if beyond < len(sides) else len(sides)):
            x0, y0 = sides[side, 0, 0] - x, sides[side, 0, 1] - y
            x1, y1 = sides[side, 1, 0] - x, sides[side, 1, 1] - y
            left0, left1 = east * y0 - north * x0, east * y1 - north * x1
            flips = ((left0 > 0) != (left1 > 0)) + 2 * ((left0 < 0) != (left1 < 0))
            if flips:
                share, at = (x0 * y1 - y0 * x1) / (left1 - left0), count
                while at and met_at[at - 1] > share:
                    met_at[at], met[at] = met_at[at - 1], met[at - 1]
                    at -= 1
                met_at[at], met[at], count = share, 4 * outlines.zone[side] + flips, count + 1
    return count

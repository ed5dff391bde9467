"""Straight lines in place of roads, with an audit wherever a line enters another zone."""

from typing import NamedTuple

import numpy as np
from numba import njit

from geodata import earth
from geodata.inputs.borders import CLOSED
from geodata.inputs.zones import NO_ZONE, Zones
from geodata.travel.matrix import NO_PATH, Leg, Passage, whole
from geodata.work import Report, in_batches, silent

_SIDES_PER_BOX = 48
_SAME_SHARE = 1e-9


class Line(NamedTuple):
    """A border that a straight leg crosses, `share` of the way along."""

    origin: int
    destination: int
    share: float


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
        tolerance = tolerance_m / max(float(earth.distance_m(start, end)), 1e-9)
        zones, shares = _zones_on_line(self, start, end, np.int32(first), np.int32(last), tolerance)
        return tuple(map(Line, zones, zones[1:], shares[1:]))


class StraightRouter:
    """A straight line cannot go round anything, so a closed border on it leaves no path."""

    def __init__(
        self,
        zones: Zones,
        points: np.ndarray,
        audits: np.ndarray,
        *,
        speed_kmh: float,
        detour_factor: float,
        tolerance_m: float,
        stop_zones: np.ndarray | None = None,
    ) -> None:
        """Unless `stop_zones` says otherwise, a stop in no zone counts as in the nearest."""
        self.zones = zones.nearest(points) if stop_zones is None else stop_zones
        self.stranded: dict[int, str] = {}
        self._points = points
        self._audits = audits
        self._seconds_per_m = 3.6 / speed_kmh
        self._detour_factor = detour_factor
        self._tolerance_m = tolerance_m
        self._outlines = Outlines.of(zones)

    def table(self, report: Report = silent, columns: int | None = None) -> np.ndarray:
        size = len(self._points)
        targets = np.arange(size)[:columns]
        table = np.empty((4, size, len(targets)), np.int32)

        def fill(start: int, end: int) -> None:
            for origin in range(start, end):
                table[:, origin] = self.row(origin, targets)

        in_batches(fill, size, report)
        return table

    def row(self, origin: int, targets: np.ndarray) -> np.ndarray:
        """The table's figures from one stop to some others."""
        line_m = earth.distance_m(self._points[origin], self._points[targets])
        tolerances = self._tolerance_m / np.maximum(line_m, 1e-9)
        audit_s, crossings = _audit_row(
            self._outlines, self._points, self.zones, tolerances, self._audits, origin, targets
        )
        distance_m = line_m * self._detour_factor
        row = whole(np.array([distance_m * self._seconds_per_m, audit_s, distance_m, crossings]))
        row[:, audit_s == CLOSED] = NO_PATH
        return row

    def leg(self, origin: int, destination: int) -> Leg:
        start, end = ends = self._points[[origin, destination]]
        drive_s = float(earth.distance_m(start, end)) * self._detour_factor * self._seconds_per_m
        zones = self.zones[origin], self.zones[destination]
        passages = [
            Passage(
                origin=left,
                destination=entered,
                point=tuple((start + share * (end - start)).tolist()),
                drive_s=share * drive_s,
                audit_s=int(self._audits[left, entered]),
            )
            for left, entered, share in self._outlines.lines_between(
                start, end, *zones, self._tolerance_m
            )
        ]
        return Leg(ends, np.array([0, drive_s]), tuple(passages))

    def passages(self, origin: int, destination: int) -> tuple[Passage, ...]:
        return self.leg(origin, destination).passages


@njit(cache=True, nogil=True)
def _audit_row(
    outlines: Outlines,
    points: np.ndarray,
    zones: np.ndarray,
    tolerances: np.ndarray,
    audits: np.ndarray,
    origin: int,
    targets: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    audit_s, crossings = np.zeros(len(targets)), np.zeros(len(targets))
    for column, stop in enumerate(targets):
        visited, _ = _zones_on_line(
            outlines, points[origin], points[stop], zones[origin], zones[stop], tolerances[column]
        )
        crossings[column] = len(visited) - 1
        for index in range(1, len(visited)):
            seconds = audits[visited[index - 1], visited[index]]
            if seconds == CLOSED:
                audit_s[column] = CLOSED
                break
            audit_s[column] += seconds
    return audit_s, crossings


@njit(cache=True, nogil=True)
def _zones_on_line(
    outlines: Outlines, start: np.ndarray, end: np.ndarray, first: int, last: int, tolerance: float
) -> tuple[list[int], list[float]]:
    """The zones that count from start to end, and the share of the way at which each begins."""
    visited, entered_at, lengths = [np.int64(first)], [0.0], [np.inf]
    inside = np.zeros(outlines.zones, np.int64)
    previous, here = 0.0, NO_ZONE
    for share, zone, flips in _meetings(outlines, start, end):
        share = min(share, 1.0)
        if share - previous > _SAME_SHARE:
            if here != NO_ZONE:
                _enter(visited, entered_at, lengths, here, previous, tolerance)
                lengths[-1] += share - previous
            previous = share
        inside[zone] ^= flips
        if here == NO_ZONE or zone <= here:
            here = NO_ZONE
            for candidate in range(outlines.zones):
                if inside[candidate]:
                    here = candidate
                    break
    _enter(visited, entered_at, lengths, last, 1.0, tolerance)
    return visited, entered_at  # type: ignore[return-value]


@njit(cache=True, nogil=True)
def _enter(
    visited: list, entered_at: list, lengths: list, zone: int, share: float, tolerance: float
) -> None:
    """Note a zone; coming straight back from a short stretch in another undoes that one."""
    if len(visited) > 1 and visited[-2] == zone and lengths[-1] < tolerance:
        visited.pop()
        entered_at.pop()
        lengths.pop()
        lengths[-1] = np.inf
    elif visited[-1] != zone:
        visited.append(zone)
        entered_at.append(share)
        lengths.append(0.0)


@njit(cache=True, nogil=True)
def _meetings(outlines: Outlines, start: np.ndarray, end: np.ndarray) -> list:
    """Where the endless line through two points meets an outline, in order: (share, zone, flips).

    A line through a corner or along a side is followed just to its left (bit 1 of `flips`) and
    just to its right (bit 2), and is inside a zone if either of those is.
    """
    sides, centres, radii = outlines.sides, outlines.centres, outlines.radii
    east, north = end[0] - start[0], end[1] - start[1]
    found = []
    for box in range(len(centres)):
        offset = east * (centres[box, 1] - start[1]) - north * (centres[box, 0] - start[0])
        if abs(offset) >= abs(east) * radii[box, 1] + abs(north) * radii[box, 0]:
            continue
        for side in range(box * _SIDES_PER_BOX, min((box + 1) * _SIDES_PER_BOX, len(sides))):
            x0, y0 = sides[side, 0, 0] - start[0], sides[side, 0, 1] - start[1]
            x1, y1 = sides[side, 1, 0] - start[0], sides[side, 1, 1] - start[1]
            left0, left1 = east * y0 - north * x0, east * y1 - north * x1
            flips = ((left0 > 0) != (left1 > 0)) + 2 * ((left0 < 0) != (left1 < 0))
            if flips:
                found.append(((x0 * y1 - y0 * x1) / (left1 - left0), outlines.zone[side], flips))
    found.sort()
    return found

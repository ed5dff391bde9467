"""Straight lines in place of roads, with an audit wherever a line enters another zone."""

import numpy as np

from geodata import earth
from geodata.inputs.borders import CLOSED
from geodata.inputs.zones import Zones
from geodata.travel.matrix import NO_PATH, Leg, Passage, whole
from geodata.travel.outlines import Outlines
from geodata.work import Report, in_batches, silent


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
        audit_s, crossings = self._outlines.audits_from(
            self._points, self.zones, origin, targets, tolerances, self._audits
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

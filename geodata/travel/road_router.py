"""Paths on real roads, with each audit charged where the road crosses the line."""

import numpy as np

from geodata.inputs.borders import CLOSED
from geodata.inputs.posts import Crossings, Posts
from geodata.paths import labels
from geodata.paths.hierarchy import customize
from geodata.roads.model import ranges
from geodata.travel.audits import Audits
from geodata.travel.matrix import CROSSINGS, DRIVE_S, NO_PATH, Leg, Passage, whole
from geodata.travel.stop_network import StopNetwork
from geodata.work import Report, in_batches, part, silent

_TICKS_PER_SECOND = 1e6
_TIE_BREAK_S = 0.001  # per crossing: more than a path's rounding, less than any real difference
_LAST_RESORT_S = 1e8  # for entering a LOCAL road: more than any detour or audit that it might spare


class RoadRouter:
    """A stop network under one set of audit times."""

    def __init__(
        self,
        network: StopNetwork,
        audits: Audits | np.ndarray,
        posts: Posts | None = None,
        *,
        avoid_audits: bool = True,
        report: Report = silent,
    ) -> None:
        """Without `avoid_audits`, paths are the fastest to drive, and pay whatever they cross."""
        self.zones, self.stranded = network.zones, network.stranded
        self._network, arcs, roads = network, network.arcs, network.roads
        self._crossing_arcs = np.flatnonzero(arcs.zone[arcs.tail] != arcs.zone[arcs.head])
        crossings = self._crossings(self._crossing_arcs)
        self._audits = audits if isinstance(audits, Audits) else Audits(audits, posts or Posts())
        self._charges = self._audits.charge(crossings)
        self.idle_posts = self._charges.idle_posts

        audit_s, crosses = np.zeros((2, len(arcs.end)))
        audit_s[self._crossing_arcs] = self._charges.audit_s
        crosses[self._crossing_arcs] = 1
        length_m = roads.length_m[arcs.end >> 1]
        drive_s = 3.6 * length_m / roads.speed_kmh.ravel()[arcs.end]
        seconds = drive_s + avoid_audits * audit_s + _TIE_BREAK_S * crosses
        seconds += _LAST_RESORT_S * arcs.enters_local
        weight = np.where(audit_s == CLOSED, -1, np.rint(seconds * _TICKS_PER_SECOND))
        self._carried = np.column_stack([drive_s, audit_s, length_m, crosses])
        self._metric = customize(network.hierarchy, weight, report)

    def table(self, report: Report = silent, columns: int | None = None) -> np.ndarray:
        network, size = self._network, len(self.zones)
        stops = np.flatnonzero(network.source >= 0)
        ends = network.source[stops], network.target[stops]
        paths = labels.Table(self._metric, *ends, self._carried, part(report, 0, 0.6))
        table = np.full((4, size, size), NO_PATH, np.int32)
        place = np.unique(network.points[stops], axis=0, return_inverse=True)[1]
        placed = stops if len(stops) < size else slice(None)

        def fill(start: int, end: int) -> None:
            rows = whole(paths.rows(start, end))
            rows *= place[start:end, None] != place
            for row, stop in enumerate(stops[start:end]):
                table[:, stop, placed] = rows[:, row]

        in_batches(fill, len(stops), part(report, 0.6, 1))
        return table[:, :, :columns]

    def leg(self, origin: int, destination: int) -> Leg:
        network, start = self._network, self._network.points[[origin]]
        if (start == network.points[destination]).all():
            return Leg(start, np.zeros(1))
        path = labels.path(self._metric, network.source[origin], network.target[destination])
        carried = self._carried[path]
        before_s = carried[:, DRIVE_S].cumsum() - carried[:, DRIVE_S]
        crosses = carried[:, CROSSINGS] > 0
        numbers = np.searchsorted(self._crossing_arcs, path[crosses])
        passages = tuple(
            self._audits.passage(self._charges, number, float(drive_s))
            for number, drive_s in zip(numbers, before_s[crosses], strict=True)
        )
        points, driven_s = self._trace(network.arcs.end[path], carried[:, DRIVE_S])
        return Leg(np.concatenate([start, points]), np.append(0, driven_s), passages)

    def passages(self, origin: int, destination: int) -> tuple[Passage, ...]:
        return self.leg(origin, destination).passages

    def _trace(self, ends: np.ndarray, drive_s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The points after the first on a path from these ends, and the driving up to each."""
        roads, (edge, against) = self._network.roads, np.divmod(ends, 2)
        first, last = roads.offsets[edge], roads.offsets[edge + 1] - 1
        arc = np.repeat(np.arange(len(ends)), last - first)
        onward = ranges(first + 1, last + 1)
        point = np.where(against[arc], (first + last)[arc] - onward, onward)
        spans = np.hypot(*(roads.points[point] - roads.points[point - 1 + 2 * against[arc]]).T)
        spans += 1e-15
        return roads.points[point], (drive_s[arc] * spans / np.bincount(arc, spans)[arc]).cumsum()

    def _crossings(self, crossing_arcs: np.ndarray) -> Crossings:
        arcs, roads = self._network.arcs, self._network.roads
        edge, against = np.divmod(arcs.end[crossing_arcs], 2)
        return Crossings(
            origin=arcs.zone[arcs.tail[crossing_arcs]],
            destination=arcs.zone[arcs.head[crossing_arcs]],
            points=roads.points[roads.offsets[edge + against] - against],
            on_road=edge < self._network.real_edges,
        )

"""A user's own distances and times in place of roads."""

from dataclasses import replace

import numpy as np

from geodata.travel.matrix import DISTANCE_M, DRIVE_S, NO_PATH, Leg, Passage, Router, whole
from geodata.work import Report, silent


class MatrixRouter:
    """Charges no audits. `sketch` draws its legs, since a table does not say where they run."""

    def __init__(
        self, sketch: Router, km: np.ndarray | None, minutes: np.ndarray | None, speed_kmh: float
    ) -> None:
        """Either table may be None; it then follows from the other and the speed."""
        self.zones, self.stranded = sketch.zones, sketch.stranded
        self._sketch = sketch
        if km is None:
            assert minutes is not None
            km = minutes / 60 * speed_kmh
        self._distance_m = 1000 * km
        self._drive_s = 3600 * km / speed_kmh if minutes is None else 60 * minutes

    def table(self, report: Report = silent, columns: int | None = None) -> np.ndarray:
        has_way = np.isfinite(self._distance_m + self._drive_s)
        table = np.zeros((4, *has_way.shape), np.int32)
        table[DRIVE_S] = whole(np.where(has_way, self._drive_s, 0))
        table[DISTANCE_M] = whole(np.where(has_way, self._distance_m, 0))
        table[:, ~has_way] = NO_PATH
        return table[:, :, :columns]

    def leg(self, origin: int, destination: int) -> Leg:
        leg = self._sketch.leg(origin, destination)
        stretch = self._drive_s[origin, destination] / (leg.driven_s[-1] or 1)
        passages = tuple(replace(each, drive_s=stretch * each.drive_s) for each in leg.passages)
        return Leg(leg.points, stretch * leg.driven_s, passages)

    def passages(self, origin: int, destination: int) -> tuple[Passage, ...]:
        return self.leg(origin, destination).passages

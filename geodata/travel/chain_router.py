"""Where a user's own table has no way between two stops, a truck goes by way of others."""

from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from geodata.travel.matrix import AUDIT_S, DRIVE_S, NO_PATH, Leg, Passage, Router
from geodata.work import Report, silent


class ChainRouter:
    """Gives each `missing` pair the quickest chain of the direct router's legs, if there is one."""

    def __init__(self, direct: Router, missing: np.ndarray) -> None:
        self.zones, self.stranded = direct.zones, direct.stranded
        self._direct, self._missing = direct, missing

    def table(self, report: Report = silent, columns: int | None = None) -> np.ndarray:
        table = self._legs.copy()
        for origin, before in self._before.items():
            goals = np.flatnonzero(self._missing[origin] & (before >= 0))
            table[:, origin, goals], reached = 0, goals
            while len(goals):
                table[:, origin, goals] += self._legs[:, before[reached], reached]
                goals, reached = (
                    each[before[reached] != origin] for each in (goals, before[reached])
                )
        return table[:, :, :columns]

    def leg(self, origin: int, destination: int) -> Leg:
        chain, done_s = [destination], 0.0
        while self._missing[origin, destination] and self._before[origin][chain[0]] != origin:
            chain.insert(0, int(self._before[origin][chain[0]]))
        points, driven_s, passages = [], [], []
        for leg in (self._direct.leg(*pair) for pair in pairwise([origin, *chain])):
            points.append(leg.points)
            driven_s.append(done_s + leg.driven_s)
            passages += [replace(each, drive_s=done_s + each.drive_s) for each in leg.passages]
            done_s += leg.driven_s[-1]
        return Leg(np.concatenate(points), np.concatenate(driven_s), tuple(passages))

    def passages(self, origin: int, destination: int) -> tuple[Passage, ...]:
        return self.leg(origin, destination).passages

    @cached_property
    def _legs(self) -> np.ndarray:
        return self._direct.table()

    @cached_property
    def _before(self) -> dict[int, np.ndarray]:
        """From each origin that needs it: the stop before each other, or a negative number."""
        from scipy.sparse.csgraph import dijkstra

        seconds = self._legs[DRIVE_S] + self._legs[AUDIT_S] + 0.001  # 0 would be no leg
        seconds[self._legs[DRIVE_S] == NO_PATH] = 0
        origins = np.flatnonzero(self._missing.any(axis=1))
        before = dijkstra(seconds, indices=origins, return_predecessors=True)[1]
        return dict(zip(origins.tolist(), before, strict=True))

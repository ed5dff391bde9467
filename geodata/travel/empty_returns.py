"""A truck that is on its way back to a depot has nothing aboard."""

from dataclasses import replace

import numpy as np

from geodata.travel.matrix import Leg, Passage, Router
from geodata.work import Report, part, silent


class EmptyReturns:
    """Takes the legs that end at one of the first few stops from a router for empty trucks."""

    def __init__(self, loaded: Router, empty: Router, depots: int) -> None:
        self.zones, self.stranded = loaded.zones, loaded.stranded
        self._loaded, self._empty, self._depots = loaded, empty, depots

    def table(self, report: Report = silent, columns: int | None = None) -> np.ndarray:
        if self._empty is self._loaded:
            return self._loaded.table(report, columns)
        table = self._loaded.table(part(report, 0, 0.8), columns)
        depots = min(self._depots, table.shape[2])
        table[:, :, :depots] = self._empty.table(part(report, 0.8, 1), depots)
        return table

    def leg(self, origin: int, destination: int) -> Leg:
        if destination >= self._depots:
            return self._loaded.leg(origin, destination)
        leg = self._empty.leg(origin, destination)
        return replace(leg, passages=_as_empty(leg.passages))

    def passages(self, origin: int, destination: int) -> tuple[Passage, ...]:
        if destination >= self._depots:
            return self._loaded.passages(origin, destination)
        return _as_empty(self._empty.passages(origin, destination))


def _as_empty(passages: tuple[Passage, ...]) -> tuple[Passage, ...]:
    return tuple(replace(passage, empty=True) for passage in passages)

"""The literature's rule: one audit when two stops lie in different zones, whatever lies between."""

from dataclasses import replace

import numpy as np

from geodata.inputs.borders import CLOSED
from geodata.travel.matrix import AUDIT_S, CROSSINGS, DRIVE_S, NO_PATH, Leg, Passage, Router
from geodata.work import Report, silent


class EndpointRouter:
    """Charges by the stops' zones on the paths of a router that charges nothing."""

    def __init__(self, free: Router, audits: np.ndarray) -> None:
        self.zones = free.zones
        self.stranded = free.stranded
        self._free = free
        self._audits = audits

    def table(self, report: Report = silent, columns: int | None = None) -> np.ndarray:
        table = self._free.table(report, columns)
        table[AUDIT_S] = self._audits[np.ix_(self.zones, self.zones[:columns])]
        table[CROSSINGS] = self.zones[:, None] != self.zones[:columns]
        table[:, (table[DRIVE_S] == NO_PATH) | (table[AUDIT_S] == CLOSED)] = NO_PATH
        return table

    def leg(self, origin: int, destination: int) -> Leg:
        leg = self._free.leg(origin, destination)
        return replace(leg, passages=self.passages(origin, destination))

    def passages(self, origin: int, destination: int) -> tuple[Passage, ...]:
        """The audit is placed where the road last enters the destination's zone."""
        left, entered = self.zones[[origin, destination]].tolist()
        if left == entered:
            return ()
        last = self._free.passages(origin, destination)[-1]
        return (replace(last, origin=left, audit_s=int(self._audits[left, entered])),)

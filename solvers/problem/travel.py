"""The roads of one profile of truck, as matrices."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from solvers.problem.hours import ALWAYS, OpeningHours
from solvers.problem.units import NO_PATH, absent, freeze

MATRICES = ("drive_s", "distance_m", "audit_s", "crossings")


@dataclass(frozen=True)
class Audit:
    """A stop for `audit_s`, after `driven_s` of the driving between two places."""

    leg: tuple[int, int]
    driven_s: int
    audit_s: int
    hours: OpeningHours = ALWAYS


@dataclass(frozen=True, eq=False, kw_only=True)
class Travel:
    """Matrices are indexed `[from, to]`, and need be neither symmetric nor metric.

    `audits` says where on some legs their `audit_s` falls, in order along each. On the others, a
    schedule allows for the worst case.
    """

    drive_s: np.ndarray
    distance_m: np.ndarray
    audit_s: np.ndarray = field(default_factory=absent)
    crossings: np.ndarray = field(default_factory=absent)
    audits: tuple[Audit, ...] = ()

    def __post_init__(self) -> None:
        shape = (len(self.drive_s),) * 2
        for name in MATRICES:
            freeze(self, name, shape, NO_PATH, neutral=None if name in MATRICES[:2] else 0)
        missing = self.drive_s == NO_PATH
        odd = (missing != (self.distance_m == NO_PATH)) | (~missing & (self.audit_s == NO_PATH))
        if odd.any():
            pair = np.argwhere(odd)[0].tolist()
            raise ValueError(f"the matrices disagree on whether there is a path at {pair}")
        self._check_audits()

    @cached_property
    def travel_s(self) -> np.ndarray:
        """Driving plus audits between each pair, or NO_PATH."""
        if not self.audit_s.any():
            return self.drive_s
        travel = self.drive_s + self.audit_s
        travel[self.drive_s == NO_PATH] = NO_PATH
        travel.flags.writeable = False
        return travel

    @cached_property
    def audits_on(self) -> dict[tuple[int, int], list[Audit]]:
        by_leg: dict[tuple[int, int], list[Audit]] = {}
        for audit in self.audits:
            by_leg.setdefault(audit.leg, []).append(audit)
        return by_leg

    def knowing(self, audits: Iterable[Audit]) -> Self:
        """The same matrices, uncopied, with the audits of more legs placed."""
        new = tuple(audits)
        legs = {audit.leg for audit in new}
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), audits=(*(a for a in self.audits if a.leg not in legs), *new))
        vars(twin).pop("audits_on", None)
        twin._check_audits()
        return twin

    def _check_audits(self) -> None:
        for leg, on_leg in self.audits_on.items():
            marks = [0, *(audit.driven_s for audit in on_leg), self.drive_s[leg]]
            if marks != sorted(marks) or sum(a.audit_s for a in on_leg) != self.audit_s[leg]:
                raise ValueError(f"the audits of leg {leg} must be in order, and add up to audit_s")

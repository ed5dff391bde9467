"""What a path is chosen by: the objective's prices for time, distance and audits."""

import math
from dataclasses import dataclass

import numpy as np

from geodata.travel.matrix import AUDIT_S, CROSSINGS, DISTANCE_M, DRIVE_S

_USUAL_M_PER_S = 60 / 3.6
_LEAST_SHARE_OF_TIME = 0.01  # so that no road is crawled along to spare a few metres
_DEAREST_AUDIT_S = 1e7
_ALIKE = 0.1


@dataclass(frozen=True)
class Prices:
    """Scaled so that a second of driving at 60 km/h costs 1. By default, time alone counts."""

    per_s: float = 1
    per_m: float = 0
    per_audit: float = 0

    @classmethod
    def of(cls, per_hour: float, per_km: float, per_audit: float = 0) -> "Prices":
        per_s, per_m = per_hour / 3600, per_km / 1000
        if not (scale := per_s + per_m * _USUAL_M_PER_S):
            return cls()
        return cls(
            per_s=max(per_s / scale, _LEAST_SHARE_OF_TIME),
            per_m=per_m / scale,
            per_audit=min(per_audit / scale, _DEAREST_AUDIT_S),
        )

    def of_travel(self, figures: np.ndarray, with_audits: bool) -> np.ndarray:
        """The price of figures by [DRIVE_S to CROSSINGS, ...]."""
        prices = {DRIVE_S: self.per_s, DISTANCE_M: self.per_m}
        prices |= {AUDIT_S: self.per_s, CROSSINGS: self.per_audit} if with_audits else {}
        total = np.zeros(figures.shape[1:])
        for quantity, price in prices.items():
            total += np.float64(price) * figures[quantity]
        return total

    def is_like(self, other: "Prices") -> bool:
        """Whether they are too near each other to be worth a matrix each."""
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return all(math.isclose(own, others, rel_tol=_ALIKE) for own, others in pairs)

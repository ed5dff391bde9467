"""A request's times as a Problem's, which are smaller and may need parts of a second."""

import math
from dataclasses import dataclass
from typing import Self

from solvers.formats.vroom.request import Request
from solvers.problem import DAY_S, NEVER

TICKS = 100
"""VROOM reckons in hundredths of a second."""


@dataclass(frozen=True)
class Clock:
    """The Problem's time 0 is the request's `origin_s`, and it has `scale` units to a second."""

    origin_s: int
    scale: int

    @classmethod
    def of(cls, request: Request) -> Self:
        scale = TICKS // math.gcd(TICKS, *(vehicle.ticks_per_s for vehicle in request.vehicles))
        shifts = [vehicle.time_window for vehicle in request.vehicles]
        windows = [*shifts, *(window for task in request.tasks for window in task.windows)]
        # A vehicle that may leave at any time needs room before the first window.
        first = min(opens or closes for opens, closes in windows)
        is_free = all(opens == 0 and closes * scale > NEVER for opens, closes in windows)
        room = 0 if is_free else first - NEVER // scale // 4
        return cls(max(room, min(opens for opens, _ in shifts)), scale)

    def window(self, opens: int, closes: int) -> tuple[int, int]:
        first, last = (max(0, time - self.origin_s) * self.scale for time in (opens, closes))
        if first >= NEVER:
            raise ValueError(
                f"its time window {[opens, closes]} opens over {NEVER // self.scale // DAY_S} days "
                f"after {self.origin_s}: use timestamps in all windows, or in none"
            )
        return first, min(NEVER, last)

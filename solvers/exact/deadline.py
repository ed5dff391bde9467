"""What a proof may still spend."""

import math
import time
from collections.abc import Callable

from solvers.budget import Budget

_STEPS_PER_PROGRAM = 20  # of a budget's iterations, for each LP that is solved
_FEWEST_PROGRAMS = 2000


class Deadline:
    """Time, or under a budget of iterations a count of LPs, so that the proof repeats."""

    def __init__(
        self,
        seconds: float,
        programs: float,
        whole: "Deadline | None" = None,
        stop: Callable[[], bool] | None = None,
    ) -> None:
        self._stop: Callable[[], bool] = whole._stop if whole else stop or bool
        self._deadline = time.perf_counter() + seconds
        self._programs = programs
        self._whole = whole

    @classmethod
    def of(cls, budget: Budget) -> "Deadline":
        programs = max(_FEWEST_PROGRAMS, (budget.iterations or math.inf) / _STEPS_PER_PROGRAM)
        return cls(budget.seconds or math.inf, programs, stop=budget.stop)

    @property
    def seconds(self) -> float:
        return 0 if self._stop() else max(0, self._deadline - time.perf_counter())

    @property
    def programs(self) -> float:
        return max(0, self._programs)

    @property
    def spent(self) -> bool:
        return not (self.seconds and self.programs)

    def share(self, share: float) -> "Deadline":
        """A part of what is left."""
        return Deadline(share * self.seconds, share * self._programs, self)

    def at_most(self, programs: int) -> "Deadline":
        return Deadline(self.seconds / 4, min(programs, self._programs), self)

    def charge(self) -> None:
        self._programs -= 1
        if self._whole:
            self._whole.charge()

"""How much work a solver may do, and the clock that measures it."""

import math
import threading
import time
from dataclasses import dataclass, replace

DEFAULT_TIME_LIMIT_S = 10.0


@dataclass(frozen=True, kw_only=True)
class Budget:
    """The search ends at whichever limit comes first; with neither, after ten seconds.

    An iteration is one ruin-and-recreate step on each thread. The same seed, iterations and
    threads give the same routes, unless a time limit cuts the search short.
    """

    time_limit_s: float | None = None
    iterations: int | None = None
    seed: int = 0
    threads: int = 1

    def __post_init__(self) -> None:
        if self.time_limit_s is not None and not 0 < self.time_limit_s < math.inf:
            raise ValueError(f"time_limit_s is {self.time_limit_s}, but must be above 0")
        for name, lowest in (("iterations", 1), ("seed", 0), ("threads", 1)):
            value = getattr(self, name)
            if value is not None and value < lowest:
                raise ValueError(f"{name} is {value}, but must be {lowest} or more")

    @property
    def seconds(self) -> float | None:
        """The time limit in force."""
        return self.time_limit_s or (None if self.iterations else DEFAULT_TIME_LIMIT_S)

    def share(self, share: float) -> "Budget":
        steps = self.iterations and max(1, round(self.iterations * share))
        return replace(self, time_limit_s=self.seconds and self.seconds * share, iterations=steps)


class Clock:
    """One thread's view of a budget: how much of it is used, from 0 to 1."""

    def __init__(self, budget: Budget, started: float, stop: threading.Event) -> None:
        self.iterations = 0
        self._most = budget.iterations
        self._seconds = budget.seconds or math.inf
        self._started = started
        self._stop = stop

    @property
    def used(self) -> float:
        elapsed = (time.perf_counter() - self._started) / self._seconds
        if elapsed >= 1 or self._stop.is_set():
            return 1.0
        # With a count of iterations, time must not steer the search, or it would not repeat.
        return self.iterations / self._most if self._most else elapsed

    def allow(self, iterations: int) -> int:
        """As many of `iterations` as the budget still has."""
        return min(iterations, self._most - self.iterations) if self._most else iterations

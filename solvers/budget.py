"""How much work a solver may do, and the clock that measures it."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

DEFAULT_TIME_LIMIT_S = 10.0

_SECONDS_PER_PLACE, _LONGEST_S = 0.05, 45.0  # where the budget states no limit
_COOLING_OFF_S = 1.0


@dataclass(frozen=True, kw_only=True)
class Budget:
    """The search ends at whichever limit comes first.

    With neither, it ends when it has settled, and at the latest after 10 to 45 seconds, by the
    problem's size. Once `stop()` is true it ends within about a second, with its best so far.

    An iteration is one ruin-and-recreate step, with its share of the local search, on each
    thread. The same seed, iterations and threads give the same routes, unless a time limit cuts
    the search short.
    """

    time_limit_s: float | None = None
    iterations: int | None = None
    seed: int = 0
    threads: int = 1
    stop: Callable[[], bool] | None = field(default=None, compare=False, repr=False)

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

    @property
    def is_open(self) -> bool:
        """Whether it states no limit."""
        return self.time_limit_s is None and self.iterations is None

    @property
    def is_stopped(self) -> bool:
        return self.stop is not None and self.stop()

    def fitted(self, places: int) -> "Budget":
        """With the longest time that a problem of this size gets, unless it states a limit."""
        seconds = min(max(_SECONDS_PER_PLACE * places, DEFAULT_TIME_LIMIT_S), _LONGEST_S)
        return replace(self, time_limit_s=seconds) if self.is_open else self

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
        self._budget = budget
        self._asked_to_end: tuple[float, float] | None = None  # when, and with how much used

    @property
    def used(self) -> float:
        now = time.perf_counter()
        elapsed = (now - self._started) / self._seconds
        if elapsed >= 1 or self._stop.is_set():
            return 1.0
        # With a count of iterations, time must not steer the search, or it would not repeat.
        used = self.iterations / self._most if self._most else elapsed
        if self._asked_to_end is None and self._budget.is_stopped:
            self._asked_to_end = now, used
        if self._asked_to_end is None:
            return used
        # An annealing run's routes are poor until it has cooled, so it is hurried and not cut.
        asked, used_then = self._asked_to_end
        hurried = (now - asked + 1e-9) / min(_COOLING_OFF_S, 4 * (asked - self._started) + 1e-9)
        return min(1.0, max(used, used_then + (1 - used_then) * hurried))

    def allow(self, iterations: int) -> int:
        """As many of `iterations` as the budget still has."""
        return min(iterations, self._most - self.iterations) if self._most else iterations

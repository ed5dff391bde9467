"""The limit on failed logins."""

import threading
from collections import defaultdict
from collections.abc import Callable

WINDOW_S = 15 * 60
MOST_FAILURES = {"pair": 5, "address": 30, "name": 30}
"""Within the window. One stranger thus cannot shut a user out, and many cannot guess on."""


class Throttle:
    """A try counts as failed until it succeeds, so that many at once gain nothing."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock, self._lock = clock, threading.Lock()
        self._tries: dict[tuple[str, ...], list[float]] = defaultdict(list)

    def begin(self, name: str, address: str) -> float:
        """The seconds to wait. With none, the try is counted and may go on."""
        with self._lock:
            now, keys = self._clock(), _keys(name, address)
            self._forget(now - WINDOW_S)
            full = [k for k in keys if len(self._tries.get(k, ())) >= MOST_FAILURES[k[0]]]
            if full:
                return max(self._tries[key][0] for key in full) + WINDOW_S - now
            for key in keys:
                self._tries[key].append(now)
            return 0

    def succeed(self, name: str, address: str) -> None:
        with self._lock:
            pair, *wider = _keys(name, address)
            self._tries.pop(pair, None)
            for key in wider:
                del self._tries[key][-1:]

    def _forget(self, before: float) -> None:
        for key, times in list(self._tries.items()):
            times[:] = (time for time in times if time > before)
            if not times:
                del self._tries[key]


def _keys(name: str, address: str) -> list[tuple[str, ...]]:
    return [("pair", name, address), ("address", address), ("name", name)]

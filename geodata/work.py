"""Long work: sharing it among threads, and saying how far it has come."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

Report = Callable[[float], None]
"""Hears the share of a piece of work that is done, from 0 to 1."""

_BATCH = 32


def silent(share: float) -> None:
    pass


def part(report: Report, start: float, end: float) -> Report:
    """The report for one stretch of a larger piece of work."""
    return lambda share: report(start + share * (end - start))


def in_batches(task: Callable[[int, int], object], count: int, report: Report = silent) -> None:
    """Run `task(start, end)` on all cores until `range(count)` is covered, or Ctrl-C."""
    starts = range(0, count, _BATCH)
    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        done = pool.map(lambda start: task(start, min(start + _BATCH, count)), starts)
        for number, _ in enumerate(done, 1):
            report(number / len(starts))
    finally:
        pool.shutdown(cancel_futures=True)

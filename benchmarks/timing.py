"""Timing a whole command, in a process of its own."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Container
from typing import NamedTuple


class Usage(NamedTuple):
    """What a command took. `gigabytes` is the peak of its largest process."""

    seconds: float
    cpu_seconds: float
    gigabytes: float


def timed(*command: object, statuses: Container[int] = (0,)) -> Usage:
    """Run a command silently. Any other exit status stops the benchmark, with its output."""
    words = list(map(str, command))
    with tempfile.TemporaryFile("w+", errors="replace") as output:
        started = time.perf_counter()
        process = subprocess.Popen(words, stdout=output, stderr=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in statuses:
            output.seek(0)
            raise SystemExit(f"{output.read()}\n{' '.join(words)} exited {process.returncode}")
    return Usage(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e9)


def timed_divisa(*arguments: object) -> Usage:
    """A command of ours, which may leave clients out."""
    return timed(sys.executable, "-m", "pipeline", *arguments, statuses=(0, 3))

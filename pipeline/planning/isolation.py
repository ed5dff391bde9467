"""Work in a process of its own, which can crash or hang without taking the run with it."""

import ctypes
import os
import select
import signal
import sys
import time
import warnings
from collections.abc import Callable
from typing import NoReturn

from geodata.language import tr
from pipeline.failures import RunError

_PR_SET_PDEATHSIG = 1


def run_apart(work: Callable[[], bytes], seconds: float | None) -> bytes:
    """Raises RunError if the work dies or takes too long.

    A fork shares the matrices and the compiled code at no cost. It is safe only on Linux, so
    elsewhere the work is done in this process.
    """
    if sys.platform != "linux":
        return work()
    (reading, writing), parent = os.pipe(), os.getpid()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # the child needs no other thread
        child = os.fork()
    if not child:
        _serve(work, writing, parent)
    try:
        os.close(writing)
        answer = _read(reading, seconds)
    except BaseException:
        os.kill(child, signal.SIGKILL)
        raise
    finally:
        os.close(reading)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if status:
        cause = (
            signal.strsignal(-status) if status < 0 else tr("exit status {status}", status=status)
        )
        raise RunError(tr("crashed ({cause})", cause=str(cause).lower()))
    return answer


def _serve(work: Callable[[], bytes], pipe: int, parent: int) -> NoReturn:
    status = 1
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)  # or it would keep the locks
        if os.getppid() == parent:
            with os.fdopen(pipe, "wb") as file:
                file.write(work())
            status = 0
    finally:
        os._exit(status)


def _read(pipe: int, seconds: float | None) -> bytes:
    started, parts, watch = time.monotonic(), list[bytes](), select.poll()
    watch.register(pipe)
    while seconds is None or time.monotonic() - started < seconds:
        if watch.poll(200):
            if not (part := os.read(pipe, 1 << 20)):
                return b"".join(parts)
            parts.append(part)
    raise RunError(tr("overran, and was stopped after {seconds:g} s", seconds=seconds))

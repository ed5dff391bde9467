"""Pieces of work side by side, each of which can crash or hang without taking the run with it."""

import ctypes
import os
import select
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

from geodata.language import carried, tr
from pipeline.failures import RunError

_PR_SET_PDEATHSIG = 1
_POLL_S = 0.2

Answer = bytes | RunError
"""What a piece of work returned, or how it died."""


@dataclass(frozen=True)
class Work:
    """`do` is given an event, which is set once nobody waits for its answer any more."""

    do: Callable[[threading.Event], bytes]
    seconds: float | None = None  # after which it is taken to hang
    holds_the_gil: bool = True


def cores() -> int:
    """Those that this process may use, also in a container."""
    if sys.platform != "linux":
        return os.cpu_count() or 1
    allowed = len(os.sched_getaffinity(0))
    with suppress(OSError, ValueError):  # with no quota, it reads "max"
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        allowed = min(allowed, quota // period)
    return max(1, allowed)


def run_side_by_side(
    works: Iterable[Work], at_once: int, meanwhile: Callable[[], None] = lambda: None
) -> list[Answer]:
    """Their answers, in order. The next is asked for only when there is a core for it.

    A fork shares the matrices and the compiled code at no cost. It is safe only on Linux, so
    elsewhere the work is done in this process.
    """
    return (_in_forks if sys.platform == "linux" else _in_threads)(works, at_once, meanwhile)


def _in_forks(works: Iterable[Work], at_once: int, meanwhile: Callable[[], None]) -> list[Answer]:
    forks: list[_Fork] = []
    try:
        for work in works:
            forks.append(_Fork(work))
            _wait_for(forks, meanwhile, leaving=at_once - 1)
        _wait_for(forks, meanwhile, leaving=0)
    finally:
        for fork in forks:
            fork.kill()
    return [fork.answer for fork in forks]


def _wait_for(forks: list["_Fork"], meanwhile: Callable[[], None], leaving: int) -> None:
    while len(going := [fork for fork in forks if fork.is_going]) > leaving:
        meanwhile()
        watch = select.poll()
        for fork in going:
            watch.register(fork.pipe)
        ready = dict(watch.poll(1000 * _POLL_S))
        for fork in going:
            if fork.pipe in ready:
                fork.read()
            else:
                fork.kill_if_overdue()


class _Fork:
    def __init__(self, work: Work) -> None:
        (self.pipe, writing), parent = os.pipe(), os.getpid()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # the child needs no other thread
            self._child = os.fork()
        if not self._child:
            _serve(work, writing, parent)
        os.close(writing)
        self.is_going = True
        self.answer: Answer = b""
        self._seconds, self._started, self._parts = work.seconds, time.monotonic(), list[bytes]()

    def read(self) -> None:
        if part := os.read(self.pipe, 1 << 20):
            self._parts.append(part)
        else:
            status = self._reap()
            self.answer = _crash(status) if status else b"".join(self._parts)

    def kill_if_overdue(self) -> None:
        if self._seconds is not None and time.monotonic() - self._started > self._seconds:
            self.kill()
            said = tr("overran, and was stopped after {seconds:g} s", seconds=self._seconds)
            self.answer = RunError(said)

    def kill(self) -> None:
        if self.is_going:
            os.kill(self._child, signal.SIGKILL)
            self._reap()

    def _reap(self) -> int:
        self.is_going = False
        os.close(self.pipe)
        return os.waitstatus_to_exitcode(os.waitpid(self._child, 0)[1])


def _crash(status: int) -> RunError:
    cause = signal.strsignal(-status) if status < 0 else tr("exit status {status}", status=status)
    return RunError(tr("crashed ({cause})", cause=str(cause).lower()))


def _serve(work: Work, pipe: int, parent: int) -> NoReturn:
    status = 1
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)  # or it would keep the locks
        if os.getppid() == parent:
            with os.fdopen(pipe, "wb") as file:
                file.write(work.do(threading.Event()))
            status = 0
    finally:
        os._exit(status)


def _in_threads(works: Iterable[Work], at_once: int, meanwhile: Callable[[], None]) -> list[Answer]:
    """Work that holds the GIL would starve the others of their time, so it is done alone."""
    abandoned, futures = threading.Event(), list[Future[bytes]]()

    def wait_for(leaving: int) -> None:
        while len(going := [future for future in futures if not future.done()]) > leaving:
            meanwhile()
            wait(going, _POLL_S, FIRST_COMPLETED)  # without a timeout, Windows holds back Ctrl-C

    with ThreadPoolExecutor(at_once) as pool:
        try:
            for work in works:
                if work.holds_the_gil:
                    wait_for(leaving=0)
                    futures.append(Future())
                    futures[-1].set_result(work.do(abandoned))
                else:
                    futures.append(pool.submit(carried(work.do), abandoned))
                    wait_for(leaving=at_once - 1)
            wait_for(leaving=0)
        finally:
            abandoned.set()
    return [future.result() for future in futures]

"""Compiling the search once: on two cores if there are two, and no part twice at once."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from filelock import FileLock

from pipeline.numba_cache import machine_cache
from pipeline.planning.search.isolation import cores
from pipeline.version import VERSION


def compile_search(with_rules: bool, is_helper: bool = False) -> None:
    """A run and its helper go through the parts from opposite ends, until they meet."""
    from solvers.search.compiling import PARTS  # it brings Numba

    for name in PARTS if is_helper else reversed(PARTS):
        with sole_compiler(f"{_kind(with_rules)}-{name}"):
            PARTS[name](with_rules)


@contextmanager
def sole_compiler(part: str) -> Iterator[None]:
    """Wait for any process that is compiling this part, and then find it on disk."""
    with ExitStack() as stack:
        with suppress(OSError, NotImplementedError):  # no lock to be had here
            stack.enter_context(FileLock(machine_cache() / f"search-{part}.lock"))
        yield


@contextmanager
def compiling_ahead(with_rules: bool) -> Iterator[None]:
    """Only until a run has ended well. `with_rules` is a guess, and a wrong one does no harm."""
    marker = machine_cache() / f"search-{_kind(with_rules)}-{VERSION}.compiled"
    with ExitStack() as stack:
        with suppress(OSError):
            if cores() > 1 and not marker.exists():
                command = [sys.executable, "-P", "-m", __name__, _kind(with_rules)]
                quiet = subprocess.DEVNULL
                helper = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)
                stack.enter_context(helper)
                stack.callback(helper.kill)
        yield
    with suppress(OSError):
        marker.touch()


def _kind(with_rules: bool) -> str:
    return "rules" if with_rules else "plain"


if __name__ == "__main__":
    compile_search(sys.argv[1] == _kind(True), is_helper=True)

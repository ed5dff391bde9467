"""How the kernels are compiled, and their random numbers."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numpy as np
from numba import njit

T = TypeVar("T")

# Nothing here allocates, so reference counting is off (_nrt): it would cost more than the search.
_OPTIONS = {"error_model": "numpy", "_nrt": False}
inlined = njit(forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)
called = njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)


_SOURCES = b"".join(file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py")))


def entry(function: Callable[..., T]) -> Callable[..., T]:
    """Compile a function that Python calls, and keep the result on disk.

    Numba's cache notices edits to the function's own file only, but is filed under its name; so
    the name is made to carry a hash of all the kernel's files.
    """
    function.__qualname__ += f"_{hashlib.sha256(_SOURCES).hexdigest()[:12]}"
    return cached(function, nogil=True, **_OPTIONS)


def cached(function: Callable[..., T], **options: object) -> Callable[..., T]:
    """Compile a function, and keep the result on disk if there is anywhere to write it."""
    try:
        return njit(cache=True, **options)(function)  # type: ignore[no-any-return]
    except RuntimeError:
        return njit(**options)(function)  # type: ignore[no-any-return]


@inlined
def uniform(random: np.ndarray) -> float:
    """A number in [0, 1), from SplitMix64."""
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(bits >> np.uint64(11)) * 2.0**-53


@inlined
def below(random: np.ndarray, limit: float) -> int:
    return int(uniform(random) * limit)

"""How the kernels are compiled, and their random numbers."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numba import cfunc, config, njit, types
from numba.core import cgutils
from numba.extending import intrinsic

from solvers.kernel.pipelines import LinkedOnly, Runnable

T = TypeVar("T")

# Nothing here allocates, so reference counting is off (_nrt): it would cost more than the search.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "pipeline_class": Runnable}
_HELPER = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "pipeline_class": LinkedOnly}


def called(function: Callable[..., T], **options: object) -> Callable[..., T]:
    """Compile a helper once, and not again for each constant that it is called with."""
    helper = njit(**_OPTIONS | _HELPER, **options)(function)
    template = helper.get_call_template
    helper.get_call_template = lambda args, kws: template(tuple(map(types.unliteral, args)), kws)
    return helper  # type: ignore[no-any-return]


def inlined(function: Callable[..., T]) -> Callable[..., T]:
    return called(function, forceinline=True)


def by_rules(without: Callable[..., T], with_them: Callable[..., T]) -> Callable[..., T]:
    """One of two helpers, by whether the second of a tuple of arguments is None.

    Numba would compile both branches of an `if`.
    """

    @intrinsic
    def either(context: Any, arguments: Any) -> tuple[Any, Callable[..., Any]]:
        chosen = types.Dispatcher(without if arguments[1] == types.none else with_them)
        signature = chosen.get_call_type(context, tuple(arguments), {})

        def build(target: Any, builder: Any, _: Any, values: Any) -> Any:
            given = cgutils.unpack_tuple(builder, values[0])
            return target.get_function(chosen, signature)(builder, given)

        return signature.return_type(arguments), build

    return either  # type: ignore[no-any-return]


_SOURCES = b"".join(file.read_bytes() for file in sorted(Path(__file__).parent.rglob("*.py")))
_VERSION = f"_{hashlib.sha256(_SOURCES).hexdigest()[:12]}" + "_checked" * bool(config.BOUNDSCHECK)
_KEPT: list[object] = []  # an address is good only while its function lives


def entry(function: Callable[..., T]) -> Callable[..., T]:
    """Compile a function that Python calls, and keep the result on disk.

    Numba's cache notices edits to the function's own file only, but is filed under its name; so
    the name is made to carry a hash of all the kernel's files.
    """
    function.__qualname__ += _VERSION
    return cached(function, nogil=True, **_OPTIONS)


@cache
def address_of(function: Callable[..., int], *arguments: types.Type) -> int:
    """Compile a function by itself, as an `entry`, for `call_at`."""
    function.__qualname__ += _VERSION
    try:
        compiled = cfunc(types.int64(*arguments), cache=True, **_OPTIONS)(function)
    except RuntimeError:
        compiled = cfunc(types.int64(*arguments), **_OPTIONS)(function)
    _KEPT.append(compiled)
    return int(compiled.address)


def cached(function: Callable[..., T], **options: object) -> Callable[..., T]:
    """Compile a function, and keep the result on disk if there is anywhere to write it."""
    try:
        return njit(cache=True, **options)(function)  # type: ignore[no-any-return]
    except RuntimeError:
        return njit(**options)(function)  # type: ignore[no-any-return]


@inlined
def random_bits(random: np.ndarray) -> np.uint64:
    """SplitMix64."""
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    return np.uint64((bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB))


@inlined
def uniform(random: np.ndarray) -> float:
    """A number in [0, 1)."""
    return float(np.int64(random_bits(random) >> np.uint64(11)) * 2.0**-53)


@inlined
def below(random: np.ndarray, limit: float) -> int:
    return int(uniform(random) * limit)

"""Numba, put off until it is needed: most commands find their roads and matrices in the cache."""

import threading
from collections.abc import Callable
from functools import update_wrapper
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])

_MAKING = threading.RLock()
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def compiled(function: F) -> F:
    """Compile and cache a function that makes no arrays or lists.

    Its caller makes them, since each way of doing so costs Numba up to a second of compiling.
    """
    return cast(F, _Deferred(function, {"cache": True, "_nrt": False, **_OPTIONS}))


def helper(function: F) -> F:
    """The same, for one that only the compiled functions of its own file call."""
    return cast(F, _Deferred(function, {"no_cpython_wrapper": True, "_nrt": False, **_OPTIONS}))


def allocating(function: F) -> F:
    """Compile and cache a function that does make arrays."""
    return cast(F, _Deferred(function, {"cache": True, **_OPTIONS}))


class _Deferred:
    def __init__(self, function: Callable[..., Any], options: dict[str, object]) -> None:
        update_wrapper(self, function)
        self._function, self._options, self._made = function, options, None

    def __call__(self, *arguments: object) -> Any:
        return (self._made or self._dispatcher())(*arguments)

    @property
    def _numba_type_(self) -> Any:
        """Through this, other compiled functions can call it."""
        return self._dispatcher()._numba_type_

    def _dispatcher(self) -> Any:
        with _MAKING:
            if self._made is None:
                from numba import njit

                self._made = _loading_quickly(njit(**self._options)(self._function))
            return self._made


def _loading_quickly(dispatcher: Any) -> Any:
    """Before it reads its cache, Numba imports its whole compiler, though the runtime is enough."""
    from numba.core.runtime import rtsys

    def load(signature: object, target: object) -> object:
        rtsys.initialize(target)
        with cache._guard_against_spurious_io_errors():
            return cache._load_overload(signature, target)
        return None

    cache: Any = getattr(dispatcher, "_cache", None)
    if hasattr(cache, "_load_overload"):
        cache.load_overload = load
    return dispatcher

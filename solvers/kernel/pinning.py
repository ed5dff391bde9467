"""Bundles of arrays, and compiled functions, that the kernel reaches by address.

Numba passes a named tuple as some ten numbers for each array, and optimises a function again in
each of its callers. With neither, the kernel compiles several times sooner.
"""

from collections.abc import Callable
from functools import cache
from itertools import accumulate
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import from_dtype, typeof, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    models,
    register_model,
    unbox,
)

from solvers.kernel.indexing import array_at

T = TypeVar("T", bound=tuple | None)

_WORD = ir.IntType(64)


class PinnedType(types.Type):
    """A table of words: for each array its address and shape, and for each number itself."""

    def __init__(self, name: str, fields: tuple[tuple[str, types.Type], ...]) -> None:
        self.fields = fields
        super().__init__(f"Pinned{name}")

    @property
    def key(self) -> tuple:
        return self.name, self.fields

    def field(self, name: str) -> tuple[types.Type, int]:
        """Its type, and its first word."""
        widths = (1 + getattr(field, "ndim", 0) for _, field in self.fields)
        starts = dict(zip(dict(self.fields), accumulate(widths, initial=0), strict=False))
        return dict(self.fields)[name], starts[name]


class _Pinned:
    def __init__(self, bundle: Any) -> None:
        words, fields = [], []
        for name, value in bundle._asdict().items():
            is_array = isinstance(value, np.ndarray)
            if is_array and not value.flags.c_contiguous:
                raise ValueError(f"{name} must be contiguous")
            words += [value.ctypes.data, *value.shape] if is_array else [int(value)]
            fields.append(
                (name, _array_type(value.dtype, value.ndim) if is_array else typeof(value))
            )
        self._bundle, self._words = bundle, np.array(words, np.int64)  # both must outlive their use
        self._numba_type_ = PinnedType(type(bundle).__name__, tuple(fields))
        self.address = self._words.ctypes.data


@cache
def _array_type(dtype: np.dtype, dimensions: int) -> types.Array:
    return types.Array(from_dtype(dtype), dimensions, "C")


def pinned(bundle: T) -> T:
    """The same bundle, for compiled code alone."""
    return cast(T, None if bundle is None else _Pinned(bundle))


register_model(PinnedType)(models.OpaqueModel)


@unbox(PinnedType)
def _unbox(_: PinnedType, value: Any, c: Any) -> NativeValue:
    number = c.pyapi.object_getattr_string(value, "address")
    address = c.pyapi.long_as_voidptr(number)
    c.pyapi.decref(number)
    return NativeValue(address)


@infer_getattr
class _Fields(AttributeTemplate):
    key = PinnedType

    def generic_resolve(self, bundle: PinnedType, name: str) -> types.Type | None:
        return dict(bundle.fields).get(name)


@lower_getattr_generic(PinnedType)
def _read(context: Any, builder: Any, bundle: PinnedType, address: Any, name: str) -> Any:
    field, first = bundle.field(name)

    def word(offset: int, as_type: ir.Type = _WORD) -> Any:
        at = builder.gep(builder.bitcast(address, _WORD.as_pointer()), [_WORD(first + offset)])
        value = builder.load(builder.bitcast(at, as_type.as_pointer()))
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    if not isinstance(field, types.Array):
        return context.cast(builder, word(0), types.int64, field)
    data = word(0, context.get_data_type(field.dtype).as_pointer())
    return array_at(context, builder, field, data, [word(1 + axis) for axis in range(field.ndim)])


@intrinsic
def call_at(_: Any, address: Any, arguments: Any) -> tuple[Any, Callable[..., Any]]:
    """Call a `cfunc` that takes this tuple of arguments and returns a whole number."""

    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        given = cgutils.unpack_tuple(builder, values[1])
        function = ir.FunctionType(_WORD, [value.type for value in given])
        return builder.call(builder.inttoptr(values[0], function.as_pointer()), given)

    return types.int64(address, arguments), build

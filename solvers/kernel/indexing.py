"""Indexing an array with whole numbers, in a tenth of Numba's own code for it.

**In the kernel an index is never negative.** Nothing counts from an array's end, which would cost
a test for every index, as it runs and as it compiles. NUMBA_BOUNDSCHECK=1 finds one that is.
"""

from typing import Any

from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils
from numba.core.lowering import Lower

_WORD = ir.IntType(64)


def array_at(context: Any, builder: Any, kind: types.Array, data: Any, shape: list[Any]) -> Any:
    """A contiguous array that owns nothing."""
    model = context.data_model_manager[kind]
    size, nitems, strides = context.get_abi_sizeof(data.type.pointee), _WORD(1), list[Any]()
    for length in reversed(shape):
        strides.insert(0, builder.mul(nitems, _WORD(size)))
        nitems = builder.mul(nitems, length)
    array = model.get_value_type()(None)
    for name, value in {"nitems": nitems, "itemsize": _WORD(size), "data": data}.items():
        array = model.set(builder, array, value, name)
    for name, values in {"shape": shape, "strides": strides}.items():
        array = model.set(builder, array, cgutils.pack_array(builder, values), name)
    return array


class FromTheStart(Lower):
    def lower_getitem(self, resty: Any, expr: Any, value: Any, index: Any, signature: Any) -> Any:
        if not (found := self._element(value, index)):
            return super().lower_getitem(resty, expr, value, index, signature)
        (pointer, shape), kind = found, signature.return_type
        if shape:
            item = array_at(self.context, self.builder, kind, pointer, shape)
        else:
            item = self.context.unpack_value(self.builder, kind, pointer)
        return self.context.cast(self.builder, item, kind, resty)

    def lower_setitem(self, target: Any, index: Any, value: Any, signature: Any) -> Any:
        if not (found := self._element(target, index)) or found[1]:
            return super().lower_setitem(target, index, value, signature)
        kind = self.typeof(target.name).dtype
        return self.context.pack_value(self.builder, kind, self._cast_var(value, kind), found[0])

    def _element(self, array: Any, index: Any) -> tuple[Any, list[Any]] | None:
        """The address that an index leads to, and the shape of what is left there."""
        kind, given = self.typeof(array.name), self.typeof(index.name)
        is_tuple = isinstance(given, types.BaseTuple)
        kinds = tuple(given) if is_tuple else (given,)
        is_plain = isinstance(kind, types.Array) and kind.layout == "C"
        if not is_plain or not all(isinstance(each, types.Integer) for each in kinds):
            return None
        builder, model = self.builder, self.context.data_model_manager[kind]
        whole, value = self.loadvar(array.name), self.loadvar(index.name)
        values = cgutils.unpack_tuple(builder, value) if is_tuple else [value]
        pairs = zip(values, kinds, strict=True)
        steps = [self.context.cast(builder, *each, types.intp) for each in pairs]
        shape, offset = cgutils.unpack_tuple(builder, model.get(builder, whole, "shape")), steps[0]
        if self.context.enable_boundscheck:
            for axis, step in enumerate(steps):
                cgutils.do_boundscheck(self.context, builder, step, shape[axis], axis)
        for axis in range(1, kind.ndim):
            offset = builder.mul(offset, shape[axis])
            offset = builder.add(offset, steps[axis]) if axis < len(steps) else offset
        pointer = builder.gep(model.get(builder, whole, "data"), [offset], inbounds=True)
        return pointer, shape[len(steps) :]

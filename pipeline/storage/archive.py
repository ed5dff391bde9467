"""Values as npz files: arrays as they are, shapes as WKB, and the rest as JSON. Never pickle."""

import dataclasses
from collections import ChainMap
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin

import numpy as np
import shapely
from pydantic import TypeAdapter

from pipeline.storage.files import replacing

T = TypeVar("T")


def save(path: Path, value: object) -> None:
    with replacing(path) as file:
        np.savez(file, allow_pickle=False, **dict(_pack("value", type(value), value)))


def load(
    path: Path, kind: type[T], known: Mapping[str, np.ndarray] | None = None, frozen: bool = False
) -> T:
    """Fields that are `known` already are not read again. `frozen` arrays are read-only."""
    with np.load(path, allow_pickle=False) as arrays:
        given = {f"value.{name}": array for name, array in (known or {}).items()}
        for name in arrays.keys() - given.keys() if frozen else ():
            given[name] = arrays[name]
            given[name].flags.writeable = False
        return _unpack("value", kind, ChainMap(given, arrays))  # type: ignore[no-any-return]


@cache
def _adapter(kind: Any) -> TypeAdapter:
    return TypeAdapter(kind)


def _holds_arrays(kind: Any) -> bool:
    if get_origin(kind) is tuple:  # only as tuple[X, ...]
        return _holds_arrays(get_args(kind)[0])
    return kind is np.ndarray or (
        dataclasses.is_dataclass(kind)
        and any(_holds_arrays(f.type) for f in dataclasses.fields(kind))
    )


def _pack(name: str, kind: Any, value: Any) -> Iterator[tuple[str, np.ndarray]]:
    if not _holds_arrays(kind):
        yield name, np.frombuffer(_adapter(kind).dump_json(value), np.uint8)
    elif get_origin(kind) is tuple:
        yield f"{name}.count", np.array(len(value))
        for number, item in enumerate(value):
            yield from _pack(f"{name}.{number}", get_args(kind)[0], item)
    elif kind is not np.ndarray:
        for field in dataclasses.fields(kind):
            yield from _pack(f"{name}.{field.name}", field.type, getattr(value, field.name))
    elif value.dtype == object:
        yield f"{name}.wkb", np.frombuffer(shapely.GeometryCollection(list(value)).wkb, np.uint8)
    else:
        yield name, value


def _unpack(name: str, kind: Any, arrays: Mapping[str, np.ndarray]) -> Any:
    if not _holds_arrays(kind):
        return _adapter(kind).validate_json(arrays[name].tobytes())
    if get_origin(kind) is tuple:
        numbers = range(int(arrays[f"{name}.count"]))
        return tuple(_unpack(f"{name}.{number}", get_args(kind)[0], arrays) for number in numbers)
    if kind is not np.ndarray:
        fields = dataclasses.fields(kind)
        return kind(**{f.name: _unpack(f"{name}.{f.name}", f.type, arrays) for f in fields})
    if name in arrays:
        return arrays[name]
    return shapely.get_parts(shapely.from_wkb(arrays[f"{name}.wkb"].tobytes()))

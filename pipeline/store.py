"""Results of slow steps, kept under a hash of everything that they depend on."""

import hashlib
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import Generic, TypeVar

from geodata.errors import InputError
from geodata.layers import files_of
from pipeline import archive

T = TypeVar("T")


@dataclass(frozen=True)
class Stored(Generic[T]):
    """A value on disk, read only when a step needs it. Its file's name stands for its content."""

    path: Path
    kind: type[T]

    @cached_property
    def value(self) -> T:
        return archive.load(self.path, self.kind)

    def __repr__(self) -> str:
        return self.path.name


@dataclass(frozen=True)
class Store:
    folder: Path

    def keep(self, kind: type[T], inputs: object, build: Callable[[], T]) -> Stored[T]:
        """The stored result for `inputs`, built if need be. Their repr must tell them apart."""
        digest = hashlib.sha256(f"{_code_digest()} {inputs!r}".encode()).hexdigest()
        stored = Stored(self.folder / f"{kind.__name__}-{digest[:32]}.npz", kind)
        if not zipfile.is_zipfile(stored.path):
            archive.save(stored.path, build())
        return stored

    def put(self, value: T) -> Stored[T]:
        """Store a small value that is its own key."""
        return self.keep(type(value), value, lambda: value)


def fingerprint(path: Path) -> list[tuple[str, str]]:
    """The names and hashes of a data source's files."""
    try:
        return [(file.name, _file_digest(file)) for file in files_of(path)]
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path and the file.") from error


def _file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def _code_digest() -> str:
    """Divisa's own code is an input too: no version ever reads what another has cached."""
    folders = [Path(spec.origin or "").parent for spec in map(find_spec, _PACKAGES) if spec]
    return "".join(
        _file_digest(file) for folder in folders for file in sorted(folder.rglob("*.py"))
    )


_PACKAGES = ("geodata", "solvers", "pipeline")

"""Results of slow steps, kept under a hash of everything that they depend on."""

import hashlib
import os
import time
import zipfile
from collections.abc import Callable, Mapping
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Generic, TypeVar

import numpy as np
from filelock import FileLock

from geodata import language, limits
from geodata.errors import InputError
from geodata.files.layers import files_of
from geodata.files.text import check_size, reading
from geodata.language import tr
from pipeline.failures import RunError
from pipeline.numba_cache import machine_cache
from pipeline.storage import archive
from pipeline.storage.files import make_folder, replacing

T = TypeVar("T")

_LASTING = (
    "Extract",
    "Roads",
    "RoadsDigest",
    "RoadGraph",
    "Ordering",
    "BorderNetwork",
    "Zones",
    "Scenery",
)
_FROZEN = ("TravelMatrix", "Problem")  # so that their large arrays can be shared, and not copied
_MOST_COMMON_BYTES, _COPYING_S = 100e6, 60
_WEEK_S = 7 * 86_400
_COARSEST_TICK_S = 2  # of a file system's clock: FAT's


@dataclass(frozen=True)
class Stored(Generic[T]):
    """A value on disk, read only when a step needs it. Its file's name stands for its content."""

    path: Path
    kind: type[T]

    @cached_property
    def value(self) -> T:
        return self.read()

    def read(self, known: Mapping[str, np.ndarray] | None = None) -> T:
        try:
            return archive.load(self.path, self.kind, known, self.kind.__name__ in _FROZEN)
        except (FileNotFoundError, zipfile.BadZipFile, EOFError, KeyError, ValueError) as error:
            self.path.unlink(missing_ok=True)
            raise RunError(
                tr(
                    "The cached {file} is damaged or gone. Plan again to rebuild it.",
                    file=self.path.name,
                )
            ) from error

    def __repr__(self) -> str:
        return self.path.name


@dataclass(frozen=True)
class Store:
    """With `is_built_in`, its roads and zones are Divisa's own, the same in every workspace."""

    folder: Path
    is_built_in: bool = False

    def keep(self, kind: type[T], inputs: object, build: Callable[[], T]) -> Stored[T]:
        """The stored result for `inputs`, built if need be. Their repr must tell them apart."""
        key = f"{_code_digest()} {language.current()} {inputs!r}"  # values hold worded notes
        digest = hashlib.sha256(key.encode()).hexdigest()
        stored = Stored(self.folder / f"{kind.__name__}-{digest[:32]}.npz", kind)
        if not _is_whole(stored.path):
            make_folder(self.folder)
            is_shared = kind.__name__ in _LASTING  # other runs may be about to build it too
            with FileLock(self.folder / f"{kind.__name__}.lock") if is_shared else nullcontext():
                if not _is_whole(stored.path):
                    is_common = is_shared and self.is_built_in
                    (_fetch_or_build if is_common else _build)(stored.path, build)
        return stored

    def put(self, value: T) -> Stored[T]:
        """Store a small value that is its own key."""
        return self.keep(type(value), value, lambda: value)

    def prune(self, most_bytes: float, in_use_since: float) -> None:
        """Drop the least recently used, but roads last, and nothing that a run may still need."""
        now, files = time.time(), {}
        for path in self.folder.glob("*"):
            with suppress(FileNotFoundError):
                files[path] = path.stat()
        excess = sum(about.st_size for about in files.values()) - most_bytes

        def worth(path: Path) -> tuple[bool, float]:
            used = files[path].st_mtime
            return path.name.split("-")[0] in _LASTING and now - used < _WEEK_S, used

        for path in sorted(files, key=worth):
            is_idle = files[path].st_mtime < in_use_since and path.suffix != ".lock"
            if is_idle and (excess > 0 or path.suffix == ".partial"):
                path.unlink(missing_ok=True)
                excess -= files[path].st_size


def _build(path: Path, build: Callable[[], object]) -> None:
    archive.save(path, build())


def _fetch_or_build(path: Path, build: Callable[[], object]) -> None:
    """The machine keeps a copy for the next workspace, if it can."""
    common = machine_cache() / "brazil" / path.name
    with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(common) as kept:
        if kept.testzip() is None and _is_whole(common):
            return _copy(common, path)
    _build(path, build)
    with suppress(OSError, InputError):
        _copy(path, common)
        Store(common.parent).prune(_MOST_COMMON_BYTES, in_use_since=time.time() - _COPYING_S)


def _copy(source: Path, target: Path) -> None:
    with replacing(target) as file:
        file.write(source.read_bytes())


def _is_whole(path: Path) -> bool:
    """If so, it is marked as just used."""
    if is_whole := zipfile.is_zipfile(path):
        with suppress(OSError):
            os.utime(path)
    return is_whole


def digest_of(path: Path) -> str:
    """The SHA-256 of a file, or of the hashes of a source's several files."""
    check_size(path, limits.LAYER_MB)
    digests = [digest for _, digest in fingerprint(path)]
    return (
        digests[0] if len(digests) == 1 else hashlib.sha256("".join(digests).encode()).hexdigest()
    )


def fingerprint(path: Path) -> list[tuple[str, str]]:
    """The names and hashes of a data source's files."""
    with reading(path):
        return [(file.name, _file_digest(file)) for file in files_of(path)]


def _file_digest(path: Path) -> str:
    """Remembered while the file stays the same; a fresh one could change again within one tick."""
    about = path.stat()
    if time.time() - max(about.st_mtime, about.st_ctime) < _COARSEST_TICK_S:
        return _sha256(path)
    return _remembered(path, (about.st_size, about.st_mtime_ns, about.st_ctime_ns, about.st_ino))


@lru_cache(maxsize=4096)
def _remembered(path: Path, state: tuple[int, ...]) -> str:
    return _sha256(path)


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def _code_digest() -> str:
    """Divisa's own code is an input too: no version ever reads what another has cached."""
    folders = [Path(spec.origin or "").parent for spec in map(find_spec, _PACKAGES) if spec]
    sources = (file for folder in folders for file in sorted(folder.rglob("*.p[yo]")))
    return hashlib.sha256(b"\0".join(map(Path.read_bytes, sources))).hexdigest()


_PACKAGES = ("geodata", "solvers", "pipeline")

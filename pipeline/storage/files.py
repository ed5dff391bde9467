"""Writing files so that a reader sees the whole old one or the whole new one."""

import ctypes
import os
import shutil
import sys
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from geodata.errors import InputError
from geodata.language import tr

_HERE, _EXCHANGE = -100, 2  # Linux's AT_FDCWD and RENAME_EXCHANGE


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (FileExistsError, NotADirectoryError, PermissionError) as error:
        raise InputError(
            tr(
                "{folder}: cannot be used as a folder ({cause}).",
                folder=folder,
                cause=error.strerror,
            )
        ) from error


def check_target(path: Path) -> None:
    """Find out before the work, not after it, that its result has nowhere to go."""
    make_folder(path.parent)
    if path.is_dir():
        raise InputError(tr("{path}: is a folder. Name a file to write.", path=path))


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it has been written in full."""
    check_target(path)
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with partial.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as file:
        file.write(text.encode())


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """A new folder with these files, safely on disk, in place of any that a killed run left."""
    shutil.rmtree(folder, ignore_errors=True)
    for name, content in files.items():
        make_folder((folder / name).parent)
        with (folder / name).open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())


def swap_in(new: Path, folder: Path) -> None:
    """Put one folder in another's place, and delete that.

    Where the system cannot exchange the two, there is an instant with neither.
    """
    if not folder.exists():
        new.rename(folder)
        return
    exchange = sys.platform == "linux" and getattr(ctypes.CDLL(None), "renameat2", None)
    if not exchange or exchange(_HERE, bytes(new), _HERE, bytes(folder), _EXCHANGE):
        old = new.with_name(f"{new.name}-old")
        shutil.rmtree(old, ignore_errors=True)
        folder.rename(old)
        try:
            new.rename(folder)
        except OSError:
            old.rename(folder)
            raise
        new = old
    shutil.rmtree(new, ignore_errors=True)

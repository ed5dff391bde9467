"""Zip files, which also wrap xlsx, ods and KMZ."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from geodata import limits
from geodata.errors import InputError
from geodata.language import tr


@contextmanager
def unzipping(file: Path | bytes, source: str) -> Iterator[zipfile.ZipFile]:
    """No member is ever read past the size that it declares, so those sizes can be trusted."""
    try:
        with zipfile.ZipFile(io.BytesIO(file) if isinstance(file, bytes) else file) as archive:
            size_mb = sum(member.file_size for member in archive.infolist()) / 1e6
            limits.check(source, size_mb, limits.UNZIPPED_MB, "MB once unzipped")
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
        raise InputError(
            tr(
                "{file}: is damaged, cut short or locked ({cause}). Save it again, with no "
                "password.",
                file=source,
                cause=error,
            )
        ) from error

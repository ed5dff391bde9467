"""The XML files in a folder or a zip, within the limits on their size and number."""

from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from geodata import limits
from geodata.errors import InputError
from geodata.files.archives import unzipping
from geodata.files.text import check_size, read_bytes, reading
from geodata.language import tr

_LAYERS = (".shp", ".gpkg", ".geojson", ".kml", ".kmz", ".fgb", ".parquet", ".geoparquet")


def holds_invoices(path: Path) -> bool:
    """A map layer may come with XML about itself, so any layer rules them out."""
    with reading(path):
        if path.is_dir():
            names = [file.name for file in _files_in(path)]
            wanted = not names or any(name.lower().endswith((".xml", ".zip")) for name in names)
        elif path.suffix.lower() == ".zip" and path.exists():
            with unzipping(path, path.name) as archive:
                names = archive.namelist()
            wanted = any(name.lower().endswith(".xml") for name in names)
        else:
            return path.suffix.lower() == ".xml"
    return wanted and not any(name.lower().endswith(_LAYERS) for name in names)


def xml_files(path: Path) -> Iterator[tuple[str, bytes | InputError]]:
    """The name and content of each, or why it cannot be read. A folder may hold zips too."""
    size = 0
    for count, (name, content) in enumerate(_contents(path), 1):
        size += len(content) if isinstance(content, bytes) else 0
        limits.check(path.name, count, limits.INVOICE_FILES, "files")
        limits.check(path.name, size / 1e6, limits.UNZIPPED_MB, "MB")
        yield name, content


def _files_in(folder: Path) -> list[Path]:
    found = (file for file in folder.rglob("*") if file.is_file())
    return sorted(file for file in found if not _is_hidden(file.relative_to(folder).as_posix()))


def _is_hidden(name: str) -> bool:
    return any(part.startswith((".", "__MACOSX")) for part in PurePosixPath(name).parts)


def _contents(path: Path) -> Iterator[tuple[str, bytes | InputError]]:
    for file in _files_in(path) if path.is_dir() else [path]:
        name = file.relative_to(path).as_posix() if path.is_dir() else file.name
        if file.suffix.lower() == ".zip":
            yield from _members(file, f"{name}/" if path.is_dir() else "")
        elif file.suffix.lower() == ".xml":
            try:
                yield name, read_bytes(file, limits.INVOICE_MB)
            except InputError as error:
                if not path.is_dir():
                    raise
                yield name, error


def _members(path: Path, prefix: str) -> Iterator[tuple[str, bytes | InputError]]:
    check_size(path, limits.LAYER_MB)
    with unzipping(path, path.name) as archive:
        for member in sorted(archive.infolist(), key=lambda member: member.filename):
            name = prefix + member.filename.replace("\\", "/").removeprefix("./")
            if name.lower().endswith(".xml") and not _is_hidden(name.replace("../", "")):
                try:
                    limits.check(name, member.file_size / 1e6, limits.INVOICE_MB, "MB")
                except InputError as error:
                    yield name, error
                else:
                    yield name, archive.read(member)
            elif name.lower().endswith(".zip"):
                fault = tr("{file}: is a zip inside a zip. Unpack it.", file=name)
                yield name, InputError(fault)

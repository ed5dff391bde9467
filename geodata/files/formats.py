"""Opens each format of map layer.

GDAL picks its driver by a file's content, and some drivers open other files or fetch addresses that
the file names. So it is handed only files that have been seen to be what their names say.
"""

import io
import re
import shutil
import sqlite3
import tempfile
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from pathlib import Path, PurePosixPath

import geopandas as gpd
import pyarrow.parquet
import pyogrio

from geodata import limits
from geodata.errors import InputError, suggest
from geodata.files.archives import unzipping
from geodata.files.kml import read_kml
from geodata.files.records import read_json
from geodata.files.tables import FileOptions
from geodata.files.text import SIDECARS, check_size, read_bytes
from geodata.language import listed, tr

Frames = dict[str, gpd.GeoDataFrame]

_OPENINGS = {".shp": b"\0\0\x27\x0a", ".gpkg": b"SQLite format 3\0", ".fgb": b"fgb\x03"}
_SPATIAL_INDEX = re.compile(r'CREATE VIRTUAL TABLE ("[^"]*"|\w+) USING rtree ?\([\w, ]*\)', re.I)


def read_frames(path: Path, options: FileOptions, most: int | None) -> Frames:
    """The layer that is asked for, or all. With `most`, reading may stop just past that count."""
    check_size(path, limits.LAYER_MB)
    if path.is_dir():
        return _folder(path, options, most)
    if (suffix := path.suffix.lower()) not in _READERS:
        raise InputError(
            tr(
                "{file}: is no kind of map layer. Use {names}.",
                file=path.name,
                names=", ".join(_READERS),
            )
        )
    return _READERS[suffix](path, options, most)


def _geojson(path: Path, options: FileOptions, most: int | None) -> Frames:
    def outline(item: dict) -> dict:
        named = {key.lower(): value for key, value in item.items()}
        if isinstance(crs := named.get("crs"), dict) and crs.get("type") not in ("name", "epsg"):
            raise InputError(
                tr(
                    "{file}: links to its coordinate system, and Divisa follows no link. Remove "
                    'its "crs", and state it in the settings, such as crs = "EPSG:31985".',
                    file=path.name,
                )
            )
        kinds = [str(kind).lower() for key, kind in item.items() if key.lower() == "type"]
        return {"type": kinds[0] if len(kinds) == 1 else None}

    text, top = read_json(path, outline)
    if not isinstance(top, dict) or not any(
        word in str(top["type"]) for word in ("feature", "point", "line", "polygon", "geometry")
    ):
        raise InputError(
            tr("{file}: is JSON, but not GeoJSON. Check that it is the right file.", file=path.name)
        )
    content = text.replace("<", "\\u003c").encode()
    return {path.stem: gpd.read_file(io.BytesIO(content), on_invalid="fix", rows=most and most + 1)}


def _binary(path: Path, options: FileOptions, most: int | None) -> Frames:
    suffix = path.suffix.lower()
    with path.open("rb") as file:
        if not file.read(16).startswith(_OPENINGS[suffix]):
            raise ValueError(tr("it is not the kind of file that its name says"))
    if suffix == ".gpkg":
        _refuse_virtual_tables(path)
    if suffix == ".shp" and (lacking := [s for s in (".shx", ".dbf") if not _beside(path, s)]):
        raise InputError(
            tr(
                "{file}: needs its {names} beside it. Copy them too.",
                file=path.name,
                names=listed(lacking),
            )
        )
    names = [name for name, kind in pyogrio.list_layers(path) if kind is not None]
    if options.layer is not None and options.layer not in names:
        raise InputError(
            tr(
                "{file}: has no layer {layer!r}. {hint}",
                file=path.name,
                layer=options.layer,
                hint=suggest(options.layer, names),
            )
        )

    def read(name: str, encoding: str | None) -> gpd.GeoDataFrame:
        rows = most and most + 1
        return gpd.read_file(path, layer=name, encoding=encoding, on_invalid="fix", rows=rows)

    def read_any(name: str) -> gpd.GeoDataFrame:
        if suffix != ".shp" or (_beside(path, ".cpg") and not options.encoding):
            return read(name, None)
        try:  # GDAL would assume Latin-1, but text that is valid UTF-8 nearly always is UTF-8
            return read(name, options.encoding or "utf-8")
        except UnicodeDecodeError:
            return read(name, None)

    return {name: read_any(name) for name in ([options.layer] if options.layer else names)}


def _beside(path: Path, suffix: str) -> bool:
    return path.with_suffix(suffix).exists() or path.with_suffix(suffix.upper()).exists()


def _refuse_virtual_tables(path: Path) -> None:
    """But for a spatial index, such a table stands for another file."""
    with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as database:
        virtual = "SELECT sql FROM sqlite_master WHERE sql LIKE '%CREATE%VIRTUAL%TABLE%'"
        for (sql,) in database.execute(virtual):
            if not _SPATIAL_INDEX.fullmatch(sql):
                raise InputError(
                    tr("{file}: has a table kept in another file. Export it again.", file=path.name)
                )


def _parquet(path: Path, options: FileOptions, most: int | None) -> Frames:
    if most:
        rows = pyarrow.parquet.read_metadata(path).num_rows
        limits.check(path.name, rows, most, "places")
    return {path.stem: gpd.read_parquet(path)}


def _kml(path: Path, options: FileOptions, most: int | None) -> Frames:
    raw = read_bytes(path)
    if raw.startswith(b"PK"):
        with unzipping(raw, path.name) as archive:
            inside = [m for m in archive.infolist() if m.filename.lower().endswith(".kml")]
            if not inside:
                raise InputError(
                    tr("{file}: holds no KML. Check that it is the right file.", file=path.name)
                )
            main = min(inside, key=lambda member: member.filename.count("/"))
            limits.check(path.name, main.file_size / 1e6, limits.TABLE_MB, "MB of KML")
            raw = archive.read(main)
    return {path.stem: read_kml(raw, path.name, options.layer)}


def _zip(path: Path, options: FileOptions, most: int | None) -> Frames:
    """Members are copied out under their last name alone, so none can land elsewhere."""
    with unzipping(path, path.name) as archive, tempfile.TemporaryDirectory() as scratch:
        for member in archive.infolist():
            name = PurePosixPath(member.filename.replace("\\", "/"))
            suffix = name.suffix.lower()
            if suffix in (*_READERS, *SIDECARS) and not name.name.startswith("."):
                target = Path(scratch, name.stem.replace(":", "_") + suffix)
                if target.exists():
                    raise InputError(
                        tr(
                            "{file}: has two files named {name}. Keep one.",
                            file=path.name,
                            name=name.name,
                        )
                    )
                with archive.open(member) as packed, target.open("wb") as file:
                    shutil.copyfileobj(packed, file)
        return _folder(Path(scratch), options, most)


def _folder(path: Path, options: FileOptions, most: int | None) -> Frames:
    files = sorted(f for f in path.iterdir() if f.suffix.lower() in _READERS.keys() - {".zip"})
    if named := [file for file in files if file.stem == options.layer]:
        files, options = named, replace(options, layer=None)
    return {name: f for file in files for name, f in read_frames(file, options, most).items()}


_READERS: dict[str, Callable[[Path, FileOptions, int | None], Frames]] = {
    ".geojson": _geojson,
    ".json": _geojson,
    **dict.fromkeys(_OPENINGS, _binary),
    ".kml": _kml,
    ".kmz": _kml,
    ".parquet": _parquet,
    ".geoparquet": _parquet,
    ".zip": _zip,
}
SUFFIXES = tuple(_READERS)

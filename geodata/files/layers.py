"""The one reader of GIS layers. Everything leaves here in WGS 84 longitude and latitude."""

from __future__ import annotations

import re
import sqlite3
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np
import shapely

from geodata import limits
from geodata.errors import InputError, suggest
from geodata.files.tables import FileOptions
from geodata.files.text import SIDECARS
from geodata.files.values import Figure
from geodata.language import mark, tr

if TYPE_CHECKING:
    import geopandas as gpd
    from pyproj import CRS

Shape = Literal["point", "line", "polygon"]

_DIMENSIONS = {"point": 0, "line": 1, "polygon": 2}
_LONGEST_SIDE_M = 1000
_STATE_THE_CRS = mark('State it with the `crs` setting, such as crs = "EPSG:31985".')
_SEVERAL = {
    "point": mark("{file}: has several layers of points ({names})."),
    "line": mark("{file}: has several layers of lines ({names})."),
    "polygon": mark("{file}: has several layers of polygons ({names})."),
}
_NONE = {
    "point": mark("{file}: holds no points. Check that it is the right file."),
    "line": mark("{file}: holds no lines. Check that it is the right file."),
    "polygon": mark("{file}: holds no polygons. Check that it is the right file."),
}


class NoShapes(InputError):
    """A sound file, with none of the shapes that are wanted."""


def read_layer(
    path: Path, shape: Shape, options: FileOptions, most: int | None = None
) -> gpd.GeoDataFrame:
    """Read the layer that holds `shape`s. A stated `crs` overrules the file's own."""
    from geodata.files.formats import read_frames  # GDAL and pandas are slow to import

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL warns of faults that are reported or mended here
            frames = read_frames(path, options, most)
    except InputError:
        raise
    except (RuntimeError, OSError, ValueError, sqlite3.Error, shapely.errors.ShapelyError) as error:
        cause = re.sub(r"/vsimem/\w+", path.name, str(error).split(";")[0])
        raise InputError(
            tr(
                "{file}: cannot be read as a map layer ({cause}). Save it as GeoPackage, "
                "GeoJSON or Shapefile.",
                file=path.name,
                cause=cause,
            )
        ) from error
    frame = _choose(frames, path, shape).reset_index(drop=True)
    if most:
        limits.check(path.name, len(frame), most, "places")
    return _to_degrees(frame, path.name, shape, options.crs)


def notes_of(frame: gpd.GeoDataFrame) -> tuple[str, ...]:
    """What was assumed in reading it."""
    return tuple(frame.attrs.get("notes", ()))


def parse_crs(text: str, source: str) -> CRS:
    from pyproj import CRS  # slow to import
    from pyproj.exceptions import CRSError

    try:
        return CRS.from_user_input(text)
    except CRSError as error:
        fault = tr("{file}: {value!r} is not a coordinate system.", file=source, value=text)
        raise InputError(f"{fault} {tr(_STATE_THE_CRS)}") from error


def files_of(path: Path) -> list[Path]:
    """Every file whose content makes up a data source."""
    if path.is_dir():
        return sorted(file for file in path.rglob("*") if file.is_file())
    suffixes = (*SIDECARS, *map(str.upper, SIDECARS)) if path.suffix.lower() == ".shp" else ()
    beside = [*map(path.with_suffix, suffixes), path.with_name(f"{path.name}-wal")]
    return [path, *(file for file in beside if file.exists())]


def layer_files(folder: Path) -> list[Path]:
    """The layers in a folder, or else in its subfolders. A zip that is also unpacked is left."""
    from geodata.files.formats import SUFFIXES

    files = [f for f in files_of(folder) if f.suffix.lower() in SUFFIXES and f.name[0] != "."]
    files = [file for file in files if file.parent == folder] or files
    unpacked = {file.with_suffix("") for file in files if file.suffix.lower() != ".zip"}
    return [f for f in files if f.suffix.lower() != ".zip" or f.with_suffix("") not in unpacked]


def column(frame: gpd.GeoDataFrame, name: str, source: str) -> list[str]:
    """A column's cells as text. Its name matches exactly, or else in any case."""
    headings = headings_of(frame)
    for heading in sorted(headings, key=lambda heading: heading != name):
        if heading.casefold() == name.casefold():
            cells = zip(frame[heading], frame[heading].isna(), strict=True)
            return ["" if is_blank else _text(cell) for cell, is_blank in cells]
    raise InputError(
        tr(
            "{file}: has no column {name!r}. {hint}",
            file=source,
            name=name,
            hint=suggest(name, headings),
        )
    )


def headings_of(frame: gpd.GeoDataFrame) -> list[str]:
    return [heading for heading in frame.columns if heading != frame.geometry.name]


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return Figure(int(cell) if cell.is_integer() else cell)
    return str(cell).strip()


def _choose(frames: dict[str, gpd.GeoDataFrame], path: Path, shape: Shape) -> gpd.GeoDataFrame:
    def dimensions(frame: gpd.GeoDataFrame) -> np.ndarray:
        return np.asarray(shapely.get_dimensions(frame.geometry.values))

    fitting = [name for name, frame in frames.items() if _DIMENSIONS[shape] in dimensions(frame)]
    if len(fitting) > 1:
        fault = tr(_SEVERAL[shape], file=path.name, names=", ".join(fitting))
        raise InputError(f"{fault} {tr('Name one with the `layer` setting.')}")
    if fitting and path.suffix.lower() in (".kml", ".kmz"):  # one drawing holds every shape
        frame = frames[fitting[0]]
        return frame[np.isin(dimensions(frame), (_DIMENSIONS[shape], -1))]
    if fitting:
        return frames[fitting[0]]
    if shape == "point" and frames and all(frame.empty for frame in frames.values()):
        return next(iter(frames.values()))
    raise NoShapes(tr(_NONE[shape], file=path.name))


def _to_degrees(
    frame: gpd.GeoDataFrame, source: str, shape: Shape, crs: str | None
) -> gpd.GeoDataFrame:
    def are_degrees() -> bool:
        return bool((np.abs(shapely.get_coordinates(frame.geometry.values)) <= (180.001, 90)).all())

    notes = []
    if crs is not None:
        frame = frame.set_crs(parse_crs(crs, source), allow_override=True)
    if frame.crs is None or not (frame.crs.is_geographic or frame.crs.is_projected):
        if not are_degrees():
            fault = tr(
                "{file} does not say which coordinate system it is in, and is not in degrees.",
                file=source,
            )
            raise InputError(f"{fault} {tr(_STATE_THE_CRS)}")
        frame = frame.set_crs("EPSG:4326", allow_override=True)
        notes.append(
            tr(
                "{file} does not say which coordinate system it is in. Its coordinates fit "
                "degrees, and are taken as WGS 84.",
                file=source,
            )
        )
    if shape == "polygon":
        step = _LONGEST_SIDE_M / frame.crs.axis_info[0].unit_conversion_factor
        vertices = shapely.get_num_coordinates(frame.geometry.values).sum()
        if frame.crs.is_projected:
            vertices += np.nansum(shapely.length(frame.geometry.values)) / step
        limits.check(source, vertices, limits.ZONE_VERTICES, "vertices")
        if frame.crs.is_projected:  # a side that is straight there is a curve in degrees
            frame = frame.set_geometry(frame.geometry.segmentize(step))
    frame = frame.to_crs("EPSG:4326")
    if not are_degrees():
        fault = tr("{file}: its coordinates do not fit its coordinate system.", file=source)
        raise InputError(f"{fault} {tr(_STATE_THE_CRS)}")
    frame.attrs["notes"] = notes
    return frame

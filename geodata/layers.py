"""The one reader of GIS layers. Everything leaves here in WGS 84 longitude and latitude."""

import warnings
from pathlib import Path
from typing import Literal

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyproj import CRS
from pyproj.exceptions import CRSError

from geodata.errors import InputError, suggest

Shape = Literal["point", "line", "polygon"]

_DIMENSIONS = {"point": 0, "line": 1, "polygon": 2}
_SIDECARS = (".dbf", ".shx", ".prj", ".cpg")
_LONGEST_SIDE_M = 1000


def read_layer(
    path: Path, shape: Shape, layer: str | None = None, crs: str | None = None
) -> gpd.GeoDataFrame:
    """Read the layer that holds `shape`s. `crs` stands in for, or overrules, the file's own."""
    if not path.exists():
        raise InputError(f"{path}: no such file. Check the path.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL warns of faults that are reported or mended here
            frame = _read(path, shape, layer)
    except InputError:
        raise
    except (RuntimeError, OSError, ValueError, shapely.errors.ShapelyError) as error:
        cause = str(error).split(";")[0]
        raise InputError(
            f"{path.name}: cannot be read as a map layer ({cause}). "
            "Save it as GeoPackage, GeoJSON or Shapefile."
        ) from error
    return _to_degrees(frame.reset_index(drop=True), path.name, shape, crs)


def files_of(path: Path) -> list[Path]:
    """Every file whose content makes up a data source."""
    if path.is_dir():
        return sorted(file for file in path.rglob("*") if file.is_file())
    suffixes = (*_SIDECARS, *map(str.upper, _SIDECARS)) if path.suffix.lower() == ".shp" else ()
    beside = [*map(path.with_suffix, suffixes), path.with_name(f"{path.name}-wal")]
    return [path, *(file for file in beside if file.exists())]


def column(frame: gpd.GeoDataFrame, name: str, source: str) -> list[str]:
    """A column's cells as text. Its name matches exactly, or else in any case."""
    headings = headings_of(frame)
    for heading in sorted(headings, key=lambda heading: heading != name):
        if heading.casefold() == name.casefold():
            return [_text(cell) for cell in frame[heading]]
    raise InputError(f"{source}: has no column {name!r}. {suggest(name, headings)}")


def headings_of(frame: gpd.GeoDataFrame) -> list[str]:
    return [heading for heading in frame.columns if heading != frame.geometry.name]


def _text(cell: object) -> str:
    if pd.api.types.is_scalar(cell) and pd.isna(cell):
        return ""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).strip()


def _read(path: Path, shape: Shape, layer: str | None) -> gpd.GeoDataFrame:
    if path.suffix.lower() in (".parquet", ".geoparquet"):
        return gpd.read_parquet(path)
    kinds = {name: kind for name, kind in pyogrio.list_layers(path) if kind is not None}
    if layer is not None and layer not in kinds:
        raise InputError(f"{path.name}: has no layer {layer!r}. {suggest(layer, kinds)}")
    frames = {name: _read_one(path, name) for name in ([layer] if layer else kinds)}
    fitting = {
        name: frame
        for name, frame in frames.items()
        if (shapely.get_dimensions(frame.geometry.values) == _DIMENSIONS[shape]).any()
    }
    if len(fitting) > 1 and path.suffix.lower() not in (".kml", ".kmz"):  # its layers are folders
        raise InputError(
            f"{path.name}: has several layers of {shape}s ({', '.join(fitting)}). "
            "Name one with the `layer` setting."
        )
    if fitting:
        return pd.concat(fitting.values())
    if shape == "point" and frames and all(frame.empty for frame in frames.values()):
        return next(iter(frames.values()))
    raise InputError(f"{path.name}: holds no {shape}s. Check that it is the right file.")


def _read_one(path: Path, layer: str) -> gpd.GeoDataFrame:
    if path.suffix.lower() == ".shp" and not any(map(Path.exists, _code_pages(path))):
        try:  # GDAL would assume Latin-1, but text that is valid UTF-8 nearly always is UTF-8
            return gpd.read_file(path, layer=layer, encoding="utf-8", on_invalid="fix")
        except UnicodeDecodeError:
            pass
    return gpd.read_file(path, layer=layer, on_invalid="fix")


def _code_pages(path: Path) -> tuple[Path, Path]:
    return path.with_suffix(".cpg"), path.with_suffix(".CPG")


def _to_degrees(
    frame: gpd.GeoDataFrame, source: str, shape: Shape, crs: str | None
) -> gpd.GeoDataFrame:
    remedy = 'State it with the `crs` setting, such as crs = "EPSG:31985".'
    if crs is not None:
        try:
            frame = frame.set_crs(CRS.from_user_input(crs), allow_override=True)
        except CRSError as error:
            raise InputError(f"{source}: {crs!r} is not a coordinate system. {remedy}") from error
    if frame.crs is None or not (frame.crs.is_geographic or frame.crs.is_projected):
        raise InputError(f"{source}: does not say which coordinate system it is in. {remedy}")
    if shape == "polygon" and frame.crs.is_projected:
        # A side that is straight in the file's projection is a curve in degrees.
        unit_m = frame.crs.axis_info[0].unit_conversion_factor
        frame = frame.set_geometry(frame.geometry.segmentize(_LONGEST_SIDE_M / unit_m))
    frame = frame.to_crs("EPSG:4326")
    if not (np.abs(shapely.get_coordinates(frame.geometry.values)) <= (180.001, 90)).all():
        raise InputError(f"{source}: its coordinates do not fit its coordinate system. {remedy}")
    return frame

"""KML's placemarks, from every folder. Links to other files are not followed."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import geopandas as gpd
import shapely

from geodata.errors import InputError, suggest
from geodata.files.xml import parse_xml
from geodata.language import tr


def read_kml(raw: bytes, source: str, folder: str | None) -> gpd.GeoDataFrame:
    try:
        root = parse_xml(raw, source)
    except ElementTree.ParseError as error:
        raise InputError(
            tr("{file}: is not whole KML ({cause}). Save it again.", file=source, cause=error)
        ) from error
    if root.tag.rpartition("}")[2] not in ("kml", "Document", "Folder", "Placemark"):
        raise InputError(
            tr("{file}: is XML, but not KML. Check that it is the right file.", file=source)
        )
    parts = [root]
    if folder is not None:
        folders = list(root.iterfind(".//{*}Folder"))
        names = [each.findtext("{*}name", "").strip() for each in folders]
        if folder not in names:
            raise InputError(
                tr(
                    "{file}: has no folder {folder!r}. {hint}",
                    file=source,
                    folder=folder,
                    hint=suggest(folder, names),
                )
            )
        parts = [each for each, name in zip(folders, names, strict=True) if name == folder]
    marks = list(dict.fromkeys(mark for part in parts for mark in part.iterfind(".//{*}Placemark")))
    if any(part.find(".//{*}NetworkLink") is not None for part in parts):
        raise InputError(
            tr(
                "{file}: links to another file, which Divisa does not open. Save it with its "
                "places inside.",
                file=source,
            )
        )
    shapes = [list(_shapes(mark)) for mark in marks]
    geometry = [each[0] if len(each) == 1 else _together(each) for each in shapes]
    return gpd.GeoDataFrame([dict(_fields(mark)) for mark in marks], geometry=geometry, crs=4326)


def _fields(mark: Element) -> Iterator[tuple[str, str]]:
    yield "name", mark.findtext("{*}name", "")
    for data in mark.iterfind("{*}ExtendedData/{*}Data"):
        yield data.get("name", ""), data.findtext("{*}value", "")
    for data in mark.iterfind("{*}ExtendedData/{*}SchemaData/{*}SimpleData"):
        yield data.get("name", ""), data.text or ""


def _shapes(mark: Element) -> Iterator[shapely.Geometry]:
    for point in mark.iterfind(".//{*}Point/{*}coordinates"):
        yield from map(shapely.Point, _points(point))
    for line in mark.iterfind(".//{*}LineString/{*}coordinates"):
        yield shapely.LineString(_points(line))
    for polygon in mark.iterfind(".//{*}Polygon"):
        outer, inner = (
            list(map(_points, polygon.iterfind(f"{{*}}{side}BoundaryIs//{{*}}coordinates")))
            for side in ("outer", "inner")
        )
        yield from (shapely.Polygon(ring, inner) for ring in outer)


def _together(shapes: list[shapely.Geometry]) -> shapely.Geometry | None:
    """An outline often comes with a point for its label."""
    most = max(shapely.get_dimensions(shapes), default=-1)
    kept = [shape for shape in shapes if shapely.get_dimensions(shape) == most]
    make = (shapely.multipoints, shapely.multilinestrings, shapely.multipolygons)
    return make[most](kept) if kept else None


def _points(coordinates: Element) -> list[list[float]]:
    triples = re.sub(r"\s*,\s*", ",", coordinates.text or "").split()
    return [[float(number) for number in triple.split(",")[:2]] for triple in triples]

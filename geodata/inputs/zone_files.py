"""Zones from layers of polygons, from OpenStreetMap, or from the built-in states."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import compress
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import shapely

from geodata import limits
from geodata.errors import InputError, some_of, suggest
from geodata.files import layers
from geodata.files.filters import choose_rows
from geodata.files.tables import Layout
from geodata.inputs.osm_zones import read_boundaries
from geodata.inputs.zones import Zones
from geodata.language import mark, tr
from geodata.roads.osm import is_osm

if TYPE_CHECKING:
    import geopandas as gpd

Area = tuple[str, shapely.Geometry]

_REPAIRED = mark("Repaired invalid outlines in {file}: {names}.")
_NO_AREA = mark("No area in {file}: {names}.")
_NAMES = ("name", "nome", "nombre")


def brazilian_states(layout: Layout) -> Zones:
    """Named by their two letters."""
    from geodata.geocoding import brazil

    areas, notes = _chosen("brazil", sorted(brazil.states().items()), layout)
    return Zones(
        tuple(name for name, _ in areas), np.array([s for _, s in areas], object), tuple(notes)
    )


def read_zones(
    paths: Sequence[Path],
    names: Sequence[str] = (),
    layout: Layout | None = None,
    admin_level: int | None = None,
) -> Zones:
    """Read polygon layers, folders of them, or OpenStreetMap files. A name makes one zone.

    Each file's names come from the first of the columns, or tags, in `names` that it has.
    """
    if admin_level is not None and not any(map(is_osm, paths)):
        raise InputError(tr("zones.admin_level: applies to OpenStreetMap files only. Remove it."))
    layout, notes = layout or Layout(), list[str]()
    headings = [*layout.only, *layout.exclude]
    found: list[tuple[Area, dict[str, str]]] = []
    for path in paths:
        if is_osm(path):
            areas, remarks = read_boundaries(path, admin_level, names or ["name"])
            found += [(area, dict.fromkeys(headings, area[0])) for area in areas]
            notes += remarks
        for source, frame in () if is_osm(path) else _frames(path, layout):
            found += _polygons(source, frame, names, headings, notes, source != path)
    kept, remarks = choose_rows(
        paths[0].name,
        len(found),
        lambda h, _: [cells[h] for _, cells in found],
        layout.only,
        layout.exclude,
    )
    parts: dict[str, list[shapely.Geometry]] = {}
    for (name, shape), _ in compress(found, kept):
        parts.setdefault(name, []).append(shape)
    limits.check(paths[0].name, len(parts), limits.ZONES, "zones")
    shapes = [shapely.union_all(pieces) for pieces in parts.values()]
    return Zones(tuple(parts), np.array(shapes, object), (*notes, *remarks))


def _chosen(source: str, areas: list[Area], layout: Layout) -> tuple[list[Area], list[str]]:
    """Where zones have nothing but a name, that is what `only` and `exclude` look at."""
    names = [name for name, _ in areas]
    kept, notes = choose_rows(source, len(areas), lambda *_: names, layout.only, layout.exclude)
    return list(compress(areas, kept)), notes


def _frames(path: Path, layout: Layout) -> list[tuple[Path, "gpd.GeoDataFrame"]]:
    """A folder stands for each of its files that has polygons, unless a `layer` names one."""
    frames = []
    for file in layers.layer_files(path) if path.is_dir() and not layout.layer else ():
        with suppress(layers.NoShapes):
            frames.append((file, layers.read_layer(file, "polygon", layout)))
    return (
        frames
        if len(frames) > 1 or (frames and frames[0][0].parent != path)
        else [(path, layers.read_layer(path, "polygon", layout))]
    )


def _polygons(
    path: Path,
    frame: "gpd.GeoDataFrame",
    columns: Sequence[str],
    headings: Sequence[str],
    notes: list[str],
    is_one_of_many: bool,
) -> Iterator[tuple[Area, dict[str, str]]]:
    """Each sound area, with its cells under `headings`. Adds to the `notes`."""
    name = _name_column(layers.headings_of(frame), columns, path.name, is_one_of_many)
    names = layers.column(frame, name, path.name) if name else [path.stem] * len(frame)
    cells = {heading: layers.column(frame, heading, path.name) for heading in headings}
    repaired, skipped, problems = [], [], []
    for at, (zone, shape) in enumerate(zip(names, frame.geometry, strict=True)):
        feature = tr("feature {number}", number=at + 1)
        if shape is None or not np.isfinite(shapely.get_coordinates(shape)).all():
            fault = tr("has no outline that can be read. Mend it, or remove it.")
            problems.append(f"{path.name}, {feature} ({zone}): {fault}")
        elif (area := _area_of(shape)).is_empty:
            skipped.append(zone or feature)
        elif not zone:
            fault = tr("has no {column!r}. Name its zone.", column=name)
            problems.append(f"{path.name}, {feature}: {fault}")
        else:
            yield (zone, area), {heading: texts[at] for heading, texts in cells.items()}
            repaired += [] if shape.is_valid else [zone]
    if problems or len(skipped) == len(names):
        raise InputError(
            *problems or [tr("{file}: none of its polygons has an area.", file=path.name)]
        )
    notes += layers.notes_of(frame)
    for message, which in ((_REPAIRED, repaired), (_NO_AREA, skipped)):
        notes += [tr(message, file=path.name, names=some_of(dict.fromkeys(which)))] * bool(which)


def _name_column(
    headings: list[str], stated: Sequence[str], source: str, is_one_of_many: bool
) -> str | None:
    """None for a file that is one zone under its own name."""
    wanted = stated or (headings if len(headings) == 1 else _NAMES)
    present = [name for name in wanted if name.casefold() in map(str.casefold, headings)]
    if present or not headings or (is_one_of_many and not stated):
        return next(iter(present), None)
    raise InputError(
        tr(
            "{file}: has no column {column!r}. {hint} Set zones.name to the column that "
            "names a zone.",
            file=source,
            column=wanted[0],
            hint=suggest(wanted[0], headings),
        )
    )


def _area_of(shape: shapely.Geometry | None) -> shapely.Geometry:
    pieces = shapely.get_parts(shapely.get_parts(shapely.force_2d(shape)))
    polygons = pieces[shapely.get_dimensions(pieces) == 2]
    return shapely.union_all(shapely.make_valid(polygons, method="structure", keep_collapsed=False))

"""Zones: the named areas between which trucks are audited."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import shapely

from geodata import limits
from geodata.errors import InputError, some_of, suggest
from geodata.files import layers
from geodata.files.tables import Layout
from geodata.inputs.osm_zones import read_boundaries
from geodata.roads.osm import is_osm

NO_ZONE = -1


@dataclass(frozen=True, eq=False)
class Zones:
    """One valid shape to a name, in the files' order. Where shapes overlap, the first wins."""

    names: tuple[str, ...] = ()
    shapes: np.ndarray = field(default_factory=lambda: np.empty(0, object))
    notes: tuple[str, ...] = ()

    def locate(self, points: np.ndarray) -> np.ndarray:
        """The zone of each (lon, lat), or NO_ZONE."""
        zones = np.full(len(points), NO_ZONE, np.int32)
        by_lon = np.argsort(points[:, 0])
        lons = points[by_lon, 0]
        for zone, shape in enumerate(self.shapes):
            west, south, east, north = shape.bounds
            near = by_lon[np.searchsorted(lons, west) : np.searchsorted(lons, east, "right")]
            lats = points[near, 1]
            near = near[(zones[near] == NO_ZONE) & (south <= lats) & (lats <= north)]
            shapely.prepare(shape)
            zones[near[shapely.intersects_xy(shape, *points[near].T)]] = zone
        return zones

    def nearest(self, points: np.ndarray) -> np.ndarray:
        """The zone that holds each (lon, lat), or else the nearest one."""
        zones = self.locate(points)
        outside = zones == NO_ZONE
        if self.names and outside.any():
            zones[outside] = shapely.STRtree(self.shapes).nearest(shapely.points(points[outside]))
        return zones

    def sides(self) -> tuple[np.ndarray, np.ndarray]:
        """Every straight side of every outline, as [side, end, lon or lat], and its zone."""
        polygons, zone_of_polygon = shapely.get_parts(self.shapes, return_index=True)
        rings, polygon_of_ring = shapely.get_rings(polygons, return_index=True)
        corners, ring = shapely.get_coordinates(rings, return_index=True)
        first = np.flatnonzero(ring[:-1] == ring[1:])
        sides = np.stack([corners[first], corners[first + 1]], axis=1)
        return sides, zone_of_polygon[polygon_of_ring[ring[first]]]


def read_zones(
    paths: Sequence[Path],
    names: Sequence[str] = (),
    layout: Layout | None = None,
    admin_level: int | None = None,
) -> Zones:
    """Read polygon layers or OpenStreetMap files. Rows that share a name make one zone.

    Each file's names come from the first of the columns, or tags, in `names` that it has.
    """
    if admin_level is not None and not any(map(is_osm, paths)):
        raise InputError("zones.admin_level: applies to OpenStreetMap files only. Remove it.")
    parts: dict[str, list[shapely.Geometry]] = {}
    notes: list[str] = []
    for path in paths:
        if is_osm(path):
            rows, remarks = read_boundaries(path, admin_level, names or ["name"])
        else:
            rows, remarks = _read_polygons(path, names, layout or Layout())
        notes += remarks
        for name, area in rows:
            parts.setdefault(name, []).append(area)
    limits.check(paths[0].name, len(parts), limits.ZONES, "zones", "Name them by a coarser column")
    shapes = [shapely.union_all(pieces) for pieces in parts.values()]
    return Zones(tuple(parts), np.array(shapes, object), tuple(notes))


def _read_polygons(
    path: Path, columns: Sequence[str], layout: Layout
) -> tuple[list[tuple[str, shapely.Geometry]], list[str]]:
    frame = layers.read_layer(path, "polygon", layout)
    name = _name_column(layers.headings_of(frame), columns, path.name)
    names = layers.column(frame, name, path.name) if name else [path.stem] * len(frame)
    rows, repaired, skipped, problems = [], [], [], []
    for number, (zone, shape) in enumerate(zip(names, frame.geometry, strict=True), 1):
        if shape is None or not np.isfinite(shapely.get_coordinates(shape)).all():
            problems.append(
                f"{path.name}, feature {number} ({zone}): has no outline that can be read. "
                "Mend it, or remove it."
            )
        elif (area := _area_of(shape)).is_empty:
            skipped.append(zone or f"feature {number}")
        elif not zone:
            problems.append(f"{path.name}, feature {number}: has no {name!r}. Name its zone.")
        else:
            rows.append((zone, area))
            repaired += [] if shape.is_valid else [zone]
    if problems or not rows:
        raise InputError(*problems or [f"{path.name}: none of its polygons has an area."])
    return rows, [*layers.notes_of(frame)] + [
        f"{what} in {path.name}: {some_of(dict.fromkeys(which))}."
        for what, which in (("Repaired invalid outlines", repaired), ("No area", skipped))
        if which
    ]


def _name_column(headings: list[str], wanted: Sequence[str], source: str) -> str | None:
    """None for a file with no columns at all, which is one zone under its own name."""
    wanted = wanted or (headings if len(headings) == 1 else ["name", "nome", "nombre"])
    present = [name for name in wanted if name.casefold() in map(str.casefold, headings)]
    if present or not headings:
        return next(iter(present), None)
    raise InputError(
        f"{source}: has no column {wanted[0]!r}. {suggest(wanted[0], headings)} "
        "Set zones.name to the column that names a zone."
    )


def _area_of(shape: shapely.Geometry | None) -> shapely.Geometry:
    pieces = shapely.get_parts(shapely.get_parts(shapely.force_2d(shape)))
    polygons = pieces[shapely.get_dimensions(pieces) == 2]
    return shapely.union_all(shapely.make_valid(polygons, method="structure", keep_collapsed=False))

"""Zones from the administrative boundaries in an OpenStreetMap file."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import shapely

from geodata.errors import InputError, some_of
from geodata.language import tr
from geodata.roads.osm import opening


def read_boundaries(
    path: Path, admin_level: int | None, name_tags: Sequence[str]
) -> tuple[list[tuple[str, shapely.Geometry]], list[str]]:
    """The name and shape of each area at a level, by name; and notes on those left out."""
    import osmium

    administrative = osmium.filter.TagFilter(("boundary", "administrative"))
    levels: Counter[str] = Counter()
    listed, shapes, nameless = {}, [], 0
    with opening(path) as file:
        reader = osmium.FileProcessor(file).with_locations("sparse_file_array")
        for thing in reader.with_areas(administrative).with_filter(administrative):
            level = thing.tags.get("admin_level")
            name = next((thing.tags[tag] for tag in name_tags if tag in thing.tags), None)
            if isinstance(thing, osmium.osm.Relation) and level == str(admin_level):
                listed[thing.id] = name or f"relation {thing.id}"
            if not (isinstance(thing, osmium.osm.Area) and thing.num_rings()[0] and level):
                continue
            levels[level] += 1
            if level == str(admin_level):
                outline = shapely.from_wkb(osmium.geom.WKBFactory().create_multipolygon(thing))
                shapes += [(name, outline, thing.from_way(), thing.orig_id())] if name else []
                nameless += not name
    whole = {number for *_, from_way, number in shapes if not from_way}
    broken = sorted(name for number, name in listed.items() if number not in whole)
    left_out = tr(
        "Not whole or not named in {file}, so left out: {names}.",
        file=path.name,
        names=some_of(broken),
    )
    notes = [left_out] if broken else []
    if shapes:
        return sorted(((name, shape) for name, shape, *_ in shapes), key=lambda row: row[0]), notes
    if nameless:
        raise InputError(
            tr(
                "{file}: no boundary has the tag {tag!r}. Set zones.name.",
                file=path.name,
                tag=name_tags[0],
            )
        )
    found = ", ".join(f"{level} ({count})" for level, count in sorted(levels.items()))
    remedy = (
        tr("Its levels, with their counts: {levels}.", levels=found)
        if found
        else tr("Use a layer of polygons.")
    )
    if admin_level is None:
        raise InputError(
            tr(
                "{file}: set zones.admin_level, such as 4 for states. {remedy}",
                file=path.name,
                remedy=remedy,
            )
        )
    raise InputError(
        tr(
            "{file}: has no whole boundary at admin_level {admin_level}. {remedy}",
            file=path.name,
            admin_level=admin_level,
            remedy=remedy,
        ),
        *notes,
    )

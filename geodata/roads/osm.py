"""Roads from an OpenStreetMap file: PBF or XML, plain or compressed."""

from array import array
from dataclasses import replace
from pathlib import Path

import numpy as np
import osmium

from geodata.errors import InputError
from geodata.roads import tags
from geodata.roads.model import Roads

SUFFIXES = (".pbf", ".osm", ".osm.gz", ".osm.bz2", ".osm.xml")


def read_osm(path: Path, default_speed_kmh: float) -> Roads:
    """Read the drivable ways. A way is broken where a clipped file lacks one of its nodes."""
    try:
        nodes, sizes, speeds = _read_ways(path, default_speed_kmh)
        points = _locate(path, nodes)
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise InputError(
            f"{path.name}: cannot be read as OpenStreetMap data ({error}). Download it again."
        ) from error
    way = np.repeat(np.arange(len(sizes)), sizes)
    known = ~np.isnan(points[:, 0])
    joined = known[:-1] & known[1:] & (way[:-1] == way[1:])
    if not joined.any():
        raise InputError(f"{path.name}: holds no road that a truck may drive. Check the extract.")
    leads, follows = np.append(joined, False), np.insert(joined, 0, False)
    first, last = np.flatnonzero(leads & ~follows), np.flatnonzero(follows & ~leads)
    used = leads | follows
    roads = Roads.from_ways(points[used], last + 1 - first, nodes[used], speeds[way[first]])
    return replace(roads, credit=tags.CREDIT)


def _read_ways(path: Path, default_kmh: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    nodes, sizes, speeds = array("q"), array("q"), array("d")
    ways = osmium.FileProcessor(path.resolve(), osmium.osm.WAY)
    for way in ways.with_filter(osmium.filter.KeyFilter("highway")):
        assert isinstance(way, osmium.osm.Way)
        way_tags = dict(way.tags)
        if tags.is_drivable(way_tags):
            nodes.extend([node.ref for node in way.nodes])
            sizes.append(len(way.nodes))
            speeds.extend(tags.speeds_kmh(way_tags, default_kmh))
    return np.array(nodes), np.array(sizes), np.reshape(speeds, (-1, 2))


def _locate(path: Path, nodes: np.ndarray) -> np.ndarray:
    """A second pass finds the nodes wherever they stand in the file. The absent ones are NaN."""
    wanted, index = np.unique(nodes, return_inverse=True)
    reader = osmium.FileProcessor(path.resolve(), osmium.osm.NODE)
    if len(wanted) and wanted[0] >= 0:  # editors give new nodes negative ids, which no filter takes
        reader = reader.with_filter(osmium.filter.IdFilter(wanted.tolist()))
    ids, places = array("q"), array("d")
    for node in reader:
        assert isinstance(node, osmium.osm.Node)
        if (location := node.location).valid():
            ids.append(node.id)
            places.extend((location.lon, location.lat))
    points = np.full((len(wanted), 2), np.nan)
    _, at, source = np.intersect1d(wanted, np.array(ids), return_indices=True)
    points[at] = np.reshape(places, (-1, 2))[source]
    return points[index]

"""Roads from an OpenStreetMap file: PBF or XML, plain or compressed.

Handing each object to Python would take ten times as long as libosmium takes to filter the file
and write what is left as OPL, its format of one line to an object. So that text is what is parsed.
"""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import osmium

from geodata.errors import InputError
from geodata.roads import tags
from geodata.roads.extract import Extract, Restriction, roads_for
from geodata.roads.model import Roads
from geodata.roads.profile import Profile
from geodata.work import Report, part, silent

SUFFIXES = (".pbf", ".osm", ".osm.gz", ".osm.bz2", ".osm.xml")

_BATCH_BYTES = 4_000_000
_KEYS = frozenset(tags.KEYS)
_TO_SPACES = str.maketrans("nxy,", "    ")


def is_osm(path: Path) -> bool:
    return path.name.lower().endswith(SUFFIXES)


@contextmanager
def opening(path: Path) -> Iterator[osmium.io.File]:
    """The file for libosmium, which by itself would not know `.PBF` or `.osm.xml`."""
    ending = path.suffix.lower()
    kind = {".pbf": "pbf", ".gz": "osm.gz", ".bz2": "osm.bz2"}.get(ending, "osm")
    try:
        yield osmium.io.File(path.resolve(), kind)
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(
            f"{path.name}: cannot be read as OpenStreetMap data ({error}). Download it again."
        ) from error


def read_osm(path: Path, profile: Profile, report: Report = silent) -> Roads:
    with tempfile.TemporaryDirectory() as scratch, opening(path) as file:
        lines = Path(scratch, "roads.opl")
        _filter(file, lines, part(report, 0, 0.3))
        extract = _parse(lines, part(report, 0.3, 0.8))
        _locate_drafts(file, extract)
    return roads_for(extract, profile, path.name)


def _filter(file: osmium.io.File, lines: Path, report: Report) -> None:
    """Nodes are read first and by themselves, since some files have them after their ways."""
    places = osmium.NodeLocationsForWays(osmium.index.create_map("sparse_file_array"))
    places.ignore_errors()
    style = "opl,locations_on_ways=true,add_metadata=false"
    limits = (key for key in tags.KEYS if key.startswith(("maxheight", "maxwidth", "maxweight")))
    passes = {
        osmium.osm.NODE: ("barrier", *limits),
        osmium.osm.WAY | osmium.osm.RELATION: (
            "highway",
            "route",
            "restriction",
            "restriction:hgv",
        ),
    }
    with osmium.SimpleWriter(osmium.io.File(lines, style)) as writer:
        for number, (kinds, keys) in enumerate(passes.items(), 1):
            with osmium.io.Reader(file, kinds) as reader:
                osmium.apply(reader, places, osmium.filter.KeyFilter(*keys), writer)
            report(number / len(passes))


def _parse(path: Path, report: Report) -> Extract:
    ways, sizes, tagged, batches = [], [], [], [np.empty((0, 3))]
    tag_sets: dict[str, int] = {}
    node_tags, restrictions = {}, {}
    with path.open("rb") as file:
        while batch := file.readlines(_BATCH_BYTES):
            node_lists = []
            for line in batch:
                name, text, rest = line.decode(errors="replace").rstrip("\r\n").split(" ", 2)
                if name[0] == "w" and len(rest) > 1:
                    known = ",".join([t for t in text[1:].split(",") if t.split("=")[0] in _KEYS])
                    if known not in tag_sets:
                        tag_sets[known] = len(tag_sets) if tags.may_be_road(_tags(known)) else -1
                    if tag_sets[known] >= 0:
                        ways.append(int(name[1:]))
                        sizes.append(rest.count(",") + 1)
                        tagged.append(tag_sets[known])
                        node_lists.append(rest[1:])
                elif name[0] == "n":
                    node_tags[int(name[1:])] = _tags(text[1:])
                elif name[0] == "r" and "type=restriction" in text:
                    found = re.findall(r"([nwr])(-?\d+)@(\w*)", rest)
                    members = tuple((role, kind, int(ref)) for kind, ref, role in found)
                    restrictions[int(name[1:])] = Restriction(_tags(text[1:]), members)
            batches.append(_nodes(" ".join(node_lists)))
            report(file.tell() / path.stat().st_size)
    return Extract(
        ways=np.array(ways, np.int64),
        sizes=np.array(sizes, np.int64),
        tagged=np.array(tagged, np.int64),
        tag_sets=tuple(map(_tags, tag_sets)),
        nodes=np.concatenate([batch[:, 0].astype(np.int64) for batch in batches]),
        points=np.concatenate([batch[:, 1:] for batch in batches]),
        node_tags=node_tags,
        restrictions=restrictions,
    )


def _tags(text: str) -> dict[str, str]:
    pairs = (pair.partition("=") for pair in text.split(","))
    return {
        key: re.sub(r"%([0-9a-f]+)%", lambda code: chr(int(code[1], 16)), value)
        for key, _, value in pairs
        if key in _KEYS
    }


def _nodes(text: str) -> np.ndarray:
    """[node, id or lon or lat] from `n1x9.5y47.1,n2xy`, where the second has no place."""
    numbers = np.fromstring(text.replace("xy", " NAN NAN").translate(_TO_SPACES), sep=" ")
    return numbers.reshape(-1, 3)


def _locate_drafts(file: osmium.io.File, extract: Extract) -> None:
    """Editors give new nodes negative ids, which libosmium's index does not hold."""
    drafts = np.flatnonzero(extract.nodes < 0)
    if len(drafts):
        places = {
            node.id: (node.location.lon, node.location.lat)
            for node in osmium.FileProcessor(file, osmium.osm.NODE)
            if isinstance(node, osmium.osm.Node) and node.id < 0 and node.location.valid()
        }
        absent = (np.nan, np.nan)
        extract.points[drafts] = [
            places.get(node, absent) for node in extract.nodes[drafts].tolist()
        ]

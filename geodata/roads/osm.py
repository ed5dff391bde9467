"""Roads from an OpenStreetMap file: PBF or XML, plain or compressed.

Handing each object to Python would take ten times as long as libosmium takes to filter the file
and write what is left as OPL, its format of one line to an object. So that text is what is parsed.
"""

import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from geodata.errors import InputError
from geodata.language import tr
from geodata.roads import access, delays, tags
from geodata.roads.driving import roads_for
from geodata.roads.extract import Extract, Restriction
from geodata.roads.model import Roads
from geodata.roads.profile import Profile
from geodata.roads.signs import Signs
from geodata.work import Report, part, silent

if TYPE_CHECKING:
    import osmium

SUFFIXES = (".pbf", ".osm", ".osm.gz", ".osm.bz2", ".osm.xml")

_BATCH_BYTES = 4_000_000
_OF_ROADS = tags.KEYS - {"foot", "bicycle"}  # which tell of ferries, and would multiply the sets
_TO_SPACES = str.maketrans("nxy,", "    ")
_ESCAPE = re.compile(r"%([0-9a-f]+)%")


def is_osm(path: Path) -> bool:
    return path.name.lower().endswith(SUFFIXES)


@contextmanager
def opening(path: Path) -> Iterator["osmium.io.File"]:
    """The file for libosmium, which by itself would not know `.PBF` or `.osm.xml`."""
    import osmium

    ending = path.suffix.lower()
    kind = {".pbf": "pbf", ".gz": "osm.gz", ".bz2": "osm.bz2"}.get(ending, "osm")
    try:
        yield osmium.io.File(path.resolve(), kind)
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(
            tr(
                "{file}: cannot be read as OpenStreetMap data ({cause}). Download it again.",
                file=path.name,
                cause=str(error),
            )
        ) from error


def read_osm(path: Path, profile: Profile, report: Report = silent) -> Roads:
    return roads_for(read_extract(path, report), profile, path.name)


def read_extract(path: Path, report: Report = silent) -> Extract:
    with tempfile.TemporaryDirectory() as scratch, opening(path) as file:
        lines = Path(scratch, "roads.opl")
        _filter(file, lines, part(report, 0, 0.3))
        extract = _parse(lines, part(report, 0.3, 1))
        _locate_drafts(file, extract)
    return extract


def _filter(file: "osmium.io.File", lines: Path, report: Report) -> None:
    """Nodes are read first and by themselves, since some files have them after their ways."""
    import osmium

    places = osmium.NodeLocationsForWays(osmium.index.create_map("sparse_file_array"))
    places.ignore_errors()
    style = "opl,locations_on_ways=true,add_metadata=false"
    passes = {
        osmium.osm.NODE: {*access.NODE_KEYS, *delays.NODE_KEYS},
        osmium.osm.WAY | osmium.osm.RELATION: {"highway", "route", *access.RULE_KEYS},
    }
    with osmium.SimpleWriter(osmium.io.File(lines, style)) as writer:
        for number, (kinds, keys) in enumerate(passes.items(), 1):
            with osmium.io.Reader(file, kinds) as reader:
                osmium.apply(reader, places, osmium.filter.KeyFilter(*keys), writer)
            report(number / len(passes))


def _parse(path: Path, report: Report) -> Extract:
    parser, batches = _Parser(), [np.empty((0, 3))]
    with path.open("rb") as file:
        while batch := file.readlines(_BATCH_BYTES):
            batches.append(_nodes(" ".join(filter(None, map(parser.read, batch)))))
            report(file.tell() / path.stat().st_size)
    ways, sizes, tagged, sign = np.array(parser.ways, np.int64).reshape(-1, 4).T
    return Extract(
        ways=ways,
        sizes=sizes,
        tagged=tagged,
        tag_sets=tuple(map(_tags, parser.tag_sets)),
        sign=sign,
        signs=Signs.of((_plain(a), _plain(b), _plain(c)) for a, b, c in parser.signs),
        nodes=np.concatenate([batch[:, 0].astype(np.int64) for batch in batches]),
        points=np.concatenate([batch[:, 1:] for batch in batches]),
        marks=np.array(parser.marks, np.int64).reshape(-1, 2),
        node_tag_sets=tuple(map(_tags, parser.node_tag_sets)),
        restrictions=parser.restrictions,
    )


class _Parser:
    """Each distinct text of tags is read once. One that is of no use has the number -1."""

    def __init__(self) -> None:
        self.ways: list[int] = []  # four numbers to a way
        self.marks: list[int] = []  # two to a node
        self.tag_sets: dict[str, int] = {}
        self.node_tag_sets: dict[str, int] = {}
        self.signs: dict[tuple[str, str, str], int] = {}
        self.restrictions: dict[int, Restriction] = {}

    def read(self, line: bytes) -> str:
        """Returns the nodes of a way that is kept."""
        name, text, rest = line.decode(errors="replace").rstrip("\r\n").split(" ", 2)
        pairs = {pair.partition("=")[0]: pair for pair in text[1:].split(",")}
        keys = tags.KEYS if "route" in pairs else _OF_ROADS
        known = ",".join([pairs[key] for key in sorted(keys.intersection(pairs))])
        if name[0] == "w" and len(rest) > 1:
            if (tagged := _number(known, self.tag_sets, tags.may_be_road)) >= 0:
                sign = (
                    pairs.get("highway", "")[8:],
                    pairs.get("ref", "")[4:],
                    pairs.get("name", "")[5:],
                )
                signed = self.signs.setdefault(sign, len(self.signs))
                self.ways += int(name[1:]), rest.count(",") + 1, tagged, signed
                return rest[1:]
        elif name[0] == "n":
            if (tagged := _number(known, self.node_tag_sets, tags.may_hold_up)) >= 0:
                self.marks += int(name[1:]), tagged
        elif name[0] == "r" and "type=restriction" in known:
            found = re.findall(r"([nwr])(-?\d+)@(\w*)", rest)
            members = tuple((role, kind, int(ref)) for kind, ref, role in found)
            self.restrictions[int(name[1:])] = Restriction(_tags(known), members)
        return ""


def _number(text: str, numbers: dict[str, int], is_of_use: Callable[[access.Tags], bool]) -> int:
    if text not in numbers:
        numbers[text] = len(numbers) if is_of_use(_tags(text)) else -1
    return numbers[text]


def _tags(text: str) -> dict[str, str]:
    pairs = (pair.partition("=") for pair in text.split(","))
    return {key: _plain(value) for key, _, value in pairs if key}


def _plain(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)


def _nodes(text: str) -> np.ndarray:
    """[node, id or lon or lat] from `n1x9.5y47.1,n2xy`, where the second has no place."""
    numbers = np.fromstring(text.replace("xy", " NAN NAN").translate(_TO_SPACES), sep=" ")
    return numbers.reshape(-1, 3)


def _locate_drafts(file: "osmium.io.File", extract: Extract) -> None:
    """Editors give new nodes negative ids, which libosmium's index does not hold."""
    import osmium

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

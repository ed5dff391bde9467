"""Roads from an OpenStreetMap file: PBF or XML, plain or compressed.

Handing each object to Python would take ten times as long as libosmium takes to filter the file
and write what is left as OPL, its format of one line to an object. So that text is what is parsed.
"""

import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from geodata.compiled import compiled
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
_ID, _LON, _LAT, _MINUS, _POINT, _ZERO = b"nxy-.0"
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
            batches.append(_nodes(b"".join(map(parser.read, batch))))
            report(file.tell() / path.stat().st_size)
    ways, sizes, tagged, sign = np.array(parser.ways, np.int64).reshape(-1, 4).T
    return Extract(
        ways=ways,
        sizes=sizes,
        tagged=tagged,
        tag_sets=tuple(map(_tags, parser.tag_sets)),
        sign=sign,
        signs=Signs.of((_plain(a), _plain(b), _plain(_text(c))) for a, b, c in parser.signs),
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
        self.signs: dict[tuple[str, str, bytes], int] = {}
        self.restrictions: dict[int, Restriction] = {}
        self._way = lru_cache(maxsize=50_000)(self._read_way)

    def read(self, line: bytes) -> bytes:
        """Returns the nodes of a way that is kept."""
        name, text, rest = line.rstrip(b"\r\n").split(b" ", 2)
        if not name.startswith(b"w"):
            self._read_other(_text(name), _known(_pairs(_text(text[1:]))), _text(rest))
            return b""
        before, _, after = text.partition(b",name=")  # without which most ways' tags repeat
        street, _, after = after.partition(b",")
        tagged, road_class, number, first_street = self._way(before, after)
        if tagged < 0 or len(rest) < 2:
            return b""
        sign = self.signs.setdefault((road_class, number, street or first_street), len(self.signs))
        self.ways += int(name[1:]), rest.count(b",") + 1, tagged, sign
        return rest

    def _read_way(self, before: bytes, after: bytes) -> tuple[int, str, str, bytes]:
        """Its set of tags, its class, its number, and its name if that is the first tag."""
        pairs = _pairs(_text(before[1:] + b"," + after))
        tagged = _number(_known(pairs), self.tag_sets, tags.may_be_road)
        road_class, number, name = (
            pairs.get(key, "").partition("=")[2] for key in ("highway", "ref", "name")
        )
        return tagged, road_class, number, name.encode()

    def _read_other(self, name: str, known: str, rest: str) -> None:
        if name[0] == "n":
            if (tagged := _number(known, self.node_tag_sets, tags.may_hold_up)) >= 0:
                self.marks += int(name[1:]), tagged
        elif "type=restriction" in known:
            found = re.findall(r"([nwr])(-?\d+)@(\w*)", rest)
            members = tuple((role, kind, int(ref)) for kind, ref, role in found)
            self.restrictions[int(name[1:])] = Restriction(_tags(known), members)


def _text(raw: bytes) -> str:
    return raw.decode(errors="replace")


def _pairs(text: str) -> dict[str, str]:
    return {pair.partition("=")[0]: pair for pair in text.split(",")}


def _known(pairs: dict[str, str]) -> str:
    keys = tags.KEYS if "route" in pairs else _OF_ROADS
    return ",".join([pairs[key] for key in sorted(keys.intersection(pairs))])


def _number(text: str, numbers: dict[str, int], is_of_use: Callable[[access.Tags], bool]) -> int:
    if text not in numbers:
        numbers[text] = len(numbers) if is_of_use(_tags(text)) else -1
    return numbers[text]


def _tags(text: str) -> dict[str, str]:
    pairs = (pair.partition("=") for pair in text.split(","))
    return {key: _plain(value) for key, _, value in pairs if key}


def _plain(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)


def _nodes(text: bytes) -> np.ndarray:
    """[node, id or lon or lat] from `Nn1x9.5y47.1,n2xy`, where the second has no place."""
    table = np.full((text.count(b"n"), 3), np.nan)
    _read_numbers(np.frombuffer(text, np.uint8), table)
    return table


@compiled
def _read_numbers(text: np.ndarray, table: np.ndarray) -> None:
    node, column, digits, scale, step = -1, 0, 0.0, 1.0, 1.0
    for at in range(len(text)):
        letter = text[at]
        if letter == _ID or letter == _LON or letter == _LAT:  # noqa: SIM109 (`in` compiles slowly)
            node, column = (node + 1, 0) if letter == _ID else (node, 1 if letter == _LON else 2)
            digits, scale, step = 0.0, 1.0, 1.0
        elif letter == _MINUS:
            scale = -1.0
        elif letter == _POINT:
            step = 10.0
        elif node >= 0 and _ZERO <= letter <= _ZERO + 9:
            digits, scale = 10 * digits + (letter - _ZERO), scale * step
            table[node, column] = digits / scale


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

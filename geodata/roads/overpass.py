"""Roads downloaded from an Overpass server, and read like those of a file."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from geodata.language import tr
from geodata.roads import tags
from geodata.roads.access import Tags
from geodata.roads.areas import Piece
from geodata.roads.extract import Extract, Restriction
from geodata.roads.overpass_client import OverpassClient
from geodata.roads.signs import numbered

Elements = list[dict[str, Any]]


def download(client: OverpassClient, piece: Piece) -> Elements:
    """The server's answer as it came, once it is known to be whole."""
    elements = client.ask(_query(piece))
    try:
        extract_of(elements)
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        cause = tr("its answer is incomplete: it lacks {part}", part=str(error))
        raise client.failure(cause) from error
    return elements


def _query(piece: Piece) -> str:
    """osmnx's own query leaves out ferries and turn restrictions."""
    kinds = (f'["highway"~"^({"|".join(piece.classes)})$"]', '["route"="ferry"]')
    places = [" ".join(f"{lat:.6f} {lon:.6f}" for lon, lat in ring) for ring in piece.outlines]
    ways = "".join(f"way{kind}(poly:'{place}');" for place in places for kind in kinds)
    return f'({ways})->.roads;(.roads;node(w.roads);rel(bw.roads)["type"~"^restriction"];);out;'


def extract_of(elements: Elements) -> Extract:
    """Unlike a clipped file, a whole answer has every node of its ways."""

    def of_type(kind: str, is_of_use: Callable[[Tags], bool] = lambda _: True) -> Elements:
        return [each for each in elements if each["type"] == kind and is_of_use(_known(each))]

    places = {each["id"]: (each["lon"], each["lat"]) for each in elements if each["type"] == "node"}
    ways, marked = of_type("way", tags.may_be_road), of_type("node", tags.may_hold_up)
    nodes = [node for way in ways for node in way["nodes"]]
    (tagged, tag_sets), (marks, node_tag_sets) = _tag_sets(ways), _tag_sets(marked)
    named = (way["tags"] for way in ways)
    sign, signs = numbered(
        (t.get("highway", ""), t.get("ref", ""), t.get("name", "")) for t in named
    )
    return Extract(
        ways=np.array([way["id"] for way in ways], np.int64),
        sizes=np.array([len(way["nodes"]) for way in ways], np.int64),
        tagged=tagged,
        tag_sets=tag_sets,
        sign=sign,
        signs=signs,
        nodes=np.array(nodes, np.int64),
        points=np.array([places[node] for node in nodes], float).reshape(-1, 2),
        marks=np.column_stack([np.array([node["id"] for node in marked], np.int64), marks]),
        node_tag_sets=node_tag_sets,
        restrictions={
            relation["id"]: Restriction(
                _known(relation),
                tuple((m["role"], m["type"][0], m["ref"]) for m in relation["members"]),
            )
            for relation in of_type("relation")
        },
    )


def _known(element: dict[str, Any]) -> dict[str, str]:
    return {key: value for key, value in element.get("tags", {}).items() if key in tags.KEYS}


def _tag_sets(elements: Iterable[dict[str, Any]]) -> tuple[np.ndarray, tuple[dict[str, str], ...]]:
    """The distinct sets of tags, and which of them each element has."""
    sets: dict[tuple[tuple[str, str], ...], int] = {}
    numbers = [sets.setdefault(tuple(_known(each).items()), len(sets)) for each in elements]
    return np.array(numbers, np.int64), tuple(map(dict, sets))

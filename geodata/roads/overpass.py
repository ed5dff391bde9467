"""Roads downloaded from an Overpass server, and read like those of a file."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from geodata.roads import tags
from geodata.roads.areas import Piece
from geodata.roads.extract import Extract, Restriction, roads_for
from geodata.roads.model import Roads
from geodata.roads.overpass_client import OverpassClient
from geodata.roads.profile import Profile
from geodata.work import Report, silent

Keep = Callable[[Piece, Callable[[], Extract]], Extract]
"""A cache: gives the piece as it was downloaded before, or else calls for it."""


def download_roads(
    pieces: list[Piece],
    client: OverpassClient,
    profile: Profile,
    keep: Keep = lambda piece, fetch: fetch(),
    report: Report = silent,
) -> Roads:
    parts = []
    for piece in pieces:
        parts.append(keep(piece, partial(_fetch, client, piece)))
        report(len(parts) / len(pieces))
    roads = roads_for(Extract.merge(parts), profile, "The download")
    note = "The area is large, so small streets were downloaded only around the stops."
    return replace(roads, notes=(*roads.notes, note)) if len(pieces) > 1 else roads


def _fetch(client: OverpassClient, piece: Piece) -> Extract:
    elements = client.ask(_query(piece))
    try:
        return _extract(elements)
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise client.failure(f"its answer is incomplete: it lacks {error}") from error


def _query(piece: Piece) -> str:
    """osmnx's own query leaves out ferries and turn restrictions."""
    kinds = (f'["highway"~"^({"|".join(piece.classes)})$"]', '["route"="ferry"]')
    places = [" ".join(f"{lat:.6f} {lon:.6f}" for lon, lat in ring) for ring in piece.outlines]
    ways = "".join(f"way{kind}(poly:'{place}');" for place in places for kind in kinds)
    return f'({ways})->.roads;(.roads;node(w.roads);rel(bw.roads)["type"~"^restriction"];);out;'


def _extract(elements: list[dict[str, Any]]) -> Extract:
    """Unlike a clipped file, a whole answer has every node of its ways."""

    def of_type(kind: str) -> list[dict[str, Any]]:
        return [element for element in elements if element["type"] == kind]

    def known(element: dict[str, Any]) -> dict[str, str]:
        return {key: value for key, value in element.get("tags", {}).items() if key in tags.KEYS}

    places = {node["id"]: (node["lon"], node["lat"]) for node in of_type("node")}
    ways = [way for way in of_type("way") if tags.may_be_road(known(way))]
    nodes = [node for way in ways for node in way["nodes"]]
    tag_sets: dict[tuple[tuple[str, str], ...], int] = {}
    tagged = [tag_sets.setdefault(tuple(known(way).items()), len(tag_sets)) for way in ways]
    return Extract(
        ways=np.array([way["id"] for way in ways], np.int64),
        sizes=np.array([len(way["nodes"]) for way in ways], np.int64),
        tagged=np.array(tagged, np.int64),
        tag_sets=tuple(map(dict, tag_sets)),
        nodes=np.array(nodes, np.int64),
        points=np.array([places[node] for node in nodes], float).reshape(-1, 2),
        node_tags={node["id"]: found for node in of_type("node") if (found := known(node))},
        restrictions={
            relation["id"]: Restriction(
                known(relation),
                tuple((m["role"], m["type"][0], m["ref"]) for m in relation["members"]),
            )
            for relation in of_type("relation")
        },
    )

"""Roads downloaded from an Overpass server, through osmnx."""

import math
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np
import osmnx
import requests

from geodata import earth
from geodata.errors import InputError
from geodata.roads import tags
from geodata.roads.graphs import roads_from_graph
from geodata.roads.model import Roads

Box = tuple[float, float, float, float]

_LEAST_MARGIN_M = 3000
_DETOUR_MARGIN = 0.15
_ALL_STREETS_UP_TO_KM2 = 2500
_LARGEST_KM2 = 1_000_000
_QUERY_KM2 = 50_000
_BUSY = (429, 504)
_PAUSES_S = (1, 5, 15, 45)


def area_around(points: np.ndarray) -> Box:
    """West, south, east and north of the stops, with room for detours.

    The box is rounded outward, so that a day with a few new stops reuses the last download.
    """
    low, high = points.min(axis=0), points.max(axis=0)
    scale = earth.local_scale(points[:, 1].mean())
    margin = max(_LEAST_MARGIN_M, _DETOUR_MARGIN * ((high - low) * scale).max()) / scale
    step = 2.0 ** math.floor(math.log2(margin[1]))
    west, south = np.maximum(np.floor((low - margin) / step) * step, (-180, -90)).tolist()
    east, north = np.minimum(np.ceil((high + margin) / step) * step, (180, 90)).tolist()
    return west, south, east, north


def download_roads(area: Box, url: str, default_speed_kmh: float) -> Roads:
    """Every drivable street of a small area, or the main roads of a large one."""
    west, south, east, north = area
    km2 = (east - west) * (north - south) * earth.local_scale((south + north) / 2).prod() / 1e6
    if km2 > _LARGEST_KM2:
        raise InputError(
            f"roads: the stops span {km2:,.0f} km², too much to download. Look for a misplaced "
            "stop, or set roads.path to an OpenStreetMap extract."
        )
    classes = tags.CLASSES if km2 <= _ALL_STREETS_UP_TO_KM2 else tags.MAIN_CLASSES
    try:
        graph = _download(area, url, f'["highway"~"^({"|".join(classes)})$"]')
    except (requests.RequestException, ValueError) as error:
        cause = "no connection" if isinstance(error, requests.ConnectionError) else error
        raise InputError(
            f"roads: the download from {url} failed ({cause}). Try again later, or set "
            'roads.path to a file of roads, or roads.source to "straight".'
        ) from error
    _drop_implied_wrong_ways(graph)
    nx.set_edge_attributes(graph, np.nan, "length")  # measure on the ellipsoid, as for files
    note = "The area is large, so only its main roads were downloaded."
    roads = roads_from_graph(graph, default_speed_kmh, url)
    return replace(roads, notes=() if classes is tags.CLASSES else (note,))


def _download(area: Box, url: str, ways: str) -> nx.MultiDiGraph:
    with _osmnx_settings(
        overpass_url=url,
        doh_url_template=None,  # or a failed look-up would go to a third party's DNS
        use_cache=False,
        overpass_rate_limit=False,  # its polling never ends on some servers; see _vet_reply
        max_query_area_size=_QUERY_KM2 * 1e6,
        useful_tags_way=list(tags.KEYS),
        requests_kwargs={"hooks": {"response": _vet_reply}},
    ):
        return osmnx.graph_from_bbox(
            area, custom_filter=ways, simplify=False, retain_all=True, truncate_by_edge=True
        )


def _vet_reply(reply: requests.Response, **options: Any) -> requests.Response:
    """Left alone, osmnx retries a busy server for ever and takes half an answer for a whole."""
    for pause_s in _PAUSES_S:
        if reply.status_code not in _BUSY:
            break
        time.sleep(pause_s)
        reply.close()
        reply = reply.connection.send(reply.request, **options)
    reply.raise_for_status()
    if not reply.is_redirect and (remark := reply.json().get("remark")):
        raise ValueError(f"its answer is incomplete: {remark}")
    return reply


def _drop_implied_wrong_ways(graph: nx.MultiDiGraph) -> None:
    """osmnx makes a motorway with no `oneway` tag two-way."""
    graph.remove_edges_from(
        [
            (tail, head, key)
            for tail, head, key, data in graph.edges(keys=True, data=True)
            if data["reversed"] and not data["oneway"] and tags.implies_oneway(data)
        ]
    )


@contextmanager
def _osmnx_settings(**settings: object) -> Iterator[None]:
    """Change osmnx's global settings for a while, and undo its patching of name look-ups."""
    before = {name: getattr(osmnx.settings, name) for name in settings}
    getaddrinfo = socket.getaddrinfo
    vars(osmnx.settings).update(settings)
    try:
        yield
    finally:
        vars(osmnx.settings).update(before)
        socket.getaddrinfo = getaddrinfo

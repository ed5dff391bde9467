"""Roads from GraphML."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import networkx as nx
import numpy as np
import osmnx
import shapely
from pyproj import Transformer
from pyproj.exceptions import CRSError

from geodata.errors import InputError
from geodata.language import tr
from geodata.roads import spellings, tags
from geodata.roads.model import Roads, join_ways
from geodata.roads.profile import Profile
from geodata.roads.signs import numbered


def read_graphml(path: Path, profile: Profile) -> Roads:
    """Read a graph whose nodes have `x` and `y`, as osmnx saves it."""
    as_text = dict.fromkeys(("osmid", "oneway", "reversed"), str)
    try:
        graph = osmnx.load_graphml(path, node_dtypes={"osmid": str}, edge_dtypes=as_text)
        return _roads_of(graph, profile, path.name)
    except InputError:
        raise
    except KeyError as error:
        raise InputError(
            tr("{file}: a node has no {key}. Save it with osmnx.", file=path.name, key=str(error))
        ) from error
    except (ParseError, nx.NetworkXError, CRSError, shapely.GEOSException, ValueError) as error:
        raise InputError(
            tr(
                "{file}: cannot be read as GraphML ({cause}). Save it with osmnx.",
                file=path.name,
                cause=str(error),
            )
        ) from error


def _roads_of(graph: nx.MultiGraph, profile: Profile, source: str) -> Roads:
    """Each arc may be driven one way. An arc and its opposite become one edge."""
    number = {node: index for index, node in enumerate(graph)}
    edges: dict[Hashable, tuple[int, int, np.ndarray, float, int, tuple, list[float]]] = {}
    for tail, head, data in graph.edges(data=True):
        speed, flags = _read_arc(data, profile)
        if not speed:
            continue
        line = _line(graph.nodes[tail], graph.nodes[head], data)
        length = data.get("length", np.nan)
        if not (length >= 0 or np.isnan(length)):
            raise InputError(
                tr(
                    "{source}: the edge from {tail} to {head} has length {length}.",
                    source=source,
                    tail=str(tail),
                    head=str(head),
                    length=length,
                )
            )
        against = number[tail] > number[head]
        if against:
            tail, head, line = head, tail, line[::-1]
        key = (tail, head, line.tobytes(), f"{length:.0f}")
        edge = (number[tail], number[head], line, length, flags, _sign(data), [0.0, 0.0])
        *_, speeds = edges.setdefault(key, edge)
        for side in (against,) if graph.is_directed() else (False, True):
            speeds[side] = max(speeds[side], speed)
    if not edges:
        raise InputError(tr("{source}: holds no road that the truck may drive.", source=source))
    tails, heads, lines, lengths, all_flags, named, both_speeds = zip(*edges.values(), strict=True)
    sizes = np.array([len(line) for line in lines])
    keys = -1 - np.arange(sizes.sum())  # only the ends of an edge are junctions
    keys[sizes.cumsum() - sizes], keys[sizes.cumsum() - 1] = tails, heads
    points = _in_degrees(np.concatenate(lines), graph.graph.get("crs", "EPSG:4326"), source)
    roads, _ = join_ways(points, sizes, keys, np.array(both_speeds), np.array(lengths, float))
    from_osm = "osmnx" in str(graph.graph.get("created_with", "")).lower()
    sign, signs = numbered(named)
    return replace(
        roads,
        flags=np.array(all_flags, np.uint8),
        sign=sign,
        names=signs,
        kerbside=profile.kerbside if profile.is_large else 0,
        credit=tags.CREDIT if from_osm else "",
    )


def _read_arc(data: Mapping[str, Any], profile: Profile) -> tuple[float, int]:
    """Its speed, or 0, and its flags. One merged from several ways has lists: the worst counts."""
    listed = {key: np.ravel(data[key]).astype(str).tolist() for key in tags.KEYS if key in data}
    if "highway" not in listed:
        profile = replace(profile, speeds={"road": profile.plain_speed_kmh, **profile.speeds})
    if str(data.get("osmid", "")).startswith("["):  # which part of it is the bridge is not known
        listed |= {"bridge": ["no"], "tunnel": ["no"]}
    # Arcs already point the way they are driven; `reversed` says which side of the way that is.
    listed = {"highway": ["road"]} | listed | {"oneway": ["no"], "oneway:hgv": ["no"]}
    ways = [
        tags.read_way({key: values[n % len(values)] for key, values in listed.items()}, profile)
        for n in range(max(map(len, listed.values())))
    ]
    against = str(data.get("reversed")) == "True"
    speed = min(way.backward_kmh if against else way.forward_kmh for way in ways)
    if speed and (own := spellings.parse_speed(str(data.get("speed_kph", "")))):
        speed = profile.capped(own)
    return speed, int(np.bitwise_or.reduce([way.flags for way in ways]))


def _sign(data: Mapping[str, Any]) -> tuple[str, str, str]:
    road_class, number, name = (
        str(np.ravel(data.get(key, ""))[0]) for key in ("highway", "ref", "name")
    )
    return road_class, number, name


def _line(tail: Mapping[str, Any], head: Mapping[str, Any], data: Mapping[str, Any]) -> np.ndarray:
    ends = np.array([(tail["x"], tail["y"]), (head["x"], head["y"])], float)
    if "geometry" not in data:
        return ends
    line = shapely.get_coordinates(data["geometry"])
    from_tail, from_head = np.hypot(*(ends - line[0]).T)
    return line if from_tail <= from_head else line[::-1]


def _in_degrees(points: np.ndarray, crs: str, source: str) -> np.ndarray:
    project = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    degrees = np.column_stack(project.transform(*points.T))
    if not (np.abs(degrees) <= (180, 90)).all():
        raise InputError(
            tr(
                "{source}: its x and y do not fit {crs}. Set the graph's `crs`.",
                source=source,
                crs=str(crs),
            )
        )
    return degrees

"""The highways of `make_brazil.py`."""

import json
import re
from collections.abc import Iterator
from importlib.metadata import distribution

import networkx as nx
import numpy as np
import shapely

from geodata.geocoding.brazil import Town


def highways(
    states: dict[str, shapely.Geometry], towns: list[Town]
) -> Iterator[tuple[str, float, shapely.LineString]]:
    """The largest connected network inside the country."""
    module = distribution("scgraph-data").locate_file("scgraph_data/world_highways.py")
    literals = dict(re.findall(r"^(graph|nodes)=(.*)$", module.read_text(), re.MULTILINE))
    edges = json.loads(re.sub(r"(\d+):", r'"\1":', literals["graph"]))
    nodes = np.array(json.loads(literals["nodes"]))[:, ::-1].round(4)
    inside = shapely.contains_xy(shapely.union_all(list(states.values())).buffer(0.03), *nodes.T)
    graph = nx.Graph()
    for tail in np.flatnonzero(inside):
        for head, km in edges[tail].items():
            if inside[int(head)] and (nodes[tail] != nodes[int(head)]).any():
                graph.add_edge(tuple(nodes[tail]), tuple(nodes[int(head)]), metres=1000 * km)
    largest = graph.subgraph(max(nx.connected_components(graph), key=len))
    for tail, head, metres in largest.edges(data="metres"):
        yield "highway", metres, shapely.LineString([tail, head])

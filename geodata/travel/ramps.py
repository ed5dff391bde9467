"""How paths get from a stop onto the graph, and off it again.

A stop partway along an edge has a *ramp* for each way of driving that edge. One at a junction has
a ramp of no length to each of the junction's nodes.
"""

from typing import NamedTuple

import numpy as np

from geodata.roads.model import NONE, Roads
from geodata.roads.runs import matches
from geodata.travel.graph import RoadGraph
from geodata.travel.stop_network import StopNetwork


class Ramps(NamedTuple):
    """Sorted by stop."""

    stop: np.ndarray
    node: np.ndarray
    arc: np.ndarray  # that which it drives a part of, or NONE
    zone: np.ndarray  # that which the truck counts as being in, where it meets the access leg
    drive_s: np.ndarray
    length_m: np.ndarray


def ramps_of(stops: StopNetwork, graph: RoadGraph, roads: Roads) -> tuple[Ramps, Ramps]:
    """Those that leave the placed stops, and those that reach them."""
    leaving, reaching = _at_junctions(stops, graph, roads)
    midway = np.setdiff1d(stops.placed, leaving.stop)
    stop, against = np.nonzero(stops.ways[midway])
    stop = midway[stop]
    way, arc = matches(2 * stops.edge[stop] + against, graph.end)
    stop, against, edge = stop[way], against[way], stops.edge[stop[way]]
    before_m = roads.length_m[edge] * np.where(against, 1 - stops.along[stop], stops.along[stop])
    after_m, pace = roads.length_m[edge] - before_m, 3.6 / roads.speed_kmh[edge, against]
    zone, after_s = graph.zone[graph.head[arc]], pace * after_m + roads.arrive_s[edge, 1 - against]
    out = Ramps(stop, graph.head[arc], arc, zone, after_s, after_m)
    back = Ramps(stop, graph.tail[arc], arc, zone, graph.lead_s[arc] + pace * before_m, before_m)
    return _merged(leaving, _only(out, zone == stops.road_zone[stop])), _merged(reaching, back)


def _at_junctions(stops: StopNetwork, graph: RoadGraph, roads: Roads) -> tuple[Ramps, Ramps]:
    """A stop on the very line of a border stays on its edge, so that it is audited on the road."""
    stop, drivable = stops.placed, roads.speed_kmh[stops.edge] > 0
    stop = stop[(stops.along[stop] % 1 == 0) & (stops.ways == drivable)[stop].all(axis=1)]
    edge = stops.edge[stop]
    place, node = matches(
        np.where(stops.along[stop], roads.head[edge], roads.tail[edge]), graph.junction
    )
    stop, nothing = stop[place], np.zeros(len(node))
    ramps = Ramps(stop, node, np.full(len(node), NONE), graph.zone[node], nothing, nothing)
    is_own = ramps.zone == stops.road_zone[stop]
    is_border = np.isin(stop, stop[~is_own]) & drivable[stop].all(axis=1)
    leaves = is_own & ~graph.is_inside[node] & ~is_border
    return _only(ramps, leaves), _only(ramps, np.isin(stop, stop[leaves]))


def _only(ramps: Ramps, chosen: np.ndarray) -> Ramps:
    return Ramps(*(values[chosen] for values in ramps))


def _merged(some: Ramps, others: Ramps) -> Ramps:
    both = Ramps(*map(np.append, some, others))
    return _only(both, np.argsort(both.stop, kind="stable"))

"""Paths on real roads, with each audit charged where the road crosses the line."""

from dataclasses import replace

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra as distances_on

from geodata import dijkstra, earth
from geodata.arcs import build_arcs
from geodata.borders import CLOSED
from geodata.network import BorderNetwork
from geodata.snapping import Snap, Snapper, junction_graph
from geodata.travel import AUDIT_S, CROSSINGS, DRIVE_S, NO_PATH, Leg, Passage
from geodata.weaving import forgive_weaving
from geodata.zones import NO_ZONE, Zones

_TICKS_PER_SECOND = 1e6
_TIE_BREAK_S = 0.001  # per crossing: more than a path's rounding, less than any real difference


class RoadRouter:
    """Joins each stop to the roads by a straight access leg, and searches from there."""

    def __init__(
        self,
        network: BorderNetwork,
        zones: Zones,
        points: np.ndarray,
        audits: np.ndarray,
        *,
        depots: int = 1,
        max_snap_m: float,
        tolerance_m: float,
        access_speed_kmh: float,
        avoid_audits: bool = True,
    ) -> None:
        """Without `avoid_audits`, paths are the fastest to drive, and pay whatever they cross."""
        self._points = points
        self.zones = zones.locate(points)
        snapper = Snapper(network, points[:depots], max_snap_m)
        found = [snapper.snap(point, zone) for point, zone in zip(points, self.zones, strict=True)]
        self.stranded = {stop: why for stop, why in enumerate(found) if isinstance(why, str)}
        snaps = {stop: snap for stop, snap in enumerate(found) if isinstance(snap, Snap)}
        self._stops = stops = np.array(list(snaps), np.int64)

        roads, parent, junctions = network.roads.split(
            np.array([snap.segment for snap in snaps.values()], np.int64),
            np.array([snap.share for snap in snaps.values()]),
        )
        outside = self.zones[stops] == NO_ZONE
        edges = network.roads.edge_of_point[[snap.segment for snap in snaps.values()]]
        road_zones = np.where(outside, NO_ZONE, network.zone[edges])
        network = BorderNetwork(roads, network.zone[parent])
        self.zones[stops[outside]] = _first_zone_by_road(network, junctions[outside])
        network = forgive_weaving(network, tolerance_m, junctions, self.zones[stops])
        network, starts, ends = _add_access_legs(
            network,
            zones,
            points[stops],
            self.zones[stops],
            junctions,
            road_zones,
            access_speed_kmh,
        )

        self._roads, self._arcs = network.roads, build_arcs(network)
        self._graph = self._weigh(audits, avoid_audits)
        self._source, self._target = np.full((2, len(points)), -1)
        self._source[stops] = self._arcs.node(starts, self.zones[stops])
        self._target[stops] = self._arcs.node(ends, self.zones[stops])

    def row(self, origin: int) -> np.ndarray:
        row = np.full((len(self._points), 4), float(NO_PATH))
        if origin not in self.stranded:
            targets = self._target[self._stops]
            row[self._stops] = dijkstra.sums(self._graph, self._source[origin], targets)
            row[(self._points == self._points[origin]).all(axis=1)] = 0
        return row

    def leg(self, origin: int, destination: int) -> Leg:
        lines, passages, driven_s = [self._points[[origin]]], [], 0.0
        if (self._points[origin] == self._points[destination]).all():
            return Leg(lines[0], np.zeros(1))
        arcs, times = self._arcs, [np.zeros(1)]
        for arc in dijkstra.path(self._graph, self._source[origin], self._target[destination]):
            line = self._roads.line(arcs.edge[arc])[:: -1 if arcs.against[arc] else 1]
            carried = self._graph.carried[arc]
            if carried[CROSSINGS]:
                passage = Passage(
                    origin=int(arcs.zone[arcs.tail[arc]]),
                    destination=int(arcs.zone[arcs.head[arc]]),
                    point=tuple(line[0].tolist()),
                    drive_s=driven_s,
                    audit_s=int(carried[AUDIT_S]),
                )
                passages.append(passage)
            lines.append(line[1:])
            along = np.hypot(*np.diff(line, axis=0).T).cumsum()
            times.append(driven_s + carried[DRIVE_S] * along / max(along[-1], 1e-15))
            driven_s += carried[DRIVE_S]
        return Leg(np.concatenate(lines), np.concatenate(times), tuple(passages))

    def _weigh(self, audits: np.ndarray, avoid_audits: bool) -> dijkstra.Graph:
        arcs = self._arcs
        length_m = self._roads.length_m[arcs.edge]
        drive_s = 3.6 * length_m / self._roads.speed_kmh[arcs.edge, arcs.against]
        left, entered = arcs.zone[arcs.tail], arcs.zone[arcs.head]
        audit_s, crosses = audits[left, entered], left != entered
        seconds = drive_s + avoid_audits * audit_s + _TIE_BREAK_S * crosses
        weight = np.where(audit_s == CLOSED, -1, np.rint(seconds * _TICKS_PER_SECOND))
        carried = np.column_stack([drive_s, audit_s, length_m, crosses])
        return dijkstra.Graph(arcs.first, arcs.tail, arcs.head, weight.astype(np.int64), carried)


def _first_zone_by_road(network: BorderNetwork, junctions: np.ndarray) -> np.ndarray:
    """A stop in no zone has to be in one, or a route through it would skip an audit."""
    roads, in_zone = network.roads, network.zone != NO_ZONE
    zone_at = np.full(roads.junctions, NO_ZONE)
    zone_at[roads.tail[in_zone]] = zone_at[roads.head[in_zone]] = network.zone[in_zone]
    if not in_zone.any() or (zone_at[junctions] != NO_ZONE).all():
        return np.asarray(zone_at[junctions])
    _, _, nearest = distances_on(
        junction_graph(roads),
        directed=False,
        indices=np.flatnonzero(zone_at != NO_ZONE),
        min_only=True,
        return_predecessors=True,
    )
    return np.where(nearest[junctions] < 0, NO_ZONE, zone_at[nearest[junctions].clip(0)])


def _add_access_legs(
    network: BorderNetwork,
    zones: Zones,
    points: np.ndarray,
    stop_zones: np.ndarray,
    junctions: np.ndarray,
    road_zones: np.ndarray,
    speed_kmh: float,
) -> tuple[BorderNetwork, np.ndarray, np.ndarray]:
    """Returns the new network, and the junctions where paths from and to each stop start and end.

    The legs out and in are separate one-way edges, so that no path runs through a stop. Each is
    in two parts, which meet where it leaves the stop's zone.
    """
    roads, count = network.roads, len(points)
    place_of = np.empty((roads.junctions, 2))
    place_of[roads.tail] = roads.points[roads.offsets[:-1]]
    place_of[roads.head] = roads.points[roads.offsets[1:] - 1]
    on_road = place_of[junctions]
    on_line = _last_points_inside(zones, stop_zones, points, on_road)
    start, going, coming, end = roads.junctions + np.arange(4 * count).reshape(4, count)
    tails = np.concatenate([points, on_line, on_road, on_line])
    heads = np.concatenate([on_line, on_road, on_line, points])
    length_m = earth.distance_m(tails, heads)
    extended = replace(
        roads,
        points=np.concatenate([roads.points, np.hstack([tails, heads]).reshape(-1, 2)]),
        offsets=np.append(roads.offsets, len(roads.points) + 2 * np.arange(1, 4 * count + 1)),
        tail=np.concatenate([roads.tail, start, going, junctions, coming]),
        head=np.concatenate([roads.head, going, junctions, coming, end]),
        length_m=np.append(roads.length_m, length_m),
        speed_kmh=np.concatenate([roads.speed_kmh, np.tile([speed_kmh, 0], (4 * count, 1))]),
    )
    zone = np.concatenate([network.zone, stop_zones, road_zones, [NO_ZONE] * count, stop_zones])
    return BorderNetwork(extended, zone.astype(np.int32)), start, end


def _last_points_inside(
    zones: Zones, stop_zones: np.ndarray, points: np.ndarray, on_road: np.ndarray
) -> np.ndarray:
    last = on_road.copy()
    for stop in np.flatnonzero((zones.locate(on_road) != stop_zones) & (stop_zones != NO_ZONE)):
        access = shapely.LineString([points[stop], on_road[stop]])
        meetings = shapely.get_coordinates(access & zones.shapes[stop_zones[stop]].boundary)
        if len(meetings):
            last[stop] = meetings[np.hypot(*(meetings - on_road[stop]).T).argmin()]
    return last

"""The border network with a day's stops on it, ready for any audit times."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from geodata.inputs.zones import NO_ZONE, Zones
from geodata.paths.hierarchy import Hierarchy, contract
from geodata.roads.model import Roads
from geodata.roads.turns import forbid_turning_round
from geodata.travel.arcs import Arcs, build_arcs
from geodata.travel.network import BorderNetwork, ZonedRoads
from geodata.travel.snapping import Snap, Snapper
from geodata.travel.weaving import forgive_weaving
from geodata.work import Report, silent

_ISLAND_DETOUR_M = 250  # how much nearer a cut-off road must be, to be worth a word


@dataclass(frozen=True, eq=False, kw_only=True)
class StopNetwork:
    """Each stop is joined to the roads by a straight access leg."""

    roads: Roads
    real_edges: int  # the later ones are access legs
    arcs: Arcs
    hierarchy: Hierarchy
    points: np.ndarray  # from here on, by stop
    zones: np.ndarray
    source: np.ndarray  # the nodes where its paths start and end; -1 for a stranded stop
    target: np.ndarray
    access_m: np.ndarray
    stranded: dict[int, str]
    beside_islands: tuple[int, ...]  # the stops that pass over a nearer road, which is cut off


def place_stops(
    network: BorderNetwork,
    zones: Zones,
    points: np.ndarray,
    depots: int,
    max_snap_m: float,
    tolerance_m: float,
    access_speed_kmh: float,
    report: Report = silent,
) -> StopNetwork:
    stop_zones = zones.locate(points)
    snapper = Snapper(network, points[:depots], max_snap_m)
    found = [snapper.snap(point, zone) for point, zone in zip(points, stop_zones, strict=True)]
    snaps = {stop: snap for stop, snap in enumerate(found) if isinstance(snap, Snap)}
    stops = np.array(list(snaps), np.int64)
    report(0.2)

    segments = np.array([snap.segment for snap in snaps.values()], np.int64)
    shares = np.array([snap.share for snap in snaps.values()])
    roads, parent, junctions = network.roads.split(segments, shares)
    zoned = ZonedRoads(forbid_turning_round(roads), network.zone[parent])
    outside = stop_zones[stops] == NO_ZONE
    road_zones = np.where(outside, NO_ZONE, network.zone[network.roads.edge_of(segments)])
    stop_zones[stops[outside]] = _first_zone_by_road(zoned, junctions[outside])
    zoned = forgive_weaving(zoned, tolerance_m, junctions, stop_zones[stops])
    report(0.5)

    zoned, termini = _add_access_legs(
        zoned, zones, points[stops], stop_zones[stops], junctions, road_zones, access_speed_kmh
    )
    arcs, nodes = build_arcs(zoned, termini.ravel(), np.tile(stop_zones[stops], 2))
    source, target = both = np.full((2, len(points)), -1)
    both[:, stops] = nodes.reshape(2, -1)
    report(0.8)
    return StopNetwork(
        roads=zoned.roads,
        real_edges=len(parent),
        arcs=arcs,
        hierarchy=contract(arcs.tail, arcs.head, _ranks(arcs, network.ordering.rank)),
        points=points,
        zones=stop_zones,
        source=source,
        target=target,
        access_m=np.array([snap.distance_m if isinstance(snap, Snap) else 0 for snap in found]),
        stranded={stop: why for stop, why in enumerate(found) if isinstance(why, str)},
        beside_islands=tuple(
            stop
            for stop, snap in snaps.items()
            if snap.distance_m > _ISLAND_DETOUR_M
            and snapper.has_island_within(points[stop], snap.distance_m - _ISLAND_DETOUR_M)
        ),
    )


def _ranks(arcs: Arcs, junction_rank: np.ndarray) -> np.ndarray:
    """A node takes its junction's place in the order, which so holds for any stops and zones.

    The junctions added since lie along single edges, where going first costs nothing.
    """
    known = arcs.junction < len(junction_rank)
    places = np.where(known, junction_rank[arcs.junction * known], -arcs.junction)
    rank = np.empty(len(places), np.int32)
    rank[np.argsort(places, kind="stable")] = np.arange(len(places))
    return rank


def _first_zone_by_road(network: ZonedRoads, junctions: np.ndarray) -> np.ndarray:
    """A stop in no zone has to be in one, or a route through it would skip an audit."""
    roads, in_zone = network.roads, network.zone != NO_ZONE
    zone_at = np.full(roads.junctions, NO_ZONE)
    zone_at[roads.tail[in_zone]] = zone_at[roads.head[in_zone]] = network.zone[in_zone]
    if not in_zone.any() or (zone_at[junctions] != NO_ZONE).all():
        return np.asarray(zone_at[junctions])
    _, _, nearest = dijkstra(
        csr_array((roads.length_m + 1e-6, (roads.tail, roads.head)), (roads.junctions,) * 2),
        directed=False,
        indices=np.flatnonzero(zone_at != NO_ZONE),
        min_only=True,
        return_predecessors=True,
    )
    return np.where(nearest[junctions] < 0, NO_ZONE, zone_at[nearest[junctions].clip(0)])


def _add_access_legs(
    network: ZonedRoads,
    zones: Zones,
    points: np.ndarray,
    stop_zones: np.ndarray,
    junctions: np.ndarray,
    road_zones: np.ndarray,
    speed_kmh: float,
) -> tuple[ZonedRoads, np.ndarray]:
    """Returns the new network, and the junctions where paths [start or end, stop].

    The legs out and in are separate one-way edges, so that no path runs through a stop. Each is
    in two parts, which meet where it leaves the stop's zone.
    """
    roads, count = network.roads, len(points)
    on_road = roads.junction_points()[junctions]
    on_line = _last_points_inside(zones, stop_zones, points, on_road)
    going, coming, start, end = roads.junctions + np.arange(4 * count).reshape(4, count)
    out = (start, points), (going, on_line), (junctions, on_road)
    back = (junctions, on_road), (coming, on_line), (end, points)
    parts = [leg[index : index + 2] for leg in (out, back) for index in (0, 1)]
    extended = roads.with_edges(
        np.concatenate([np.column_stack([tail, head]) for (tail, _), (head, _) in parts]),
        np.concatenate([np.stack([tail, head], axis=1) for (_, tail), (_, head) in parts]),
        np.tile([speed_kmh, 0], (4 * count, 1)),
    )
    zone = np.concatenate([network.zone, stop_zones, road_zones, [NO_ZONE] * count, stop_zones])
    return ZonedRoads(extended, zone.astype(np.int32)), np.array([start, end])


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

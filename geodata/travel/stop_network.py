"""A day's stops, each joined to a point of the roads by a straight access leg."""

from dataclasses import dataclass

import numpy as np
import shapely

from geodata import earth
from geodata.inputs.zones import NO_ZONE, Zones
from geodata.language import tr
from geodata.roads.cutting import cross
from geodata.roads.model import MAIN, NONE, Roads
from geodata.roads.runs import matches, ranges
from geodata.travel.graph import Zoning
from geodata.travel.network import BorderNetwork, Pieces
from geodata.travel.outlines import Line, Outlines
from geodata.travel.snapping import Snapper
from geodata.travel.weaving import forgiven_pieces

_ISLAND_DETOUR_M = 250  # how much nearer a cut-off road must be, to be worth a word
_OWN_YARD_M = 100  # a stop so far from its road has room to turn in
_ON_THE_CENTRE_LINE_M = 1
_OWN_ZONE_BY_ESTIMATE_M = 30_000


@dataclass(frozen=True, kw_only=True)
class Joining:
    """How stops are joined to the roads."""

    max_snap_m: float
    tolerance_m: float
    speed_kmh: float
    detour_factor: float | None = None  # where access legs stand for roads that the map lacks


@dataclass(frozen=True, eq=False, kw_only=True)
class StopNetwork:
    """The arrays are by stop. Those of a stranded stop mean nothing, but for the first two."""

    points: np.ndarray
    zones: np.ndarray
    edge: np.ndarray
    place: np.ndarray  # on it, as an index into the roads' points that need not be whole
    along: np.ndarray  # the share of the edge's length that lies before it
    ways: np.ndarray  # [stop, with or against the edge's line]: how the truck may come and go
    road_zone: np.ndarray  # that which the truck counts as being in at that place
    distance_m: np.ndarray  # straight to that place
    access_m: np.ndarray
    access_s: np.ndarray
    lines: dict[int, tuple[Line, ...]]  # those that the access leg crosses, on its way out
    zoning: Zoning
    forgiven: tuple[int, ...]  # the pieces of road that count as in no zone
    stranded: dict[int, str]
    beside_islands: tuple[int, ...]  # the stops that pass over a nearer road, which is cut off
    network: str = ""  # a name for the border network that the edges are of

    @property
    def placed(self) -> np.ndarray:
        return np.delete(np.arange(len(self.points)), list(self.stranded))


def place_stops(
    network: BorderNetwork,
    zones: Zones,
    points: np.ndarray,
    depots: int,
    joining: Joining,
    forbidden: shapely.Geometry | None = None,
) -> StopNetwork:
    """A stop in the `forbidden` area is stranded."""
    roads, stop_zones = network.roads, zones.locate(points)
    snapper = Snapper(network, points[:depots], joining.max_snap_m)
    own_zone_m = _OWN_ZONE_BY_ESTIMATE_M if joining.detour_factor else np.inf
    segment, share, distance_m = snapper.snap(points, stop_zones, own_zone_m)
    stranded = {int(s): snapper.why_not(points[s]) for s in np.flatnonzero(segment == NONE)}
    for stop in np.flatnonzero(shapely.contains_xy(forbidden, *points.T)).tolist():
        stranded[stop] = tr("it lies in one of the truck's forbidden_areas")
    is_placed = ~np.isin(np.arange(len(points)), list(stranded))
    segment, distance_m = segment * is_placed, np.where(is_placed, distance_m, 0)

    edge, place = roads.edge_of(segment), segment + share
    along, on_road = _shares_along(roads, edge, place), points_at(roads, place)
    outside = is_placed & (stop_zones == NO_ZONE)
    stop_zones[outside] = _first_zone_by_road(network, edge[outside], along[outside])
    piece, edge_zone = network.pieces.of_edge[edge], network.zone_of(edge)
    road_zone = np.where(edge_zone == NO_ZONE, stop_zones, edge_zone)
    visited = np.column_stack([piece, stop_zones])[is_placed & (edge_zone == NO_ZONE)]

    side = cross(roads.points[segment + 1] - roads.points[segment], points - on_road)
    keeps_going = (distance_m < _OWN_YARD_M) & (np.arange(len(points)) >= depots)
    side *= distance_m > _ON_THE_CENTRE_LINE_M
    far = np.flatnonzero(distance_m > _ISLAND_DETOUR_M)
    access_m = distance_m * (joining.detour_factor or 1)
    is_off_road = is_placed & ~outside & (distance_m > 0)
    return StopNetwork(
        points=points,
        zones=stop_zones,
        edge=edge,
        place=place,
        along=along,
        ways=_ways(roads, edge, along, side, keeps_going, snapper.is_connected[edge]),
        road_zone=road_zone,
        distance_m=distance_m,
        access_m=access_m,
        access_s=3.6 * access_m / joining.speed_kmh,
        lines=_lines(
            zones, np.stack([points, on_road], 1), stop_zones, road_zone, is_off_road, joining
        ),
        zoning=Zoning(joining.tolerance_m, _visitors(network.pieces, visited)),
        forgiven=forgiven_pieces(network.pieces, joining.tolerance_m, piece[is_placed]),
        stranded=dict(sorted(stranded.items())),
        beside_islands=tuple(
            far[
                np.isfinite(snapper.islands_m(points[far], distance_m[far] - _ISLAND_DETOUR_M))
            ].tolist()
        ),
    )


def points_at(roads: Roads, places: np.ndarray) -> np.ndarray:
    """The (lon, lat) at indices into the roads' points that need not be whole."""
    before, after = (
        roads.points[np.floor(places).astype(int)],
        roads.points[np.ceil(places).astype(int)],
    )
    return np.asarray(before + (places % 1)[:, None] * (after - before))


def _visitors(pieces: Pieces, visited: np.ndarray) -> tuple[tuple[int, int], ...]:
    """Those (piece in no zone, zone of a stop on it) that no truck could be in otherwise."""
    inland = np.setdiff1d(visited[:, 0], pieces.shores[:, 0]).tolist()
    usual = {*map(tuple, pieces.shores.tolist()), *((piece, NO_ZONE) for piece in inland)}
    return tuple(sorted({*map(tuple, visited.tolist())} - usual))


def _shares_along(roads: Roads, edges: np.ndarray, places: np.ndarray) -> np.ndarray:
    first, last = roads.offsets[edges], roads.offsets[edges + 1] - 1
    segments, stop = ranges(first, last), np.repeat(np.arange(len(edges)), last - first)
    metres = earth.segment_m(roads.points[segments], roads.points[segments + 1]) + 1e-12
    before_m = np.bincount(stop, metres * (places[stop] - segments).clip(0, 1))
    return np.asarray(before_m / np.bincount(stop, metres))


def _ways(
    roads: Roads,
    edges: np.ndarray,
    along: np.ndarray,
    side: np.ndarray,
    keeps_going: np.ndarray,
    is_connected: np.ndarray,
) -> np.ndarray:
    """A large truck keeps to the kerb of a main road, unless it stops at a dead end or a corner."""
    ways = roads.speed_kmh[edges] > 0
    if roads.kerbside:
        keeps_going = keeps_going & (roads.flags[edges] & MAIN > 0) & is_connected.all(axis=1)
        at_end = np.flatnonzero(keeps_going & (along % 1 == 0))
        junctions = roads.ends[2 * edges[at_end] + along[at_end].astype(int)]
        stop, ends = matches(junctions, roads.ends)
        has_side_street = np.bincount(stop, roads.flags[ends >> 1] & MAIN == 0) > 0
        keeps_going[at_end] = (np.bincount(stop) == 2) & ~has_side_street
        against = roads.kerbside * side > 0
        ways[keeps_going] = np.column_stack([~against, against])[keeps_going]
    return ways


def _first_zone_by_road(network: BorderNetwork, edges: np.ndarray, along: np.ndarray) -> np.ndarray:
    """A stop in no zone has to be in one, or a route through it would skip an audit."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    roads, own = network.roads, network.zone_of(edges)
    if (own != NO_ZONE).all() or (network.pieces.zone == NO_ZONE).all():
        return own
    zone = network.pieces.zone[network.pieces.of_edge]
    zone_at, between = np.full(roads.junctions, NO_ZONE), zone == NO_ZONE
    zone_at[roads.tail[~between]] = zone_at[roads.head[~between]] = zone[~between]
    links = roads.length_m[between] + 1e-6, (roads.tail[between], roads.head[between])
    away_m, _, nearest = dijkstra(
        csr_array(links, (roads.junctions,) * 2),
        directed=False,
        indices=np.flatnonzero(zone_at != NO_ZONE),
        min_only=True,
        return_predecessors=True,
    )
    tail, head, length_m = roads.tail[edges], roads.head[edges], roads.length_m[edges]
    by_tail = away_m[tail] + along * length_m <= away_m[head] + (1 - along) * length_m
    shore = nearest[np.where(by_tail, tail, head)]
    return np.where((own != NO_ZONE) | (shore < 0), own, zone_at[shore.clip(0)])


def _lines(
    zones: Zones,
    legs: np.ndarray,
    stop_zones: np.ndarray,
    road_zones: np.ndarray,
    is_off_road: np.ndarray,
    joining: Joining,
) -> dict[int, tuple[Line, ...]]:
    """A leg that stands for a road meets every line; a drive up to the door only its own zone's."""
    differs = stop_zones != road_zones
    sought = differs | is_off_road if joining.detour_factor and zones.names else differs
    if not sought.any():
        return {}
    outlines, found = Outlines.of(zones), {}
    for stop in np.flatnonzero(sought).tolist():
        sides = int(stop_zones[stop]), int(road_zones[stop])
        lines = outlines.lines_between(legs[stop, 0], legs[stop, 1], *sides, joining.tolerance_m)
        if lines:
            found[stop] = lines if joining.detour_factor else (Line(*sides, lines[0].share),)
    return found

"""What looks wrong in a day's stops, zones and roads, though a plan can still be made."""

from collections.abc import Iterator, Sequence

import numpy as np

from geodata import earth
from geodata.errors import some_of
from geodata.inputs.clients import Place
from geodata.inputs.zones import NO_ZONE, Zones
from geodata.travel.matrix import Router, coordinates
from geodata.travel.stop_network import StopNetwork

_FAR_FROM_ROAD_M = 1000
_FAR_FROM_DEPOT_M = 200_000
_NEARER_SWAPPED = 4


def look_swapped(points: np.ndarray, depots: int) -> np.ndarray:
    """Whether each stop is far from every depot, and would be far nearer the other way round."""

    def from_depots_m(stops: np.ndarray) -> np.ndarray:
        return np.asarray(earth.distance_m(points[:depots, None], stops).min(axis=0))

    as_given, swapped = from_depots_m(points), from_depots_m(points[:, ::-1])
    return np.asarray((as_given > _FAR_FROM_DEPOT_M) & (_NEARER_SWAPPED * swapped < as_given))


def about_stops(
    places: Sequence[Place], depots: int, zones: Zones, router: Router
) -> Iterator[str]:
    """A stranded stop has its own reason, so it is not mentioned here."""
    points = coordinates(places)
    placed = ~np.isin(np.arange(len(places)), list(router.stranded))
    outside = zones.locate(points) == NO_ZONE
    swapped = outside & (look_swapped(points, depots) | (zones.locate(points[:, ::-1]) != NO_ZONE))
    if names := [places[stop].name for stop in np.flatnonzero(swapped & placed).tolist()]:
        or_depot = " Or the depot's are." if swapped[depots:].all() and not zones.names else ""
        yield f"Latitude and longitude look swapped: {some_of(names)}.{or_depot}"
    counted = [
        places[stop].name
        + (f" ({zones.names[router.zones[stop]]})" if router.zones[stop] != NO_ZONE else "")
        for stop in np.flatnonzero(outside & placed).tolist()
    ]
    if zones.names and counted:
        yield f"In no zone, and counted in the nearest: {some_of(counted)}."


def about_roads(places: Sequence[Place], zones: Zones, network: StopNetwork) -> Iterator[str]:
    def listed(stops: Sequence[int]) -> str:
        farthest = sorted(stops, key=lambda stop: -network.access_m[stop])
        return some_of(f"{places[s].name} ({network.access_m[s] / 1000:.1f} km)" for s in farthest)

    if network.beside_islands:
        yield (
            "The nearest road is cut off from the depot, like an island, so a farther one is "
            f"used: {listed(network.beside_islands)}."
        )
    far = set(np.flatnonzero(network.access_m > _FAR_FROM_ROAD_M).tolist())
    if far := far.difference(network.beside_islands):
        yield f"Far from a road, and joined to it by a straight line: {listed(sorted(far))}."
    if len(zones.names) > 1:
        yield from _uncrossed(zones, network)


def _uncrossed(zones: Zones, network: StopNetwork) -> Iterator[str]:
    arcs = network.arcs
    left, entered = arcs.zone[arcs.tail], arcs.zone[arcs.head]
    crossing = (left != entered) & (arcs.end >> 1 < network.real_edges)
    crossed = {*left[crossing].tolist(), *entered[crossing].tolist()}
    if not crossed:
        yield "No road leads from one zone to another. Check that the zones cover the roads."
    elif names := [name for zone, name in enumerate(zones.names) if zone not in crossed]:
        yield f"No road crosses the border of these zones: {some_of(names)}."

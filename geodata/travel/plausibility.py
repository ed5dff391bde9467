"""What looks wrong in a day's stops, zones and roads, though a plan can still be made."""

from collections.abc import Iterator, Sequence

import numpy as np

from geodata import earth
from geodata.errors import some_of
from geodata.inputs.clients import Place
from geodata.inputs.zones import NO_ZONE, Zones
from geodata.language import tr
from geodata.travel.matrix import Router, coordinates
from geodata.travel.road_metric import RoadMetric
from geodata.travel.stop_network import StopNetwork

_FAR_FROM_ROAD_M = 1000
_BEYOND_ANY_ROAD_M = 60_000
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
        note = tr("Latitude and longitude look swapped: {names}.", names=some_of(names))
        may_be_the_depot = swapped[depots:].all() and not zones.names
        yield " ".join([note, tr("Or the depot's are.")]) if may_be_the_depot else note
    counted = [
        places[stop].name
        + (f" ({zones.names[router.zones[stop]]})" if router.zones[stop] != NO_ZONE else "")
        for stop in np.flatnonzero(outside & placed).tolist()
    ]
    if zones.names and counted:
        yield tr("In no zone, and counted in the nearest: {names}.", names=some_of(counted))


def about_access(places: Sequence[Place], stops: StopNetwork, is_estimate: bool) -> Iterator[str]:
    """On roads that are only an estimate, most stops are some way off them."""

    def listed(some: Sequence[int]) -> str:
        km = {stop: stops.distance_m[stop] / 1000 for stop in some}
        farthest = sorted(km, key=lambda stop: -km[stop])
        return some_of(tr("{name} ({km:.1f} km)", name=places[s].name, km=km[s]) for s in farthest)

    if stops.beside_islands:
        yield tr(
            "The nearest road is cut off from the depot, like an island, so a farther one is "
            "used: {names}.",
            names=listed(stops.beside_islands),
        )
    is_far = stops.distance_m > (_BEYOND_ANY_ROAD_M if is_estimate else _FAR_FROM_ROAD_M)
    far = np.setdiff1d(np.flatnonzero(is_far), stops.beside_islands).tolist()
    if far and is_estimate:
        yield tr(
            "No road is known to reach these stops, so their times are a guess. Check that a "
            "truck can get there: {names}.",
            names=listed(far),
        )
    elif far:
        yield tr(
            "Far from a road, and joined to it by a straight line: {names}.", names=listed(far)
        )


def about_borders(zones: Zones, metric: RoadMetric) -> Iterator[str]:
    left, entered, _, in_use = metric.charges.crossings
    crossed = {*left[in_use].tolist(), *entered[in_use].tolist()}
    if len(zones.names) < 2:
        return
    if not crossed:
        yield tr("No road leads from one zone to another. Check that the zones cover the roads.")
    elif names := [name for zone, name in enumerate(zones.names) if zone not in crossed]:
        yield tr("No road crosses the border of these zones: {names}.", names=some_of(names))


def about_posts(metric: RoadMetric) -> Iterator[str]:
    posts = metric.audits.posts
    if posts.places and metric.charges.idle_posts:
        yield tr(
            "These posts have no crossing within borders.post_reach_m ({reach_m:,.0f} m), and are "
            "not used: {names}.",
            reach_m=posts.reach_m,
            names=some_of(metric.charges.idle_posts),
        )

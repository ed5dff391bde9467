"""From a day's settings to its router and its travel matrices."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geodata.errors import InputError, some_of
from geodata.inputs.clients import Orders, Place
from geodata.inputs.given_matrix import GivenMatrix, Unit
from geodata.inputs.posts import Posts
from geodata.inputs.zones import Zones
from geodata.travel import plausibility
from geodata.travel.audits import Audits
from geodata.travel.empty_returns import EmptyReturns
from geodata.travel.endpoint_router import EndpointRouter
from geodata.travel.matrix import Router, TravelMatrix, coordinates, measure
from geodata.travel.matrix_router import MatrixRouter
from geodata.travel.network import BorderNetwork
from geodata.travel.road_router import RoadRouter
from geodata.travel.stop_network import StopNetwork, place_stops
from geodata.travel.straight_router import StraightRouter
from geodata.work import Report, part, silent
from pipeline.storage.store import Stored
from pipeline.workspace import inputs, road_inputs
from pipeline.workspace.workspace import Day


def has_pickups(orders: Orders) -> bool:
    return any(any(client.pickup) or client.pickup_site for client in orders.clients)


def load_stop_network(
    day: Day,
    places: list[Place],
    zones: Stored[Zones],
    network: Stored[BorderNetwork],
    report: Report = silent,
) -> Stored[StopNetwork]:
    """Kept apart from the matrices, so that other audit times need not place the stops again."""
    points, depots, roads = coordinates(places), len(day.depots), day.settings.roads
    limits = (roads.reach_m, day.settings.borders.tolerance_m, roads.profile.plain_speed_kmh)

    def build() -> StopNetwork:
        placed = place_stops(network.value, zones.value, points, depots, *limits, report)
        if problems := [
            f"Depot {depot.name!r} is off the roads: {placed.stranded[index]}. "
            "Check its lat and lon, or raise the limit."
            for index, depot in enumerate(day.depots)
            if index in placed.stranded
        ]:
            raise InputError(*problems)
        return placed

    return day.store.keep(StopNetwork, (network, zones, points.tolist(), depots, limits), build)


@dataclass(frozen=True)
class Terrain:
    """A day's stops, with the land and the roads between them."""

    day: Day
    places: list[Place]
    zones: Stored[Zones]
    network: Stored[StopNetwork] | None
    waived: tuple[tuple[int, int], ...] = ()  # borders whose audits take `waived_s`, both ways
    waived_s: int = 0
    has_pickups: bool = False  # if so, no leg is known to be empty

    @classmethod
    def of(cls, day: Day, orders: Orders | None = None) -> "Terrain":
        """Read or build everything that it needs, outside Dagster."""
        orders, zones = orders or inputs.load_orders(day), inputs.load_zones(day)
        places, roads = inputs.places(day, orders), road_inputs.load_roads(day, lambda: orders)
        if roads is None:
            return cls(day, places, zones, None, has_pickups=has_pickups(orders))
        network = road_inputs.load_network(day, roads, zones)
        stops = load_stop_network(day, places, zones, network)
        return cls(day, places, zones, stops, has_pickups=has_pickups(orders))

    @property
    def profiles(self) -> tuple["Terrain", ...]:
        return (self,)

    @property
    def profile_of(self) -> tuple[int, ...]:
        return (0,) * len(self.day.settings.vehicles)

    def notes(self) -> tuple[str, ...]:
        return self.matrix().value.notes

    @property
    def can_detour(self) -> bool:
        """Whether audits have a say in which roads are taken."""
        has_borders = len(self.zones.value.names) > 1
        return bool(self.network) and has_borders and self.day.settings.borders.method == "path"

    def matrix(self, avoid_audits: bool = True, report: Report = silent) -> Stored[TravelMatrix]:
        """Without `avoid_audits`, trucks take the fastest roads and pay what they meet there."""
        settings, depots = self.day.settings, len(self.day.depots)
        avoid_audits = avoid_audits or not self.can_detour
        stops = [(place.id, place.name, place.lon, place.lat) for place in self.places]
        rules = (settings.roads, settings.borders, self._posts, self._own_matrix, avoid_audits)
        waiver = (self.waived, self.waived_s, self.has_pickups)

        def build() -> TravelMatrix:
            router = self.router(avoid_audits, part(report, 0, 0.3))
            matrix = self.measure(router, part(report, 0.3, 1))
            return replace(matrix, notes=tuple(self._warnings(router)))

        key = (stops, depots, self.zones, self.network, rules, waiver)
        return self.day.store.keep(TravelMatrix, key, build)

    def measure(self, router: Router, report: Report = silent) -> TravelMatrix:
        obstacle = "a closed border is in the way"
        obstacle += ", or the matrix has no way" if self._own_matrix else ""
        obstacle += ", or one with no post" if self._posts.only else ""
        names, depots = self.zones.value.names, len(self.day.depots)
        return measure(router, self.places, names, depots, obstacle, report)

    def router(self, avoid_audits: bool = True, report: Report = silent) -> Router:
        loaded, empty = self._audits(empty=False), self._audits(empty=True)
        router = self._router(loaded, avoid_audits, report)
        if self.has_pickups:
            return router
        home = router if empty.empty_s is None else self._router(empty, avoid_audits, silent)
        return EmptyReturns(router, home, len(self.day.depots))

    def _audits(self, empty: bool) -> Audits:
        audits = road_inputs.load_tariff(self.day, self.zones.value, self._posts, empty)
        return replace(audits, waived=self.waived, waived_s=self.waived_s)

    def _router(self, audits: Audits, avoid_audits: bool, report: Report) -> Router:
        if self._own_matrix or self.day.settings.borders.method == "endpoints":
            free = Audits(np.zeros_like(audits.loaded_s))
            return EndpointRouter(self._path_router(free, False, report), audits.by_rule)
        return self._path_router(audits, avoid_audits, report)

    @cached_property
    def _posts(self) -> Posts:
        return road_inputs.load_posts(self.day, self.zones.value)

    @cached_property
    def _own_matrix(self) -> dict[Unit, Stored[GivenMatrix]]:
        return road_inputs.load_own_matrix(self.day, self.places)

    def _path_router(self, audits: Audits, avoid_audits: bool, report: Report) -> Router:
        if self.network:
            network = self.network.value
            return RoadRouter(network, audits, avoid_audits=avoid_audits, report=report)
        roads = self.day.settings.roads
        straight = StraightRouter(
            self.zones.value,
            coordinates(self.places),
            audits.by_rule,
            speed_kmh=roads.profile.plain_speed_kmh,
            detour_factor=roads.detour_factor,
            tolerance_m=self.day.settings.borders.tolerance_m,
        )
        if own := {unit: table.value.amounts for unit, table in self._own_matrix.items()}:
            speed_kmh = roads.profile.plain_speed_kmh
            return MatrixRouter(straight, own.get("km"), own.get("minutes"), speed_kmh)
        return straight

    def _warnings(self, router: Router) -> Iterator[str]:
        yield from plausibility.about_stops(
            self.places, len(self.day.depots), self.zones.value, router
        )
        if self.network:
            yield from self.network.value.roads.notes
            yield from plausibility.about_roads(self.places, self.zones.value, self.network.value)
        yield from dict.fromkeys(
            n for table in self._own_matrix.values() for n in table.value.notes
        )
        router = getattr(router, "_loaded", router)
        if isinstance(router, RoadRouter) and router.idle_posts:
            yield (
                f"These posts have no crossing within borders.post_reach_m "
                f"({self._posts.reach_m:,.0f} m), and are not used: {some_of(router.idle_posts)}."
            )

"""From a day's settings to its routers and its travel matrices."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, partial

import numpy as np

from geodata.errors import some_of
from geodata.inputs.clients import Orders, Place
from geodata.inputs.given_matrix import GivenMatrix, Unit
from geodata.inputs.zones import Zones
from geodata.language import mark, tr
from geodata.travel.audits import Audits
from geodata.travel.graph import RoadGraph, build_graph
from geodata.travel.matrix import CLOSED_BORDER, Router, TravelMatrix, measure
from geodata.travel.network import BorderNetwork
from geodata.travel.prices import Prices
from geodata.travel.stop_network import StopNetwork
from geodata.work import Report, part, silent
from pipeline.storage.store import Stored
from pipeline.workspace import inputs, road_inputs
from pipeline.workspace.road_networks import joining_for, load_network, load_stop_network
from pipeline.workspace.road_profiles import Needs, collecting_types, leaders, prices_of
from pipeline.workspace.road_routers import Figures, RouterParts
from pipeline.workspace.workspace import Day

_MOST_TABULATED = 5000  # stops; beyond, a day's legs are found sooner one by one

_NO_WAY = mark("a closed border is in the way, or the matrix has no way")
_NO_POST = mark("a closed border is in the way, or one with no post")


def outline_of(matrix: Stored[TravelMatrix]) -> TravelMatrix:
    """Its notes and its unreachable stops, without reading its tables."""
    tables = (each.name for each in fields(TravelMatrix) if each.type is np.ndarray)
    return matrix.read(dict.fromkeys(tables, np.empty((0, 0))))


@dataclass(frozen=True)
class Terrain:
    """A day's stops, with the land and one type of vehicle's roads between them."""

    day: Day
    places: list[Place]
    zones: Stored[Zones]
    network: Stored[StopNetwork] | None
    collecting: tuple[int, ...] = ()  # the types of vehicle that may come back with a load
    vehicle: int = 0
    waived: tuple[tuple[int, int], ...] = ()  # borders whose audits take `waived_s`, both ways
    waived_s: int = 0
    loaded: dict[Stored, Stored] = field(default_factory=dict, compare=False, repr=False)
    """The large files, shared with the terrains made from this one so that each is read once."""

    @classmethod
    def of(cls, day: Day, orders: Orders | None = None) -> "Terrain":
        """Read or build everything that it needs, outside Dagster."""
        orders, zones = orders or inputs.load_orders(day), inputs.load_zones(day)
        bare = cls(
            day, inputs.places(day, orders), zones, None, collecting_types(day.settings, orders)
        )
        return replace(bare, network=bare._network_of(0))

    @cached_property
    def profiles(self) -> tuple["Terrain", ...]:
        """One for each set of roads, speeds and prices in the fleet."""
        return tuple(
            self
            if first == self.vehicle
            else replace(self, vehicle=first, network=self._networks[first])
            for first in dict.fromkeys(self._leaders)
        )

    @cached_property
    def profile_of(self) -> tuple[int, ...]:
        """For each type of vehicle, which of the `profiles` it has."""
        return tuple(map(list(dict.fromkeys(self._leaders)).index, self._leaders))

    @property
    def can_detour(self) -> bool:
        """Whether audits have a say in which roads are taken."""
        has_borders = len(self.zones.value.names) > 1
        return bool(self.network) and has_borders and self.day.settings.borders.method == "path"

    def notes(self) -> tuple[str, ...]:
        """Those of all the profiles' matrices, and of the fleet as a whole."""
        notes = [note for each in self.profiles for note in outline_of(each.matrix()).notes]
        return tuple(dict.fromkeys([*notes, *self._about_fleet()]))

    def matrix(self, avoid_audits: bool = True, report: Report = silent) -> Stored[TravelMatrix]:
        """Without `avoid_audits`, trucks take the best roads regardless, and pay what they meet."""
        settings, depots = self.day.settings, len(self.day.depots)
        avoid_audits = avoid_audits or not self.can_detour
        stops = [(place.id, place.name, place.lon, place.lat) for place in self.places]
        roads = (self.zones, self.network, settings.roads, self._own_matrix)
        rules = (
            settings.borders,
            self._audits,
            self._needs(self.vehicle, self.network),
            avoid_audits,
        )

        def build() -> TravelMatrix:
            router = self.router(avoid_audits, part(report, 0, 0.3))
            matrix = self.measure(router, part(report, 0.3, 1))
            return replace(matrix, notes=tuple(self._parts.warnings(router)))

        return self.day.store.keep(TravelMatrix, (stops, depots, roads, rules), build)

    def on_the_quickest_roads(self) -> Figures:
        """A leg's figures if audits had no say in its roads. Only if it `can_detour`."""
        if len(self.places) > _MOST_TABULATED:
            return self._parts.on_the_quickest_roads()
        matrix = self.matrix(avoid_audits=False).value
        tables = matrix.drive_s, matrix.audit_s, matrix.distance_m, matrix.crossings
        return lambda here, there: np.array([table[here, there] for table in tables])

    def measure(self, router: Router, report: Report = silent) -> TravelMatrix:
        only_at_posts = self.day.settings.borders.only_at_posts
        obstacle = _NO_WAY if self._own_matrix else _NO_POST if only_at_posts else CLOSED_BORDER
        names, depots = self.zones.value.names, len(self.day.depots)
        return measure(router, self.places, names, depots, obstacle, report)

    def router(self, avoid_audits: bool = True, report: Report = silent) -> Router:
        return self._parts.build(avoid_audits, report)

    def _once(self, stored: Stored) -> Stored:
        return self.loaded.setdefault(stored, stored)

    def _network_of(self, vehicle: int) -> Stored[StopNetwork] | None:
        if not (roads := road_inputs.load_roads_for(self.day, vehicle, lambda: self.places)):
            return None
        network = self._once(load_network(self.day, roads, self.zones, vehicle))
        return self._once(load_stop_network(self.day, self.places, self.zones, network, vehicle))

    @cached_property
    def _networks(self) -> list[Stored[StopNetwork] | None]:
        """By type of vehicle."""
        kinds = [
            repr((v.truck, v.shift_start, v.shift_end, v.max_duration_hours))
            for v in self.day.settings.vehicles
        ]
        found = {kinds[self.vehicle]: self.network}
        for vehicle, kind in enumerate(kinds):
            if kind not in found:
                found[kind] = self._network_of(vehicle)
        return [found[kind] for kind in kinds]

    @cached_property
    def _leaders(self) -> list[int]:
        return leaders([self._needs(*pair) for pair in enumerate(self._networks)])

    def _needs(self, vehicle: int, network: Stored[StopNetwork] | None) -> Needs:
        """With no time of its own for empty trucks, it does not matter which types collect."""
        settings, is_apart = self.day.settings, self._audits[1].empty_s is not None
        returns_loaded = vehicle in self.collecting if is_apart else bool(self.collecting)
        if network:
            return Needs(network, prices_of(settings, settings.vehicles[vehicle]), returns_loaded)
        is_timed = "minutes" in self._own_matrix and "km" in self._own_matrix
        return Needs(is_timed or joining_for(self.day, vehicle).speed_kmh, Prices(), returns_loaded)

    @cached_property
    def _audits(self) -> tuple[Audits, Audits]:
        """For a loaded truck, and for an empty one."""
        posts = road_inputs.load_posts(self.day, self.zones.value)
        loaded, empty = (
            replace(
                road_inputs.load_tariff(self.day, self.zones.value, posts, empty),
                waived=self.waived,
                waived_s=self.waived_s,
            )
            for empty in (False, True)
        )
        return loaded, empty

    @cached_property
    def _own_matrix(self) -> dict[Unit, Stored[GivenMatrix]]:
        return road_inputs.load_own_matrix(self.day, self.places)

    @cached_property
    def _parts(self) -> RouterParts:
        needs, (loaded, empty) = self._needs(self.vehicle, self.network), self._audits
        return RouterParts(
            settings=self.day.settings,
            places=self.places,
            zones=self._once(self.zones).value,
            roads=self._roads(self._once(self.network)) if self.network else None,
            own_matrix={unit: table.value for unit, table in self._own_matrix.items()},
            speed_kmh=joining_for(self.day, self.vehicle).speed_kmh,
            prices=needs.prices,
            loaded=loaded,
            empty=None if needs.returns_loaded else empty,
        )

    def _roads(self, stored: Stored[StopNetwork]) -> tuple[BorderNetwork, RoadGraph, StopNetwork]:
        stops = stored.value
        network = self._once(Stored(stored.path.with_name(stops.network), BorderNetwork))
        build = partial(build_graph, network.value, stops.zoning)
        graph = self.day.store.keep(RoadGraph, (network, stops.zoning), build)
        return network.value, self._once(graph).value, stops

    def _about_fleet(self) -> Iterator[str]:
        vehicles = self.day.settings.vehicles
        if self.collecting and self._audits[1].empty_s is not None:
            yield tr(
                "These types may be given pickups, so their returns are audited as if loaded: "
                "{names}.",
                names=some_of(vehicles[number].name for number in self.collecting),
            )
        trucks = (road_inputs.roads_of(self.day, number).truck for number in range(len(vehicles)))
        if not self.network and any(truck.avoid_areas or truck.forbidden_areas for truck in trucks):
            yield tr("With no roads to close, avoid_areas and forbidden_areas have no effect.")

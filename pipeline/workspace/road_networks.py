"""From a truck's roads to its networks. Trucks whose roads come out alike share them."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace

import numpy as np

from geodata.errors import InputError
from geodata.files.values import end_after
from geodata.inputs.clients import Place
from geodata.inputs.zones import Zones
from geodata.language import tr
from geodata.paths.ordering import Ordering
from geodata.roads.bans import Access, Ban
from geodata.roads.closures import around_areas, under_bans
from geodata.roads.model import Roads
from geodata.travel.built_in import speeds_kmh
from geodata.travel.matrix import coordinates
from geodata.travel.network import BorderNetwork, cut_at_borders, order_junctions, shape_of
from geodata.travel.stop_network import Joining, StopNetwork, place_stops
from pipeline.settings.fleet import VehicleSettings
from pipeline.storage.store import Stored, fingerprint
from pipeline.workspace.road_inputs import load_area, roads_of
from pipeline.workspace.workspace import Day

_USUAL_WORKING_HOURS = 12


@dataclass(frozen=True)
class RoadsDigest:
    """What the later steps are keyed by, so that they need not load the roads to know."""

    content: str
    shape: str
    bans: tuple[Ban, ...]

    @classmethod
    def of(cls, roads: Roads) -> "RoadsDigest":
        content = (getattr(roads, field.name) for field in fields(roads) if field.name != "names")
        return cls(_hash((*content, roads.names.text)), _hash(shape_of(roads)), roads.bans)


def load_network(
    day: Day, roads: Stored[Roads], zones: Stored[Zones], vehicle: int = 0
) -> Stored[BorderNetwork]:
    digest = day.store.keep(RoadsDigest, roads, lambda: RoadsDigest.of(roads.value)).value
    truck, hours = roads_of(day, vehicle).truck, working_hours(day.settings.vehicles[vehicle])
    access = tuple(Access(ban.access_between(day.date, *hours).max()) for ban in digest.bans)
    areas = truck.avoid_areas, truck.forbidden_areas

    def build() -> BorderNetwork:
        ordering = day.store.keep(Ordering, digest.shape, lambda: order_junctions(roads.value))
        own = around_areas(under_bans(roads.value, access), *(load_area(day, f) for f in areas))
        if not own.speed_kmh.any():
            raise InputError(
                tr(
                    "{vehicle}: its forbidden_areas, or the bans in its working hours, leave it "
                    "no road. Check the areas and the shift.",
                    vehicle=day.settings.vehicles[vehicle].name,
                )
            )
        return cut_at_borders(own, zones.value, ordering.value)

    drawn = [[fingerprint(day.path(file)) for file in files] for files in areas]
    return day.store.keep(BorderNetwork, (digest.content, access, drawn, zones), build)


def load_stop_network(
    day: Day,
    places: list[Place],
    zones: Stored[Zones],
    network: Stored[BorderNetwork],
    vehicle: int = 0,
) -> Stored[StopNetwork]:
    """Kept apart from the matrices, so that other audit times need not place the stops again."""
    points, depots, joining = coordinates(places), day.depots, joining_for(day, vehicle)

    def build() -> StopNetwork:
        forbidden = load_area(day, roads_of(day, vehicle).truck.forbidden_areas)
        stops = place_stops(network.value, zones.value, points, len(depots), joining, forbidden)
        return replace(stops, network=network.path.name)

    key = (network, zones, _hash([points]), len(depots), joining)
    stored = day.store.keep(StopNetwork, key, build)
    needed = _bases_that_must_be_on_the_roads(day, vehicle)
    if problems := [
        tr(
            "Depot {name!r} is off the roads: {why}. Check its lat and lon, or raise the limit.",
            name=depot.name,
            why=stored.value.stranded[index],
        )
        for index, depot in enumerate(depots)
        if index in stored.value.stranded and depot.name in needed
    ]:
        raise InputError(*problems)
    return stored


def joining_for(day: Day, vehicle: int) -> Joining:
    roads, is_estimate = roads_of(day, vehicle), day.settings.road_source == "brazil"
    return Joining(
        max_snap_m=roads.reach_m,
        tolerance_m=day.settings.borders.tolerance_m,
        speed_kmh=speeds_kmh(roads.profile)["road"]
        if is_estimate
        else roads.profile.plain_speed_kmh,
        detour_factor=roads.detour_factor if is_estimate else None,
    )


def working_hours(vehicle: VehicleSettings) -> tuple[float, float]:
    """Seconds from the day's midnight. A shift with no end is taken for an ordinary long day."""
    start_s, hours = vehicle.shift_start, vehicle.max_duration_hours or _USUAL_WORKING_HOURS
    if vehicle.shift_end is None:
        return start_s, start_s + 3600 * min(hours, 7 * 24)
    return start_s, end_after(start_s + 1, vehicle.shift_end)


def _bases_that_must_be_on_the_roads(day: Day, vehicle: int) -> Iterable[str]:
    """A van's depot may well lie where a large truck cannot go."""
    settings = day.settings
    own = settings.vehicles[vehicle]
    others = {
        name for v in settings.vehicles if v.truck != own.truck for name in settings.bases_of(v)
    }
    alike = {
        name for v in settings.vehicles if v.truck == own.truck for name in settings.bases_of(v)
    }
    return settings.bases.keys() - (others - alike)


def _hash(values: Iterable[object]) -> str:
    digest = hashlib.sha256()
    for value in values:
        is_array = isinstance(value, np.ndarray)
        digest.update(np.ascontiguousarray(value).data if is_array else repr(value).encode())
    return digest.hexdigest()

"""From a job's settings to its router and its travel matrices."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from geodata.clients import Place
from geodata.endpoint_router import EndpointRouter
from geodata.errors import InputError, some_of
from geodata.network import BorderNetwork
from geodata.road_router import RoadRouter
from geodata.straight_router import StraightRouter
from geodata.travel import Router, TravelMatrix, coordinates, measure
from geodata.zones import NO_ZONE, Zones
from pipeline.inputs import load_audits
from pipeline.store import Stored
from pipeline.workspace import Job


@dataclass(frozen=True)
class Terrain:
    """A job's stops, with the land and the roads between them."""

    job: Job
    places: Sequence[Place]
    zones: Stored[Zones]
    network: Stored[BorderNetwork] | None

    def matrix(
        self, avoid_audits: bool = True, on_row: Callable[[int], None] = lambda done: None
    ) -> Stored[TravelMatrix]:
        """Without `avoid_audits`, trucks take the fastest roads and pay what they meet there."""
        settings, depots = self.job.settings, len(self.job.depots)
        stops = [(place.id, place.name, place.lon, place.lat) for place in self.places]
        inputs = (stops, depots, self.zones, self.network, settings.roads, settings.borders)

        def build() -> TravelMatrix:
            router = self.router(avoid_audits)
            matrix = measure(
                router, self.places, self.zones.value.names, depots, os.cpu_count() or 1, on_row
            )
            return replace(matrix, notes=tuple(self._doubts(router)))

        return self.job.store.keep(TravelMatrix, (inputs, avoid_audits), build)

    def router(self, avoid_audits: bool = True) -> Router:
        audits = load_audits(self.job, self.zones.value)
        if self.job.settings.borders.method == "endpoints":
            return EndpointRouter(self._path_router(np.zeros_like(audits), False), audits)
        return self._path_router(audits, avoid_audits)

    def _path_router(self, audits: np.ndarray, avoid_audits: bool) -> Router:
        roads, tolerance_m = self.job.settings.roads, self.job.settings.borders.tolerance_m
        if self.network is None:
            return StraightRouter(
                self.zones.value,
                coordinates(self.places),
                audits,
                speed_kmh=roads.default_speed_kmh,
                detour_factor=roads.detour_factor,
                tolerance_m=tolerance_m,
            )
        router = RoadRouter(
            self.network.value,
            self.zones.value,
            coordinates(self.places),
            audits,
            depots=len(self.job.depots),
            max_snap_m=roads.max_snap_m,
            tolerance_m=tolerance_m,
            access_speed_kmh=roads.default_speed_kmh,
            avoid_audits=avoid_audits,
        )
        problems = [
            f"Depot {depot.name!r} is off the roads: {router.stranded[index]}. "
            "Check its lat and lon, or raise the limit."
            for index, depot in enumerate(self.job.depots)
            if index in router.stranded
        ]
        if problems:
            raise InputError(*problems)
        return router

    def _doubts(self, router: Router) -> Iterator[str]:
        zones = self.zones.value
        if not zones.names:
            return
        if self.network and len(zones.names) > 1 and not self.network.value.crosses_a_border:
            yield "No road leads from one zone to another. Check that the zones cover the roads."
        outside = [
            self.places[stop].name
            + (f" ({zones.names[router.zones[stop]]})" if router.zones[stop] != NO_ZONE else "")
            for stop in np.flatnonzero(zones.locate(coordinates(self.places)) == NO_ZONE).tolist()
            if stop not in router.stranded
        ]
        if outside:
            yield f"In no zone, and counted in the nearest: {some_of(outside)}."

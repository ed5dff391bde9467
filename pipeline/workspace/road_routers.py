"""Puts together the router that a day's settings call for."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from geodata.inputs.clients import Place
from geodata.inputs.given_matrix import GivenMatrix, Unit
from geodata.inputs.zones import Zones
from geodata.travel import plausibility
from geodata.travel.audits import Audits
from geodata.travel.chain_router import ChainRouter
from geodata.travel.empty_returns import EmptyReturns
from geodata.travel.endpoint_router import EndpointRouter
from geodata.travel.graph import RoadGraph
from geodata.travel.matrix import Router, coordinates
from geodata.travel.matrix_router import MatrixRouter
from geodata.travel.neighbours import NeighbourRouter
from geodata.travel.network import BorderNetwork
from geodata.travel.prices import Prices
from geodata.travel.road_metric import RoadMetric
from geodata.travel.road_router import RoadRouter
from geodata.travel.stop_network import StopNetwork
from geodata.travel.straight_router import StraightRouter
from geodata.work import Report, silent
from pipeline.settings.scenario import Settings

Figures = Callable[[int, int], np.ndarray]
"""Gives one cell of a router's table."""


@dataclass(frozen=True, eq=False, kw_only=True)
class RouterParts:
    """All that one type of vehicle's routers are made of."""

    settings: Settings
    places: list[Place]
    zones: Zones
    roads: tuple[BorderNetwork, RoadGraph, StopNetwork] | None
    own_matrix: Mapping[Unit, GivenMatrix]
    speed_kmh: float  # off the roads
    prices: Prices
    loaded: Audits
    empty: Audits | None  # None if the truck may come back with a load

    def build(self, avoid_audits: bool, report: Report = silent) -> Router:
        tariffs = self._tariffs
        routers: list[Router]
        if self.own_matrix or self.settings.borders.method == "endpoints":
            free = self._by_path(Audits(np.zeros_like(self.loaded.loaded_s)), False, report)
            routers = [EndpointRouter(free, audits.by_rule) for audits in tariffs]
        else:
            reports = report, silent
            routers = [
                self._by_path(a, avoid_audits, r) for a, r in zip(tariffs, reports, strict=False)
            ]
        gaps = [np.isinf(table.amounts) for table in self.own_matrix.values()]
        if np.any(gaps):
            routers = [ChainRouter(router, np.logical_or.reduce(gaps)) for router in routers]
        if self.empty is None:
            return routers[0]
        return EmptyReturns(routers[0], routers[-1], len(self.settings.bases))

    def on_the_quickest_roads(self) -> Figures:
        routers = [self._on_roads(audits, False, silent) for audits in self._tariffs]
        loaded, empty, depots = routers[0], routers[-1], len(self.settings.bases)
        return lambda here, there: (empty if there < depots else loaded).figures(here, there)

    def warnings(self, router: Router) -> Iterator[str]:
        depots, is_estimate = len(self.settings.bases), self.settings.road_source == "brazil"
        yield from plausibility.about_stops(self.places, depots, self.zones, router)
        yield from dict.fromkeys(note for table in self.own_matrix.values() for note in table.notes)
        if self.roads:
            network, graph, stops = self.roads
            metric = RoadMetric(network, graph, stops.forgiven, self.loaded)
            yield from network.roads.notes
            yield from plausibility.about_access(self.places, stops, is_estimate)
            yield from () if is_estimate else plausibility.about_borders(self.zones, metric)
            yield from plausibility.about_posts(metric)

    @property
    def _tariffs(self) -> list[Audits]:
        if self.empty and self.empty.empty_s is not None:
            return [self.loaded, self.empty]
        return [self.loaded]

    def _by_path(self, audits: Audits, avoid_audits: bool, report: Report) -> Router:
        if self.own_matrix:
            own = {unit: table.amounts for unit, table in self.own_matrix.items()}
            return MatrixRouter(
                self._straight(audits), own.get("km"), own.get("minutes"), self.speed_kmh
            )
        if not self.roads:
            return self._straight(audits)
        return self._on_roads(audits, avoid_audits, report)

    def _on_roads(
        self, audits: Audits, avoid_audits: bool, report: Report
    ) -> RoadRouter | NeighbourRouter:
        assert self.roads is not None
        network, graph, stops = self.roads
        metric = RoadMetric(network, graph, stops.forgiven, audits, self.prices, avoid_audits)
        router = RoadRouter(metric, stops, report)
        if self.settings.road_source != "brazil":
            return router
        return NeighbourRouter(router, self._straight(audits, stops.zones))

    def _straight(self, audits: Audits, stop_zones: np.ndarray | None = None) -> StraightRouter:
        return StraightRouter(
            self.zones,
            coordinates(self.places),
            audits.by_rule,
            speed_kmh=self.speed_kmh,
            detour_factor=self.settings.roads.detour_factor,
            tolerance_m=self.settings.borders.tolerance_m,
            stop_zones=stop_zones,
        )

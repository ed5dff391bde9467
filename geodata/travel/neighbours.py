"""Where the roads are only an estimate, neighbours are not sent round by a far highway."""

import numpy as np

from geodata import earth
from geodata.travel.matrix import CROSSINGS, DRIVE_S, NO_PATH, Leg, Passage, Router
from geodata.travel.road_router import RoadRouter
from geodata.travel.straight_router import StraightRouter
from geodata.work import Report, in_batches, part, silent

NEIGHBOURS_M = 25_000
"""Stops so near, or nearer than their access legs together, are taken to have a road between."""


class NeighbourRouter:
    """Takes the straight leg between neighbours where that is better than the way by the roads."""

    def __init__(self, by_road: RoadRouter, straight: StraightRouter) -> None:
        self.zones, self.stranded = by_road.zones, by_road.stranded
        self._by_road, self._straight, self._stops = by_road, straight, by_road.stops
        self._placed = by_road.stops.placed

    def table(self, report: Report = silent, columns: int | None = None) -> np.ndarray:
        table = self._by_road.table(part(report, 0, 0.7), columns)
        targets = self._placed[self._placed < table.shape[2]]

        def mend(start: int, end: int) -> None:
            for origin in self._placed[start:end].tolist():
                near = targets[self._are_near(origin, targets)]
                straight = self._straight.row(origin, near)
                is_better = self._is_better(straight, table[:, origin, near])
                table[:, origin, near[is_better]] = straight[:, is_better]

        in_batches(mend, len(self._placed), part(report, 0.7, 1))
        return table

    def figures(self, origin: int, destination: int) -> np.ndarray:
        """One cell of the table."""
        if self._router(origin, destination) is self._straight:
            return self._straight.row(origin, np.array([destination]))[:, 0]
        return self._by_road.figures(origin, destination)

    def leg(self, origin: int, destination: int) -> Leg:
        return self._router(origin, destination).leg(origin, destination)

    def passages(self, origin: int, destination: int) -> tuple[Passage, ...]:
        return self._router(origin, destination).passages(origin, destination)

    def _router(self, origin: int, destination: int) -> Router:
        target = np.array([destination])
        if self._are_near(origin, target)[0]:
            by_road = self._by_road.figures(origin, destination)[:, None]
            if self._is_better(self._straight.row(origin, target), by_road)[0]:
                return self._straight
        return self._by_road

    def _are_near(self, origin: int, targets: np.ndarray) -> np.ndarray:
        points, off_m = self._stops.points, self._stops.distance_m
        apart = (points[targets] - points[origin]) * earth.local_scale(points[origin, 1])
        return np.asarray(
            np.hypot(*apart.T) <= np.maximum(NEIGHBOURS_M, off_m[origin] + off_m[targets])
        )

    def _is_better(self, straight: np.ndarray, by_road: np.ndarray) -> np.ndarray:
        """A straight leg never passes a post, so where there are posts it may cross no line."""
        metric = self._by_road.metric
        is_open = (straight[DRIVE_S] != NO_PATH) & ~(
            bool(metric.audits.posts.places) & (straight[CROSSINGS] > 0)
        )
        own, others = (
            metric.prices.of_travel(each, metric.avoid_audits) for each in (straight, by_road)
        )
        return np.asarray(is_open & ((by_road[DRIVE_S] == NO_PATH) | (own < others)))

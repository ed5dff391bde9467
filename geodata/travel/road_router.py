"""Paths on real roads, with each audit charged where the road crosses the line."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from geodata.compiled import compiled
from geodata.inputs.borders import CLOSED
from geodata.paths import labels
from geodata.roads.model import NONE
from geodata.roads.turns import FREE
from geodata.travel.matrix import (
    AUDIT_S,
    CROSSINGS,
    DISTANCE_M,
    DRIVE_S,
    NO_PATH,
    Leg,
    Passage,
    whole,
)
from geodata.travel.ramps import Ramps, ramps_of
from geodata.travel.road_metric import RoadMetric
from geodata.travel.stop_network import StopNetwork, points_at
from geodata.travel.tracing import trace
from geodata.work import Report, in_batches, part, silent

_OUT, _BACK = 0, 1


class _Path(NamedTuple):
    """The way between two stops' places on the roads."""

    sums: np.ndarray  # with the access legs
    ends: np.ndarray  # by stretch: the end of an edge that it drives away from, or NONE
    drive_s: np.ndarray
    arcs: np.ndarray  # by stretch: the arc whose start it passes, or NONE
    zone: int  # that which the truck counts as being in when it gets there


class RoadRouter:
    """A day's stops on the road graph, under one set of audits and prices."""

    def __init__(self, metric: RoadMetric, stops: StopNetwork, report: Report = silent) -> None:
        self.zones, self.stranded = stops.zones, stops.stranded
        self.metric, self.stops, self._off_road_s = metric, stops, metric.audits.off_road_s
        self._weighed = metric.customized(report)
        self._placed = stops.placed
        self._spot = np.unique(stops.points @ np.array([1, 1j]), return_inverse=True)[1]
        self._access = self._access_legs()
        self._out, self._back = ramps_of(stops, metric.graph, metric.network.roads)
        self._sources, self._targets = self._seeds(self._out, _OUT), self._seeds(self._back, _BACK)

    def table(self, report: Report = silent, columns: int | None = None) -> np.ndarray:
        size, origins = len(self.zones), self._placed
        shape = 4, size, len(range(size)[:columns])
        if not len(targets := origins[origins < shape[2]]):
            return np.full(shape, NO_PATH, np.int32)
        seeds = self._sources, self._targets.leading(len(targets))
        paths = labels.Table(self._weighed, *seeds, self.metric.carried, part(report, 0, 0.6))
        table, edges, spots = np.full(shape, NO_PATH, np.int32), self.stops.edge, self._spot

        def fill(start: int, end: int) -> None:
            some, (weights, rows) = origins[start:end], paths.rows(start, end)
            row, column = np.nonzero(
                (edges[some, None] == edges[targets]) & (spots[some, None] != spots[targets])
            )
            if len(row):
                weight, sums, _ = self._along_one_edge(some[row], targets[column])
                is_better = (weight >= 0) & (weight <= weights[row, column])
                rows[:, row[is_better], column[is_better]] = sums[is_better].T
            _round_into(table, rows, some, targets, spots)

        in_batches(fill, len(origins), part(report, 0.6, 1))
        return table

    def figures(self, origin: int, destination: int) -> np.ndarray:
        """One cell of the table."""
        path = self._path(origin, destination)
        return whole(path.sums) if path else np.full(4, NO_PATH)

    def leg(self, origin: int, destination: int) -> Leg:
        if self._spot[origin] == self._spot[destination]:
            return Leg(self.stops.points[[origin]], np.zeros(1))
        path = self._existing_path(origin, destination)
        leg = trace(
            self.metric.network.roads, self.stops, (origin, destination), path.ends, path.drive_s
        )
        return Leg(
            leg.points, leg.driven_s, tuple(self._passages(origin, destination, path)), leg.bans
        )

    def passages(self, origin: int, destination: int) -> tuple[Passage, ...]:
        if self._spot[origin] == self._spot[destination]:
            return ()
        return tuple(self._passages(origin, destination, self._existing_path(origin, destination)))

    def _existing_path(self, origin: int, destination: int) -> _Path:
        if (path := self._path(origin, destination)) is None:
            raise ValueError(f"there is no path from stop {origin} to stop {destination}")
        return path

    def _path(self, origin: int, destination: int) -> _Path | None:
        if origin in self.stranded or destination in self.stranded:
            return None
        stops, graph, carried = self.stops, self.metric.graph, self.metric.carried
        source, target = np.searchsorted(self._placed, (origin, destination))
        path = labels.path(self._weighed, self._sources, source, self._targets, target)
        if stops.edge[origin] == stops.edge[destination]:
            weight, sums, ends = self._along_one_edge(np.array([origin]), np.array([destination]))
            if weight[0] >= 0 and (path is None or weight[0] <= path.weight):
                drive_s = sums[:, DRIVE_S] - stops.access_s[[origin, destination]].sum()
                return _Path(sums[0], ends, drive_s, np.array([NONE]), stops.road_zone[origin])
        if path is None:
            return None
        out, back, on_graph = self._out, self._back, carried[path.arcs].astype(float)
        arcs = np.concatenate([[out.arc[path.start]], path.arcs, [back.arc[path.end]]])
        ends = np.where(arcs == NONE, NONE, graph.end[arcs])
        arcs[0] = NONE
        return _Path(
            self._sources.carried[path.start]
            + on_graph.sum(axis=0)
            + self._targets.carried[path.end],
            ends,
            np.concatenate(
                [[out.drive_s[path.start]], on_graph[:, DRIVE_S], [back.drive_s[path.end]]]
            ),
            arcs,
            back.zone[path.end],
        )

    def _passages(self, origin: int, destination: int, path: _Path) -> Iterator[Passage]:
        if not path.sums[CROSSINGS]:
            return
        stops, roads = self.stops, self.metric

        def off_road(stop: int, left: int, entered: int, share: float, drive_s: float) -> Passage:
            start, end = stops.points[stop], points_at(roads.network.roads, stops.place[[stop]])[0]
            point = tuple((start + share * (end - start)).tolist())
            return roads.audits.passage_off_road(int(left), int(entered), point, float(drive_s))

        out_s, back_s = stops.access_s[[origin, destination]]
        for left, entered, share in stops.lines.get(origin, ()):
            yield off_road(origin, left, entered, share, share * out_s)
        done_s = out_s + path.drive_s.cumsum()
        for index in np.flatnonzero(
            (path.arcs != NONE) & (roads.carried[path.arcs, CROSSINGS] > 0)
        ):
            number = int(np.searchsorted(roads.graph.crossing_arcs, path.arcs[index]))
            yield roads.audits.passage(roads.charges, number, float(done_s[index - 1]))
        if path.zone != stops.road_zone[destination]:
            yield off_road(destination, path.zone, stops.road_zone[destination], 1, done_s[-1])
        for entered, left, share in reversed(stops.lines.get(destination, ())):
            yield off_road(destination, left, entered, share, done_s[-1] + (1 - share) * back_s)

    def _access_legs(self) -> np.ndarray:
        """[_OUT or _BACK, stop, quantity]"""
        stops, legs = self.stops, np.zeros((2, len(self.zones), 4))
        legs[:, :, DRIVE_S], legs[:, :, DISTANCE_M] = stops.access_s, stops.access_m
        for stop, lines in stops.lines.items():
            for left, entered, _ in lines:
                both_ways = self._crossing(np.array([left, entered]), np.array([entered, left]))
                legs[:, stop] = _added(legs[:, stop], both_ways)
        return legs

    def _crossing(self, left: np.ndarray, entered: np.ndarray) -> np.ndarray:
        """The quantities of passing between zones, off the roads."""
        sums = np.zeros((len(left), 4))
        sums[:, AUDIT_S], sums[:, CROSSINGS] = self._off_road_s[left, entered], left != entered
        return sums

    def _seeds(self, ramps: Ramps, way: int) -> labels.Seeds:
        passes_start = (ramps.arc != NONE) & (way == _BACK)
        sums = self.metric.carried[ramps.arc].astype(float) * passes_start[:, None]
        sums[:, DRIVE_S], sums[:, DISTANCE_M] = ramps.drive_s, ramps.length_m
        onto_leg = self._crossing(ramps.zone, self.stops.road_zone[ramps.stop])
        sums = _added(sums, onto_leg, self._access[way, ramps.stop])
        last_resort = np.where(passes_start, self.metric.graph.last_resort[ramps.arc], FREE)
        first = np.searchsorted(ramps.stop, np.append(self._placed, len(self.zones)))
        return labels.Seeds(
            first, ramps.node.astype(np.int32), self.metric.weigh(sums, last_resort), sums
        )

    def _along_one_edge(
        self, origins: np.ndarray, destinations: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For stops on the same edge: the weights, sums and ends of driving straight there."""
        stops, roads = self.stops, self.metric.network.roads
        edges, gain = stops.edge[origins], stops.along[destinations] - stops.along[origins]
        shared = stops.ways[origins] & stops.ways[destinations]
        against = np.where(gain == 0, ~shared[:, 0], gain < 0).astype(int)
        is_open = shared[np.arange(len(edges)), against]
        sums = self._crossing(stops.road_zone[origins], stops.road_zone[destinations])
        sums[:, DISTANCE_M] = np.abs(gain) * roads.length_m[edges]
        sums[:, DRIVE_S] = (
            3.6 * sums[:, DISTANCE_M] / np.where(is_open, roads.speed_kmh[edges, against], 1)
        )
        sums = _added(sums, self._access[_OUT, origins], self._access[_BACK, destinations])
        return np.where(is_open, self.metric.weigh(sums), -1), sums, 2 * edges + against


def _added(*parts: np.ndarray) -> np.ndarray:
    """Rows of quantities. What has a closed part is closed."""
    stacked = np.array(parts)
    total = stacked.sum(axis=0)
    total[(stacked[:, :, AUDIT_S] == CLOSED).any(axis=0), AUDIT_S] = CLOSED
    return np.asarray(total)


@compiled
def _round_into(
    table: np.ndarray, rows: np.ndarray, origins: np.ndarray, targets: np.ndarray, spots: np.ndarray
) -> None:
    """As `whole` does, and with nothing between stops at one spot."""
    for which in range(len(rows)):
        for row in range(len(origins)):
            for column in range(len(targets)):
                origin, target = origins[row], targets[column]
                amount = rows[which, row, column] if spots[origin] != spots[target] else 0.0
                table[which, origin, target] = 1 if 0 < amount < 1 else np.rint(amount)

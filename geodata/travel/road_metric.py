"""The road graph under one set of audits and prices."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from geodata.compiled import compiled
from geodata.inputs.borders import CLOSED
from geodata.inputs.posts import Crossings
from geodata.inputs.zones import NO_ZONE
from geodata.paths.hierarchy import Metric, customize
from geodata.roads import turns
from geodata.roads.model import NONE
from geodata.travel.audits import Audits, Charges
from geodata.travel.graph import RoadGraph
from geodata.travel.matrix import AUDIT_S, CROSSINGS, DISTANCE_M, DRIVE_S
from geodata.travel.network import BorderNetwork
from geodata.travel.prices import Prices
from geodata.work import Report, silent

_TICKS_PER_SECOND = 10**6
_TIE_BREAK_S = 0.001  # per crossing: more than a path's rounding, less than any real difference
_LAST_RESORT_S = {
    turns.FREE: 0,
    turns.TURNS_ROUND: 3600,
    turns.ENTERS_LOCAL: 10**8,  # more than any detour or audit that it might spare
    turns.ENTERS_PRIVATE: 10**9,
}
_LAST_RESORT_TICKS = _TICKS_PER_SECOND * np.array([*_LAST_RESORT_S.values()])


@dataclass(frozen=True, eq=False)
class RoadMetric:
    network: BorderNetwork
    graph: RoadGraph
    forgiven: tuple[int, ...]
    audits: Audits
    prices: Prices = field(default_factory=Prices)
    avoid_audits: bool = True  # if not, paths are chosen as if audits cost nothing

    @cached_property
    def charges(self) -> Charges:
        """For each of the graph's crossing arcs."""
        graph, arcs = self.graph, self.graph.crossing_arcs
        points = self.network.roads.points[self.network.roads.point_at(graph.end[arcs])]
        zones = graph.zone[graph.tail[arcs]], graph.zone[graph.head[arcs]]
        return self.audits.charge(Crossings(*zones, points, ~np.isin(arcs, self._idle_arcs)))

    @cached_property
    def carried(self) -> np.ndarray:
        """[arc, DRIVE_S to CROSSINGS]; the audit of a closed crossing is CLOSED."""
        graph, carried = self.graph, np.zeros((len(self.graph.end), 4), np.float32)
        carried[:, DRIVE_S] = graph.drive_s
        carried[:, DISTANCE_M] = np.append(self.network.roads.length_m, 0)[graph.end >> 1]
        carried[graph.crossing_arcs, AUDIT_S] = self.charges.audit_s
        carried[graph.crossing_arcs, CROSSINGS] = 1
        carried[graph.doubtful_arcs[self._is_closed], AUDIT_S] = CLOSED
        return carried

    def weigh(self, carried: np.ndarray, last_resort: np.ndarray | int = turns.FREE) -> np.ndarray:
        """The weight of each row of quantities; -1 where it is closed."""
        seconds = self.prices.of_travel(carried.T, self.avoid_audits)
        seconds += _TIE_BREAK_S * carried[:, CROSSINGS]
        ticks = np.rint(seconds * _TICKS_PER_SECOND).astype(np.int64)
        return np.where(carried[:, AUDIT_S] == CLOSED, -1, ticks + _LAST_RESORT_TICKS[last_resort])

    def customized(self, report: Report = silent) -> Metric:
        weight = self.weigh(self.carried, self.graph.last_resort)
        return customize(self.graph.hierarchy, weight, report)

    @cached_property
    def _is_closed(self) -> np.ndarray:
        """By doubtful arc: whether it counts a dip that is forgiven, or the other way round."""
        graph, arcs, pieces = self.graph, self.graph.doubtful_arcs, self.network.pieces
        piece = pieces.of_edge[graph.end[arcs] >> 1]
        keeps_zone = np.isin(piece, self.forgiven) | (pieces.zone[piece] == NO_ZONE)
        keeps_zone |= graph.end[arcs] == NONE
        entered = np.where(keeps_zone, graph.zone[graph.tail[arcs]], pieces.zone[piece])
        return np.asarray(graph.zone[graph.head[arcs]] != entered)

    @cached_property
    def _idle_arcs(self) -> np.ndarray:
        """The doubtful arcs that are closed, or that only closed ones lead to."""
        graph, arcs = self.graph, self.graph.doubtful_arcs
        nodes, tail = np.unique(graph.tail[arcs], return_inverse=True)
        entering = np.flatnonzero(np.isin(graph.head, nodes, kind="table"))
        entering = np.setdiff1d(entering, arcs[self._is_closed])
        outside = len(nodes)
        is_within = np.isin(entering, arcs)
        start = np.where(is_within, np.searchsorted(nodes, graph.tail[entering]), outside)
        is_reached = np.arange(outside + 1) == outside
        _spread(start, np.searchsorted(nodes, graph.head[entering]), is_reached)
        return np.asarray(arcs[self._is_closed | ~is_reached[tail]])


@compiled
def _spread(tail: np.ndarray, head: np.ndarray, is_reached: np.ndarray) -> None:
    """SciPy's search would do, but importing it takes longer than a new matrix."""
    grows = True
    while grows:
        grows = False
        for arc in range(len(tail)):
            if is_reached[tail[arc]] and not is_reached[head[arc]]:
                is_reached[head[arc]] = grows = True

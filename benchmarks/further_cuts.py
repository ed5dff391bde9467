"""What the thesis's comb and framed-capacity cuts would add to the L-shaped master's root bound."""

from collections.abc import Iterator
from itertools import chain

import networkx as nx
import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from solvers.exact.cuts import into
from solvers.exact.model import Model
from solvers.exact.program import Point, Program, Row
from solvers.uncertain.l_shaped import TwoStageIncumbent

Cut = tuple[np.ndarray, float]
"""Weights on the arcs, and the least that the weighted flow may be."""


class WithFurtherCuts(TwoStageIncumbent):
    combs = frames = 0

    def arc_cuts(self, program: Program, point: Point, by_time: bool = True) -> list[Row]:
        flows = program.flows(point.x)

        def violated(cuts: Iterator[Cut]) -> list[Row]:
            broken = [(arcs, low) for arcs, low in cuts if (arcs * flows).sum() < low - 0.01]
            return [program.arc_row(arcs, low=low) for arcs, low in broken[:20]]

        combs, frames = violated(_combs(self.model, flows)), violated(_frames(self.model, flows))
        self.combs += len(combs)
        self.frames += len(frames)
        return super().arc_cuts(program, point, by_time) + combs + frames


def _combs(model: Model, flows: np.ndarray) -> Iterator[Cut]:
    """Strengthened combs. Handles come from a cut tree, and teeth grow from their heavy edges."""
    ties = flows + flows.T
    fractional = np.minimum(ties, 1 - ties).clip(0)[1:, 1:]
    graph = nx.from_numpy_array(np.pad(fractional.round(6), (1, 0)) + 1e-9, edge_attr="capacity")
    graph.remove_edges_from([(a, b) for a, b in graph.edges if a == b or ties[a, b] < 1e-6])
    tree = nx.gomory_hu_tree(graph)
    for edge in tree.edges:
        parts = nx.connected_components(nx.restricted_view(tree, [], [edge]))
        handle = np.isin(np.arange(model.size), list(next(p for p in parts if 0 not in p)))
        teeth = _teeth(ties, handle)
        for chosen in (teeth, teeth[:-1]):
            sides = [side for t in chosen for side in (t, t & handle, t & ~handle)]
            trucks = sum(_trucks(model, side) for side in sides)
            if len(chosen) > 1 and trucks % 2:
                yield sum(into(each).astype(float) for each in (handle, *chosen)), (trucks + 1) / 2


def _teeth(ties: np.ndarray, handle: np.ndarray) -> list[np.ndarray]:
    places = np.arange(len(ties))
    crossing = ties * np.outer(handle, ~handle & (places > 0))
    teeth, free = [], places > 0
    for at in np.argsort(-crossing, axis=None)[: np.count_nonzero(crossing > 0.3)]:
        tooth = np.isin(places, np.unravel_index(at, crossing.shape))
        if free[tooth].all():
            while (pull := ties[tooth].sum(axis=0) * (free & ~tooth)).max() > 1 + 1e-6:
                tooth[pull.argmax()] = True
            teeth.append(tooth)
            free &= ~tooth
    return teeth


def _frames(model: Model, flows: np.ndarray) -> Iterator[Cut]:
    """Every cluster of the flows is a frame, with each finer clustering as its parts."""
    ties = (flows + flows.T)[1:, 1:]
    linkage = hierarchy.linkage(squareform(2 - ties.round(6), checks=False), "average")
    levels = np.pad(1 + hierarchy.cut_tree(linkage).T, ((0, 0), (1, 0)))
    frames = {(level == n).tobytes(): level == n for level in levels for n in set(level[1:])}
    for frame in frames.values():
        for level in levels:
            parts = [level == n for n in set(level[frame])]
            if len(parts) < 3:
                break
            trucks = [_trucks(model, part) for part in parts]
            bins = _first_fit(model, parts)
            if bins > _trucks(model, frame):
                yield sum(into(each).astype(float) for each in (frame, *parts)), bins + sum(trucks)


def _first_fit(model: Model, parts: list[np.ndarray]) -> int:
    """It may count more bins than are needed, which can only flatter the cuts."""
    room, bins = int(model.capacity[0]), []
    loads = (divmod(int(model.demand[part, 0].sum()), room) for part in parts)
    for item in sorted(chain(*([room] * full + [rest] for full, rest in loads)), reverse=True):
        at = next((n for n, load in enumerate(bins) if load + item <= room), len(bins))
        bins[at : at + 1] = [sum(bins[at : at + 1]) + item]
    return len(bins)


def _trucks(model: Model, members: np.ndarray) -> int:
    return max(1, -(-int(model.demand[members, 0].sum()) // int(model.capacity[0])))

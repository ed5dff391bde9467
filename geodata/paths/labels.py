"""Tables and paths from a weighed hierarchy.

A node's *label* holds its best climb to each of its ancestors, or descent from it, by depth. Every
best path climbs to a common ancestor of its ends, its *hub*, and descends. The common ancestors
come first in both labels, so finding the hub is one pass over two arrays.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from geodata.paths.hierarchy import DOWN, NO_WAY, UP, Metric
from geodata.work import Report, in_batches, part, silent


class _Labels(NamedTuple):
    first: np.ndarray  # by label: its first entry, which is for the root
    node: np.ndarray
    weight: np.ndarray
    step: np.ndarray  # the highest of the path; -1 at the label's own node, or with no path
    below: np.ndarray  # the entry at that step's lower end


class Table:
    """Sums of quantities, `carried[arc, quantity]`, along the best paths between nodes."""

    def __init__(
        self,
        metric: Metric,
        sources: np.ndarray,
        targets: np.ndarray,
        carried: np.ndarray,
        report: Report = silent,
    ) -> None:
        self._climbs = _label(metric, sources, UP, part(report, 0, 0.5))
        self._descents = _label(metric, targets, DOWN, part(report, 0.5, 1))
        # Few of the shortcuts lie on any label's paths, so only those get sums.
        slot = np.zeros(len(metric.via), np.int32)
        for labels in (self._climbs, self._descents):
            slot[labels.step[labels.step >= 0]] = 1
        self._slot, self._step_sums = slot, _sum_steps(metric, slot, carried)
        self._descent_sums = _sum_labels(self._descents, 0, len(targets), slot, self._step_sums)

    def rows(self, start: int, end: int) -> np.ndarray:
        """[quantity, source, target] for a range of sources; -1 where there is no path."""
        sums = _sum_labels(self._climbs, start, end, self._slot, self._step_sums)
        return np.asarray(_rows(self._climbs, sums, self._descents, self._descent_sums, start, end))


def path(metric: Metric, source: int, target: int) -> np.ndarray:
    """The arcs of the very path that a Table adds up."""
    climb, descent = _blank(metric, np.array([source])), _blank(metric, np.array([target]))
    _search(metric, climb, UP, 0, 1)
    _search(metric, descent, DOWN, 0, 1)
    hub = _hub(climb.node, climb.weight, descent.node, descent.weight)
    if hub < 0:
        raise ValueError(f"there is no path from node {source} to node {target}")
    pending = np.array([*_steps_from(descent, hub)[::-1], *_steps_from(climb, hub)], np.int64)
    return np.array(_unpack(metric, pending), np.int64)


def _label(metric: Metric, nodes: np.ndarray, direction: int, report: Report) -> _Labels:
    labels = _blank(metric, nodes)
    in_batches(lambda *batch: _search(metric, labels, direction, *batch), len(nodes), report)
    return labels


def _blank(metric: Metric, nodes: np.ndarray) -> _Labels:
    ranks = metric.rank[nodes]
    first = np.concatenate([[0], (metric.depth[ranks] + 1).cumsum(dtype=np.int64)])
    node, step, below = np.full((3, first[-1]), -1, np.int32)
    labels = _Labels(first, node, np.full(first[-1], NO_WAY), step, below)
    labels.node[first[1:] - 1], labels.weight[first[1:] - 1] = ranks, 0
    return labels


def _steps_from(label: _Labels, entry: int) -> list[int]:
    steps = []
    while label.step[entry] >= 0:
        steps.append(label.step[entry])
        entry = label.below[entry]
    return steps


@njit(cache=True, nogil=True)
def _search(metric: Metric, labels: _Labels, direction: int, start: int, end: int) -> None:
    first, upper, depth, weight = metric.first, metric.upper, metric.depth, metric.weight
    best, step, below = labels.weight, labels.step, labels.below
    for label in range(start, end):
        root = labels.first[label]
        for entry in range(labels.first[label + 1] - 1, root, -1):
            node, so_far = labels.node[entry], best[entry]
            labels.node[entry - 1] = upper[first[node]]
            for link in range(first[node], first[node + 1] if so_far < NO_WAY else 0):
                above, total = root + depth[upper[link]], so_far + weight[2 * link + direction]
                if total < best[above]:
                    best[above], step[above], below[above] = total, 2 * link + direction, entry


@njit(cache=True, nogil=True)
def _halves(upper: np.ndarray, via: np.ndarray, step: int) -> tuple[int, int]:
    """The step down to a shortcut's middle, and the step up from there."""
    near = far = np.int64(via[step])
    while upper[far] != upper[step >> 1]:
        far += 1
    down, up = (near, far) if step & 1 == UP else (far, near)
    return 2 * down + DOWN, 2 * up + UP  # type: ignore[return-value]


@njit(cache=True, nogil=True)
def _unpack(metric: Metric, steps: np.ndarray) -> list[int]:
    """The arcs behind some steps, which are given last first."""
    pending, arcs = list(steps), []
    while pending:
        step = pending.pop()
        if metric.via[step] < 0:
            arcs.append(~metric.via[step])
        else:
            down, up = _halves(metric.upper, metric.via, step)
            pending.append(up)
            pending.append(down)
    return arcs


@njit(cache=True, nogil=True)
def _sum_steps(metric: Metric, slot: np.ndarray, carried: np.ndarray) -> np.ndarray:
    """Sums for the steps marked in `slot` and those within them. `slot` becomes their rows."""
    upper, via, count = metric.upper, metric.via, 0
    for step in range(len(slot) - 1, -1, -1):  # a shortcut's halves come before it
        if slot[step]:
            slot[step] = count = count + 1
            if via[step] >= 0:
                down, up = _halves(upper, via, step)
                slot[down] = slot[up] = 1
    sums = np.empty((count + 1, carried.shape[1]))
    for step in range(len(slot)):
        if slot[step] and via[step] < 0:
            for which in range(sums.shape[1]):
                sums[slot[step], which] = carried[~via[step], which]
        elif slot[step]:
            down, up = _halves(upper, via, step)
            for which in range(sums.shape[1]):
                sums[slot[step], which] = sums[slot[down], which] + sums[slot[up], which]
    return sums


@njit(cache=True, nogil=True)
def _sum_labels(
    labels: _Labels, start: int, end: int, slot: np.ndarray, step_sums: np.ndarray
) -> np.ndarray:
    """Sums for each entry of a range of labels."""
    offset = labels.first[start]
    sums = np.zeros((labels.first[end] - offset, step_sums.shape[1]))
    for entry in range(len(sums) - 1, -1, -1):
        step, below = labels.step[offset + entry], labels.below[offset + entry] - offset
        for which in range(sums.shape[1] if step >= 0 else 0):
            sums[entry, which] = sums[below, which] + step_sums[slot[step], which]
    return sums


@njit(cache=True, nogil=True, _nrt=False)
def _hub(climbed: np.ndarray, up: np.ndarray, descended: np.ndarray, down: np.ndarray) -> int:
    """The depth at which the best path turns, from two labels' nodes and weights; or -1."""
    common, most = 0, min(len(up), len(down))
    while common < most:
        middle = (common + most) >> 1
        same = climbed[middle] == descended[middle]
        common, most = (middle + 1, most) if same else (common, middle)
    least = NO_WAY
    for depth in range(common):  # apart from the next loop, so that it runs as vector code
        least = min(least, up[depth] + down[depth])
    for depth in range(common - 1 if least < NO_WAY else -1, -1, -1):
        if up[depth] + down[depth] == least:
            return depth
    return -1


@njit(cache=True, nogil=True)
def _rows(
    climbs: _Labels,
    climb_sums: np.ndarray,
    descents: _Labels,
    descent_sums: np.ndarray,
    start: int,
    end: int,
) -> np.ndarray:
    targets, quantities = len(descents.first) - 1, climb_sums.shape[1]
    rows = np.full((quantities, end - start, targets), -1.0)
    for target in range(targets):  # outermost, so that a batch's labels stay in the cache
        top, bottom = descents.first[target], descents.first[target + 1]
        descended, down = descents.node[top:bottom], descents.weight[top:bottom]
        for source in range(start, end):
            root, own = climbs.first[source], climbs.first[source + 1]
            hub = _hub(climbs.node[root:own], climbs.weight[root:own], descended, down)
            for which in range(quantities if hub >= 0 else 0):
                climb = climb_sums[root - climbs.first[start] + hub, which]
                rows[which, source - start, target] = climb + descent_sums[top + hub, which]
    return rows

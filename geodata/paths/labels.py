"""Tables and paths from a weighed hierarchy.

A node's *label* holds its best climb to each of its ancestors, or descent from it, by depth. Every
best path climbs to a common ancestor of its ends, its *hub*, and descends. The common ancestors
come first in both labels, so finding the hub is one pass over two arrays.
"""

from typing import NamedTuple

import numpy as np

from geodata.compiled import compiled
from geodata.paths.hierarchy import DOWN, NO_WAY, UP, Metric, index
from geodata.paths.shortcuts import arcs_of, sum_steps
from geodata.work import Report, in_batches, part, silent


class Seeds(NamedTuple):
    """For each of several places, the nodes at which its paths may start or end, and at what cost.

    A place has at least one seed, and its seeds' nodes must all be ancestors of the lowest one.
    """

    first: np.ndarray  # by place: its seeds are `first[place]` up to `first[place + 1]`
    node: np.ndarray
    weight: np.ndarray  # a negative one is closed
    carried: np.ndarray  # [seed, quantity]

    def leading(self, places: int) -> "Seeds":
        return self._replace(first=self.first[: places + 1])


class Path(NamedTuple):
    weight: int
    start: int  # the seeds that it takes
    end: int
    arcs: np.ndarray


class _Labels(NamedTuple):
    first: np.ndarray  # by label: its first entry, which is for the root
    node: np.ndarray
    weight: np.ndarray
    step: np.ndarray  # the highest of the path; -1 at a seed, or with no path
    below: np.ndarray  # the entry at that step's lower end; or the seed, or -1


class Table:
    """Sums of quantities, `carried[arc, quantity]`, along the best paths between places."""

    def __init__(
        self,
        metric: Metric,
        sources: Seeds,
        targets: Seeds,
        carried: np.ndarray,
        report: Report = silent,
    ) -> None:
        self._climbs = _label(metric, sources, UP, part(report, 0, 0.5))
        self._descents = _label(metric, targets, DOWN, part(report, 0.5, 1))
        up, down = self._climbs, self._descents
        sums = sum_steps(metric, carried, up.step, down.step)
        self._climb_sums = sums.along(up.step, up.below, sources.carried)
        self._descent_sums = sums.along(down.step, down.below, targets.carried)

    def rows(self, start: int, end: int) -> tuple[np.ndarray, np.ndarray]:
        """For a range of sources: the weights, and the sums by [quantity, source, target].

        Where there is no path, the weight is NO_WAY and the sums are -1.
        """
        weights = np.full((end - start, len(self._descents.first) - 1), NO_WAY)
        rows = np.full((self._climb_sums.shape[1], *weights.shape), -1.0)
        climbs = self._climbs.first[start : end + 1], self._climbs.node, self._climbs.weight
        _meet(*climbs, self._climb_sums, *self._descents[:3], self._descent_sums, weights, rows)
        return weights, rows


def path(metric: Metric, sources: Seeds, source: int, targets: Seeds, target: int) -> Path | None:
    """The very path that a Table adds up."""
    climb, descent = (
        _one_label(metric, sources, source, UP),
        _one_label(metric, targets, target, DOWN),
    )
    hub = _hub(climb.node, climb.weight, descent.node, descent.weight)
    if hub < 0:
        return None
    (start, up), (end, down) = _steps_from(climb, hub), _steps_from(descent, hub)
    arcs = arcs_of(metric, [*down[::-1], *up])
    return Path(int(climb.weight[hub] + descent.weight[hub]), start, end, arcs)


def _label(metric: Metric, seeds: Seeds, direction: int, report: Report) -> _Labels:
    depths = metric.depth[metric.rank[seeds.node[: seeds.first[-1]]]]
    sizes = np.maximum.reduceat(depths, seeds.first[:-1]) + 1
    labels = _blank(np.append(0, sizes.cumsum(dtype=np.int64)))

    def search(start: int, end: int) -> None:
        _search(metric, seeds.first, seeds.node, seeds.weight, labels, direction, start, end)

    in_batches(search, len(sizes), report)
    return labels


def _one_label(metric: Metric, seeds: Seeds, place: int, direction: int) -> _Labels:
    first = seeds.first[place : place + 2]
    size = metric.depth[metric.rank[seeds.node[first[0] : first[1]]]].max() + 1
    label = _blank(np.array([0, size], np.int64))
    _search(metric, first, seeds.node, seeds.weight, label, direction, 0, 1)
    return label


def _blank(first: np.ndarray) -> _Labels:
    node, step, below = np.empty((3, first[-1]), np.int32)
    return _Labels(first, node, np.empty(first[-1], np.int64), step, below)


def _steps_from(label: _Labels, entry: int) -> tuple[int, list[int]]:
    """The seed under an entry, and the steps down to it."""
    steps = []
    while label.step[entry] >= 0:
        steps.append(label.step[entry])
        entry = label.below[entry]
    return int(label.below[entry]), steps


@compiled
def _search(
    metric: Metric,
    first_seed: np.ndarray,
    seed_node: np.ndarray,
    seed_weight: np.ndarray,
    labels: _Labels,
    direction: int,
    start: int,
    end: int,
) -> None:
    first, upper, depth, weight = metric.first, metric.upper, metric.depth, metric.weight
    best, step, below = labels.weight, labels.step, labels.below
    for label in range(start, end):
        root = labels.first[label]
        for entry in range(root, labels.first[label + 1]):
            best[entry], step[entry], below[entry] = NO_WAY, -1, -1
        for seed in range(first_seed[label], first_seed[label + 1]):
            node = metric.rank[seed_node[seed]]
            entry = root + depth[node]
            labels.node[entry] = node
            if 0 <= seed_weight[seed] < best[entry]:
                best[entry], below[entry] = seed_weight[seed], seed
        for entry in range(labels.first[label + 1] - 1, root, -1):
            node, so_far = labels.node[entry], best[entry]
            labels.node[entry - 1] = upper[first[node]]
            for link in range(first[node], first[node + 1] if so_far < NO_WAY else 0):
                above = index(root + depth[index(upper[index(link)])])
                total = so_far + weight[index(2 * link + direction)]
                if total < best[above]:
                    best[above], step[above], below[above] = total, 2 * link + direction, entry


@compiled
def _hub(climbed: np.ndarray, up: np.ndarray, descended: np.ndarray, down: np.ndarray) -> int:
    """The depth at which the best path turns, from two labels' nodes and weights; or -1."""
    common, most = 0, len(up) if len(up) < len(down) else len(down)
    while common < most:
        middle = (common + most) >> 1
        same = climbed[middle] == descended[middle]
        common, most = (middle + 1, most) if same else (common, middle)
    least = NO_WAY
    for depth in range(common):  # apart from the next loop, so that it runs as vector code
        total = up[depth] + down[depth]
        least = total if total < least else least
    for depth in range(common - 1 if least < NO_WAY else -1, -1, -1):
        if up[depth] + down[depth] == least:
            return depth
    return -1


@compiled
def _meet(
    first_up: np.ndarray,
    climbed: np.ndarray,
    up: np.ndarray,
    up_sums: np.ndarray,
    first_down: np.ndarray,
    descended: np.ndarray,
    down: np.ndarray,
    down_sums: np.ndarray,
    weights: np.ndarray,
    rows: np.ndarray,
) -> None:
    """Joins each of some sources' labels to each target's, at their hub."""
    for target in range(weights.shape[1]):  # outermost, so that a batch's labels stay in the cache
        top, bottom = first_down[target], first_down[target + 1]
        for source in range(len(weights)):
            root, own = first_up[source], first_up[source + 1]
            hub = _hub(climbed[root:own], up[root:own], descended[top:bottom], down[top:bottom])
            if hub >= 0:
                weights[source, target] = up[root + hub] + down[top + hub]
                for which in range(len(rows)):
                    climb = up_sums[root + hub, which]
                    rows[which, source, target] = climb + down_sums[top + hub, which]

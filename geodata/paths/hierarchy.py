"""The shortcuts of a hierarchy, and their weights.

Nodes go by their rank here. A *link* joins a node to a higher one, and may be driven either way:
*step* `2 * link + UP` climbs it, and step `2 * link + DOWN` descends. A node's lowest link leads to
its parent in a tree, and its other links to further ancestors.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from geodata.compiled import compiled
from geodata.errors import InputError
from geodata.language import tr
from geodata.work import Report, silent

UP, DOWN = 0, 1
NO_WAY = 2**61  # two of these still add up without overflow

index = np.uint64
"""In the innermost loops, where Numba would test each signed index for being negative."""

_MOST_LINKS = 300_000_000  # about 10 GB
_LINKS_PER_REPORT = 500_000


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """All that does not depend on weights."""

    rank: np.ndarray  # by the graph's own node number
    first: np.ndarray  # by node: its links are `first[node]` up to `first[node + 1]`, rising
    upper: np.ndarray  # by link: the node that it leads up to
    depth: np.ndarray  # by node: the number of its ancestors
    step: np.ndarray  # by the graph's arc; -1 for a loop


class Metric(NamedTuple):
    """A hierarchy under one set of weights."""

    rank: np.ndarray
    first: np.ndarray
    upper: np.ndarray
    depth: np.ndarray
    weight: np.ndarray  # by step
    via: np.ndarray  # by step: `~arc`, or for a shortcut the link from its middle to its lower end


def contract(
    tail: np.ndarray, head: np.ndarray, rank: np.ndarray, also: np.ndarray | None = None
) -> Hierarchy:
    """Link each node to every higher one that a path over lower nodes could reach.

    Each (lower rank, higher rank) in `also` gets a link, though it has no arc.
    """
    from scipy.sparse import csr_array

    rank = rank.astype(np.int32)
    tail, head, size = rank[tail], rank[head], len(rank)
    low, high = np.empty((2, 0), np.int32) if also is None else also.T
    low, high = np.append(np.minimum(tail, head), low), np.append(np.maximum(tail, head), high)
    below = csr_array((np.ones(len(low), bool), (high, low)), (size, size))
    starts, lower = below.indptr.astype(np.int64), below.indices.astype(np.int32)
    parent, counts = np.full(size, -1, np.int32), np.zeros(size, np.int64)
    linked_to, nothing = np.empty(size, np.int32), np.empty(0, np.int32)
    _visit_links(starts, lower, parent, linked_to, counts, nothing, _MOST_LINKS)
    if counts.sum() > _MOST_LINKS:
        raise InputError(
            tr(
                "roads: the network is too large to search. Use a smaller extract, or add zones "
                "for the roads that lie in none."
            )
        )
    first = np.concatenate([[0], counts.cumsum()])
    upper = np.empty(first[-1], np.int32)
    _visit_links(starts, lower, parent, linked_to, first[:-1].copy(), upper, _MOST_LINKS)
    depth, step = np.zeros(size, np.int32), np.full(len(tail), -1, np.int32)
    _find_depths(parent, depth)
    _find_steps(first, upper, tail, head, step)
    return Hierarchy(rank, first, upper, depth, step)


def customize(hierarchy: Hierarchy, weight: np.ndarray, report: Report = silent) -> Metric:
    """Give each step the weight of its best path over lower nodes. A negative arc is closed."""
    steps, nodes = 2 * len(hierarchy.upper), len(hierarchy.rank)
    metric = Metric(
        *(hierarchy.rank, hierarchy.first, hierarchy.upper, hierarchy.depth),
        weight=np.full(steps, NO_WAY),
        via=np.full(steps, -1, np.int32),
    )
    _place_arcs(metric.weight, metric.via, hierarchy.step, weight.astype(np.int64, copy=False))
    scratch = np.full((4, nodes), -1, np.int32)
    marks = np.searchsorted(hierarchy.first, np.arange(0, steps // 2, _LINKS_PER_REPORT))
    for start, end in pairwise([*marks.tolist(), nodes]):
        _relax_triangles(metric.first, metric.upper, metric.weight, metric.via, scratch, start, end)
        report(hierarchy.first[end] / hierarchy.first[-1])
    return metric


@compiled
def _visit_links(
    starts: np.ndarray,
    lower: np.ndarray,
    parent: np.ndarray,
    linked_to: np.ndarray,
    cursor: np.ndarray,
    upper: np.ndarray,
    most: int,
) -> None:
    """A node is linked from its lower neighbours, and from their ancestors below it.

    With `upper` empty, this only grows the tree and counts each node's links into `cursor`.
    """
    for node in range(len(parent)):
        linked_to[node] = node
        for place in range(starts[node], starts[node + 1]):
            at = lower[place]
            while linked_to[at] != node:
                linked_to[at] = node
                if len(upper):
                    upper[cursor[at]] = node
                cursor[at] += 1
                most -= 1
                if parent[at] < 0:
                    parent[at] = node
                at = parent[at]
        if most < 0:
            return


@compiled
def _find_depths(parent: np.ndarray, depth: np.ndarray) -> None:
    for node in range(len(parent) - 1, -1, -1):
        if parent[node] >= 0:
            depth[node] = depth[parent[node]] + 1


@compiled
def _find_steps(
    first: np.ndarray, upper: np.ndarray, tail: np.ndarray, head: np.ndarray, step: np.ndarray
) -> None:
    for arc in range(len(tail)):
        low, high, direction = tail[arc], head[arc], UP
        if low > high:
            low, high, direction = high, low, DOWN
        if low != high:
            link = first[low]
            while upper[link] != high:
                link += 1
            step[arc] = 2 * link + direction


@compiled
def _place_arcs(best: np.ndarray, via: np.ndarray, step: np.ndarray, weight: np.ndarray) -> None:
    for arc in range(len(step)):
        if step[arc] >= 0 and 0 <= weight[arc] < best[step[arc]]:
            best[step[arc]], via[step[arc]] = weight[arc], ~arc


@compiled
def _relax_triangles(
    first: np.ndarray,
    upper: np.ndarray,
    weight: np.ndarray,
    via: np.ndarray,
    scratch: np.ndarray,
    start: int,
    end: int,
) -> None:
    """Finish the links of these nodes, by trying each lower neighbour as their middle.

    A finished node waits in the queue of each of its upper neighbours in turn.
    """
    queue, behind, waits_on, link_to = scratch[0], scratch[1], scratch[2], scratch[3]
    for node in range(start, end):
        for link in range(first[node], first[node + 1]):
            link_to[upper[link]] = link
        waits_on[node], behind[node] = first[node] - 1, queue[node]
        middle = node
        while middle >= 0:
            near, last, following = waits_on[middle], first[middle + 1], behind[middle]
            if middle != node:
                down, up = weight[2 * near + DOWN], weight[2 * near + UP]
                for far in range(near + 1, last if down < NO_WAY or up < NO_WAY else 0):
                    step = 2 * link_to[index(upper[index(far)])]
                    climb, descent = index(step + UP), index(step + DOWN)
                    upwards = down + weight[index(2 * far + UP)]
                    downwards = weight[index(2 * far + DOWN)] + up
                    if upwards < weight[climb]:
                        weight[climb], via[climb] = upwards, near
                    if downwards < weight[descent]:
                        weight[descent], via[descent] = downwards, near
            if near + 1 < last:
                waits_on[middle], behind[middle] = near + 1, queue[upper[near + 1]]
                queue[upper[near + 1]] = middle
            middle = following

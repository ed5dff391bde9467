"""Compiled shortest paths that carry other quantities along the same path."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeVar

import numpy as np
from numba import njit

T = TypeVar("T")

_UNSEEN = np.iinfo(np.int64).max


class Graph(NamedTuple):
    first: np.ndarray  # by node: its first arc
    tail: np.ndarray
    head: np.ndarray
    weight: np.ndarray  # what is minimised; a negative weight closes the arc
    carried: np.ndarray  # [arc, quantity]: what is summed along the path


def sums(graph: Graph, source: int, targets: np.ndarray) -> np.ndarray:
    """The carried quantities on the best path to each target; -1 where there is none."""
    arrived_by, settled = _search(graph, source, targets)
    return np.asarray(_sum_down(graph, arrived_by, settled, targets))


def path(graph: Graph, source: int, target: int) -> list[int]:
    """The arcs of the very path that `sums` adds up."""
    arrived_by, _ = _search(graph, source, np.array([target]))
    arcs = []
    while target != source:
        if arrived_by[target] < 0:
            raise ValueError(f"there is no path from node {source} to node {target}")
        arcs.append(int(arrived_by[target]))
        target = graph.tail[arcs[-1]]
    return arcs[::-1]


def in_threads(task: Callable[[int], T], numbers: Iterable[int], threads: int) -> Iterator[T]:
    """Map in order over threads, leaving the rest undone if the caller is interrupted."""
    pool = ThreadPoolExecutor(threads)
    try:
        yield from pool.map(task, numbers)
    finally:
        pool.shutdown(cancel_futures=True)


@njit(cache=True, nogil=True)
def _search(graph: Graph, source: int, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each node's last arc, and the nodes in the order settled, up to the farthest target."""
    first, head, weight = graph.first, graph.head, graph.weight
    nodes = len(first) - 1
    best = np.full(nodes, _UNSEEN)
    arrived_by, settled = np.full(nodes, -1), np.empty(nodes, np.int64)
    wanted = np.zeros(nodes, np.bool_)
    waiting = 0
    for target in targets:
        waiting += not wanted[target]
        wanted[target] = True
    keys, queued = np.empty(len(head) + 1, np.int64), np.empty(len(head) + 1, np.int64)
    best[source] = keys[0] = 0
    queued[0], size, count = source, 1, 0
    while size and waiting:
        key, node = keys[0], queued[0]
        size -= 1
        _sink(keys, queued, size)
        if key > best[node]:
            continue
        settled[count] = node
        count += 1
        waiting -= wanted[node]
        for arc in range(first[node], first[node + 1]):
            if weight[arc] >= 0 and key + weight[arc] < best[head[arc]]:
                best[head[arc]], arrived_by[head[arc]] = key + weight[arc], arc
                _rise(keys, queued, size, key + weight[arc], head[arc])
                size += 1
    return arrived_by, settled[:count]


@njit(inline="always")
def _rise(keys: np.ndarray, queued: np.ndarray, at: int, key: int, node: int) -> None:
    """Add an entry at the end of a binary heap."""
    while at and keys[(at - 1) >> 1] > key:
        parent = (at - 1) >> 1
        keys[at], queued[at] = keys[parent], queued[parent]
        at = parent
    keys[at], queued[at] = key, node


@njit(inline="always")
def _sink(keys: np.ndarray, queued: np.ndarray, size: int) -> None:
    """Replace the top of a binary heap with the entry just past its end."""
    at, child = 0, 1
    while child < size:
        child += keys[child + 1] < keys[child]
        if keys[size] <= keys[child]:
            break
        keys[at], queued[at] = keys[child], queued[child]
        at, child = child, 2 * child + 1
    keys[at], queued[at] = keys[size], queued[size]


@njit(cache=True, nogil=True)
def _sum_down(
    graph: Graph, arrived_by: np.ndarray, settled: np.ndarray, targets: np.ndarray
) -> np.ndarray:
    tail, carried = graph.tail, graph.carried
    total = np.full((len(arrived_by), carried.shape[1]), -1.0)
    for node in settled:
        arc = arrived_by[node]
        for which in range(carried.shape[1]):
            total[node, which] = 0.0 if arc < 0 else total[tail[arc], which] + carried[arc, which]
    return total[targets]

"""Nested dissection by inertial flow (Schild and Sommer), for where METIS is absent.

The nodes of a *cell* are sorted along a compass direction. The fewest nodes that part the first
quarter from the last are found as a maximum flow, and ranked above the rest of the cell.
"""

import numpy as np

from geodata.compiled import allocating

_FREE, _SOURCE = -1, -2
_SMALLEST_CELL = 3
_DIRECTIONS = np.array([(1, 0), (0, 1), (1, 1), (1, -1)], float)


def nested_dissection(first: np.ndarray, neighbours: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The rank of each node of an undirected graph, given by its rows of neighbours."""
    orders = np.argsort(_DIRECTIONS @ points.T, axis=1, kind="stable").astype(np.int32)
    _dissect(first.astype(np.int32), neighbours.astype(np.int32), orders)
    rank = np.empty(len(points), np.int32)
    rank[orders[0]] = np.arange(len(points))
    return rank


@allocating
def _dissect(first: np.ndarray, neighbours: np.ndarray, orders: np.ndarray) -> None:
    """A cell is the same range in every row of `orders`, each sorted along its own direction."""
    local = np.full(orders.shape[1], -1, np.int32)
    cells = [(0, orders.shape[1])]
    while cells:
        start, end = cells.pop()
        for place in range(start, end):
            local[orders[0, place]] = place - start
        rows, others = _subgraph(first, neighbours, orders[0, start:end], local)
        group = np.zeros(end - start, np.int32)
        groups = _label_parts(rows, others, group)
        if groups == 1:
            _best_separator(rows, others, orders, start, local, group)
        bounds = _regroup(orders, start, local, group, max(groups, 2))
        for place in range(start, end):
            local[orders[0, place]] = -1
        for part in range(groups):  # a separator is left at the end, as a second group
            if bounds[part + 1] - bounds[part] >= _SMALLEST_CELL:
                cells.append((start + bounds[part], start + bounds[part + 1]))


@allocating
def _subgraph(
    first: np.ndarray, neighbours: np.ndarray, nodes: np.ndarray, local: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    most = 0
    for node in nodes:
        most += first[node + 1] - first[node]
    rows, others, count = np.zeros(len(nodes) + 1, np.int32), np.empty(most, np.int32), 0
    for place, node in enumerate(nodes):
        for index in range(first[node], first[node + 1]):
            if local[neighbours[index]] >= 0:
                others[count] = local[neighbours[index]]
                count += 1
        rows[place + 1] = count
    return rows, others


@allocating
def _label_parts(rows: np.ndarray, others: np.ndarray, part: np.ndarray) -> int:
    """Numbers the connected parts, and returns how many they are."""
    part.fill(-1)
    pending, count = np.empty(len(part), np.int32), 0
    for root in range(len(part)):
        if part[root] < 0:
            part[root], pending[0], waiting = count, root, 1
            while waiting:
                waiting -= 1
                node = pending[waiting]
                for index in range(rows[node], rows[node + 1]):
                    if part[others[index]] < 0:
                        part[others[index]], pending[waiting] = count, others[index]
                        waiting += 1
            count += 1
    return count


@allocating
def _best_separator(
    rows: np.ndarray,
    others: np.ndarray,
    orders: np.ndarray,
    start: int,
    local: np.ndarray,
    best: np.ndarray,
) -> None:
    """Marks in `best` the nodes of the cut that is smallest for the size of its lesser side."""
    size = len(rows) - 1
    least = np.inf
    sources, is_sink = np.empty(max(size // 4, 1), np.int32), np.empty(size, np.bool_)
    for direction in range(len(orders)):
        is_sink.fill(False)
        for place in range(len(sources)):
            sources[place] = local[orders[direction, start + place]]
            is_sink[local[orders[direction, start + size - 1 - place]]] = True
        in_cut, score = _cut_of(_saturate(rows, others, sources, is_sink))
        if score < least:
            least = score
            for node in range(size):
                best[node] = in_cut[node]


@allocating
def _cut_of(reached: np.ndarray) -> tuple[np.ndarray, float]:
    """The nodes that are entered and not left, and their number over that of the lesser side."""
    in_cut, counts = np.zeros(len(reached) // 2, np.int32), np.zeros(3, np.int64)
    for node in range(len(in_cut)):
        where = 2 if reached[2 * node + 1] else 1 if reached[2 * node] else 0
        counts[where] += 1
        in_cut[node] = where == 1
    return in_cut, counts[1] / (min(counts[0], counts[2]) + 0.5)


@allocating
def _saturate(
    rows: np.ndarray, others: np.ndarray, sources: np.ndarray, is_sink: np.ndarray
) -> np.ndarray:
    """Which *sides* the sources still reach under a maximum flow of one unit to a node.

    A node's way in is side `2 * node`, and its way out the next. Each round adds one path for each
    source whose search gets through, and no search enters a side that another has seen.
    """
    fed_by = np.full(len(is_sink), _FREE, np.int32)
    seen = np.empty(2 * len(is_sink), np.bool_)
    before, queue = np.empty(len(seen), np.int32), np.empty(len(seen), np.int32)
    found = True
    while found:
        found = False
        seen.fill(False)
        for source in sources:
            seen[2 * source], before[2 * source] = True, _SOURCE
        for source in sources:
            queue[0], taken, given = 2 * source, 0, 1
            while taken < given:
                side, node = queue[taken], queue[taken] >> 1
                taken += 1
                if side & 1 and is_sink[node]:
                    found = True
                    _augment(fed_by, before, side)
                    break
                if side & 1:
                    back = side - 1 if fed_by[node] != _FREE else _SOURCE
                else:
                    back = side + 1 if fed_by[node] == _FREE else 2 * fed_by[node] + 1
                for index in range(rows[node] - 1, rows[node + 1] if side & 1 else rows[node]):
                    onward = back if index < rows[node] else 2 * others[index]
                    if onward >= 0 and not seen[onward]:
                        seen[onward], before[onward], queue[given] = True, side, onward
                        given += 1
    return seen


@allocating
def _augment(fed_by: np.ndarray, before: np.ndarray, side: int) -> None:
    while side != _SOURCE:
        earlier = before[side]
        if not side & 1:
            is_undone = earlier == side + 1
            fed_by[side >> 1] = _FREE if is_undone else earlier >> 1 if earlier >= 0 else _SOURCE
        side = earlier


@allocating
def _regroup(
    orders: np.ndarray, start: int, local: np.ndarray, group: np.ndarray, groups: int
) -> np.ndarray:
    """Sorts a cell by group, keeping each row's order within it. Returns the groups' bounds."""
    bounds, nodes = np.zeros(groups + 1, np.int64), np.empty(len(group), np.int32)
    for each in group:
        bounds[each + 1] += 1
    for each in range(groups):
        bounds[each + 1] += bounds[each]
    for row in range(len(orders)):
        cursor = bounds.copy()
        for place in range(len(group)):
            nodes[place] = orders[row, start + place]
        for node in nodes:
            orders[row, start + cursor[group[local[node]]]] = node
            cursor[group[local[node]]] += 1
    return bounds

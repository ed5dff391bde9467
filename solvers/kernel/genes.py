"""The crossovers and mutations of the papers' genetic algorithms, on giant tours of clients."""

import numpy as np

from solvers.kernel.cutting import HERE, begin, fits, refill, serve
from solvers.kernel.jit import below, entry, inlined, uniform
from solvers.kernel.layout import NONE, Instance


@entry
def alternate_edges(
    instance: Instance,
    free: np.ndarray,
    idle: np.ndarray,
    truck: np.ndarray,
    orders: np.ndarray,
    starts: np.ndarray,
    parent_orders: np.ndarray,
    parent_starts: np.ndarray,
    couples: np.ndarray,
    work: np.ndarray,
    random: np.ndarray,
) -> None:
    """AEX as Pires has it: a child takes its legs, and its trips' first clients, from each parent
    in turn, and a random client where the parent's has been visited."""
    position = work[2]
    for row in range(len(orders)):
        order = orders[row]
        refill(idle, free, truck)
        for side in range(2):
            _note_successors(
                parent_orders[couples[row, side]], parent_starts[couples[row, side]], work[side]
            )
        for at in range(len(order)):
            position[order[at]] = at
        leg_from = start_from = 0
        for at in range(len(order)):
            leg_from ^= 1
            client = work[leg_from, truck[HERE]] if at else NONE
            if client == NONE or position[client] == NONE:
                client = order[at + below(random, len(order) - at)]
            starts[row, at] = not fits(instance, truck, client)
            if starts[row, at]:
                parent = couples[row, start_from]
                first = _waiting_start(
                    parent_orders[parent], parent_starts[parent], position, random
                )
                client = order[at + below(random, len(order) - at)] if first == NONE else first
                leg_from, start_from = start_from, start_from ^ 1
                begin(instance, idle, truck, client)
            serve(instance, truck, client)
            order[position[client]], position[order[at]] = order[at], position[client]
            order[at], position[client] = client, NONE


@inlined
def _note_successors(order: np.ndarray, starts: np.ndarray, successor: np.ndarray) -> None:
    for at in range(len(order)):
        successor[order[at]] = NONE if at + 1 == len(order) or starts[at + 1] else order[at + 1]


@inlined
def _waiting_start(
    order: np.ndarray, starts: np.ndarray, position: np.ndarray, random: np.ndarray
) -> int:
    chosen, seen = NONE, 0
    for at in range(len(order)):
        if starts[at] and position[order[at]] != NONE:
            seen += 1
            chosen = order[at] if below(random, seen) == 0 else chosen
    return chosen


@entry
def cross_at_one_point(
    orders: np.ndarray,
    parents: np.ndarray,
    couples: np.ndarray,
    marks: np.ndarray,
    random: np.ndarray,
) -> None:
    """Medina's: one parent's head and the other's tail. Each repeat in the tail is then replaced
    by the next of the clients that the sibling would have twice."""
    for row in range(len(orders)):
        order, head, tail = orders[row], parents[couples[row, 0]], parents[couples[row, 1]]
        point = 1 + below(random, len(order))
        for at in range(len(order)):
            order[at] = head[at] if at < point else tail[at]
            marks[head[at]] = at < point  # bit 1: in the head; bit 2: in the tail
        for at in range(point, len(order)):
            marks[tail[at]] |= 2
        lost = point
        for at in range(point, len(order)):
            if marks[order[at]] == 3:
                while marks[head[lost]]:
                    lost += 1
                order[at], lost = head[lost], lost + 1


@entry
def mutate(
    orders: np.ndarray, starts: np.ndarray, rate: float, in_trip: bool, random: np.ndarray
) -> None:
    """Swap two clients anywhere; or, `in_trip`, swap, scramble or invert within one trip."""
    for row in range(len(orders)):
        if uniform(random) >= rate:
            continue
        order, first, end = orders[row], 0, orders.shape[1]
        if in_trip:
            first = below(random, end)
            last = first + 1
            while first and not starts[row, first]:
                first -= 1
            while last < end and not starts[row, last]:
                last += 1
            end = last
        one, other = first + below(random, end - first), first + below(random, end - first)
        low, high, way = min(one, other), max(one, other), below(random, 3) * in_trip
        if way == 0:
            order[low], order[high] = order[high], order[low]
        for at in range(first, end * (way == 1)):
            pick = at + below(random, end - at)
            order[at], order[pick] = order[pick], order[at]
        for step in range((high - low + 1) // 2 * (way == 2)):
            order[low + step], order[high - step] = order[high - step], order[low + step]

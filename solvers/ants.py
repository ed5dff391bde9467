"""How one ant builds routes, client by client, along the pheromone trails."""

import numpy as np
from numba import njit

from solvers.candidate import Draft
from solvers.instance import Instance

_kernel = njit(cache=True, nogil=True)


def build(
    instance: Instance, kept: Draft, appeal: np.ndarray, random: np.random.Generator
) -> Draft:
    """Routes for the clients and trucks that `kept` leaves free.

    `appeal[client, rank]` is the weight of going on to `instance.neighbours[client, rank]`.
    """
    waiting = np.zeros(len(instance.cost), np.bool_)
    waiting[instance.clients] = True
    waiting[kept.clients] = False
    idle = instance.count - np.bincount(kept.kinds, minlength=len(instance.count))
    starts = random.permutation(np.flatnonzero(waiting))
    return Draft(*_walk(instance, appeal, waiting, idle, starts, random.random(len(waiting))))


@_kernel
def _walk(
    instance: Instance,
    appeal: np.ndarray,
    waiting: np.ndarray,
    idle: np.ndarray,
    starts: np.ndarray,
    draws: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Fill one truck after another. Changes `waiting` and `idle`."""
    clients = np.zeros(len(starts), np.int64)
    sizes, kinds = np.zeros_like(clients), np.zeros_like(clients)
    placed = routes = 0
    for start in starts:
        kind = _nearest_truck(instance, idle, start) if waiting[start] else -1
        if kind < 0:
            continue
        room = instance.capacity[kind].copy()
        here, now, client = instance.depot[kind], instance.shift_start[kind], start
        while client >= 0:
            now = _departure(instance, kind, room, here, now, client)
            for measure in range(len(room)):
                room[measure] -= instance.demand[client, measure]
            waiting[client] = False
            clients[placed] = here = client
            placed += 1
            sizes[routes] += 1
            client = _next_client(instance, appeal, waiting, kind, room, here, now, draws[here])
        idle[kind] -= 1
        kinds[routes] = kind
        routes += 1
    return clients[:placed], sizes[:routes], kinds[:routes]


@_kernel
def _nearest_truck(instance: Instance, idle: np.ndarray, client: int) -> int:
    best, least = -1, np.inf
    for kind in instance.kinds:
        depot, leave = instance.depot[kind], instance.shift_start[kind]
        able = _departure(instance, kind, instance.capacity[kind], depot, leave, client) >= 0
        if able and idle[kind] > 0 and instance.cost[depot, client] < least:
            best, least = kind, instance.cost[depot, client]
    return best


@_kernel
def _next_client(
    instance: Instance,
    appeal: np.ndarray,
    waiting: np.ndarray,
    kind: int,
    room: np.ndarray,
    here: int,
    now: int,
    draw: float,
) -> int:
    """A neighbour that fits, drawn in proportion to its appeal, or -1."""
    chosen, total = -1, 0.0
    for rank in range(appeal.shape[1]):
        client, weight = np.int64(instance.neighbours[here, rank]), appeal[here, rank]
        if (
            weight > 0
            and waiting[client]
            and _departure(instance, kind, room, here, now, client) >= 0
        ):
            # A weighted draw in one pass: each newcomer wins its share, and the draw is reused.
            total += weight
            share = weight / total
            if draw < share or share == 1:
                chosen, draw = int(client), draw / share
            else:
                draw = (draw - share) / (1 - share)
    return chosen


@_kernel
def _departure(
    instance: Instance, kind: int, room: np.ndarray, here: int, now: int, client: int
) -> int:
    """When the truck would leave the client, or -1 if it could not serve it and get home."""
    for measure in range(len(room)):
        if instance.demand[client, measure] > room[measure]:
            return -1
    if not instance.timed:
        return 0
    start = max(now + instance.travel[here, client], instance.opens[client])
    leave = start + instance.service[client]
    home = leave + instance.travel[client, instance.depot[kind]]
    return leave if start <= instance.closes[client] and home <= instance.shift_end[kind] else -1

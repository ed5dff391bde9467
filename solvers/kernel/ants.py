"""How ants build giant tours of clients along the pheromone trails."""

import numpy as np

from solvers.kernel.cutting import HERE, begin, fits, refill, serve
from solvers.kernel.jit import below, entry, inlined, uniform
from solvers.kernel.layout import NONE, Instance


@entry
def walk(
    instance: Instance,
    free: np.ndarray,
    idle: np.ndarray,
    truck: np.ndarray,
    orders: np.ndarray,
    starts: np.ndarray,
    position: np.ndarray,
    appeal: np.ndarray,
    look_ahead: bool,
    random: np.ndarray,
) -> None:
    """Rearrange each row of `orders` as one ant visits its clients, and flag its trips' `starts`.

    `appeal[client, rank]` weighs going on to that neighbour. A trip starts at a random client. It
    ends when the client drawn does not fit or, with `look_ahead`, when no neighbour does.
    """
    for row in range(len(orders)):
        order = orders[row]
        refill(idle, free, truck)
        for at in range(len(order)):
            position[order[at]] = at
        for at in range(len(order)):
            client = NONE
            if at:
                client = _next(instance, truck, order, at, position, appeal, look_ahead, random)
            starts[row, at] = client == NONE or not fits(instance, truck, client)
            if starts[row, at]:
                client = order[at + below(random, len(order) - at)]
                begin(instance, idle, truck, client)
            serve(instance, truck, client)
            order[position[client]], position[order[at]] = order[at], position[client]
            order[at], position[client] = client, NONE


@inlined
def _next(
    instance: Instance,
    truck: np.ndarray,
    order: np.ndarray,
    done: int,
    position: np.ndarray,
    appeal: np.ndarray,
    look_ahead: bool,
    random: np.ndarray,
) -> int:
    """A waiting neighbour, drawn in proportion to its appeal; else the nearest waiting client."""
    here, total, left = truck[HERE], 0.0, 0.0
    for drawing in range(2):
        for rank in range(appeal.shape[1]):
            client = np.int64(instance.neighbours[here, rank])
            if position[client] != NONE and (not look_ahead or fits(instance, truck, client)):
                total += appeal[here, rank]
                if drawing and total >= left:
                    return int(client)
        total, left = 0.0, total * uniform(random)
    if look_ahead:
        return NONE
    nearest = order[done]
    for client in order[done:]:
        if instance.cost[0, here, client] < instance.cost[0, here, nearest]:
            nearest = client
    return int(nearest)

"""Filling one truck after another, as the ants and the papers' genetic algorithms do.

A *string* is an order of clients with a flag on each that starts a trip. Capacity, skills, plain
windows and the number of trips are respected here; `Search.load` sees to the other rules.
"""

import numpy as np

from solvers.kernel.jit import entry, inlined
from solvers.kernel.layout import NONE, Instance

KIND, HERE, NOW, ROOM = range(4)  # a truck being filled is an array; ROOM on is by measure


def new_truck(instance: Instance) -> np.ndarray:
    return np.zeros(ROOM + len(instance.share), np.int64)


@inlined
def begin(instance: Instance, idle: np.ndarray, truck: np.ndarray, client: int) -> bool:
    """Take the nearest, then roomiest, of the `idle` trips that can serve a client, if any."""
    truck[KIND], least = NONE, np.inf
    for which in range(len(idle)):
        away = instance.cost[0, instance.kinds[which].depot, client]
        key = away - 0.5 * instance.capacity[which, 0] * instance.share[0]
        if idle[which] > 0 and instance.alone[client, which] and key < least:
            truck[KIND], least = which, key
    if truck[KIND] == NONE:
        return False
    idle[truck[KIND]] -= 1
    truck[HERE], truck[NOW] = (
        instance.kinds[truck[KIND]].depot,
        instance.kinds[truck[KIND]].shift_start,
    )
    for measure in range(len(instance.share)):
        truck[ROOM + measure] = instance.capacity[truck[KIND], measure]
    return True


@inlined
def _start(instance: Instance, truck: np.ndarray, client: int) -> int:
    return max(truck[NOW] + instance.travel[truck[HERE], client], instance.places[client].opens)


@inlined
def fits(instance: Instance, truck: np.ndarray, client: int) -> bool:
    if truck[KIND] == NONE or not instance.allowed[client, truck[KIND]]:
        return False
    for measure in range(len(instance.share)):
        if instance.demand[client, measure] > truck[ROOM + measure]:
            return False
    if not instance.timed:
        return True
    place, kind, start = (
        instance.places[client],
        instance.kinds[truck[KIND]],
        _start(instance, truck, client),
    )
    home = start + place.service + instance.travel[client, kind.end]
    return bool(start <= place.closes and home <= kind.shift_end)


@inlined
def serve(instance: Instance, truck: np.ndarray, client: int) -> None:
    truck[NOW] = _start(instance, truck, client) + instance.places[client].service
    truck[HERE] = client
    for measure in range(len(instance.share)):
        truck[ROOM + measure] -= instance.demand[client, measure]


@inlined
def refill(idle: np.ndarray, free: np.ndarray, truck: np.ndarray) -> None:
    truck[KIND] = NONE
    for which in range(len(idle)):
        idle[which] = free[which]


@entry
def cut(
    instance: Instance,
    free: np.ndarray,
    idle: np.ndarray,
    truck: np.ndarray,
    orders: np.ndarray,
    starts: np.ndarray,
    kinds: np.ndarray,
    costs: np.ndarray,
) -> None:
    """Price strings on the `free` trips, starting a new trip too wherever a client does not fit.

    Fills in `costs`, and the kind that serves each client. A client for whom no trip is left gets
    NONE, and is charged the dearest kind's trip alone, twice over.
    """
    for row in range(len(orders)):
        refill(idle, free, truck)
        costs[row] = 0
        for at in range(orders.shape[1]):
            client = orders[row, at]
            starts[row, at] |= not fits(instance, truck, client)
            if starts[row, at] and not begin(instance, idle, truck, client):
                kinds[row, at] = NONE
                costs[row] += 2 * _dearest_alone(instance, client)
                continue
            kind, kinds[row, at] = instance.kinds[truck[KIND]], truck[KIND]
            cost, here = instance.cost[kind.profile], truck[HERE]
            added = cost[here, client] + cost[client, kind.end] - cost[here, kind.end]
            costs[row] += float(added) * kind.rate + kind.fixed_cost * starts[row, at]
            serve(instance, truck, client)


@inlined
def _dearest_alone(instance: Instance, client: int) -> float:
    dearest = 0.0
    for which in range(len(instance.kinds)):
        kind = instance.kinds[which]
        trip = (
            instance.cost[kind.profile, kind.depot, client]
            + instance.cost[kind.profile, client, kind.end]
        )
        dearest = max(
            dearest, instance.alone[client, which] * (float(trip) * kind.rate + kind.fixed_cost)
        )
    return dearest

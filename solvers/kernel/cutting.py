"""Filling one truck after another, as the ants and the papers' genetic algorithms do.

A *giant tour* is an order of clients with a flag on each that starts a trip. Capacity, skills,
plain windows and the number of trips are respected here; `Search.load` sees to the other rules.
"""

import numpy as np

from solvers.kernel.jit import entry, inlined
from solvers.kernel.layout import NONE, Instance

TYPE, HERE, NOW, ROOM = range(4)  # a truck being filled is an array; ROOM on is by measure


def new_truck(instance: Instance) -> np.ndarray:
    return np.zeros(ROOM + len(instance.share), np.int64)


@inlined
def begin(instance: Instance, idle: np.ndarray, truck: np.ndarray, client: int) -> bool:
    """Take the nearest, then roomiest, of the `idle` trips that can serve a client, if any."""
    truck[TYPE], least = NONE, np.inf
    for vehicle_type in range(len(idle)):
        away = instance.cost[0, instance.vehicles[vehicle_type].start, client]
        key = away - 0.5 * instance.capacity[vehicle_type, 0] * instance.share[0]
        if idle[vehicle_type] > 0 and instance.alone[client, vehicle_type] and key < least:
            truck[TYPE], least = vehicle_type, key
    if truck[TYPE] == NONE:
        return False
    idle[truck[TYPE]] -= 1
    truck[HERE], truck[NOW] = (
        instance.vehicles[truck[TYPE]].start,
        instance.vehicles[truck[TYPE]].ready,
    )
    for measure in range(len(instance.share)):
        truck[ROOM + measure] = instance.capacity[truck[TYPE], measure]
    return True


@inlined
def _start(instance: Instance, truck: np.ndarray, client: int) -> int:
    roads = instance.vehicles[truck[TYPE]].roads
    return max(
        truck[NOW] + instance.travel[roads, truck[HERE], client], instance.places[client].opens
    )


@inlined
def fits(instance: Instance, truck: np.ndarray, client: int) -> bool:
    if truck[TYPE] == NONE or not instance.allowed[client, truck[TYPE]]:
        return False
    for measure in range(len(instance.share)):
        if instance.demand[client, measure] > truck[ROOM + measure]:
            return False
    if not instance.timed:
        return True
    place, vehicle, start = (
        instance.places[client],
        instance.vehicles[truck[TYPE]],
        _start(instance, truck, client),
    )
    home = start + place.service + instance.travel[vehicle.roads, client, vehicle.end]
    return bool(start <= place.closes and home <= vehicle.shift_end)


@inlined
def serve(instance: Instance, truck: np.ndarray, client: int) -> None:
    if truck[TYPE] != NONE:
        truck[NOW] = _start(instance, truck, client) + instance.places[client].service
    truck[HERE] = client
    for measure in range(len(instance.share)):
        truck[ROOM + measure] -= instance.demand[client, measure]


@inlined
def refill(idle: np.ndarray, free: np.ndarray, truck: np.ndarray) -> None:
    truck[TYPE] = NONE
    for vehicle_type in range(len(idle)):
        idle[vehicle_type] = free[vehicle_type]


@entry
def cut(
    instance: Instance,
    free: np.ndarray,
    idle: np.ndarray,
    truck: np.ndarray,
    orders: np.ndarray,
    starts: np.ndarray,
    vehicle_types: np.ndarray,
    costs: np.ndarray,
) -> None:
    """Price giant tours on the `free` trips, with a new trip too wherever a client does not fit.

    Fills in `costs`, and the type that serves each client. A client for whom no trip is left gets
    NONE, and is charged the dearest type's trip alone, twice over.
    """
    for row in range(len(orders)):
        refill(idle, free, truck)
        costs[row] = 0
        for at in range(orders.shape[1]):
            client = orders[row, at]
            starts[row, at] |= not fits(instance, truck, client)
            if starts[row, at] and not begin(instance, idle, truck, client):
                vehicle_types[row, at] = NONE
                costs[row] += 2 * _dearest_alone(instance, client)
                continue
            vehicle, vehicle_types[row, at] = instance.vehicles[truck[TYPE]], truck[TYPE]
            cost, here = instance.cost[vehicle.tariff], truck[HERE]
            added = cost[here, client] + cost[client, vehicle.end]
            added -= 0 if starts[row, at] else cost[here, vehicle.end]
            costs[row] += float(added) * vehicle.rate + vehicle.fixed_cost * starts[row, at]
            serve(instance, truck, client)


@inlined
def _dearest_alone(instance: Instance, client: int) -> float:
    dearest = 0.0
    for vehicle_type in range(len(instance.vehicles)):
        vehicle = instance.vehicles[vehicle_type]
        trip = (
            instance.cost[vehicle.tariff, vehicle.start, client]
            + instance.cost[vehicle.tariff, client, vehicle.end]
        )
        dearest = max(
            dearest,
            instance.alone[client, vehicle_type]
            * (float(trip) * vehicle.rate + vehicle.fixed_cost),
        )
    return dearest

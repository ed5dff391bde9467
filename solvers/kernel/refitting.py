"""Giving a trip a smaller truck when clients leave it, and a larger one as they join."""

import numpy as np

from solvers.kernel.jit import called, inlined
from solvers.kernel.layout import NONE, Instance, Routes, Scratch
from solvers.kernel.timing import retime
from solvers.kernel.trips import overload, rewrite


@called
def truck_for(instance: Instance, routes: Routes, slot: int, more: int) -> tuple[int, float]:
    """The smallest idle type for a trip with so much more load, or NONE; and what it adds."""
    trip, best, least = routes.trips[slot], NONE, np.inf
    old = instance.vehicles[trip.vehicle_type]
    load = instance.capacity[trip.vehicle_type, 0] - routes.room[slot, 0] + more
    for vehicle_type in range(len(instance.vehicles)):
        vehicle, capacity = instance.vehicles[vehicle_type], instance.capacity[vehicle_type, 0]
        is_idle = routes.in_use[vehicle_type] < vehicle.count
        if load <= capacity < least and is_idle and vehicle.depot == old.depot:
            best, least = vehicle_type, capacity
    if best == NONE or best == trip.vehicle_type:
        return NONE, np.inf
    new, stops = instance.vehicles[best], routes.stops[slot]
    added = new.fixed_cost - old.fixed_cost
    for at in range(trip.size + 1):
        leg = stops[at].leg
        if new.tariff != old.tariff:
            leg = instance.cost[new.tariff, stops[at].place, stops[at + 1].place]
        added += leg * new.rate - stops[at].leg * old.rate
    return best, float(added)


@called
def refit(
    instance: Instance, routes: Routes, scratch: Scratch, slot: int, vehicle_type: int, price: float
) -> float:
    """Change a trip's truck. What that adds, overloads included; infinite if it breaks a rule."""
    cost, excess = routes.total[0].cost, overload(instance, routes, slot)
    clients = scratch.lists[0, : routes.trips[slot].size]
    for at in range(len(clients)):
        clients[at] = routes.stops[slot, at + 1].place
    is_sound = rewrite(instance, routes, scratch, slot, vehicle_type, clients)
    if not is_sound or (instance.timed and not retime(instance, routes, slot)):
        return np.inf
    return float(routes.total[0].cost - cost + price * (overload(instance, routes, slot) - excess))


@inlined
def downsize(instance: Instance, routes: Routes, scratch: Scratch, price: float) -> float:
    """Give each ruined trip the smallest truck that it needs, if that is cheaper; what it adds."""
    added = 0.0
    for index in range(scratch.state[0].touched):
        slot = np.int64(scratch.touched[index])
        if routes.trips[slot].size:
            vehicle_type, dearer = truck_for(instance, routes, slot, 0)
            if dearer < 0:
                added += refit(instance, routes, scratch, slot, vehicle_type, price)
    return added

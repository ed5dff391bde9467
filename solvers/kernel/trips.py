"""The few edits that a solution allows. Each keeps its costs, loads and counts true."""

import numpy as np

from solvers.kernel.jit import called, inlined
from solvers.kernel.layout import NO_ROOM, NONE, Instance, Routes, Scratch
from solvers.kernel.timing import first_trip

STEEPNESS = (
    12  # an overload of a twelfth of a truck costs twice as much, by the unit, as a slight one
)


@inlined
def touch(scratch: Scratch, slot: int) -> None:
    if not scratch.slots[slot].touched:
        scratch.slots[slot].touched = True
        scratch.touched[scratch.state[0].touched] = slot
        scratch.state[0].touched += 1


@inlined
def touch_truck(routes: Routes, scratch: Scratch, slot: int) -> None:
    """A change to one trip moves the times of the truck's others."""
    slot = first_trip(routes.trips, slot)
    while slot != NONE:
        touch(scratch, slot)
        slot = routes.trips[slot].after


@inlined
def overload(instance: Instance, routes: Routes, slot: int) -> float:
    """The `strain` on a trip."""
    excess = 0.0
    if routes.trips[slot].size:
        for measure in range(len(instance.share)):
            excess += max(0, -routes.room[slot, measure]) * instance.share[measure]
    return strain(excess)


@inlined
def strain(excess: float) -> float:
    """What is priced of an overload, which is given as a share of the largest truck.

    At an even price, whole trucks would be given up whenever that dipped below their worth.
    """
    return excess * (1 + STEEPNESS * excess)


@inlined
def move_cost(instance: Instance, client: int, vehicle_type: int) -> int:
    place = instance.places[client]
    return place.move_cost * (place.usual != vehicle_type)


@inlined
def _set_end(instance: Instance, routes: Routes, slot: int, place: int) -> None:
    vehicle, size = instance.vehicles[routes.trips[slot].vehicle_type], routes.trips[slot].size
    last = routes.stops[slot, size]
    leg = instance.cost[vehicle.tariff, last.place, place]
    routes.total[0].cost += (leg - last.leg) * vehicle.rate
    last.leg, routes.stops[slot, size + 1].place = leg, place


@inlined
def _set_start(instance: Instance, routes: Routes, slot: int, place: int) -> None:
    vehicle, first = instance.vehicles[routes.trips[slot].vehicle_type], routes.stops[slot, 0]
    leg = instance.cost[vehicle.tariff, place, routes.stops[slot, 1].place]
    routes.total[0].cost += (leg - first.leg) * vehicle.rate
    first.place, first.leg = place, leg


@inlined
def open_trip(
    instance: Instance, routes: Routes, vehicle_type: int, before: int, after: int
) -> int:
    """An empty trip between two of a truck's trips; with neither, on a truck that was idle."""
    slot, vehicle, total = 0, instance.vehicles[vehicle_type], routes.total[0]
    while routes.trips[slot].size:
        slot += 1
    trip, stops = routes.trips[slot], routes.stops[slot]
    trip.vehicle_type, trip.before, trip.after = vehicle_type, before, after
    trip.surcharge = stops[0].leg = 0
    stops[0].place = vehicle.start if before == NONE else vehicle.depot
    stops[1].place = vehicle.end if after == NONE else vehicle.depot
    for measure in range(len(instance.share)):
        routes.room[slot, measure] = instance.capacity[vehicle_type, measure]
    total.trips += 1
    total.slots = max(total.slots, slot + 1)
    is_only = before == NONE and after == NONE
    routes.in_use[vehicle_type] += is_only
    total.cost += vehicle.fixed_cost if is_only else vehicle.reload_cost
    if after != NONE:
        routes.trips[after].before = slot
        _set_start(instance, routes, after, vehicle.depot)
    if before != NONE:
        routes.trips[before].after = slot
        _set_end(instance, routes, before, vehicle.depot)
    return slot


@inlined
def close_trip(instance: Instance, routes: Routes, slot: int) -> None:
    """Give up a trip that has lost its last client."""
    trip = routes.trips[slot]
    vehicle, is_only = (
        instance.vehicles[trip.vehicle_type],
        trip.before == NONE and trip.after == NONE,
    )
    routes.room[slot, 0] = NO_ROOM
    routes.total[0].trips -= 1
    routes.in_use[trip.vehicle_type] -= is_only
    routes.total[0].cost -= vehicle.fixed_cost if is_only else vehicle.reload_cost
    routes.total[0].cost -= routes.stops[slot, 0].leg * vehicle.rate + trip.surcharge
    if trip.after != NONE:
        routes.trips[trip.after].before = trip.before
        _set_start(instance, routes, trip.after, routes.stops[slot, 0].place)
    if trip.before != NONE:
        routes.trips[trip.before].after = trip.after
        _set_end(
            instance, routes, trip.before, vehicle.end if trip.after == NONE else vehicle.depot
        )


@inlined
def insert(
    instance: Instance, routes: Routes, scratch: Scratch, client: int, slot: int, after: int
) -> None:
    touch_truck(routes, scratch, slot)
    trip, stops = routes.trips[slot], routes.stops[slot]
    vehicle = instance.vehicles[trip.vehicle_type]
    into = instance.cost_to[vehicle.tariff, client, stops[after].place]
    onward = instance.cost[vehicle.tariff, client, stops[after + 1].place]
    routes.total[0].cost += (into + onward - stops[after].leg) * vehicle.rate
    routes.total[0].cost += move_cost(instance, client, trip.vehicle_type)
    for at in range(trip.size + 1, after, -1):
        stops[at + 1] = stops[at]
    stops[after].leg = into
    stops[after + 1].place, stops[after + 1].leg = client, onward
    trip.size += 1
    for measure in range(len(instance.share)):
        routes.room[slot, measure] -= instance.demand[client, measure]
    place = instance.places[client]
    routes.total[0].missing -= place.required
    routes.missing[place.level] -= place.required
    scratch.clients[client].slot = slot


@inlined
def take(scratch: Scratch, client: int) -> None:
    """List a client for this step's recreate."""
    note, state = scratch.clients[client], scratch.state[0]
    note.taken, note.taken_from, note.slot = True, note.slot, NONE
    scratch.removed[state.removed] = client
    state.removed += 1


@inlined
def take_unserved(instance: Instance, routes: Routes, scratch: Scratch, client: int) -> None:
    """Until recreate hands it back to its carrier, a client costs nothing."""
    routes.total[0].cost -= instance.places[client].carrier_price
    take(scratch, client)


@inlined
def remove(
    instance: Instance, routes: Routes, scratch: Scratch, slot: int, first: int, length: int
) -> None:
    """Take out the clients at `length` positions from `first` on."""
    touch_truck(routes, scratch, slot)
    trip, stops = routes.trips[slot], routes.stops[slot]
    vehicle = instance.vehicles[trip.vehicle_type]
    bridge = instance.cost[vehicle.tariff, stops[first - 1].place, stops[first + length].place]
    added = bridge - stops[first - 1].leg
    for at in range(first, first + length):
        client = stops[at].place
        added -= stops[at].leg
        routes.total[0].cost -= move_cost(instance, client, trip.vehicle_type)
        take(scratch, client)
        place = instance.places[client]
        routes.total[0].missing += place.required
        routes.missing[place.level] += place.required
        for measure in range(len(instance.share)):
            routes.room[slot, measure] += instance.demand[client, measure]
    stops[first - 1].leg = bridge
    trip.size -= length
    for at in range(first, trip.size + 2):
        stops[at] = stops[at + length]
    routes.total[0].cost += added * vehicle.rate
    if trip.size == 0:
        close_trip(instance, routes, slot)


@called
def rewrite(
    instance: Instance,
    routes: Routes,
    scratch: Scratch,
    slot: int,
    vehicle_type: int,
    clients: np.ndarray,
) -> bool:
    """Give a trip these served clients and this type; False if the type may not serve them all."""
    touch_truck(routes, scratch, slot)
    scratch.state[0].rearranged = True
    trip, stops, total = routes.trips[slot], routes.stops[slot], routes.total[0]
    old, new = instance.vehicles[trip.vehicle_type], instance.vehicles[vehicle_type]
    for at in range(trip.size + 1):
        total.cost -= stops[at].leg * old.rate + move_cost(
            instance, stops[at].place, trip.vehicle_type
        )
    if trip.before == NONE:
        total.cost += new.fixed_cost - old.fixed_cost
        routes.in_use[trip.vehicle_type] -= 1
        routes.in_use[vehicle_type] += 1
    else:
        total.cost += new.reload_cost - old.reload_cost
    trip.vehicle_type, trip.size = vehicle_type, len(clients)
    allowed = True
    for at in range(len(clients)):
        stops[at + 1].place = clients[at]
        scratch.clients[clients[at]].slot = slot
        allowed &= instance.allowed[clients[at], vehicle_type]
    stops[0].place = new.start if trip.before == NONE else new.depot
    stops[trip.size + 1].place = new.end if trip.after == NONE else new.depot
    for at in range(trip.size + 1):
        stops[at].leg = instance.cost[new.tariff, stops[at].place, stops[at + 1].place]
        total.cost += stops[at].leg * new.rate + move_cost(instance, stops[at].place, vehicle_type)
    for measure in range(len(instance.share)):
        routes.room[slot, measure] = instance.capacity[vehicle_type, measure]
        for client in clients:
            routes.room[slot, measure] -= instance.demand[client, measure]
    if trip.size == 0:
        close_trip(instance, routes, slot)
    return allowed


@inlined
def copy_trips(source: Routes, target: Routes, slots: np.ndarray) -> None:
    for slot in slots:
        for at in range(source.trips[slot].size + 2):
            target.stops[slot, at] = source.stops[slot, at]
        target.trips[slot] = source.trips[slot]
        for measure in range(source.room.shape[1]):
            target.room[slot, measure] = source.room[slot, measure]
    for vehicle_type in range(len(source.in_use)):
        target.in_use[vehicle_type] = source.in_use[vehicle_type]
    for level in range(len(source.missing)):
        target.missing[level] = source.missing[level]
    target.total[0] = source.total[0]

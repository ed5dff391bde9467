"""What every recreate starts from: the clients' order, the trips to try, and the idle trucks."""

import numpy as np

from solvers.kernel.jit import below, inlined, uniform
from solvers.kernel.layout import NO_ROOM, NONE, Instance, Routes, Scratch
from solvers.kernel.rulebook import Rules
from solvers.kernel.trips import move_cost, strain

BLINK_CHANCE = 0.01
NEW_TRUCK_CHANCE = 0.01  # one client alone seldom pays for a truck, so now and then it gets one
NEAR = 12  # neighbours, whose trips are always tried
EVERYWHERE_CHANCE = 0.3  # that a step tries all other trips too


@inlined
def sort_removed(instance: Instance, scratch: Scratch, by_priority: bool) -> None:
    """Order by chance, demand, far first, near first or short window first (4:4:2:1:2)."""
    rule = below(scratch.random, 13 if instance.timed else 11)
    removed, notes = scratch.removed, scratch.clients
    for index in range(scratch.state[0].removed):
        client = removed[index]
        place = instance.places[client]
        if rule < 4:
            key = uniform(scratch.random)
        elif rule < 8:
            key = -place.bulk
        elif rule < 10:
            key = -place.remoteness
        elif rule < 11:
            key = place.remoteness
        else:
            key = place.closes - place.opens + uniform(scratch.random)
        notes[client].key = key = key + 1e11 * place.level * by_priority
        at = index
        while at and notes[removed[at - 1]].key > key:
            removed[at] = removed[at - 1]
            at -= 1
        removed[at] = client


@inlined
def list_trips(
    instance: Instance, routes: Routes, scratch: Scratch, client: int, everywhere: bool
) -> int:
    """List the client's trip and its neighbours', then perhaps all others with room; how many.

    These loops count in place of branching, as the processor could not predict the branches.
    """
    state, notes, slots, count = scratch.state[0], scratch.clients, scratch.lists[1], 0
    state.stamp += 1
    stamp, near = state.stamp, instance.neighbours[client, :NEAR]
    spare = len(scratch.slots) - 1  # which the unserved fall on
    scratch.slots[spare].seen = stamp
    for rank in range(len(near)):
        slot = notes[near[rank]].slot if rank else notes[client].taken_from
        note = scratch.slots[spare if slot == NONE else slot]
        slots[count], count, note.seen = slot, count + (note.seen != stamp), stamp
    for slot in range(routes.total[0].slots if everywhere else 0):
        slots[count] = slot
        count += (routes.room[slot, 0] >= instance.demand[client, 0]) & (
            scratch.slots[slot].seen != stamp
        )
    return count


@inlined
def penalty_to_join(
    instance: Instance, routes: Routes, client: int, slot: int, price: float
) -> float:
    """What a client pays to join a trip, for its move and for overload; infinite if it may not."""
    trip = routes.trips[slot]
    closed = routes.room[slot, 0] == NO_ROOM or trip.size + 3 >= routes.stops.shape[1]
    if closed or not instance.allowed[client, trip.vehicle_type]:
        return np.inf
    before = after = 0.0
    for measure in range(len(instance.share)):
        lack = -routes.room[slot, measure]
        before += max(0, lack) * instance.share[measure]
        after += max(0, lack + instance.demand[client, measure]) * instance.share[measure]
    added = strain(after) - strain(before)
    return (price * added if added else 0.0) + move_cost(instance, client, trip.vehicle_type)


@inlined
def cheapest_truck(
    instance: Instance,
    rules: Rules | None,
    routes: Routes,
    random: np.ndarray,
    client: int,
    any_type: bool,
) -> tuple[float, int]:
    """The cost and type of the best idle truck for a trip alone; with `any_type`, a random one."""
    best, best_type, least, partner = np.inf, NONE, np.inf, NONE
    if rules is not None:
        partner = rules.orders[client].partner
    for vehicle_type in range(len(instance.vehicles)):
        vehicle = instance.vehicles[vehicle_type]
        if instance.alone[client, vehicle_type] and routes.in_use[vehicle_type] < vehicle.count:
            ends = vehicle.start, vehicle.end
            cost = vehicle.fixed_cost + trip_cost(instance, vehicle_type, ends, client, partner)
            if rules is not None:
                cost += rules.alone_surcharge[client, vehicle_type]
            tie_break = 0.5 * instance.capacity[vehicle_type, 0] * instance.share[0]
            key = uniform(random) if any_type else cost - tie_break
            if key < least:
                best, best_type, least = float(cost), vehicle_type, key
    return best, best_type


@inlined
def trip_cost(
    instance: Instance, vehicle_type: int, ends: tuple[int, int], client: int, partner: int
) -> int:
    """For a client alone, or with its partner."""
    vehicle, moves = instance.vehicles[vehicle_type], move_cost(instance, client, vehicle_type)
    legs, last = np.int64(instance.cost_to[vehicle.tariff, client, ends[0]]), np.int64(client)
    if partner != NONE:
        legs, last = legs + instance.cost[vehicle.tariff, client, partner], np.int64(partner)
        moves += move_cost(instance, partner, vehicle_type)
    return int(vehicle.rate * (legs + instance.cost[vehicle.tariff, last, ends[1]]) + moves)

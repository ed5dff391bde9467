"""Putting removed clients back, each at its cheapest place."""

import numpy as np

from solvers.kernel.jit import below, inlined, uniform
from solvers.kernel.layout import NO_ROOM, NONE, Instance, Routes, Scratch
from solvers.kernel.timing import first_trip, fits_between, keeps_rules, retime
from solvers.kernel.trips import insert, move_cost, open_trip

BLINK_CHANCE = 0.01
NEW_TRUCK_CHANCE = 0.01
NEAR = 16  # neighbours, whose trips are always tried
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
def recreate(
    instance: Instance,
    routes: Routes,
    scratch: Scratch,
    allowance: float,
    price: float,
    explore: bool,
) -> bool:
    """Insert the removed clients, giving up once they would cost more than `allowance`.

    With no limit to the allowance, a client that fits nowhere is passed over. An infinite `price`
    forbids overloads. To `explore` is to overlook a few places, and most of those far away.
    """
    random = scratch.random
    blink = BLINK_CHANCE if explore else 0.0
    everywhere = allowance == np.inf or uniform(random) < EVERYWHERE_CHANCE
    # One client alone seldom pays for another truck, so now and then it is given one.
    forced = explore and uniform(random) < NEW_TRUCK_CHANCE
    for client in scratch.removed[: scratch.state[0].removed]:
        alone, vehicle_type = _cheapest_truck(instance, routes, random, client, forced)
        added, slot, after = np.inf, NONE, 0
        if not forced or vehicle_type == NONE:
            bound = min(alone + 0.5, allowance)
            added, slot, after = _cheapest_place(
                instance, routes, scratch, client, bound, price, blink, everywhere
            )
        forced = False
        if slot == NONE:
            if vehicle_type == NONE or alone > allowance:
                if allowance == np.inf:
                    continue
                return False
            added = alone
        if slot == NONE or not 0 <= after <= routes.trips[slot].size:
            slot, after = _open_beside(instance, routes, vehicle_type, slot, after), 0
        allowance -= added
        insert(instance, routes, scratch, client, slot, after)
        if instance.timed:
            retime(instance, routes, slot)
    return True


@inlined
def _open_beside(
    instance: Instance, routes: Routes, vehicle_type: int, slot: int, after: int
) -> int:
    earlier = later = NONE
    if slot != NONE:
        vehicle_type = routes.trips[slot].vehicle_type
        earlier, later = (NONE, slot) if after == NONE else (slot, routes.trips[slot].after)
    return open_trip(instance, routes, vehicle_type, earlier, later)


@inlined
def _cheapest_truck(
    instance: Instance, routes: Routes, random: np.ndarray, client: int, any_type: bool
) -> tuple[float, int]:
    """The cost and type of the best idle truck for a trip alone; with `any_kind`, a random one."""
    best, best_type, least = np.inf, NONE, np.inf
    for vehicle_type in range(len(instance.vehicles)):
        vehicle = instance.vehicles[vehicle_type]
        if instance.alone[client, vehicle_type] and routes.in_use[vehicle_type] < vehicle.count:
            cost = vehicle.fixed_cost + _out_and_on(instance, vehicle, client, vehicle.end)
            cost += move_cost(instance, client, vehicle_type)
            roomier = (
                0.5 * instance.capacity[vehicle_type, 0] * instance.share[0]
            )  # only breaks ties
            key = uniform(random) if any_type else cost - roomier
            if key < least:
                best, best_type, least = float(cost), vehicle_type, key
    return best, best_type


@inlined
def _out_and_on(instance: Instance, vehicle: np.record, client: int, end: int) -> int:
    out = instance.cost_to[vehicle.profile, client, vehicle.depot]
    return vehicle.rate * (out + instance.cost[vehicle.profile, client, end])


@inlined
def _cheapest_place(
    instance: Instance,
    routes: Routes,
    scratch: Scratch,
    client: int,
    bound: float,
    price: float,
    blink: float,
    everywhere: bool,
) -> tuple[float, int, int]:
    """The added cost, slot and preceding position of the best place under `bound` on a busy truck.

    Position NONE, or a trip's end, stands for a new trip there.
    """
    best, best_slot, best_after = bound, NONE, 0
    for slot in scratch.lists[1, : _list_trips(instance, routes, scratch, client, everywhere)]:
        penalty = _penalty(instance, routes, client, slot, price)
        if penalty < best:
            added, after = _cheapest_in(
                instance, routes, scratch, client, slot, best - penalty, blink
            )
            if after != NONE:
                best, best_slot, best_after = added + penalty, slot, after
    if instance.reloads:
        added, slot, after = _cheapest_reload(instance, routes, scratch, client, best - 1)
        if slot != NONE:
            return added, slot, after
    return best, best_slot, best_after


@inlined
def _list_trips(
    instance: Instance, routes: Routes, scratch: Scratch, client: int, everywhere: bool
) -> int:
    """List the client's trip and its neighbours', then perhaps all others with room; how many.

    These loops count in place of branching, as the processor could not predict the branches.
    """
    state, notes, slots, count = scratch.state[0], scratch.clients, scratch.lists[1], 0
    state.stamp += 1
    stamp, near = state.stamp, instance.neighbours[client, :NEAR]
    scratch.slots[NONE].seen = stamp  # a spare last entry, which the unserved fall on
    for rank in range(len(near)):
        slot = notes[near[rank]].slot if rank else notes[client].taken_from
        slots[np.uint64(count)] = slot
        count += scratch.slots[slot].seen != stamp
        scratch.slots[slot].seen = stamp
    for slot in range(routes.total[0].slots if everywhere else 0):
        slots[np.uint64(count)] = slot
        count += (routes.room[slot, 0] >= instance.demand[client, 0]) & (
            scratch.slots[slot].seen != stamp
        )
    return count


@inlined
def _penalty(instance: Instance, routes: Routes, client: int, slot: int, price: float) -> float:
    """What a client pays to join a trip, for its move and for overload; infinite if it may not."""
    trip = routes.trips[slot]
    closed = routes.room[slot, 0] == NO_ROOM or trip.size + 3 >= routes.stops.shape[1]
    if closed or not instance.allowed[client, trip.vehicle_type]:
        return np.inf
    excess = 0.0
    for measure in range(len(instance.share)):
        demand = instance.demand[client, measure]
        excess += max(0, min(demand, demand - routes.room[slot, measure])) * instance.share[measure]
    return (price * excess if excess else 0.0) + move_cost(instance, client, trip.vehicle_type)


@inlined
def _cheapest_in(
    instance: Instance,
    routes: Routes,
    scratch: Scratch,
    client: int,
    slot: int,
    bound: float,
    blink: float,
) -> tuple[float, int]:
    """The added cost and preceding position of the best place in one trip, or NONE."""
    stops, vehicle = routes.stops[slot], instance.vehicles[routes.trips[slot].vehicle_type]
    cost_to, cost_from = (
        instance.cost_to[vehicle.profile, client],
        instance.cost[vehicle.profile, client],
    )
    size = np.uint64(routes.trips[slot].size + 1)
    if not instance.timed and not vehicle.intricate:
        # With no rule to ask about, cost and position share one number and the loop only minimises.
        least, overlooked = 1 << 62, np.uint64(uniform(scratch.random) / blink if blink else size)
        for at in range(size):
            added = (
                cost_to[stops[at].place] + cost_from[stops[at + np.uint64(1)].place] - stops[at].leg
            )
            least = min(least, (added << 24) + np.int64(at) + (np.int64(at == overlooked) << 60))
        cheapest = float((least >> 24) * vehicle.rate)
        return cheapest, least & 0xFFFFFF if cheapest <= bound and least < 1 << 59 else NONE
    if vehicle.intricate and instance.timed and instance.places[client].release > stops[0].latest:
        return 0.0, NONE
    for careful in range(2):
        best, best_after = int(min(bound / vehicle.rate, 1e18) + 1), NONE
        for at in range(size):
            here, there = stops[at], stops[at + np.uint64(1)]
            added = cost_to[here.place] + cost_from[there.place] - here.leg
            if added >= best or (
                instance.timed and not fits_between(instance, client, here, there)
            ):
                continue
            if uniform(scratch.random) < blink:
                continue
            if not careful or keeps_rules(
                instance, routes, scratch.lists[0], slot, np.int64(at), client
            ):
                best, best_after = added, np.int64(at)  # type: ignore[assignment]
        # The winner usually keeps the intricate rules too; only if not is each place simulated.
        if careful or best_after == NONE or not vehicle.intricate:
            break
        if keeps_rules(instance, routes, scratch.lists[0], slot, best_after, client):
            break
    return float(best * vehicle.rate), best_after


@inlined
def _cheapest_reload(
    instance: Instance, routes: Routes, scratch: Scratch, client: int, bound: float
) -> tuple[float, int, int]:
    """The best trip of its own for a client: just before a truck's first, or after any."""
    slots, place = routes.total[0].slots, instance.places[client]
    best, best_slot, best_after, offset = bound, NONE, 0, below(scratch.random, 2 * slots)
    for index in range(2 * slots):
        turn = index + offset - (2 * slots if index + offset >= 2 * slots else 0)
        slot, ahead = turn >> 1, turn & 1
        trip, stops = routes.trips[slot], routes.stops[slot]
        vehicle = instance.vehicles[trip.vehicle_type]
        if (
            not trip.size
            or not instance.alone[client, trip.vehicle_type]
            or (ahead and trip.before != NONE)
        ):
            continue
        is_last = not ahead and trip.after == NONE
        added = vehicle.reload_cost + _out_and_on(
            instance, vehicle, client, vehicle.end if is_last else vehicle.depot
        )
        added += move_cost(instance, client, trip.vehicle_type)
        if is_last:
            home = instance.cost[vehicle.profile, stops[trip.size].place, vehicle.depot]
            added += vehicle.rate * (home - stops[trip.size].leg)
        if added >= best or _trips_of_truck(routes.trips, slot) >= vehicle.max_trips:
            continue
        if instance.timed:
            free = vehicle.shift_start if ahead else stops[trip.size + 1].leave + vehicle.reload
            arrival = max(free, place.release) + instance.travel_to[client, vehicle.depot]
            back = (
                max(arrival, place.opens) + place.service + instance.travel[client, vehicle.depot]
            )
            due = routes.stops[slot if ahead or is_last else trip.after, 0].latest
            if arrival > place.closes or (not is_last and back + vehicle.reload > due):
                continue
        after = NONE if ahead else trip.size + 1
        if keeps_rules(instance, routes, scratch.lists[0], slot, after, client):
            best, best_slot, best_after = float(added), slot, after
    return best, best_slot, best_after


@inlined
def _trips_of_truck(trips: np.ndarray, slot: int) -> int:
    count, slot = 0, first_trip(trips, slot)
    while slot != NONE:
        count, slot = count + 1, trips[slot].after
    return count

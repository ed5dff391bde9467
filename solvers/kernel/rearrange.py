"""Large moves that strings of ten cannot make. A ruin at the seam follows each, to mend it.

A proposal spells two trips' new clients into `scratch.lists`, and returns the slot, type and size
of each. A second slot of NONE changes one trip; a first slot of NONE, nothing.
"""

import numpy as np

from solvers.kernel.jit import below, inlined, uniform
from solvers.kernel.layout import NONE, Instance, Routes, Scratch
from solvers.kernel.ruin import position_of
from solvers.kernel.trips import open_trip, rewrite

Proposal = tuple[int, int, int, int, int, int]

OTHER_TRUCK_CHANCE, CUT_CHANCE = 0.3, 0.1
TRIES = 15
JOINED_NEIGHBOURS = 10
LEEWAY = 0.3  # the overload that a move may bring, in mean demands
MOST_ADDED = 1.5  # typical legs, by the new legs of a move: a ruin seldom wins back more
SHORTEST_REVERSED = 6  # clients; a ruin can turn fewer round by itself

_NOTHING = (NONE, 0, 0, NONE, 0, 0)


@inlined
def rearrange(
    instance: Instance, routes: Routes, scratch: Scratch, focus: np.ndarray
) -> tuple[int, bool]:
    """Make one move if one is found. Returns a client at its seam, and whether it is allowed."""
    random, client, allowed = scratch.random, focus[0], True
    change_truck = len(instance.vehicles) > 1 and uniform(random) < OTHER_TRUCK_CHANCE
    cuts = uniform(random) < CUT_CHANCE
    for _ in range(TRIES):
        client = focus[below(random, len(focus))]
        if scratch.clients[client].slot == NONE:
            continue
        if cuts:
            move = _cut_in_two(instance, routes, scratch, client)
        elif change_truck:
            move = _other_truck(instance, routes, scratch, client)
        else:
            move = _swapped_tails(instance, routes, scratch, client)
        if move[0] != NONE and max(move[2], move[5]) + 3 <= routes.stops.shape[1]:
            for side in range(1 + (move[3] != NONE)):
                slot, vehicle_type, size = move[3 * side], move[3 * side + 1], move[3 * side + 2]
                allowed &= rewrite(
                    instance, routes, scratch, slot, vehicle_type, scratch.lists[side, :size]
                )
            break
    return client, allowed


@inlined
def _spell(
    target: np.ndarray, count: int, stops: np.ndarray, start: int, end: int, step: int
) -> int:
    for at in range(start, end, step):
        target[count] = stops[at].place
        count += 1
    return count


@inlined
def _load_to(instance: Instance, stops: np.ndarray, position: int) -> int:
    load = 0
    for at in range(1, position + 1):
        load += instance.demand[stops[at].place, 0]
    return load


@inlined
def _swapped_tails(instance: Instance, routes: Routes, scratch: Scratch, client: int) -> Proposal:
    """Join a client to a neighbour on another trip by cutting both trips there (2-opt*)."""
    random = scratch.random
    other = instance.neighbours[
        client, below(random, min(JOINED_NEIGHBOURS, len(instance.clients)))
    ]
    a, b = scratch.clients[client].slot, scratch.clients[other].slot
    if b == NONE or other == client:
        return _NOTHING
    if a == b:
        return _reversed(instance, routes, scratch, client, other)
    ours, theirs, one, two = routes.stops[a], routes.stops[b], routes.trips[a], routes.trips[b]
    cut_before = uniform(random) < 0.5
    reverse = not instance.timed and uniform(random) < 0.5
    i = position_of(ours, client) - cut_before
    j = position_of(theirs, other) - (cut_before == reverse)
    kept = i + (two.size - j if reverse else j)
    if 0 < min(kept, one.size + two.size - kept) < 3 or not kept:
        return _NOTHING
    vehicle = instance.vehicles[one.vehicle_type]
    cost, (joined, left) = instance.cost[vehicle.tariff], (j, j + 1) if reverse else (j + 1, j)
    added = cost[ours[i].place, theirs[joined].place] + cost[theirs[left].place, ours[i + 1].place]
    if (added - ours[i].leg - theirs[j].leg) * vehicle.rate > MOST_ADDED * scratch.state[0].leg:
        return _NOTHING
    if instance.timed:
        roads = instance.vehicles[one.vehicle_type].roads
        there = ours[i].leave + instance.travel[roads, ours[i].place, theirs[j + 1].place]
        back = theirs[j].leave + instance.travel[roads, theirs[j].place, ours[i + 1].place]
        if there > theirs[j + 1].latest or back > ours[i + 1].latest:
            return _NOTHING
    our_load = instance.capacity[one.vehicle_type, 0] - routes.room[a, 0]
    their_load = instance.capacity[two.vehicle_type, 0] - routes.room[b, 0]
    their_head = _load_to(instance, theirs, j)
    load = _load_to(instance, ours, i) + (their_head if reverse else their_load - their_head)
    leeway = LEEWAY * (our_load + their_load) / (one.size + two.size)
    first = _type_for(instance, routes, one, load - leeway, two.vehicle_type)
    second = _type_for(instance, routes, two, our_load + their_load - load - leeway, first)
    if NONE in (first, second):
        return _NOTHING
    u, v = scratch.lists[0], scratch.lists[1]
    m = _spell(u, 0, ours, 1, i + 1, 1)
    if reverse:
        m = _spell(u, m, theirs, j, 0, -1)
        n = _spell(v, _spell(v, 0, ours, one.size, i, -1), theirs, j + 1, two.size + 1, 1)
    else:
        m = _spell(u, m, theirs, j + 1, two.size + 1, 1)
        n = _spell(v, _spell(v, 0, theirs, 1, j + 1, 1), ours, i + 1, one.size + 1, 1)
    return a, first, m, b, second, n


@inlined
def _reversed(
    instance: Instance, routes: Routes, scratch: Scratch, client: int, other: int
) -> Proposal:
    """Join two clients of one trip by driving the stretch between them the other way (2-opt)."""
    slot, shift = scratch.clients[client].slot, below(scratch.random, 2)
    stops, trip, row = routes.stops[slot], routes.trips[slot], scratch.lists[0]
    one, two = position_of(stops, client) - shift, position_of(stops, other) - shift
    i, j, vehicle = min(one, two), max(one, two), instance.vehicles[trip.vehicle_type]
    if instance.timed or j - i < SHORTEST_REVERSED:
        return _NOTHING
    cost = instance.cost[vehicle.tariff]
    added = cost[stops[i].place, stops[j].place] + cost[stops[i + 1].place, stops[j + 1].place]
    if (added - stops[i].leg - stops[j].leg) * vehicle.rate > MOST_ADDED * scratch.state[0].leg:
        return _NOTHING
    size = _spell(row, _spell(row, 0, stops, 1, i + 1, 1), stops, j, i, -1)
    return slot, trip.vehicle_type, _spell(row, size, stops, j + 1, trip.size + 1, 1), NONE, 0, 0


@inlined
def _cut_in_two(instance: Instance, routes: Routes, scratch: Scratch, client: int) -> Proposal:
    """End a trip at a client, and give the rest to an idle truck."""
    slot = scratch.clients[client].slot
    stops, trip = routes.stops[slot], routes.trips[slot]
    at, vehicle = position_of(stops, client), instance.vehicles[trip.vehicle_type]
    if at == trip.size or not _is_only(trip):
        return _NOTHING
    cost = instance.cost[vehicle.tariff]
    added = cost[client, vehicle.end] + cost[vehicle.start, stops[at + 1].place] - stops[at].leg
    load = instance.capacity[trip.vehicle_type, 0] - routes.room[slot, 0]
    head, leeway = _load_to(instance, stops, at), LEEWAY * load / trip.size
    first = _type_for(instance, routes, trip, head - leeway, NONE)
    second = _type_for(instance, routes, trip, load - head - leeway, first)
    if NONE in (first, second) or routes.in_use[second] >= instance.vehicles[second].count:
        return _NOTHING
    is_dear = added * vehicle.rate + vehicle.fixed_cost > 2 * MOST_ADDED * scratch.state[0].leg
    if is_dear and first == second == trip.vehicle_type:
        return _NOTHING
    m = _spell(scratch.lists[0], 0, stops, 1, at + 1, 1)
    n = _spell(scratch.lists[1], 0, stops, at + 1, trip.size + 1, 1)
    return slot, first, m, open_trip(instance, routes, second, NONE, NONE), second, n


@inlined
def _type_for(
    instance: Instance, routes: Routes, trip: np.record, load: float, spoken_for: int
) -> int:
    """A trip's own type, or an idle one from its depot that fits a new load better; else NONE."""
    best, least = NONE, np.inf
    for vehicle_type in range(len(instance.vehicles)):
        vehicle, capacity = instance.vehicles[vehicle_type], instance.capacity[vehicle_type, 0]
        idle = vehicle.count - routes.in_use[vehicle_type] > (vehicle_type == spoken_for)
        free = (
            idle and _is_only(trip) and vehicle.depot == instance.vehicles[trip.vehicle_type].depot
        )
        size = capacity - 0.5 * (vehicle_type == trip.vehicle_type)
        if (vehicle_type == trip.vehicle_type or free) and load <= capacity and size < least:
            best, least = vehicle_type, size
    return best


@inlined
def _is_only(trip: np.record) -> bool:
    return bool(trip.before == NONE and trip.after == NONE)


@inlined
def _other_truck(instance: Instance, routes: Routes, scratch: Scratch, client: int) -> Proposal:
    """Give a client's trip to an idle truck of another type, or trade trucks with another trip."""
    random, a, b = scratch.random, scratch.clients[client].slot, NONE
    one, vehicle_type = routes.trips[a], below(random, len(instance.vehicles))
    if routes.in_use[vehicle_type] >= instance.vehicles[vehicle_type].count:
        b = below(random, routes.total[0].slots)
        vehicle_type = routes.trips[b].vehicle_type
        if not routes.trips[b].size or not _is_only(routes.trips[b]):
            return _NOTHING
    if vehicle_type == one.vehicle_type or not _is_only(one):
        return _NOTHING
    m = _spell(scratch.lists[0], 0, routes.stops[a], 1, one.size + 1, 1)
    if b == NONE:
        return a, vehicle_type, m, NONE, 0, 0
    n = _spell(scratch.lists[1], 0, routes.stops[b], 1, routes.trips[b].size + 1, 1)
    return a, vehicle_type, m, b, one.vehicle_type, n

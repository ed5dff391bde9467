"""The few edits that a solution allows. Each keeps its costs, loads and counts true."""

import numpy as np

from solvers.kernel.jit import inlined
from solvers.kernel.layout import NO_ROOM, NONE, Instance, Scratch, Tours
from solvers.kernel.timing import first_trip


@inlined
def touch(scratch: Scratch, slot: int) -> None:
    if not scratch.slots[slot].touched:
        scratch.slots[slot].touched = True
        scratch.touched[scratch.state[0].touched] = slot
        scratch.state[0].touched += 1


@inlined
def touch_truck(tours: Tours, scratch: Scratch, slot: int) -> None:
    """A change to one trip moves the times of the truck's others."""
    slot = first_trip(tours.trips, slot)
    while slot != NONE:
        touch(scratch, slot)
        slot = tours.trips[slot].after


@inlined
def overload(instance: Instance, tours: Tours, slot: int) -> float:
    """By how much a trip is overloaded, as a share of the largest truck."""
    excess = 0.0
    if tours.trips[slot].size:
        for measure in range(len(instance.share)):
            excess += max(0, -tours.room[slot, measure]) * instance.share[measure]
    return excess


@inlined
def toll(instance: Instance, client: int, which: int) -> int:
    place = instance.places[client]
    return place.toll * (place.usual != which)


@inlined
def _set_end(instance: Instance, tours: Tours, slot: int, place: int) -> None:
    kind, size = instance.kinds[tours.trips[slot].kind], tours.trips[slot].size
    last = tours.stops[slot, size]
    leg = instance.cost[kind.profile, last.place, place]
    tours.total[0].cost += (leg - last.leg) * kind.rate
    last.leg, tours.stops[slot, size + 1].place = leg, place


@inlined
def open_trip(instance: Instance, tours: Tours, which: int, before: int, after: int) -> int:
    """An empty trip between two of a truck's trips; with neither, on a truck that was idle."""
    slot, kind, total = 0, instance.kinds[which], tours.total[0]
    while tours.trips[slot].size:
        slot += 1
    trip, stops = tours.trips[slot], tours.stops[slot]
    trip.kind, trip.before, trip.after = which, before, after
    stops[0].place, stops[0].leg = kind.depot, 0
    stops[1].place = kind.end if after == NONE else kind.depot
    for measure in range(len(instance.share)):
        tours.room[slot, measure] = instance.capacity[which, measure]
    total.trips += 1
    total.slots = max(total.slots, slot + 1)
    is_only = before == NONE and after == NONE
    tours.in_use[which] += is_only
    total.cost += kind.fixed_cost if is_only else kind.reload_cost
    if after != NONE:
        tours.trips[after].before = slot
    if before != NONE:
        tours.trips[before].after = slot
        _set_end(instance, tours, before, kind.depot)
    return slot


@inlined
def close_trip(instance: Instance, tours: Tours, slot: int) -> None:
    """Give up a trip that has lost its last client."""
    trip = tours.trips[slot]
    kind, is_only = instance.kinds[trip.kind], trip.before == NONE and trip.after == NONE
    tours.room[slot, 0] = NO_ROOM
    tours.total[0].trips -= 1
    tours.in_use[trip.kind] -= is_only
    tours.total[0].cost -= kind.fixed_cost if is_only else kind.reload_cost
    if trip.after != NONE:
        tours.trips[trip.after].before = trip.before
    if trip.before != NONE:
        tours.trips[trip.before].after = trip.after
        _set_end(instance, tours, trip.before, kind.end if trip.after == NONE else kind.depot)


@inlined
def insert(
    instance: Instance, tours: Tours, scratch: Scratch, client: int, slot: int, after: int
) -> None:
    touch_truck(tours, scratch, slot)
    trip, stops = tours.trips[slot], tours.stops[slot]
    kind = instance.kinds[trip.kind]
    into = instance.cost_to[kind.profile, client, stops[after].place]
    onward = instance.cost[kind.profile, client, stops[after + 1].place]
    tours.total[0].cost += (into + onward - stops[after].leg) * kind.rate
    tours.total[0].cost += toll(instance, client, trip.kind)
    for at in range(trip.size + 1, after, -1):
        stops[np.uint64(at + 1)] = stops[np.uint64(at)]
    stops[after].leg = into
    stops[after + 1].place, stops[after + 1].leg = client, onward
    trip.size += 1
    for measure in range(len(instance.share)):
        tours.room[slot, measure] -= instance.demand[client, measure]
    tours.total[0].missing -= 1
    tours.missing[instance.places[client].level] -= 1
    scratch.clients[client].slot = slot


@inlined
def take(scratch: Scratch, client: int) -> None:
    """List a client for this step's recreate."""
    note, state = scratch.clients[client], scratch.state[0]
    note.taken, note.taken_from, note.slot = True, note.slot, NONE
    scratch.removed[state.removed] = client
    state.removed += 1


@inlined
def remove(
    instance: Instance, tours: Tours, scratch: Scratch, slot: int, first: int, length: int
) -> None:
    """Take out the clients at `length` positions from `first` on."""
    touch_truck(tours, scratch, slot)
    trip, stops = tours.trips[slot], tours.stops[slot]
    kind = instance.kinds[trip.kind]
    bridge = instance.cost[kind.profile, stops[first - 1].place, stops[first + length].place]
    added = bridge - stops[first - 1].leg
    for at in range(first, first + length):
        client = stops[at].place
        added -= stops[at].leg
        tours.total[0].cost -= toll(instance, client, trip.kind)
        take(scratch, client)
        tours.missing[instance.places[client].level] += 1
        for measure in range(len(instance.share)):
            tours.room[slot, measure] += instance.demand[client, measure]
    stops[first - 1].leg = bridge
    trip.size -= length
    for at in range(first, trip.size + 2):
        stops[np.uint64(at)] = stops[np.uint64(at + length)]
    tours.total[0].cost += added * kind.rate
    tours.total[0].missing += length
    if trip.size == 0:
        close_trip(instance, tours, slot)


@inlined
def rewrite(
    instance: Instance, tours: Tours, scratch: Scratch, slot: int, which: int, clients: np.ndarray
) -> bool:
    """Give a trip these served clients and this kind; False if the kind may not serve them all."""
    touch_truck(tours, scratch, slot)
    scratch.state[0].rearranged = True
    trip, stops, total = tours.trips[slot], tours.stops[slot], tours.total[0]
    old, new = instance.kinds[trip.kind], instance.kinds[which]
    for at in range(trip.size + 1):
        total.cost -= stops[at].leg * old.rate + toll(instance, stops[at].place, trip.kind)
    if trip.before == NONE:
        total.cost += new.fixed_cost - old.fixed_cost
        tours.in_use[trip.kind] -= 1
        tours.in_use[which] += 1
    else:
        total.cost += new.reload_cost - old.reload_cost
    trip.kind, trip.size = which, len(clients)
    allowed = True
    for at in range(len(clients)):
        stops[at + 1].place = clients[at]
        scratch.clients[clients[at]].slot = slot
        allowed &= instance.allowed[clients[at], which]
    stops[0].place = new.depot
    stops[trip.size + 1].place = new.end if trip.after == NONE else new.depot
    for at in range(trip.size + 1):
        stops[at].leg = instance.cost[new.profile, stops[at].place, stops[at + 1].place]
        total.cost += stops[at].leg * new.rate + toll(instance, stops[at].place, which)
    for measure in range(len(instance.share)):
        tours.room[slot, measure] = instance.capacity[which, measure]
        for client in clients:
            tours.room[slot, measure] -= instance.demand[client, measure]
    if trip.size == 0:
        close_trip(instance, tours, slot)
    return allowed


@inlined
def copy_trips(source: Tours, target: Tours, slots: np.ndarray) -> None:
    for slot in slots:
        for at in range(np.uint64(source.trips[slot].size + 2)):
            target.stops[slot, at] = source.stops[slot, at]
        target.trips[slot] = source.trips[slot]
        for measure in range(source.room.shape[1]):
            target.room[slot, measure] = source.room[slot, measure]
    for kind in range(len(source.in_use)):
        target.in_use[kind] = source.in_use[kind]
    for level in range(len(source.missing)):
        target.missing[level] = source.missing[level]
    target.total[0] = source.total[0]

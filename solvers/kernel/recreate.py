"""Putting removed clients back, each at its cheapest place."""

import numpy as np

from solvers.kernel.jit import below, inlined, uniform
from solvers.kernel.layout import NO_ROOM, NONE, Instance, Scratch, Tours
from solvers.kernel.timing import first_trip, fits_between, keeps_rules, retime
from solvers.kernel.trips import insert, open_trip, toll

BLINK_CHANCE = 0.01
GIFT_CHANCE = 0.01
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
    tours: Tours,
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
    gift = explore and uniform(random) < GIFT_CHANCE
    for client in scratch.removed[: scratch.state[0].removed]:
        alone, which = _cheapest_truck(instance, tours, random, client, gift)
        added, slot, after = np.inf, NONE, 0
        if not gift or which == NONE:
            bound = min(alone + 0.5, allowance)
            added, slot, after = _cheapest_place(
                instance, tours, scratch, client, bound, price, blink, everywhere
            )
        gift = False
        if slot == NONE:
            if which == NONE or alone > allowance:
                if allowance == np.inf:
                    continue
                return False
            added = alone
        if slot == NONE or not 0 <= after <= tours.trips[slot].size:
            slot, after = _open_beside(instance, tours, which, slot, after), 0
        allowance -= added
        insert(instance, tours, scratch, client, slot, after)
        if instance.timed:
            retime(instance, tours, slot)
    return True


@inlined
def _open_beside(instance: Instance, tours: Tours, which: int, slot: int, after: int) -> int:
    earlier = later = NONE
    if slot != NONE:
        which = tours.trips[slot].kind
        earlier, later = (NONE, slot) if after == NONE else (slot, tours.trips[slot].after)
    return open_trip(instance, tours, which, earlier, later)


@inlined
def _cheapest_truck(
    instance: Instance, tours: Tours, random: np.ndarray, client: int, any_kind: bool
) -> tuple[float, int]:
    """The cost and kind of the best idle truck for a trip alone; with `any_kind`, a random one."""
    best, best_kind, least = np.inf, NONE, np.inf
    for which in range(len(instance.kinds)):
        kind = instance.kinds[which]
        if instance.alone[client, which] and tours.in_use[which] < kind.count:
            cost = kind.fixed_cost + _out_and_on(instance, kind, client, kind.end)
            cost += toll(instance, client, which)
            roomier = 0.5 * instance.capacity[which, 0] * instance.share[0]  # only breaks ties
            key = uniform(random) if any_kind else cost - roomier
            if key < least:
                best, best_kind, least = float(cost), which, key
    return best, best_kind


@inlined
def _out_and_on(instance: Instance, kind: np.record, client: int, end: int) -> int:
    out = instance.cost_to[kind.profile, client, kind.depot]
    return kind.rate * (out + instance.cost[kind.profile, client, end])


@inlined
def _cheapest_place(
    instance: Instance,
    tours: Tours,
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
    for slot in scratch.lists[1, : _list_trips(instance, tours, scratch, client, everywhere)]:
        fine = _fine(instance, tours, client, slot, price)
        if fine < best:
            added, after = _cheapest_in(instance, tours, scratch, client, slot, best - fine, blink)
            if after != NONE:
                best, best_slot, best_after = added + fine, slot, after
    if instance.reloads:
        added, slot, after = _cheapest_reload(instance, tours, scratch, client, best - 1)
        if slot != NONE:
            return added, slot, after
    return best, best_slot, best_after


@inlined
def _list_trips(
    instance: Instance, tours: Tours, scratch: Scratch, client: int, everywhere: bool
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
    for slot in range(tours.total[0].slots if everywhere else 0):
        slots[np.uint64(count)] = slot
        count += (tours.room[slot, 0] >= instance.demand[client, 0]) & (
            scratch.slots[slot].seen != stamp
        )
    return count


@inlined
def _fine(instance: Instance, tours: Tours, client: int, slot: int, price: float) -> float:
    """What a client pays to join a trip, in toll and overload; infinite if it may not."""
    trip = tours.trips[slot]
    closed = tours.room[slot, 0] == NO_ROOM or trip.size + 3 >= tours.stops.shape[1]
    if closed or not instance.allowed[client, trip.kind]:
        return np.inf
    excess = 0.0
    for measure in range(len(instance.share)):
        demand = instance.demand[client, measure]
        excess += max(0, min(demand, demand - tours.room[slot, measure])) * instance.share[measure]
    return (price * excess if excess else 0.0) + toll(instance, client, trip.kind)


@inlined
def _cheapest_in(
    instance: Instance,
    tours: Tours,
    scratch: Scratch,
    client: int,
    slot: int,
    bound: float,
    blink: float,
) -> tuple[float, int]:
    """The added cost and preceding position of the best place in one trip, or NONE."""
    stops, kind = tours.stops[slot], instance.kinds[tours.trips[slot].kind]
    cost_to, cost_from = instance.cost_to[kind.profile, client], instance.cost[kind.profile, client]
    size = np.uint64(tours.trips[slot].size + 1)
    if not instance.timed and not kind.intricate:
        # With no rule to ask about, cost and position share one number and the loop only minimises.
        least, overlooked = 1 << 62, np.uint64(uniform(scratch.random) / blink if blink else size)
        for at in range(size):
            added = (
                cost_to[stops[at].place] + cost_from[stops[at + np.uint64(1)].place] - stops[at].leg
            )
            least = min(least, (added << 24) + np.int64(at) + (np.int64(at == overlooked) << 60))
        cheapest = float((least >> 24) * kind.rate)
        return cheapest, least & 0xFFFFFF if cheapest <= bound and least < 1 << 59 else NONE
    if kind.intricate and instance.timed and instance.places[client].release > stops[0].latest:
        return 0.0, NONE
    for careful in range(2):
        best, best_after = int(min(bound / kind.rate, 1e18) + 1), NONE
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
                instance, tours, scratch.lists[0], slot, np.int64(at), client
            ):
                best, best_after = added, np.int64(at)  # type: ignore[assignment]
        # The winner usually keeps the intricate rules too; only if not is each place simulated.
        if careful or best_after == NONE or not kind.intricate:
            break
        if keeps_rules(instance, tours, scratch.lists[0], slot, best_after, client):
            break
    return float(best * kind.rate), best_after


@inlined
def _cheapest_reload(
    instance: Instance, tours: Tours, scratch: Scratch, client: int, bound: float
) -> tuple[float, int, int]:
    """The best trip of its own for a client: just before a truck's first, or after any."""
    slots, place = tours.total[0].slots, instance.places[client]
    best, best_slot, best_after, offset = bound, NONE, 0, below(scratch.random, 2 * slots)
    for index in range(2 * slots):
        turn = index + offset - (2 * slots if index + offset >= 2 * slots else 0)
        slot, ahead = turn >> 1, turn & 1
        trip, stops = tours.trips[slot], tours.stops[slot]
        kind = instance.kinds[trip.kind]
        if (
            not trip.size
            or not instance.alone[client, trip.kind]
            or (ahead and trip.before != NONE)
        ):
            continue
        is_last = not ahead and trip.after == NONE
        added = kind.reload_cost + _out_and_on(
            instance, kind, client, kind.end if is_last else kind.depot
        )
        added += toll(instance, client, trip.kind)
        if is_last:
            home = instance.cost[kind.profile, stops[trip.size].place, kind.depot]
            added += kind.rate * (home - stops[trip.size].leg)
        if added >= best or _trips_of_truck(tours.trips, slot) >= kind.max_trips:
            continue
        if instance.timed:
            free = kind.shift_start if ahead else stops[trip.size + 1].leave + kind.reload
            arrival = max(free, place.release) + instance.travel_to[client, kind.depot]
            back = max(arrival, place.opens) + place.service + instance.travel[client, kind.depot]
            due = tours.stops[slot if ahead or is_last else trip.after, 0].latest
            if arrival > place.closes or (not is_last and back + kind.reload > due):
                continue
        after = NONE if ahead else trip.size + 1
        if keeps_rules(instance, tours, scratch.lists[0], slot, after, client):
            best, best_slot, best_after = float(added), slot, after
    return best, best_slot, best_after


@inlined
def _trips_of_truck(trips: np.ndarray, slot: int) -> int:
    count, slot = 0, first_trip(trips, slot)
    while slot != NONE:
        count, slot = count + 1, trips[slot].after
    return count

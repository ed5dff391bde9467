"""Large moves that strings of ten cannot make. A ruin at the seam follows each, to mend it.

A proposal spells two trips' new clients into `scratch.lists`, and returns the slot, kind and size
of each. A second slot of NONE changes one trip; a first slot of NONE, nothing.
"""

import numpy as np

from solvers.kernel.jit import below, inlined, uniform
from solvers.kernel.layout import NONE, Instance, Scratch, Tours
from solvers.kernel.ruin import position_of
from solvers.kernel.trips import rewrite

Proposal = tuple[int, int, int, int, int, int]

OTHER_TRUCK_CHANCE = 0.3
TRIES = 15
JOINED_NEIGHBOURS = 10
LEEWAY = 0.3  # the overload that swapped tails may bring, in mean demands

_NOTHING = (NONE, 0, 0, NONE, 0, 0)


@inlined
def rearrange(
    instance: Instance, tours: Tours, scratch: Scratch, focus: np.ndarray
) -> tuple[int, bool]:
    """Make one move if one is found. Returns a client at its seam, and whether it is allowed."""
    random, client, allowed = scratch.random, focus[0], True
    change_truck = len(instance.kinds) > 1 and uniform(random) < OTHER_TRUCK_CHANCE
    for _ in range(TRIES):
        client = focus[below(random, len(focus))]
        if scratch.clients[client].slot == NONE:
            continue
        if change_truck:
            move = _other_truck(instance, tours, scratch, client)
        else:
            move = _swapped_tails(instance, tours, scratch, client)
        if move[0] != NONE and max(move[2], move[5]) + 3 <= tours.stops.shape[1]:
            for side in range(1 + (move[3] != NONE)):
                slot, kind, size = move[3 * side], move[3 * side + 1], move[3 * side + 2]
                allowed &= rewrite(instance, tours, scratch, slot, kind, scratch.lists[side, :size])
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
def _swapped_tails(instance: Instance, tours: Tours, scratch: Scratch, client: int) -> Proposal:
    """Join a client to a neighbour on another trip by cutting both trips there (2-opt*)."""
    random = scratch.random
    other = instance.neighbours[
        client, below(random, min(JOINED_NEIGHBOURS, len(instance.clients)))
    ]
    a, b = scratch.clients[client].slot, scratch.clients[other].slot
    if b in (a, NONE):
        return _NOTHING
    ours, theirs, one, two = tours.stops[a], tours.stops[b], tours.trips[a], tours.trips[b]
    cut_before = uniform(random) < 0.5
    reverse = not instance.timed and uniform(random) < 0.5
    i = position_of(ours, client) - cut_before
    j = position_of(theirs, other) - (cut_before == reverse)
    kept = i + (two.size - j if reverse else j)
    if min(kept, one.size + two.size - kept) < 3:
        return _NOTHING
    if instance.timed:
        there = ours[i].leave + instance.travel[ours[i].place, theirs[j + 1].place]
        back = theirs[j].leave + instance.travel[theirs[j].place, ours[i + 1].place]
        if there > theirs[j + 1].latest or back > ours[i + 1].latest:
            return _NOTHING
    our_load = instance.capacity[one.kind, 0] - tours.room[a, 0]
    their_load = instance.capacity[two.kind, 0] - tours.room[b, 0]
    their_head = _load_to(instance, theirs, j)
    load = _load_to(instance, ours, i) + (their_head if reverse else their_load - their_head)
    leeway = LEEWAY * (our_load + their_load) / (one.size + two.size)
    first = _kind_for(instance, tours, one, load - leeway, two.kind)
    second = _kind_for(instance, tours, two, our_load + their_load - load - leeway, first)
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
def _kind_for(
    instance: Instance, tours: Tours, trip: np.record, load: float, spoken_for: int
) -> int:
    """A trip's own kind, or an idle one from its depot that fits a new load better; else NONE."""
    best, least = NONE, np.inf
    for which in range(len(instance.kinds)):
        kind, capacity = instance.kinds[which], instance.capacity[which, 0]
        idle = kind.count - tours.in_use[which] > (which == spoken_for)
        free = idle and _is_only(trip) and kind.depot == instance.kinds[trip.kind].depot
        size = capacity - 0.5 * (which == trip.kind)
        if (which == trip.kind or free) and load <= capacity and size < least:
            best, least = which, size
    return best


@inlined
def _is_only(trip: np.record) -> bool:
    return bool(trip.before == NONE and trip.after == NONE)


@inlined
def _other_truck(instance: Instance, tours: Tours, scratch: Scratch, client: int) -> Proposal:
    """Give a client's trip to an idle truck of another kind, or trade trucks with another trip."""
    random, a, b = scratch.random, scratch.clients[client].slot, NONE
    one, which = tours.trips[a], below(random, len(instance.kinds))
    if tours.in_use[which] >= instance.kinds[which].count:
        b = below(random, tours.total[0].slots)
        which = tours.trips[b].kind
        if not tours.trips[b].size or not _is_only(tours.trips[b]):
            return _NOTHING
    if which == one.kind or not _is_only(one):
        return _NOTHING
    m = _spell(scratch.lists[0], 0, tours.stops[a], 1, one.size + 1, 1)
    if b == NONE:
        return a, which, m, NONE, 0, 0
    n = _spell(scratch.lists[1], 0, tours.stops[b], 1, tours.trips[b].size + 1, 1)
    return a, which, m, b, one.kind, n

"""Ruin and recreate, after Christiaens and Vanden Berghe's string removals (SISR).

A step takes strings of clients out of a few neighbouring routes and puts each client back at its
cheapest feasible place. Routes are always feasible; a client that fits nowhere stays unserved.
No stretch is ever reversed, so one-way streets and one-way audits need no special case.

Numba's cache does not notice edits to another file, so these functions call only each other.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from solvers.instance import Instance

# Nothing here allocates, so reference counting is off (_nrt): it would cost more than the search.
_entry = njit(cache=True, nogil=True, error_model="numpy", _nrt=False)
_step = njit(error_model="numpy", _nrt=False, forceinline=True, no_cpython_wrapper=True)

MEAN_REMOVED = 10
LONGEST_STRING = 10
SPLIT_CHANCE = 0.5
SPLIT_END_CHANCE = 0.1
BLINK_CHANCE = 0.01
NEW_ROUTE_CHANCE = 0.01
UNSERVED_PER_STEP = 6

UNSERVED = -1
NOWHERE = 1 << 60

COST, MISSING, SLOTS, ROUTES = range(4)  # Tours.tally; no slot from SLOTS on holds a route
REMOVED, TOUCHED, STALE = range(3)  # Scratch.counts


class Tours(NamedTuple):
    """A solution, one route to a slot. Position 0 and position `size + 1` hold the depot."""

    stops: np.ndarray  # [slot, position]
    leg: np.ndarray  # the cost from this position to the next
    leave: np.ndarray  # the earliest departure from this position
    latest: np.ndarray  # the latest arrival here that keeps the rest of the route on time
    size: np.ndarray
    kind: np.ndarray
    room: np.ndarray  # [measure, slot]; -1 in an empty slot, so that nothing fits
    in_use: np.ndarray  # trucks out, by kind
    tally: np.ndarray


class Scratch(NamedTuple):
    """One thread's working memory."""

    random: np.ndarray
    slot_of: np.ndarray  # by client, in the solution being changed
    unserved: np.ndarray  # the first tally[MISSING] are unserved in the accepted solution
    absences: np.ndarray  # by client: how many steps of `squeeze` it has spent unserved
    removed: np.ndarray
    came_from: np.ndarray  # by client: its slot before this step
    keys: np.ndarray
    touched: np.ndarray  # the slots changed by this step
    is_touched: np.ndarray
    stale: np.ndarray  # the slots in which the accepted solution differs from the best
    is_stale: np.ndarray
    counts: np.ndarray


@_step
def _uniform(random: np.ndarray) -> float:
    """A number in [0, 1), from SplitMix64."""
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(bits >> np.uint64(11)) * 2.0**-53


@_step
def _below(random: np.ndarray, limit: float) -> int:
    return int(_uniform(random) * limit)


# Routes


@_step
def _touch(scratch: Scratch, slot: int) -> None:
    if not scratch.is_touched[slot]:
        scratch.is_touched[slot] = True
        scratch.touched[scratch.counts[TOUCHED]] = slot
        scratch.counts[TOUCHED] += 1


@_step
def _retime(instance: Instance, tours: Tours, slot: int) -> bool:
    """Work out a route's earliest and latest times, and whether it is on time."""
    stops, leave, latest = tours.stops[slot], tours.leave[slot], tours.latest[slot]
    end = tours.size[slot] + 1
    leave[0] = instance.shift_start[tours.kind[slot]]
    latest[end] = instance.shift_end[tours.kind[slot]]
    for at in range(1, end):
        arrival = leave[at - 1] + instance.travel[stops[at - 1], stops[at]]
        if arrival > instance.closes[stops[at]]:
            return False
        leave[at] = max(arrival, instance.opens[stops[at]]) + instance.service[stops[at]]
    if leave[end - 1] + instance.travel[stops[end - 1], stops[end]] > latest[end]:
        return False
    for at in range(end - 1, 0, -1):
        onward = instance.service[stops[at]] + instance.travel[stops[at], stops[at + 1]]
        latest[at] = min(instance.closes[stops[at]], latest[at + 1] - onward)
    return True


@_step
def _open_route(instance: Instance, tours: Tours, kind: int) -> int:
    slot = 0
    while tours.size[slot]:
        slot += 1
    tours.stops[slot, 0] = tours.stops[slot, 1] = instance.depot[kind]
    tours.leg[slot, 0] = 0
    tours.kind[slot] = kind
    for measure in range(len(tours.room)):
        tours.room[measure, slot] = instance.capacity[kind, measure]
    tours.in_use[kind] += 1
    tours.tally[ROUTES] += 1
    tours.tally[SLOTS] = max(tours.tally[SLOTS], slot + 1)
    return slot


@_step
def _insert(
    instance: Instance, tours: Tours, scratch: Scratch, client: int, slot: int, after: int
) -> None:
    _touch(scratch, slot)
    stops, leg = tours.stops[slot], tours.leg[slot]
    into, onward = instance.cost_to[client, stops[after]], instance.cost[client, stops[after + 1]]
    added = into + onward - leg[after]
    for at in range(tours.size[slot] + 1, after, -1):
        stops[np.uint64(at + 1)] = stops[np.uint64(at)]
        leg[np.uint64(at + 1)] = leg[np.uint64(at)]
    stops[after + 1] = client
    leg[after], leg[after + 1] = into, onward
    for measure in range(len(tours.room)):
        tours.room[measure, slot] -= instance.demand[client, measure]
    tours.size[slot] += 1
    tours.tally[COST] += added
    tours.tally[MISSING] -= 1
    scratch.slot_of[client] = slot


@_step
def _take(scratch: Scratch, client: int) -> None:
    """List a client for this step's recreate."""
    scratch.came_from[client] = scratch.slot_of[client]
    scratch.slot_of[client] = UNSERVED
    scratch.removed[scratch.counts[REMOVED]] = client
    scratch.counts[REMOVED] += 1


@_step
def _remove(
    instance: Instance, tours: Tours, scratch: Scratch, slot: int, first: int, length: int
) -> None:
    """Take out the clients at `length` positions from `first` on."""
    _touch(scratch, slot)
    stops, leg = tours.stops[slot], tours.leg[slot]
    bridge = instance.cost[stops[first - 1], stops[first + length]]
    added = bridge - leg[first - 1]
    for at in range(first, first + length):
        added -= leg[at]
        _take(scratch, stops[at])
        for measure in range(len(tours.room)):
            tours.room[measure, slot] += instance.demand[stops[at], measure]
    leg[first - 1] = bridge
    tours.size[slot] -= length
    for at in range(first, tours.size[slot] + 2):
        stops[np.uint64(at)] = stops[np.uint64(at + length)]
        leg[np.uint64(at)] = leg[np.uint64(at + length)]
    tours.tally[COST] += added
    tours.tally[MISSING] += length
    if tours.size[slot] == 0:
        tours.room[0, slot] = -1
        tours.in_use[tours.kind[slot]] -= 1
        tours.tally[ROUTES] -= 1


@_step
def _empty_if_late(instance: Instance, tours: Tours, scratch: Scratch, slot: int) -> None:
    """Skipping a client can make a route longer, or impossible, where travel is not metric."""
    if instance.timed and tours.size[slot] and not _retime(instance, tours, slot):
        _remove(instance, tours, scratch, slot, 1, tours.size[slot])


@_step
def _copy_routes(source: Tours, target: Tours, slots: np.ndarray, timed: bool) -> None:
    for slot in slots:
        positions = np.uint64(source.size[slot] + 2)
        for at in range(positions):
            target.stops[slot, at] = source.stops[slot, at]
            target.leg[slot, at] = source.leg[slot, at]
        if timed:
            for at in range(positions):
                target.leave[slot, at] = source.leave[slot, at]
                target.latest[slot, at] = source.latest[slot, at]
        target.size[slot] = source.size[slot]
        target.kind[slot] = source.kind[slot]
        for measure in range(len(source.room)):
            target.room[measure, slot] = source.room[measure, slot]
    for kind in range(len(source.in_use)):
        target.in_use[kind] = source.in_use[kind]
    for index in range(len(source.tally)):
        target.tally[index] = source.tally[index]


# Ruin


@_step
def _remove_string(
    instance: Instance, tours: Tours, scratch: Scratch, client: int, longest: float
) -> None:
    """Take out a string around a client, at times sparing a stretch in its middle."""
    random, slot = scratch.random, scratch.slot_of[client]
    size = tours.size[slot]
    length = 1 + _below(random, min(size, longest))
    spared = 0
    if 1 < length < size and _uniform(random) < SPLIT_CHANCE:
        spared = 1
        while length + spared < size and _uniform(random) > SPLIT_END_CHANCE:
            spared += 1
    position = 1
    while tours.stops[slot, position] != client:
        position += 1
    span = length + spared
    lowest, highest = max(1, position - span + 1), min(position, size - span + 1)
    first = lowest + _below(random, highest - lowest + 1)
    head = 1 + _below(random, length - 1) if spared else length
    if spared:
        _remove(instance, tours, scratch, slot, first + head + spared, length - head)
    _remove(instance, tours, scratch, slot, first, head)
    _empty_if_late(instance, tours, scratch, slot)


@_step
def _ruin(instance: Instance, tours: Tours, scratch: Scratch, focus: np.ndarray) -> None:
    random, missing = scratch.random, tours.tally[MISSING]
    if missing and _uniform(random) < 0.5:
        centre = scratch.unserved[_below(random, missing)]
    else:
        centre = focus[_below(random, len(focus))]
    mean_size = (len(instance.clients) - missing) / max(1, tours.tally[ROUTES])
    longest = max(2.0, min(LONGEST_STRING, mean_size))
    strings = 1 + _below(random, 4 * MEAN_REMOVED / (1 + longest) - 1)
    retries = UNSERVED_PER_STEP
    for client in instance.neighbours[centre]:
        slot = scratch.slot_of[client]
        if slot == UNSERVED:
            if retries and scratch.came_from[client] == UNSERVED:
                _take(scratch, client)
                retries -= 1
        elif not scratch.is_touched[slot]:
            _remove_string(instance, tours, scratch, client, longest)
            strings -= 1
            if strings == 0:
                break


# Recreate


@_step
def _sort_removed(instance: Instance, scratch: Scratch) -> None:
    """Order by chance, demand, far first, near first or short window first (4:4:2:1:2)."""
    rule = _below(scratch.random, 13 if instance.timed else 11)
    removed, keys = scratch.removed, scratch.keys
    for index in range(scratch.counts[REMOVED]):
        client = removed[index]
        if rule < 4:
            key = _uniform(scratch.random)
        elif rule < 8:
            key = -instance.bulk[client]
        elif rule < 10:
            key = -instance.remoteness[client]
        elif rule < 11:
            key = instance.remoteness[client]
        else:
            key = instance.closes[client] - instance.opens[client] + _uniform(scratch.random)
        at = index
        while at and keys[at - 1] > key:
            keys[at], removed[at] = keys[at - 1], removed[at - 1]
            at -= 1
        keys[at], removed[at] = key, client


@_step
def _has_room(instance: Instance, room: np.ndarray, client: int) -> bool:
    fits = True
    for measure in range(len(room)):
        fits &= instance.demand[client, measure] <= room[measure]
    return fits


@_step
def _on_time(
    instance: Instance, client: int, before: int, leave: int, after: int, latest: int
) -> bool:
    """Whether a truck that leaves `before` can serve the client and reach `after` in time."""
    start = max(leave + instance.travel_to[client, before], instance.opens[client])
    onward = instance.service[client] + instance.travel[client, after]
    return start <= instance.closes[client] and start + onward <= latest


@_step
def _cheapest_position(
    instance: Instance, tours: Tours, random: np.ndarray, client: int, blink: float
) -> tuple[int, int, int]:
    """The added cost, slot and preceding position of the best place in an existing route."""
    cost_to, cost_from = instance.cost_to[client], instance.cost[client]
    first_room, first_demand = tours.room[0], instance.demand[client, 0]
    best, best_slot, best_after = NOWHERE, 0, 0
    for slot in range(tours.tally[SLOTS]):
        if first_room[slot] < first_demand or not _has_room(instance, tours.room[:, slot], client):
            continue
        stops, leg = tours.stops[slot], tours.leg[slot]
        for at in range(tours.size[slot] + 1):
            added = cost_to[stops[at]] + cost_from[stops[at + 1]] - leg[at]
            if added >= best:
                continue
            if instance.timed:
                leave, latest = tours.leave[slot, at], tours.latest[slot, at + 1]
                if not _on_time(instance, client, stops[at], leave, stops[at + 1], latest):
                    continue
            if _uniform(random) >= blink:
                best, best_slot, best_after = added, slot, at
    return best, best_slot, best_after


@_step
def _cheapest_truck(
    instance: Instance, tours: Tours, random: np.ndarray, client: int, any_kind: bool
) -> tuple[int, int]:
    """The cost and kind of the best idle truck for a trip alone; with `any_kind`, a random one."""
    best, best_kind = NOWHERE, 0
    for kind in instance.kinds:
        depot, leave = instance.depot[kind], instance.shift_start[kind]
        cost = instance.cost_to[client, depot] + instance.cost[client, depot]
        if any_kind:
            cost = -_below(random, NOWHERE)
        if cost >= best or tours.in_use[kind] >= instance.count[kind]:
            continue
        if not _has_room(instance, instance.capacity[kind], client):
            continue
        latest = instance.shift_end[kind]
        if not instance.timed or _on_time(instance, client, depot, leave, depot, latest):
            best, best_kind = cost, kind
    return best, best_kind


@_step
def _recreate(instance: Instance, tours: Tours, scratch: Scratch, explore: bool) -> None:
    """Put each removed client at its cheapest place; to `explore` is to overlook a few."""
    random = scratch.random
    blink = BLINK_CHANCE if explore else 0.0
    # One client alone seldom pays for another truck, so now and then it is given one.
    gift = explore and _uniform(random) < NEW_ROUTE_CHANCE * len(instance.kinds)
    for index in range(scratch.counts[REMOVED]):
        client = scratch.removed[index]
        added, slot, after = _cheapest_position(instance, tours, random, client, blink)
        alone, kind = _cheapest_truck(instance, tours, random, client, gift and index == 0)
        if alone < added:
            slot, after = _open_route(instance, tours, kind), 0
        elif added == NOWHERE:
            continue
        _insert(instance, tours, scratch, client, slot, after)
        if instance.timed:
            _retime(instance, tours, slot)


# Accept or undo


@_step
def _accept(instance: Instance, trial: Tours, kept: Tours, best: Tours, scratch: Scratch) -> None:
    touched, counts = scratch.touched[: scratch.counts[TOUCHED]], scratch.counts
    _copy_routes(trial, kept, touched, instance.timed)
    for slot in touched:
        if not scratch.is_stale[slot]:
            scratch.is_stale[slot] = True
            scratch.stale[counts[STALE]] = slot
            counts[STALE] += 1
    if (trial.tally[MISSING], trial.tally[COST]) < (best.tally[MISSING], best.tally[COST]):
        _copy_routes(trial, best, scratch.stale[: counts[STALE]], False)
        for slot in scratch.stale[: counts[STALE]]:
            scratch.is_stale[slot] = False
        counts[STALE] = 0
    if trial.tally[MISSING]:
        found = 0
        for client in instance.clients:
            if scratch.slot_of[client] == UNSERVED:
                scratch.unserved[found] = client
                found += 1


@_step
def _undo(instance: Instance, trial: Tours, kept: Tours, scratch: Scratch) -> None:
    _copy_routes(kept, trial, scratch.touched[: scratch.counts[TOUCHED]], instance.timed)
    for client in scratch.removed[: scratch.counts[REMOVED]]:
        scratch.slot_of[client] = scratch.came_from[client]


@_step
def _end_step(scratch: Scratch) -> None:
    for slot in scratch.touched[: scratch.counts[TOUCHED]]:
        scratch.is_touched[slot] = False
    for client in scratch.removed[: scratch.counts[REMOVED]]:
        scratch.came_from[client] = UNSERVED
    scratch.counts[TOUCHED] = scratch.counts[REMOVED] = 0


@_step
def _absences_gained(scratch: Scratch) -> int:
    gained = 0
    for client in scratch.removed[: scratch.counts[REMOVED]]:
        is_out, was_out = scratch.slot_of[client] == UNSERVED, scratch.came_from[client] == UNSERVED
        gained += scratch.absences[client] * (int(is_out) - int(was_out))
    return gained


# Entry points


@_entry
def load(
    instance: Instance,
    trial: Tours,
    kept: Tours,
    best: Tours,
    scratch: Scratch,
    clients: np.ndarray,
    sizes: np.ndarray,
    kinds: np.ndarray,
    order: np.ndarray,
) -> None:
    """Start from the given routes, then insert every other client, in `order`.

    The routes must respect capacity. One that is late, or has no truck left, is dissolved.
    """
    for slot in range(len(trial.size)):
        if trial.size[slot]:
            _touch(scratch, slot)
        trial.size[slot] = 0
        trial.room[0, slot] = -1
    trial.in_use[:] = 0
    trial.tally[:] = 0
    trial.tally[MISSING] = len(instance.clients)
    scratch.slot_of[:] = UNSERVED
    first = 0
    for route in range(len(sizes)):
        if sizes[route] and trial.in_use[kinds[route]] < instance.count[kinds[route]]:
            slot = _open_route(instance, trial, kinds[route])
            for at in range(sizes[route]):
                _insert(instance, trial, scratch, clients[first + at], slot, at)
            _empty_if_late(instance, trial, scratch, slot)
        first += sizes[route]
    scratch.counts[REMOVED] = 0
    for client in order:
        if scratch.slot_of[client] == UNSERVED:
            _take(scratch, client)
    _recreate(instance, trial, scratch, False)
    best.tally[MISSING] = NOWHERE
    _accept(instance, trial, kept, best, scratch)
    _end_step(scratch)


@_entry
def improve(
    instance: Instance,
    trial: Tours,
    kept: Tours,
    best: Tours,
    scratch: Scratch,
    focus: np.ndarray,
    steps: int,
    temperature: float,
    squeeze: bool,
) -> None:
    """Take `steps` steps, each centred on a client in `focus` or on an unserved one.

    Serving more clients always wins. Otherwise simulated annealing decides or, to `squeeze`
    everyone into a tight fleet, leaving out clients who have seldom been left out.
    """
    for _ in range(steps):
        _ruin(instance, trial, scratch, focus)
        _sort_removed(instance, scratch)
        _recreate(instance, trial, scratch, True)
        lost = trial.tally[MISSING] - kept.tally[MISSING]
        if squeeze and kept.tally[MISSING]:
            accepted = lost < 0 or _absences_gained(scratch) <= 0
        else:
            slack = -temperature * math.log(1.0 - _uniform(scratch.random))
            accepted = lost < 0 or (lost == 0 and trial.tally[COST] <= kept.tally[COST] + slack)
        if accepted:
            _accept(instance, trial, kept, best, scratch)
        else:
            _undo(instance, trial, kept, scratch)
        _end_step(scratch)
        if squeeze:
            for client in scratch.unserved[: kept.tally[MISSING]]:
                scratch.absences[client] += 1

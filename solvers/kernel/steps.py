"""The kernel's entry points, and the accepting or undoing of a step.

There are three solutions: `trial` is changed, `kept` is the last accepted, and `best` the best.
"""

import math

import numpy as np

from solvers.kernel.jit import below, entry, inlined, uniform
from solvers.kernel.layout import NO_ROOM, NONE, Instance, Routes, Scratch
from solvers.kernel.rearrange import rearrange
from solvers.kernel.recreate import recreate, sort_removed
from solvers.kernel.ruin import ruin
from solvers.kernel.timing import keeps_rules, retime, simulate
from solvers.kernel.trips import copy_trips, insert, open_trip, overload, take, touch

ANNEAL, SQUEEZE, COMPLETE, COMPLETE_AT_A_PRICE = range(4)
REARRANGE_CHANCE = 0.15


@inlined
def _on_time(instance: Instance, routes: Routes, scratch: Scratch, slot: int) -> bool:
    if instance.timed and not retime(instance, routes, slot):
        return False
    plain = not instance.vehicles[routes.trips[slot].vehicle_type].intricate
    return plain or keeps_rules(instance, routes, scratch.lists[0], slot, 0, NONE)


@inlined
def _tear_down(instance: Instance, routes: Routes, scratch: Scratch, focus: np.ndarray) -> bool:
    """Ruin somewhere. False if that breaks a rule, as it can where travel is not metric."""
    random, missing, allowed = scratch.random, routes.total[0].missing, True
    if missing and uniform(random) < 0.5:
        centre = scratch.unserved[below(random, missing)]
    elif uniform(random) < REARRANGE_CHANCE:
        centre, allowed = rearrange(instance, routes, scratch, focus)
    else:
        centre = focus[below(random, len(focus))]
    ruin(instance, routes, scratch, centre)
    sort_removed(instance, scratch, missing > 0 and uniform(random) < 0.5)
    for slot in scratch.touched[: scratch.state[0].touched]:
        if allowed and routes.trips[slot].size and routes.trips[slot].before == NONE:
            allowed = _on_time(instance, routes, scratch, slot)
    return allowed


@inlined
def _added_cost(instance: Instance, trial: Routes, kept: Routes, scratch: Scratch) -> float:
    """What this step has added, penalties included. Also updates the count of overloads."""
    excess, overloaded = 0.0, kept.total[0].overloaded
    for slot in scratch.touched[: scratch.state[0].touched]:
        now, before = overload(instance, trial, slot), overload(instance, kept, slot)
        excess += now - before
        overloaded += int(now > 0) - int(before > 0)
    trial.total[0].overloaded = overloaded
    return float(trial.total[0].cost - kept.total[0].cost + scratch.state[0].price * excess)


@inlined
def _clients_lost(routes: Routes, other: Routes) -> int:
    """How many more `tours` leaves out, at the highest priority at which the two differ."""
    for level in range(len(routes.missing)):
        if routes.missing[level] != other.missing[level]:
            return int(routes.missing[level] - other.missing[level])
    return 0


@inlined
def _absences_gained(scratch: Scratch) -> int:
    gained = 0
    for client in scratch.removed[: scratch.state[0].removed]:
        note = scratch.clients[client]
        gained += note.absences * (int(note.slot == NONE) - int(note.taken_from == NONE))
    return gained


@inlined
def _is_better(routes: Routes, best: Routes) -> bool:
    overloads = int(routes.total[0].overloaded > 0) - int(best.total[0].overloaded > 0)
    saved = best.total[0].cost - routes.total[0].cost
    return (overloads, _clients_lost(routes, best), -saved) < (0, 0, 0)


@inlined
def _accept(
    instance: Instance, trial: Routes, kept: Routes, best: Routes, scratch: Scratch, is_first: bool
) -> None:
    state = scratch.state[0]
    copy_trips(trial, kept, scratch.touched[: state.touched])
    for slot in scratch.touched[: state.touched]:
        if not scratch.slots[slot].stale:
            scratch.slots[slot].stale = True
            scratch.stale[state.stale] = slot
            state.stale += 1
    if is_first or _is_better(trial, best):
        copy_trips(trial, best, scratch.stale[: state.stale])
        for slot in scratch.stale[: state.stale]:
            scratch.slots[slot].stale = False
        state.stale = 0
    if trial.total[0].missing:
        found = 0
        for client in instance.clients:
            if scratch.clients[client].slot == NONE:
                scratch.unserved[found] = client
                found += 1


@inlined
def _undo(trial: Routes, kept: Routes, scratch: Scratch) -> None:
    state = scratch.state[0]
    copy_trips(kept, trial, scratch.touched[: state.touched])
    for client in scratch.removed[: state.removed]:
        scratch.clients[client].slot = scratch.clients[client].taken_from
    if state.rearranged:
        for slot in scratch.touched[: state.touched]:
            for at in range(1, kept.trips[slot].size + 1):
                scratch.clients[kept.stops[slot, at].place].slot = slot


@inlined
def _end_step(scratch: Scratch) -> None:
    state = scratch.state[0]
    for slot in scratch.touched[: state.touched]:
        scratch.slots[slot].touched = False
    for client in scratch.removed[: state.removed]:
        scratch.clients[client].taken = False
    state.touched = state.removed = 0
    state.rearranged = False


@inlined
def _clear(instance: Instance, routes: Routes, scratch: Scratch) -> None:
    total = routes.total[0]
    for slot in range(total.slots):
        touch(scratch, slot)
        routes.trips[slot].size, routes.room[slot, 0] = 0, NO_ROOM
    for vehicle_type in range(len(routes.in_use)):
        routes.in_use[vehicle_type] = 0
    for level in range(len(routes.missing)):
        routes.missing[level] = 0
    for client in instance.clients:
        routes.missing[instance.places[client].level] += 1
        scratch.clients[client].slot = NONE
    total.cost, total.missing, total.trips, total.slots = 0, len(instance.clients), 0, 0


@inlined
def _has_room(instance: Instance, room: np.ndarray, client: int) -> bool:
    fits = True
    for measure in range(len(room)):
        fits &= instance.demand[client, measure] <= room[measure]
    return fits


@inlined
def _add_route(
    instance: Instance,
    routes: Routes,
    scratch: Scratch,
    vehicle_type: int,
    calls: np.ndarray,
    careful: bool,
) -> bool:
    """Put a truck on a route, in which a depot marks a reload; False if it turns out late.

    Clients that do not fit are skipped, and when `careful`, so are those that would make it late.
    """
    vehicle, calls_made = instance.vehicles[vehicle_type], scratch.lists[0]
    slot, trips, at_depot = NONE, 0, True
    for client in calls:
        if not instance.allowed[client, vehicle_type]:
            at_depot |= client == vehicle.depot
            continue
        joins = slot != NONE and _has_room(instance, routes.room[slot], client)
        may_open = trips < vehicle.max_trips and (
            instance.alone[client, vehicle_type] or not careful
        )
        opens = may_open and (at_depot or not joins)
        if not (opens or joins):
            continue
        after = 0 if slot == NONE else routes.trips[slot].size + opens
        checked = careful and slot != NONE
        if checked and not keeps_rules(instance, routes, calls_made, slot, after, client):
            continue
        if opens:
            slot, trips, after = open_trip(instance, routes, vehicle_type, slot, NONE), trips + 1, 0
        insert(instance, routes, scratch, client, slot, after)
        at_depot = False
    return slot == NONE or _on_time(instance, routes, scratch, slot)


@entry
def load(
    instance: Instance,
    routes: Routes,
    scratch: Scratch,
    calls: np.ndarray,
    sizes: np.ndarray,
    vehicle_types: np.ndarray,
    careful: bool,
) -> bool:
    """Start again from these routes; False if one is late. A COMPLETE step must follow."""
    _clear(instance, routes, scratch)
    first, on_time = 0, True
    for route in range(len(sizes)):
        vehicle_type, last = vehicle_types[route], first + sizes[route]
        if routes.in_use[vehicle_type] < instance.vehicles[vehicle_type].count:
            on_time &= _add_route(
                instance, routes, scratch, vehicle_type, calls[first:last], careful
            )
        first = last
    return on_time


@entry
def advance(
    instance: Instance,
    trial: Routes,
    kept: Routes,
    best: Routes,
    scratch: Scratch,
    focus: np.ndarray,
    steps: int,
    temperature: float,
    mode: int,
) -> None:
    """Take so many steps, each centred on a client in `focus` or on an unserved one.

    Serving more clients always wins. Otherwise simulated annealing decides or, to SQUEEZE
    everyone into a tight fleet, leaving out clients who have seldom been left out. A COMPLETE
    step only inserts the unserved, in the order of `focus`, and starts a new `best`.
    """
    state, completing = scratch.state[0], mode >= COMPLETE
    for _ in range(steps):
        slack = -temperature * math.log(1.0 - uniform(scratch.random))
        allowance, price, sound = np.inf, np.inf, True
        if completing:
            price = state.price if mode == COMPLETE_AT_A_PRICE else price
            for client in focus:
                if scratch.clients[client].slot == NONE:
                    take(scratch, client)
        else:
            sound = _tear_down(instance, trial, scratch, focus)
            if not kept.total[0].missing:
                allowance = slack - _added_cost(instance, trial, kept, scratch)
                price = state.price
        sound = sound and recreate(instance, trial, scratch, allowance, price, not completing)
        if sound:
            added, lost = _added_cost(instance, trial, kept, scratch), _clients_lost(trial, kept)
            if kept.total[0].missing and trial.total[0].overloaded > kept.total[0].overloaded:
                sound = False
            elif mode == SQUEEZE and kept.total[0].missing:
                sound = lost < 0 or _absences_gained(scratch) <= 0
            else:
                sound = lost < 0 or (lost == 0 and added <= slack)
        if sound or completing:
            _accept(instance, trial, kept, best, scratch, completing)
        else:
            _undo(trial, kept, scratch)
        _end_step(scratch)
        state.sound_steps += kept.total[0].overloaded == 0
        for client in scratch.unserved[: kept.total[0].missing * (mode == SQUEEZE)]:
            scratch.clients[client].absences += 1


@entry
def try_alone(instance: Instance, calls: np.ndarray) -> None:
    """Fill in `instance.alone`."""
    for client in range(len(instance.places)):
        for vehicle_type in range(len(instance.vehicles)):
            vehicle = instance.vehicles[vehicle_type]
            calls[0], calls[1] = client, vehicle.end
            instance.alone[client, vehicle_type] = instance.allowed[
                client, vehicle_type
            ] and simulate(
                instance.travel, instance.drive, instance.distance, instance.places, vehicle, calls
            )

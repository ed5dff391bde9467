"""Accepting or undoing what a step has changed.

There are three solutions: `trial` is changed, `kept` is the last accepted, and `best` the best.
"""

from solvers.kernel.jit import inlined
from solvers.kernel.layout import NONE, Instance, Routes, Scratch
from solvers.kernel.trips import copy_trips, overload


@inlined
def added_cost(instance: Instance, trial: Routes, kept: Routes, scratch: Scratch) -> float:
    """What this step has added, penalties included. Also updates the count of overloads."""
    excess, overloaded = 0.0, kept.total[0].overloaded
    for slot in scratch.touched[: scratch.state[0].touched]:
        now, before = overload(instance, trial, slot), overload(instance, kept, slot)
        excess += now - before
        overloaded += int(now > 0) - int(before > 0)
    trial.total[0].overloaded = overloaded
    return float(trial.total[0].cost - kept.total[0].cost + scratch.state[0].price * excess)


@inlined
def clients_lost(routes: Routes, other: Routes) -> int:
    """How many more `routes` leaves out, at the highest priority at which the two differ."""
    for level in range(len(routes.missing)):
        if routes.missing[level] != other.missing[level]:
            return int(routes.missing[level] - other.missing[level])
    return 0


@inlined
def _is_better(routes: Routes, best: Routes) -> bool:
    overloads = int(routes.total[0].overloaded > 0) - int(best.total[0].overloaded > 0)
    saved = best.total[0].cost - routes.total[0].cost
    return (overloads, clients_lost(routes, best), -saved) < (0, 0, 0)


@inlined
def accept(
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
            if scratch.clients[client].slot == NONE and instance.places[client].required:
                scratch.unserved[found] = client
                found += 1


@inlined
def undo(trial: Routes, kept: Routes, scratch: Scratch) -> None:
    state = scratch.state[0]
    copy_trips(kept, trial, scratch.touched[: state.touched])
    for client in scratch.removed[: state.removed]:
        scratch.clients[client].slot = scratch.clients[client].taken_from
    if state.rearranged:
        for slot in scratch.touched[: state.touched]:
            for at in range(1, kept.trips[slot].size + 1):
                scratch.clients[kept.stops[slot, at].place].slot = slot


@inlined
def end_step(scratch: Scratch) -> None:
    state = scratch.state[0]
    for slot in scratch.touched[: state.touched]:
        scratch.slots[slot].touched = False
    for client in scratch.removed[: state.removed]:
        scratch.clients[client].taken = False
    state.touched = state.removed = 0
    state.rearranged = False

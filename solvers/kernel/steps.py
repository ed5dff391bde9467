"""Steps of ruin and recreate."""

import math

import numpy as np

from solvers.kernel.accepting import accept, added_cost, clients_lost, end_step, undo
from solvers.kernel.insertion import sort_removed
from solvers.kernel.jit import below, by_rules, entry, inlined, uniform
from solvers.kernel.layout import NONE, Instance, Routes, Scratch
from solvers.kernel.rearrange import rearrange
from solvers.kernel.recreate import recreate
from solvers.kernel.recreate_with_rules import recreate_with_rules, settle
from solvers.kernel.ruin import ruin, take_linked
from solvers.kernel.rulebook import Rules
from solvers.kernel.timing import retime
from solvers.kernel.trips import take_unserved

ANNEAL, SQUEEZE, COMPLETE, COMPLETE_AT_A_PRICE = range(4)
REARRANGE_CHANCE = 0.25


_recreate = by_rules(recreate, recreate_with_rules)


@inlined
def _tear_down(
    instance: Instance, rules: Rules | None, routes: Routes, scratch: Scratch, focus: np.ndarray
) -> bool:
    """Ruin somewhere. False if that makes a truck late, as it can where travel is not metric."""
    random, missing, allowed = scratch.random, routes.total[0].missing, True
    if missing and uniform(random) < 0.5:
        centre = scratch.unserved[below(random, missing)]
    elif uniform(random) < REARRANGE_CHANCE:
        centre, allowed = rearrange(instance, routes, scratch, focus)
    else:
        centre = focus[below(random, len(focus))]
    ruin(instance, routes, scratch, centre)
    if rules is not None:
        take_linked(instance, rules, routes, scratch, True)
    sort_removed(instance, scratch, missing > 0 and uniform(random) < 0.5)
    for slot in scratch.touched[: scratch.state[0].touched * instance.timed]:
        if allowed and routes.trips[slot].size and routes.trips[slot].before == NONE:
            allowed = retime(instance, routes, slot)
    return allowed


@inlined
def _absences_gained(scratch: Scratch) -> int:
    gained = 0
    for client in scratch.removed[: scratch.state[0].removed]:
        note = scratch.clients[client]
        gained += note.absences * (int(note.slot == NONE) - int(note.taken_from == NONE))
    return gained


@entry
def advance(
    instance: Instance,
    rules: Rules | None,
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
        allowance, price, sound, estimates = np.inf, np.inf, True, False
        if completing:
            price = state.price if mode == COMPLETE_AT_A_PRICE else price
            for client in focus:
                if scratch.clients[client].slot == NONE:
                    take_unserved(instance, trial, scratch, client)
            if rules is not None:
                take_linked(instance, rules, trial, scratch, False)
        else:
            sound = _tear_down(instance, rules, trial, scratch, focus)
            if rules is not None:
                may_estimate = not kept.total[0].missing
                estimates = may_estimate and uniform(scratch.random) < rules.uses[0].estimated_share
                sound = sound and (estimates or settle(instance, rules, trial, scratch))
            if not kept.total[0].missing:
                allowance = slack - added_cost(instance, trial, kept, scratch)
                price = state.price
        if sound:
            explore = not completing
            sound = _recreate(
                (instance, rules, trial, scratch, allowance, price, explore, estimates)
            )
        if sound:
            added, lost = added_cost(instance, trial, kept, scratch), clients_lost(trial, kept)
            if kept.total[0].missing and trial.total[0].overloaded > kept.total[0].overloaded:
                sound = False
            elif mode == SQUEEZE and kept.total[0].missing:
                sound = lost < 0 or _absences_gained(scratch) <= 0
            else:
                sound = lost < 0 or (lost == 0 and added <= slack)
        if sound or completing:
            accept(instance, trial, kept, best, scratch, completing)
        else:
            undo(trial, kept, scratch)
        end_step(scratch)
        state.sound_steps += kept.total[0].overloaded == 0
        for client in scratch.unserved[: kept.total[0].missing * (mode == SQUEEZE)]:
            scratch.clients[client].absences += 1

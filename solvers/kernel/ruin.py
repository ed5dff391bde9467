"""Taking strings of clients out of neighbouring trips."""

import numpy as np

from solvers.kernel.jit import below, inlined, uniform
from solvers.kernel.layout import NONE, Instance, Routes, Scratch
from solvers.kernel.rulebook import Rules
from solvers.kernel.trips import remove, take_unserved

MEAN_REMOVED = 10
LONGEST_STRING = 10
SPLIT_CHANCE = 0.5
SPLIT_END_CHANCE = 0.1
UNSERVED_PER_STEP = 6


@inlined
def position_of(stops: np.ndarray, client: int) -> int:
    position = 1
    while stops[position].place != client:
        position += 1
    return position


@inlined
def ruin(instance: Instance, routes: Routes, scratch: Scratch, centre: int) -> None:
    """Remove a string from each of the trips nearest a client, and take up unserved ones there."""
    total, state = routes.total[0], scratch.state[0]
    mean_size = (len(instance.clients) - total.missing) / max(1, total.trips)
    longest = max(2.0, min(LONGEST_STRING, mean_size))
    strings = 1 + below(scratch.random, 4 * MEAN_REMOVED / (1 + longest) - 1)
    retries = UNSERVED_PER_STEP
    state.stamp += 1
    for client in instance.neighbours[centre]:
        note = scratch.clients[client]
        if note.slot == NONE:
            if retries and not note.taken:
                take_unserved(instance, routes, scratch, client)
                retries -= 1
        elif scratch.slots[note.slot].seen != state.stamp:
            scratch.slots[note.slot].seen = state.stamp
            _remove_string(instance, routes, scratch, client, longest)
            strings -= 1
            if strings == 0:
                break


@inlined
def take_linked(
    instance: Instance, rules: Rules, routes: Routes, scratch: Scratch, served_too: bool
) -> None:
    """Take the other ends of the pairs that are taken, and the rest of their groups."""
    index = 0
    while index < scratch.state[0].removed:
        linked = rules.orders[scratch.removed[index]].linked
        note, index = scratch.clients[linked], index + 1
        if not note.taken and note.slot == NONE:
            take_unserved(instance, routes, scratch, linked)
        elif not note.taken and served_too:
            at = position_of(routes.stops[note.slot], linked)
            remove(instance, routes, scratch, note.slot, at, 1)


@inlined
def _remove_string(
    instance: Instance, routes: Routes, scratch: Scratch, client: int, longest: float
) -> None:
    """Take out a string around a client, at times sparing a stretch in its middle."""
    random, slot = scratch.random, scratch.clients[client].slot
    size = routes.trips[slot].size
    length = 1 + below(random, min(size, longest))
    spared = 0
    if 1 < length < size and uniform(random) < SPLIT_CHANCE:
        spared = 1
        while length + spared < size and uniform(random) > SPLIT_END_CHANCE:
            spared += 1
    position, span = position_of(routes.stops[slot], client), length + spared
    lowest, highest = max(1, position - span + 1), min(position, size - span + 1)
    first = lowest + below(random, highest - lowest + 1)
    part = 1 + below(random, length - 1) if spared else length
    while length:
        remove(instance, routes, scratch, slot, first, part)
        first, length = first + spared, length - part
        part = length

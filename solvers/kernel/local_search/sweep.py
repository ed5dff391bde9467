"""Trying many moves, and handing the result to the solution."""

import numpy as np

from solvers.kernel.accepting import accept, added_cost, end_step
from solvers.kernel.jit import called, entry, inlined, random_bits
from solvers.kernel.layout import NONE, Instance, Routes, Scratch
from solvers.kernel.local_search.moves import Move, Side, between_tours, may_be_in_time, within_tour
from solvers.kernel.local_search.tours import Tours, link, read_routes
from solvers.kernel.rulebook import BROKEN, Rules
from solvers.kernel.rules import assess, set_surcharge
from solvers.kernel.timing import retime
from solvers.kernel.trips import rewrite, touch

NEAR, FAR = 8, 30  # neighbours; one move in four may reach the far ones

_EXPONENTIAL = -np.log((np.arange(1024) + 0.5) / 1024)  # a logarithm would take as long as a move


@entry
def sweep(
    instance: Instance,
    rules: Rules | None,
    trial: Routes,
    kept: Routes,
    best: Routes,
    scratch: Scratch,
    tours: Tours,
    focus: np.ndarray,
    moves: int,
    temperature: float,
) -> None:
    """Try so many moves, of the clients in `focus` in turn."""
    price, others, index = scratch.state[0].price, instance.neighbours.shape[1] - 1, 0
    near, far = min(NEAR, others), min(FAR, others)
    read_routes(instance, kept, tours, price)
    for _ in range(moves if others else 0):
        bits, u = np.int64(random_bits(scratch.random)), focus[index]
        index = index + 1 if index + 1 < len(focus) else 0
        v = instance.neighbours[u, 1 + ((bits & 0xFFFF) * (near if bits >> 16 & 3 else far) >> 16)]
        a, b = tours.links[u].slot, tours.links[v].slot
        slack = temperature * _EXPONENTIAL[bits >> 20 & 1023]
        if a == NONE or b == NONE:
            continue
        if a == b:
            move = within_tour(instance, tours, u, v, slack)
        else:
            move = between_tours(instance, tours, u, v, slack, price)
        if move[0][0] != NONE and _make(instance, rules, scratch, tours, a, b, move, slack, price):
            touch(scratch, a)
            touch(scratch, b)
    for index in range(scratch.state[0].touched):
        slot = np.int64(scratch.touched[index])
        tour = tours.tours[slot]
        clients = scratch.lists[0, : tour.size]
        for at in range(tour.size):
            clients[at] = tours.stops[slot, at + 1].place
        rewrite(instance, trial, scratch, slot, tour.vehicle_type, clients)
        if rules is not None and tour.size:
            set_surcharge(trial, slot, tour.surcharge)
        if instance.timed and tour.size:
            retime(instance, trial, slot)
    added_cost(instance, trial, kept, scratch)
    accept(instance, trial, kept, best, scratch, False)
    end_step(scratch)


@inlined
def _make(
    instance: Instance,
    rules: Rules | None,
    scratch: Scratch,
    tours: Tours,
    a: int,
    b: int,
    move: Move,
    slack: float,
    price: float,
) -> bool:
    """Make a move, and take it back if it truly adds more than the slack."""
    ours, theirs, turned = move
    one, two = tours.tours[a], tours.tours[b]
    gained = theirs[1] - theirs[0] - (ours[1] - ours[0])
    if max(one.size + gained, two.size - gained) + 3 > tours.stops.shape[1]:
        return False
    if instance.timed and not (
        may_be_in_time(instance, tours, a, ours, b, theirs, turned)
        and may_be_in_time(instance, tours, b, theirs, a, ours, turned)
    ):
        return False
    size, other_size, cost = one.size, two.size, one.cost + two.cost * (a != b)
    _copy(tours.spare[0], 0, tours.stops[a], 0, size + 2, False)
    _copy(tours.spare[1], 0, tours.stops[b], 0, other_size + 2, False)
    _trade(tours.stops[a], tours.spare[0], size, ours, tours.spare[1], theirs, turned)
    one.size += gained
    link(instance, tours, a, price)
    if a != b:
        _trade(tours.stops[b], tours.spare[1], other_size, theirs, tours.spare[0], ours, turned)
        two.size -= gained
        link(instance, tours, b, price)
    left = slack - (one.cost + two.cost * (a != b) - cost)
    if left >= 0 and _passes(instance, rules, scratch, tours, a, b, left):
        return True
    one.size, two.size = size, other_size
    _copy(tours.stops[a], 0, tours.spare[0], 0, size + 2, False)
    _copy(tours.stops[b], 0, tours.spare[1], 0, other_size + 2, False)
    link(instance, tours, a, price)
    link(instance, tours, b, price)
    return False


@inlined
def _passes(
    instance: Instance,
    rules: Rules | None,
    scratch: Scratch,
    tours: Tours,
    a: int,
    b: int,
    slack: float,
) -> bool:
    """Whether two changed tours keep the rules, and their surcharges rise by the slack at most."""
    if rules is None:
        return True
    one, two = tours.tours[a], tours.tours[b]
    ours = _surcharge(instance, rules, scratch, tours, a)
    theirs = ours if a == b or ours == BROKEN else _surcharge(instance, rules, scratch, tours, b)
    if theirs == BROKEN or ours - one.surcharge + (theirs - two.surcharge) * (a != b) > slack:
        return False
    one.surcharge, two.surcharge = ours, theirs
    return True


@called
def _surcharge(instance: Instance, rules: Rules, scratch: Scratch, tours: Tours, slot: int) -> int:
    tour = tours.tours[slot]
    for at in range(tour.size + 1):
        scratch.lists[0, at] = tours.stops[slot, at + 1].place
    return assess(instance, rules, scratch, tour.vehicle_type, tour.size + 1) if tour.size else 0


@called
def _trade(
    stops: np.ndarray,
    own: np.ndarray,
    size: int,
    side: Side,
    other: np.ndarray,
    given: Side,
    turned: bool,
) -> None:
    """Write a tour's stops anew, without its side of a move and with the stretch it is given."""
    first, end, after = side
    count = 0
    for at in range(size + 2):
        stops[count] = own[at]
        count += (at < first) | (at >= end)
        if at == after:
            count = _copy(stops, count, other, given[0], given[1], turned)


@inlined
def _copy(
    target: np.ndarray, count: int, source: np.ndarray, first: int, end: int, turned: bool
) -> int:
    for at in range(end - first):
        target[count + at] = source[end - 1 - at if turned else first + at]
    return count + end - first

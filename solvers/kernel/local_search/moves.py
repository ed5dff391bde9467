"""Finding a move that brings a client to a neighbour: relocate, 2-opt, 2-opt* or SWAP*.

Costs here are estimates. They count the first measure only, take a stretch to cost the same both
ways, and leave depots and tariffs as they were.
"""

import numpy as np

from solvers.kernel.jit import called, inlined
from solvers.kernel.layout import NONE, Instance
from solvers.kernel.local_search.tours import Tours
from solvers.kernel.timing import fits_between
from solvers.kernel.trips import strain

Side = tuple[int, int, int]
"""A tour gives up the positions from the first number to before the second.

What it gets in return goes after the position that is the third.
"""
Move = tuple[Side, Side, bool]
"""The client's side and the neighbour's, and whether both stretches are turned round."""

NO_MOVE = ((NONE, 0, 0), (0, 0, 0), False)


@inlined
def within_tour(instance: Instance, tours: Tours, u: int, v: int, slack: float) -> Move:
    """Relocate or 2-opt. The tour trades with itself, so both sides are the same."""
    x, y = tours.links[u], tours.links[v]
    tour, i, j = tours.tours[x.slot], x.at, y.at
    cost, cost_to = instance.cost[tour.tariff], instance.cost_to[tour.tariff]
    first, last, limit = min(i, j), max(i, j), slack / tour.rate
    if j + 1 != i and cost_to[u, v] + cost[u, y.after] - y.leg_out - x.saving < limit:
        side, turned = (i, i + 1, j), False
    elif j - 1 != i and cost[u, v] + cost_to[u, y.before] - y.leg_in - x.saving < limit:
        side, turned = (i, i + 1, j - 1), False
    elif last - first < 3:
        return NO_MOVE
    elif cost[u, v] + cost[x.after, y.after] - x.leg_out - y.leg_out < limit:
        side, turned = (first + 1, last + 1, first), True
    elif cost[u, v] + cost[x.before, y.before] - x.leg_in - y.leg_in < limit:
        side, turned = (first, last, first - 1), True
    else:
        return NO_MOVE
    return side, side, turned


@inlined
def between_tours(
    instance: Instance, tours: Tours, u: int, v: int, slack: float, price: float
) -> Move:
    """The first that adds less than the slack: relocate, three kinds of 2-opt*, or SWAP*."""
    x, y = tours.links[u], tours.links[v]
    a, b, i, j = tours.tours[x.slot], tours.tours[y.slot], x.at, y.at
    cost, cost_to = instance.cost[b.tariff], instance.cost_to[b.tariff]
    pair = instance, a, b, slack + a.penalty + b.penalty, price
    leg = np.int64(cost[u, v])
    behind = cost_to[u, v] + cost[u, y.after] - y.leg_out
    ahead = leg + cost_to[u, y.before] - y.leg_in
    if _pays(pair, min(behind, ahead) - x.saving, -x.saving, a.load - x.demand):
        return (i, i + 1, 0), (0, 0, j - (ahead < behind)), False
    added = leg + cost[y.before, x.after] - x.leg_out - y.leg_in
    grown = x.length + leg + b.length - y.length - a.length
    if _pays(pair, added, grown, x.load + b.load - y.load + y.demand):
        return (i + 1, a.size + 1, i), (j, b.size + 1, j - 1), False
    added = leg + cost[x.after, y.after] - x.leg_out - y.leg_out
    grown = x.length + leg + y.length - a.length
    if _pays(pair, added, grown, x.load + y.load):
        return (i + 1, a.size + 1, i), (1, j + 1, 0), True
    added = leg + cost[x.before, y.before] - x.leg_in - y.leg_in
    grown += added - leg
    if _pays(pair, added, grown, x.load + y.load - x.demand - y.demand):
        return (i, a.size + 1, i - 1), (1, j, 0), True
    left = _left(pair, a.load - x.demand + y.demand) + x.saving * a.rate + y.saving * b.rate
    if left > 0:
        added, to = _cheapest_without(instance, tours, u, y)
        left -= added * b.rate
        if left > 0:
            added, back = _cheapest_without(instance, tours, v, x)
            if added * a.rate < left:
                return (i, i + 1, back), (j, j + 1, to), False
    return NO_MOVE


@inlined
def _pays(pair: tuple, added: int, grown: int, load: int) -> bool:
    """Whether to lengthen two tours by `added`, the first by `grown`, and give that this load."""
    _, a, b, slack, _ = pair
    dearer = added * b.rate + grown * (a.rate - b.rate)
    return bool(dearer < slack and dearer < _left(pair, load))


@inlined
def _left(pair: tuple, load: int) -> float:
    """The slack after paying for overloads, if the first tour has this much of the two loads."""
    instance, a, b, slack, price = pair
    ours = max(0, load - a.capacity) * instance.share[0]
    theirs = max(0, a.load + b.load - load - b.capacity) * instance.share[0]
    return float(slack - price * (strain(ours) + strain(theirs)))


@inlined
def _cheapest_without(
    instance: Instance, tours: Tours, client: int, gone: np.record
) -> tuple[int, int]:
    """What a client adds to the tour that another leaves, and the position to follow."""
    tour, stops = tours.tours[gone.slot], tours.stops[gone.slot]
    cost, cost_to = instance.cost[tour.tariff, client], instance.cost_to[tour.tariff, client]
    bridge = gone.leg_in + gone.leg_out - gone.saving
    least = ((cost_to[gone.before] + cost[gone.after] - bridge) << 24) + gone.at
    for at in range(tour.size + 1):
        added = cost_to[stops[at].place] + cost[stops[at + 1].place] - stops[at].leg
        least = min(least, (added << 24) + at + (np.int64(0 <= gone.at - at <= 1) << 60))
    return least >> 24, least & 0xFFFFFF


@called
def may_be_in_time(
    instance: Instance, tours: Tours, slot: int, side: Side, other: int, given: Side, turned: bool
) -> bool:
    """Whether a tour could take a stretch of another, going by the times before the move."""
    (first, end, after), stops = side, tours.stops[slot]
    if given[0] == given[1]:
        return True
    before = stops[first - 1 if first <= after < end else after]
    head, tail = tours.stops[other, given[0]], tours.stops[other, given[1] - 1]
    roads = instance.vehicles[tours.tours[slot].vehicle_type].roads
    if given[0] + 1 == given[1]:
        following = stops[end if first - 1 <= after < end else after + 1]
        return fits_between(instance, roads, head.place, before, following)
    if turned:
        start = max(before.leave, instance.places[tail.place].opens)
        return bool(start + tail.leave - head.leave <= instance.places[head.place].closes)
    return bool(before.leave + instance.travel[roads, before.place, head.place] <= head.latest)

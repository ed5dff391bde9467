"""Putting removed clients back, each at its cheapest place, under loads and plain windows."""

import numpy as np

from solvers.kernel.insertion import (
    BLINK_CHANCE,
    EVERYWHERE_CHANCE,
    NEW_TRUCK_CHANCE,
    cheapest_truck,
    list_trips,
    penalty_to_join,
)
from solvers.kernel.jit import inlined, uniform
from solvers.kernel.layout import NONE, Instance, Routes, Scratch
from solvers.kernel.timing import fits_between, retime
from solvers.kernel.trips import insert, open_trip


@inlined
def recreate(
    instance: Instance,
    rules: None,
    routes: Routes,
    scratch: Scratch,
    allowance: float,
    price: float,
    explore: bool,
    estimate: bool,
) -> bool:
    """Insert the removed clients, giving up once they would cost more than `allowance`.

    With no limit to the allowance, a client that fits nowhere is passed over. An infinite `price`
    forbids overloads. To `explore` is to overlook a few places, and most of those far away.
    Without rules there is nothing to `estimate`.
    """
    random = scratch.random
    blink = BLINK_CHANCE if explore else 0.0
    everywhere = allowance == np.inf or uniform(random) < EVERYWHERE_CHANCE
    forced = explore and uniform(random) < NEW_TRUCK_CHANCE
    for client in scratch.removed[: scratch.state[0].removed]:
        alone, vehicle_type = cheapest_truck(instance, rules, routes, random, client, forced)
        added, slot, after = np.inf, NONE, 0
        if not forced or vehicle_type == NONE:
            bound = min(alone + 0.5, allowance)
            added, slot, after = _cheapest_place(
                instance, routes, scratch, client, bound, price, blink, everywhere
            )
        forced = False
        if slot == NONE:
            if vehicle_type == NONE or alone > allowance:
                if allowance == np.inf:
                    continue
                return False
            added, slot, after = alone, open_trip(instance, routes, vehicle_type, NONE, NONE), 0
        allowance -= added
        insert(instance, routes, scratch, client, slot, after)
        if instance.timed:
            retime(instance, routes, slot)
    return True


@inlined
def _cheapest_place(
    instance: Instance,
    routes: Routes,
    scratch: Scratch,
    client: int,
    bound: float,
    price: float,
    blink: float,
    everywhere: bool,
) -> tuple[float, int, int]:
    """The added cost, slot and preceding position of the best place under `bound` on a trip."""
    best, best_slot, best_after = bound, NONE, 0
    for slot in scratch.lists[1, : list_trips(instance, routes, scratch, client, everywhere)]:
        penalty = penalty_to_join(instance, routes, client, slot, price)
        if penalty < best:
            added, after = _cheapest_in(
                instance, routes, scratch, client, slot, best - penalty, blink
            )
            if after != NONE:
                best, best_slot, best_after = added + penalty, slot, after
    return best, best_slot, best_after


@inlined
def _cheapest_in(
    instance: Instance,
    routes: Routes,
    scratch: Scratch,
    client: int,
    slot: int,
    bound: float,
    blink: float,
) -> tuple[float, int]:
    """The added cost and preceding position of the best place in one trip, or NONE."""
    stops, vehicle = routes.stops[slot], instance.vehicles[routes.trips[slot].vehicle_type]
    cost_to, cost_from = (
        instance.cost_to[vehicle.tariff, client],
        instance.cost[vehicle.tariff, client],
    )
    size = np.uint64(routes.trips[slot].size + 1)
    if not instance.timed:
        # With no rule to ask about, cost and position share one number and the loop only minimises.
        least, overlooked = 1 << 62, np.uint64(uniform(scratch.random) / blink if blink else size)
        for at in range(size):
            added = (
                cost_to[stops[at].place] + cost_from[stops[at + np.uint64(1)].place] - stops[at].leg
            )
            least = min(least, (added << 24) + np.int64(at) + (np.int64(at == overlooked) << 60))
        cheapest = float((least >> 24) * vehicle.rate)
        return cheapest, least & 0xFFFFFF if cheapest <= bound and least < 1 << 59 else NONE
    best, best_after = int(min(bound / vehicle.rate, 1e18) + 1), NONE
    for at in range(size):
        here, there = stops[at], stops[at + np.uint64(1)]
        added = cost_to[here.place] + cost_from[there.place] - here.leg
        fits = added < best and fits_between(instance, vehicle.roads, client, here, there)
        if fits and uniform(scratch.random) >= blink:
            best, best_after = added, np.int64(at)  # type: ignore[assignment]
    return float(best * vehicle.rate), best_after

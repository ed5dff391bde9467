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
from solvers.kernel.refitting import downsize, refit, truck_for
from solvers.kernel.timing import first_in_time, fits_between, retime_around
from solvers.kernel.trips import insert, open_trip

REFIT_CHANCE = 0.3  # that the trips of a step change trucks with their loads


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
    discount = np.inf  # on the price of a larger truck, which later clients would share
    if len(instance.vehicles) > 1 and allowance < np.inf and uniform(random) < REFIT_CHANCE:
        discount = uniform(random)
        allowance -= downsize(instance, routes, scratch, price)
        if allowance == -np.inf:
            return False
    for client in scratch.removed[: scratch.state[0].removed]:
        alone, vehicle_type = cheapest_truck(instance, rules, routes, random, client, forced)
        added, slot, after, larger = np.inf, NONE, 0, NONE
        if not forced or vehicle_type == NONE:
            bound = min(alone + 0.5, allowance)
            added, slot, after, larger = _cheapest_place(
                instance, routes, scratch, client, bound, price, blink, everywhere, discount
            )
        forced = False
        if slot == NONE:
            if vehicle_type == NONE or alone > allowance:
                if allowance == np.inf:
                    continue
                return False
            added, slot, after = alone, open_trip(instance, routes, vehicle_type, NONE, NONE), 0
            routes.stops[slot, 0].leave = instance.vehicles[vehicle_type].ready
            routes.stops[slot, 1].latest = instance.vehicles[vehicle_type].shift_end
        cost = routes.total[0].cost
        insert(instance, routes, scratch, client, slot, after)
        if larger != NONE:
            added = routes.total[0].cost - cost
            added += refit(instance, routes, scratch, slot, larger, 0.0)
            if added > allowance:
                return False
        elif instance.timed:
            retime_around(instance, routes, slot, after + 1)
        allowance -= added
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
    discount: float,
) -> tuple[float, int, int, int]:
    """The best place under `bound`: what it adds, its slot, the position before, and a new type."""
    best, best_slot, best_after, best_larger = bound, NONE, 0, NONE
    for slot in scratch.lists[1, : list_trips(instance, routes, scratch, client, everywhere)]:
        penalty = penalty_to_join(instance, routes, client, slot, price)
        larger = NONE
        if discount <= 1 and penalty < np.inf and routes.room[slot, 0] < instance.demand[client, 0]:
            other, dearer = truck_for(instance, routes, np.int64(slot), instance.demand[client, 0])
            if other != NONE and discount * dearer < penalty:
                larger, penalty = other, discount * dearer
        if penalty < best:
            added, after = _cheapest_in(
                instance, routes, scratch, client, slot, best - penalty, blink
            )
            if after != NONE:
                best, best_slot, best_after, best_larger = added + penalty, slot, after, larger
    return best, best_slot, best_after, best_larger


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
    size = routes.trips[slot].size + 1
    if not instance.timed:
        # With no rule to ask about, cost and position share one number and the loop only minimises.
        least, overlooked = (
            1 << 62,
            int(uniform(scratch.random) / blink) if blink else size,
        )
        for at in range(size):
            added = cost_to[stops[at].place] + cost_from[stops[at + 1].place] - stops[at].leg
            least = min(least, (added << 24) + at + (np.int64(at == overlooked) << 60))
        cheapest = float((least >> 24) * vehicle.rate)
        return cheapest, least & 0xFFFFFF if cheapest <= bound and least < 1 << 59 else NONE
    best, best_after = int(min(bound / vehicle.rate, 1e18) + 1), NONE
    place = instance.places[client]
    for at in range(first_in_time(stops, size - 1, place), size):
        here, there = stops[at], stops[at + 1]
        if here.leave > place.closes:
            break
        added = cost_to[here.place] + cost_from[there.place] - here.leg
        fits = added < best and fits_between(instance, vehicle.roads, client, here, there)
        if fits and uniform(scratch.random) >= blink:
            best, best_after = added, at
    return float(best * vehicle.rate), best_after

"""Putting removed clients back where routes must be assessed: the cheapest offers are tried first.

Timing a route under driver rules is slow. So most steps `estimate`: they take the surcharges to
stay as they were, and assess only the routes that they end with, if those are cheap enough.
"""

import math

import numpy as np

from solvers.kernel.insertion import (
    BLINK_CHANCE,
    EVERYWHERE_CHANCE,
    NEW_TRUCK_CHANCE,
    cheapest_truck,
)
from solvers.kernel.jit import called, inlined, uniform
from solvers.kernel.layout import NONE, Instance, Routes, Scratch
from solvers.kernel.offers import list_offers, truck_of_group
from solvers.kernel.rulebook import BROKEN, Rules
from solvers.kernel.rules import assess_offer, set_surcharge, surcharge_of
from solvers.kernel.timing import retime
from solvers.kernel.trips import insert, open_trip

TRIES, TRIES_WITH_CLOCK = 24, 6  # offers that an exploring step assesses for one client
HAGGLE_CHANCE = 0.5  # that a step takes the carriers to be dearer or cheaper than they are

Choice = tuple[float, int, int, int, int]
"""What it adds, the slot, the positions before the client and its partner, and the surcharge."""


@called
def recreate_with_rules(
    instance: Instance,
    rules: Rules,
    routes: Routes,
    scratch: Scratch,
    allowance: float,
    price: float,
    explore: bool,
    estimate: bool,
) -> bool:
    """As `recreate`."""
    random, markup = scratch.random, 1.0
    everywhere = allowance == np.inf or uniform(random) < EVERYWHERE_CHANCE
    forced = explore and uniform(random) < NEW_TRUCK_CHANCE
    # Neighbours may be worth a detour together, or not worth it, when none is alone.
    if explore and rules.uses[0].carriers and uniform(random) < HAGGLE_CHANCE:
        markup = math.exp(2 * uniform(random) - 0.8)
    for client in scratch.removed[: scratch.state[0].removed]:
        order, place = rules.orders[client], instance.places[client]
        if order.is_dropped_off:
            continue
        carrier = place.carrier_price
        if order.partner != NONE:
            carrier += instance.places[order.partner].carrier_price
        bound = np.inf if place.required else markup * carrier
        alone, vehicle_type = cheapest_truck(instance, rules, routes, random, client, forced)
        if vehicle_type != NONE and truck_of_group(rules, routes, scratch, client) != NONE:
            alone, vehicle_type = np.inf, NONE
        choice = (np.inf, NONE, 0, 0, 0)
        if not forced or vehicle_type == NONE:
            how = price, explore, everywhere, estimate
            choice = _choose(
                instance, rules, routes, scratch, client, min(alone + 0.5, allowance, bound), how
            )
        if (
            choice[1] == NONE
            and alone <= min(allowance, np.inf if forced else bound)
            and alone < np.inf
        ):
            slot = open_trip(instance, routes, vehicle_type, NONE, NONE)
            choice = (alone, slot, 0, 0, rules.alone_surcharge[client, vehicle_type])
        forced = False
        if choice[1] != NONE:
            _place(instance, routes, scratch, client, order.partner, choice)
            allowance -= choice[0]
        elif allowance == np.inf or (not place.required and carrier <= allowance):
            routes.total[0].cost += carrier
            allowance -= carrier
        else:
            return False
    return not estimate or settle(instance, rules, routes, scratch)


@called
def settle(instance: Instance, rules: Rules, routes: Routes, scratch: Scratch) -> bool:
    """Assess the trucks that this step has touched; False if one breaks a rule."""
    for slot in scratch.touched[: scratch.state[0].touched]:
        if routes.trips[slot].size and routes.trips[slot].before == NONE:
            as_it_is = (np.int64(slot), 0, 0)
            surcharge = assess_offer(instance, rules, routes, scratch, as_it_is, np.int64(NONE))
            if surcharge == BROKEN:
                return False
            set_surcharge(routes, slot, surcharge)
    return True


@inlined
def _choose(
    instance: Instance,
    rules: Rules,
    routes: Routes,
    scratch: Scratch,
    client: int,
    bound: float,
    how: tuple[float, bool, bool, bool],
) -> Choice:
    """The best place under `bound` on a busy truck. With no prices, the cheapest usually holds."""
    price, explore, everywhere, estimate = how
    choice, blink = (bound, NONE, 0, 0, 0), BLINK_CHANCE * explore
    for attempt in range(rules.uses[0].prices and not estimate, 2):
        terms = (bound, price, blink, everywhere, attempt == 0)
        count = list_offers(instance, rules, routes, scratch, np.int64(client), *terms)
        if estimate and count:
            offer = rules.offers[count - 1]
            surcharge = surcharge_of(routes, offer.slot)
            return offer.added, offer.slot, offer.after, offer.partner_after, surcharge
        offers = rules.offers[max(0, count - 1) * (attempt == 0) : count]
        choice = _best_offer(instance, rules, routes, scratch, offers, client, bound, explore)
        if choice[1] != NONE or not count:
            break
    return choice


@inlined
def _best_offer(
    instance: Instance,
    rules: Rules,
    routes: Routes,
    scratch: Scratch,
    offers: np.ndarray,
    client: int,
    bound: float,
    explore: bool,
) -> Choice:
    """Assess offers in turn, until none that is left can win or the tries run out.

    Under the clock the keys are too hopeful to order by, and a surcharge seldom falls.
    """
    choice, is_slow = (bound, NONE, 0, 0, 0), rules.uses[0].estimated_share > 0
    tries, failed = TRIES_WITH_CLOCK if is_slow else TRIES, NONE
    while tries > 0 or (
        choice[1] == NONE and (not explore or (tries > -TRIES and bound == np.inf))
    ):
        best, least = NONE, np.inf
        for at in range(len(offers)):
            key = offers[at].added if is_slow else offers[at].key
            if key < least and offers[at].key < choice[0]:
                best, least = at, key
        if best == NONE or (choice[1] != NONE and least >= choice[0]):
            break
        offer, tries = offers[best], tries - 1
        where, offer.key = (offer.slot, offer.after, offer.partner_after), np.inf
        surcharge = assess_offer(instance, rules, routes, scratch, where, np.int64(client))
        added = offer.added + surcharge - surcharge_of(routes, offer.slot)
        if surcharge != BROKEN and added < choice[0]:
            choice = (added, offer.slot, offer.after, offer.partner_after, surcharge)
        elif surcharge == BROKEN and explore:
            for other in offers[: len(offers) * (failed == offer.slot and tries & 1)]:
                other.key = np.inf if other.slot == failed else other.key
            failed = offer.slot
    return choice


@inlined
def _place(
    instance: Instance, routes: Routes, scratch: Scratch, client: int, partner: int, choice: Choice
) -> None:
    _, slot, after, partner_after, surcharge = choice
    trip = routes.trips[slot]
    if not 0 <= after <= trip.size:
        earlier, later = (NONE, slot) if after == NONE else (slot, trip.after)
        slot = open_trip(instance, routes, trip.vehicle_type, earlier, later)
        after = partner_after = 0
    for end in range(1 + (partner != NONE)):
        which, at = (partner, partner_after + 1) if end else (np.int64(client), after)
        insert(instance, routes, scratch, which, slot, at)
    set_surcharge(routes, slot, surcharge)
    if instance.timed:
        retime(instance, routes, slot)

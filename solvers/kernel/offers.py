"""The places where a client, or a pair, might go. Only quick tests are made here.

An offer's `key` is the least that it could add, since a wait may absorb the time that it takes.
When `tight`, each offer lowers the bound on those after it, and the last is the cheapest.
"""

import numpy as np

from solvers.kernel.insertion import list_trips, penalty_to_join, trip_cost
from solvers.kernel.jit import called, inlined, uniform
from solvers.kernel.layout import NONE, Instance, Routes, Scratch
from solvers.kernel.rulebook import Rules
from solvers.kernel.rules import surcharge_of
from solvers.kernel.timing import first_trip, fits_between
from solvers.kernel.trips import move_cost
from solvers.problem import NEVER

NO_ROOM_BEFORE, NO_ROOM_AFTER = 1, 2


@called
def list_offers(
    instance: Instance,
    rules: Rules,
    routes: Routes,
    scratch: Scratch,
    client: int,
    bound: float,
    price: float,
    blink: float,
    everywhere: bool,
    tight: bool,
) -> int:
    """Fill `rules.offers`; how many."""
    offers, count, partner = rules.offers, 0, rules.orders[client].partner
    truck = truck_of_group(rules, routes, scratch, client)
    for slot in scratch.lists[
        1, : list_trips(instance, routes, scratch, client, everywhere or truck != NONE)
    ]:
        penalty = penalty_to_join(instance, routes, client, slot, price)
        if penalty == np.inf or truck not in (NONE, first_trip(routes.trips, slot)):
            continue
        saving = 0.0 if tight else float(surcharge_of(routes, slot))
        if penalty - saving >= bound:
            continue
        _mark_full(instance, rules, routes, scratch.lists[0], slot, client)
        terms = (np.int64(slot), bound - penalty, saving, blink, tight)
        if partner == NONE:
            found = _in_trip(instance, rules, routes, scratch, offers[count:], client, terms)
        else:
            penalty += move_cost(instance, partner, routes.trips[slot].vehicle_type)
            found = _pair_in_trip(instance, rules, routes, scratch, offers[count:], client, terms)
        for at in range(count, count + found):
            offers[at].key += penalty
            offers[at].added += penalty
        count += found
        bound = offers[count - 1].key if tight and found else bound
    for slot in range(routes.total[0].slots * instance.reloads):
        if routes.trips[slot].size and truck in (NONE, first_trip(routes.trips, slot)):
            for ahead in range(1 + (routes.trips[slot].before == NONE)):
                added = _own_trip(instance, routes, slot, ahead, client, partner)
                key = added + 1 + uniform(scratch.random)  # trucks that tie take turns
                if key < bound:
                    after = NONE if ahead else routes.trips[slot].size + 1
                    _set(offers[count], key, added, slot, after, after)
                    count, bound = count + 1, key if tight else bound
    return count


@inlined
def truck_of_group(rules: Rules, routes: Routes, scratch: Scratch, client: int) -> int:
    """The first trip of the truck that a client must go on, or NONE."""
    linked = rules.orders[client].linked
    while linked != client:
        if scratch.clients[linked].slot != NONE:
            return first_trip(routes.trips, scratch.clients[linked].slot)
        linked = rules.orders[linked].linked
    return NONE


@inlined
def _set(offer: np.record, key: float, added: float, slot: int, after: int, second: int) -> None:
    offer.key, offer.added, offer.slot = key, added, slot
    offer.after, offer.partner_after = after, second


@inlined
def _mark_full(
    instance: Instance, rules: Rules, routes: Routes, full: np.ndarray, slot: int, client: int
) -> None:
    """Mark the legs with no room for what a client is brought, or for what it hands over."""
    stops, size = routes.stops[slot], (routes.trips[slot].size + 1) * rules.uses[0].pickups
    for at in range(size):
        full[at] = 0
    for measure in range(rules.change.shape[1] * (size > 0)):
        room, brought = routes.room[slot, measure], instance.demand[client, measure]
        handed = brought + rules.change[client, measure]
        for at in range(size):
            room -= rules.change[stops[at].place, measure]
            full[at] |= NO_ROOM_BEFORE * (brought > room) + NO_ROOM_AFTER * (handed > room)


@inlined
def _in_trip(
    instance: Instance,
    rules: Rules,
    routes: Routes,
    scratch: Scratch,
    offers: np.ndarray,
    client: int,
    terms: tuple[int, float, float, float, bool],
) -> int:
    slot, bound, saving, blink, tight = terms
    stops, vehicle_type = routes.stops[slot], routes.trips[slot].vehicle_type
    vehicle, place = instance.vehicles[vehicle_type], instance.places[client]
    spare = rules.terms[vehicle_type].most_busy - routes.trips[slot].busy * instance.timed
    if instance.timed and not _is_in_reach(vehicle, place, stops, routes.trips[slot].size, spare):
        return 0
    cost_to, cost = instance.cost_to[vehicle.tariff, client], instance.cost[vehicle.tariff, client]
    first, last, count = 0, routes.trips[slot].size + 1, 0
    for at in range(last * rules.uses[0].pickups):
        first = at + 1 if scratch.lists[0, at] & NO_ROOM_AFTER else first
        last = min(last, at) if scratch.lists[0, at] & NO_ROOM_BEFORE else last
    for at in range(first, last):
        here, there = stops[at], stops[at + 1]
        key = added = float((cost_to[here.place] + cost[there.place] - here.leg) * vehicle.rate)
        if added - saving >= bound:
            continue
        if instance.timed and not fits_between(instance, vehicle.roads, client, here, there):
            continue
        takes = instance.travel_to[vehicle.roads, client, here.place] + place.service
        if saving or spare < NEVER // 2:
            travel = instance.travel[vehicle.roads]
            takes += travel[client, there.place] - travel[here.place, there.place]
            key -= max(0, min(saving, takes * rules.terms[vehicle_type].most_saved))
            key = np.inf if takes > spare else key
        if key < bound and uniform(scratch.random) >= blink:
            count *= not tight
            _set(offers[count], key, added, slot, at, at)
            count, bound = count + 1, key if tight else bound
    return count


@inlined
def _is_in_reach(
    vehicle: np.record, place: np.record, stops: np.ndarray, size: int, spare: int
) -> bool:
    """Whether a client's times leave any hope for a trip, whose truck has this time to spare."""
    longest = max(place.opens - stops[0].latest, stops[size + 1].leave - place.closes)
    is_too_long = longest > vehicle.max_duration or place.service > spare
    return bool(place.release <= stops[0].latest and not is_too_long)


@inlined
def _pair_in_trip(
    instance: Instance,
    rules: Rules,
    routes: Routes,
    scratch: Scratch,
    offers: np.ndarray,
    client: int,
    terms: tuple[int, float, float, float, bool],
) -> int:
    """For each place of the pickup, the delivery's cheapest until a window or the load fails."""
    slot, bound, saving, blink, tight = terms
    stops, size, full = routes.stops[slot], routes.trips[slot].size, scratch.lists[0]
    vehicle, partner = (
        instance.vehicles[routes.trips[slot].vehicle_type],
        rules.orders[client].partner,
    )
    pickup, delivery, count = instance.places[client], instance.places[partner], 0
    cost_to, cost = instance.cost_to[vehicle.tariff], instance.cost[vehicle.tariff]
    travel_to, travel = instance.travel_to[vehicle.roads], instance.travel[vehicle.roads]
    if size + 4 >= routes.stops.shape[1]:
        return 0
    for at in range(size + 1):
        before = stops[at]
        if before.leave > pickup.closes:
            break
        into, least = cost_to[client, before.place] - before.leg, (bound + saving) / vehicle.rate
        onward, now = (
            cost[client, stops[at + 1].place],
            before.leave + travel_to[client, before.place],
        )
        if into + onward >= least or now > pickup.closes or uniform(scratch.random) < blink:
            continue
        now, here, best = max(now, pickup.opens) + pickup.service, np.int64(client), NONE
        for second in range(at, size + 1):
            there = stops[second + 1]
            if full[second] & NO_ROOM_AFTER or now > delivery.closes:
                break
            added = into + cost_to[partner, here] + cost[partner, there.place]
            added += (onward - stops[second].leg) * (second > at)
            if added < least:
                start = max(now + travel_to[partner, here], delivery.opens)
                is_in_time = start + delivery.service + travel[partner, there.place] <= there.latest
                if start <= delivery.closes and is_in_time:
                    least, best = added, second
            now, here = now + travel[here, there.place], np.int64(there.place)
            if now > there.latest:
                break
            now = max(now, instance.places[here].opens) + instance.places[here].service
        if best != NONE:
            count, money = count * (not tight), least * vehicle.rate
            _set(offers[count], money - saving, money, slot, at, best)
            count, bound = count + 1, money if tight else bound
    return count


@inlined
def _own_trip(
    instance: Instance, routes: Routes, slot: int, ahead: int, client: int, partner: int
) -> float:
    """What a trip of its own adds, after this one or `ahead` of it; infinite if it cannot be."""
    trip, stops, place = routes.trips[slot], routes.stops[slot], instance.places[client]
    vehicle, is_last = instance.vehicles[trip.vehicle_type], not ahead and trip.after == NONE
    if not instance.allowed[client, trip.vehicle_type] or vehicle.max_trips == 1:
        return np.inf
    start, end = (
        vehicle.start if ahead else vehicle.depot,
        vehicle.end if is_last else vehicle.depot,
    )
    if instance.timed:
        free = vehicle.ready if ahead else stops[trip.size].leave + vehicle.reload
        free += 0 if ahead else instance.travel[vehicle.roads, stops[trip.size].place, start]
        arrival = max(free, place.release) + instance.travel_to[vehicle.roads, client, start]
        back = (
            max(arrival, place.opens) + place.service + instance.travel[vehicle.roads, client, end]
        )
        due = routes.stops[slot if ahead or is_last else trip.after, 0].latest - vehicle.reload
        due = vehicle.shift_end if is_last or (ahead and start != end) else due
        if arrival > place.closes or back > due:
            return np.inf
    if _trips_of_truck(routes.trips, slot) >= vehicle.max_trips:
        return np.inf
    cost, legs = instance.cost[vehicle.tariff], 0
    if is_last:
        legs = cost[stops[trip.size].place, start] - stops[trip.size].leg
    elif ahead:
        legs = cost[end, stops[1].place] - stops[0].leg
    own = trip_cost(instance, trip.vehicle_type, (start, end), client, partner)
    return float(vehicle.reload_cost + own + vehicle.rate * legs)


@inlined
def _trips_of_truck(trips: np.ndarray, slot: int) -> int:
    count, slot = 0, first_trip(trips, slot)
    while slot != NONE:
        count, slot = count + 1, trips[slot].after
    return count

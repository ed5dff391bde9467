"""The rules of a route. Each is a function of its calls, and a line in `surcharge`.

The calls are a truck's clients, with its depot at each reload, and last its end.
"""

import numpy as np
from numba import typeof, types

from solvers.kernel.clock import best_label
from solvers.kernel.jit import address_of, called, inlined
from solvers.kernel.layout import NONE, Instance, Routes, Scratch
from solvers.kernel.pinning import call_at, pinned
from solvers.kernel.rulebook import BROKEN, Rules
from solvers.kernel.timing import first_trip, least_times
from solvers.problem import DAY_S, NEVER
from solvers.problem.fleet import DEAD_OF_NIGHT_S


@inlined
def assess(
    instance: Instance, rules: Rules | None, scratch: Scratch, vehicle_type: int, count: int
) -> int:
    """What the route in `scratch.lists[0]` costs beyond its legs, its surcharge; or BROKEN."""
    if rules is None:
        vehicle, calls = instance.vehicles[vehicle_type], scratch.lists[0, :count]
        travel = instance.travel[vehicle.roads]
        is_late = instance.timed and least_times(travel, instance.places, vehicle, calls)[0] == NONE
        return BROKEN * is_late
    arguments = instance, rules, scratch, np.int64(vehicle_type), np.int64(count)
    return int(call_at(rules.judge, arguments))


def with_judge(instance: Instance, rules: Rules, scratch: Scratch) -> Rules:
    bundles = (typeof(pinned(bundle)) for bundle in (instance, rules, scratch))
    return rules._replace(judge=address_of(surcharge, *bundles, types.int64, types.int64))


def surcharge(
    instance: Instance, rules: Rules, scratch: Scratch, vehicle_type: int, count: int
) -> int:
    """Compiled by itself, and called at `rules.judge`."""
    vehicle, calls = instance.vehicles[vehicle_type], scratch.lists[0, :count]
    uses, terms, orders = rules.uses[0], rules.terms[vehicle_type], rules.orders
    travel, depot, clients = instance.travel[vehicle.roads], vehicle.depot, calls[: count - 1]
    distance, capacity = rules.distance[vehicle.roads], instance.capacity[vehicle_type]
    if (
        (terms.max_distance < NEVER and _metres(distance, vehicle, calls) > terms.max_distance)
        or (terms.max_stops < NEVER and _stops(orders, depot, calls) > terms.max_stops)
        or (uses.apart and _mixes_goods(orders, clients))
        or (uses.sequence and _is_out_of_sequence(orders, depot, calls))
        or (uses.deliveries_first and _collects_too_soon(orders, uses, depot, calls))
        or (uses.pairs and _parts_a_pair(orders, scratch, depot, clients))
        or (uses.groups and _parts_a_group(orders, scratch, clients))
        or (uses.pickups and _is_overloaded(instance.demand, rules.change, capacity, depot, calls))
    ):
        return BROKEN
    if not terms.needs_clock:
        return _waiting(travel, instance.places, vehicle, terms, calls)
    key = _hash(vehicle_type, calls)
    known = rules.timed_routes[key & (len(rules.timed_routes) - 1)]
    if known[0] != key:  # a search meets the same routes again and again
        known[0], known[1] = key, _days(travel, instance.places, rules, vehicle, terms, calls)
    return int(known[1])


@inlined
def _hash(vehicle_type: int, calls: np.ndarray) -> int:
    bits = np.uint64(vehicle_type + 1) << np.uint64(32)
    for place in calls:
        bits = (bits + np.uint64(place)) * np.uint64(0x9E3779B97F4A7C15)
        bits ^= bits >> np.uint64(29)
    return int(np.int64(bits))


@inlined
def _metres(distance: np.ndarray, vehicle: np.record, calls: np.ndarray) -> int:
    metres, here = 0, vehicle.start
    for there in calls:
        metres, here = metres + distance[here, there], np.int64(there)
    return metres


@inlined
def _ends_visit(orders: np.ndarray, calls: np.ndarray, at: int) -> bool:
    return bool(orders[calls[at]].site != orders[calls[at + 1]].site)


@inlined
def _stops(orders: np.ndarray, depot: int, calls: np.ndarray) -> int:
    stops = 0
    for at in range(len(calls) - 1):
        stops += calls[at] != depot and _ends_visit(orders, calls, at)
    return stops


@inlined
def _mixes_goods(orders: np.ndarray, clients: np.ndarray) -> bool:
    goods = 0
    for client in clients:
        if orders[client].shuns & goods:
            return True
        goods |= orders[client].goods
    return False


@inlined
def _is_out_of_sequence(orders: np.ndarray, depot: int, calls: np.ndarray) -> bool:
    """Clients who are first or last on their trip, or in a fixed start."""
    visits, is_over, fixed_at = 0, False, 0
    for at in range(len(calls) - 1):
        order = orders[calls[at]]
        if calls[at] == depot:
            visits, is_over = 0, False
            continue
        is_trips_last = at == len(calls) - 2 or calls[at + 1] == depot
        ends_visit, is_over = _ends_visit(orders, calls, at), is_over or order.last
        if (order.first and visits) or (is_over and ends_visit and not is_trips_last):
            return True
        if order.fixed_at < fixed_at:
            return True
        visits, fixed_at = visits + ends_visit, order.fixed_at
    return False


@inlined
def _collects_too_soon(orders: np.ndarray, uses: np.record, depot: int, calls: np.ndarray) -> bool:
    has_delivered = has_collected = False
    for at in range(len(calls) - 1):
        order = orders[calls[at]]
        if calls[at] == depot:
            has_delivered = has_collected = False
        elif order.partner == NONE:
            is_alone = not (has_delivered or uses.pickups_alone)
            if is_alone if order.only_collects else has_collected:
                return True
            has_delivered |= not order.only_collects
            has_collected |= order.only_collects
    return False


@inlined
def _parts_a_pair(orders: np.ndarray, scratch: Scratch, depot: int, clients: np.ndarray) -> bool:
    scratch.state[0].stamp += 1
    stamp, on_board = scratch.state[0].stamp, 0
    for client in clients:
        order = orders[client]
        if order.is_dropped_off and scratch.clients[order.partner].seen != stamp:
            return True
        if client == depot and on_board:
            return True
        scratch.clients[client].seen = stamp
        on_board += (order.partner != NONE) * (1 - 2 * order.is_dropped_off)
    return on_board > 0


@inlined
def _parts_a_group(orders: np.ndarray, scratch: Scratch, clients: np.ndarray) -> bool:
    scratch.state[0].stamp += 1
    stamp, notes = scratch.state[0].stamp, scratch.clients
    for client in clients:
        notes[client].seen = stamp
    for client in clients:
        mate = orders[client].mate
        while notes[mate].seen != stamp:
            if notes[mate].slot != NONE:
                return True
            mate = orders[mate].mate
    return False


@inlined
def _is_overloaded(
    demand: np.ndarray, change: np.ndarray, capacity: np.ndarray, depot: int, calls: np.ndarray
) -> bool:
    """At any point, with pickups on board."""
    for measure in range(change.shape[1]):
        loaded = gained = most_gained = 0
        for at in range(len(calls)):
            loaded += demand[calls[at], measure]
            gained += change[calls[at], measure]
            most_gained = max(most_gained, gained)
            if loaded + most_gained > capacity[measure]:
                return True
            if calls[at] == depot:
                loaded = gained = most_gained = 0
    return False


@inlined
def _waiting(
    travel: np.ndarray, places: np.ndarray, vehicle: np.record, terms: np.record, calls: np.ndarray
) -> int:
    """The surcharge for waiting and overtime, under plain windows."""
    away, waited = least_times(travel, places, vehicle, calls)
    if away == NONE or away > terms.most_work:
        return BROKEN
    money = terms.wait_price * waited + terms.overtime_price * max(0, away - terms.overtime_after)
    return int(terms.idle_price * waited + money + 0.5)


@inlined
def _days(
    travel: np.ndarray,
    places: np.ndarray,
    rules: Rules,
    vehicle: np.record,
    terms: np.record,
    calls: np.ndarray,
) -> int:
    """The same with nights and lateness, by the driver's clock."""
    best = best_label(travel, places, rules, vehicle, terms, calls)
    if best == NONE:
        return BROKEN
    label, busy, here = rules.labels[0, best], 0, vehicle.start
    for there in calls:
        stay = vehicle.reload if there == vehicle.depot else places[there].service
        busy, here = busy + travel[here, there] + stay, np.int64(there)
    busy -= vehicle.reload * (here == vehicle.depot)
    if busy + label.waited > terms.most_work:
        return BROKEN
    away, money = label.now - label.left, terms.wait_price * label.waited
    nights = (label.now - DEAD_OF_NIGHT_S) // DAY_S - (label.left - DEAD_OF_NIGHT_S) // DAY_S
    nights = max(label.nights, nights * (label.nights > 0))
    money += terms.overtime_price * label.overtime + terms.night_price * nights
    steering = terms.rest_price * (away - label.awake)
    return (
        int(terms.idle_price * (away - busy) + money + 0.5) + int(steering + 0.5) + label.lateness
    )


@called
def spell_out(
    vehicle: np.record,
    routes: Routes,
    calls: np.ndarray,
    offer: tuple[int, int, int],
    client: int,
    partner: int,
) -> int:
    """List the calls of a slot's truck, with a client and a partner, unless NONE; how many.

    The offer is the slot, and the positions after which they go. After position NONE, or after the
    trip's end, they get a trip of their own there.
    """
    changed, after, partner_after = offer
    count, slot = 0, first_trip(routes.trips, changed)
    while slot != NONE:
        end = routes.trips[slot].size + 1
        for at in range(NONE, end + 1):
            if at > 0:
                calls[count] = routes.stops[slot, at].place if at < end else vehicle.depot
                count += 1
            if slot == changed and at in (after, partner_after):
                for added in (
                    client if at == after else NONE,
                    partner if at == partner_after else NONE,
                ):
                    calls[count] = added
                    count += added != NONE
                calls[count] = vehicle.depot
                count += at in (NONE, end)
        slot = routes.trips[slot].after
    calls[count - 1] = vehicle.end
    return count


@inlined
def assess_offer(
    instance: Instance,
    rules: Rules,
    routes: Routes,
    scratch: Scratch,
    offer: tuple[int, int, int],
    client: int,
) -> int:
    vehicle_type, calls = routes.trips[offer[0]].vehicle_type, scratch.lists[0]
    partner = NONE if client == NONE else rules.orders[client].partner
    count = spell_out(instance.vehicles[vehicle_type], routes, calls, offer, client, partner)
    return assess(instance, rules, scratch, vehicle_type, count)


@inlined
def surcharge_of(routes: Routes, slot: int) -> int:
    """That of a slot's truck."""
    surcharge, slot = 0, first_trip(routes.trips, slot)
    while slot != NONE:
        surcharge, slot = surcharge + routes.trips[slot].surcharge, routes.trips[slot].after
    return surcharge


@inlined
def set_surcharge(routes: Routes, slot: int, surcharge: int) -> None:
    """The truck's trips must have been touched."""
    routes.total[0].cost += surcharge
    slot = first_trip(routes.trips, slot)
    while slot != NONE:
        trip = routes.trips[slot]
        routes.total[0].cost -= trip.surcharge
        trip.surcharge, surcharge, slot = surcharge, 0, trip.after

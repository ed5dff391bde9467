"""Starting from given routes, of which only what keeps the rules is taken."""

import numpy as np

from solvers.kernel.jit import entry, inlined
from solvers.kernel.layout import NO_ROOM, NONE, Instance, Routes, Scratch
from solvers.kernel.rulebook import BROKEN, Rules
from solvers.kernel.rules import assess, set_surcharge
from solvers.kernel.timing import retime
from solvers.kernel.trips import insert, open_trip, touch


@entry
def load(
    instance: Instance,
    rules: Rules | None,
    routes: Routes,
    scratch: Scratch,
    calls: np.ndarray,
    sizes: np.ndarray,
    vehicle_types: np.ndarray,
) -> None:
    """Start again from these routes, where a depot is a reload. A COMPLETE step must follow."""
    _clear(instance, routes, scratch)
    first = 0
    for route in range(len(sizes)):
        vehicle_type, given = vehicle_types[route], calls[first : first + sizes[route]]
        first += sizes[route]
        if routes.in_use[vehicle_type] >= instance.vehicles[vehicle_type].count:
            continue
        count = _what_fits(instance, scratch, vehicle_type, given)
        for careful in range(2):
            count, surcharge = _sound_part(instance, rules, scratch, vehicle_type, count, careful)
            if surcharge != BROKEN:
                _add(instance, routes, scratch, vehicle_type, scratch.lists[0, :count], surcharge)
                break


@entry
def try_alone(instance: Instance, rules: Rules | None, scratch: Scratch) -> None:
    """Fill in `instance.alone`, and what such a trip is surcharged."""
    calls = scratch.lists[0]
    for client in range(len(instance.places)):
        calls[0], count = client, 2
        if rules is not None:
            order = rules.orders[client]
            if order.partner != NONE:
                calls[1], count = client, 3
                calls[1 - order.is_dropped_off] = order.partner
        for vehicle_type in range(len(instance.vehicles)):
            if instance.allowed[client, vehicle_type]:
                calls[count - 1] = instance.vehicles[vehicle_type].end
                surcharge = assess(instance, rules, scratch, vehicle_type, count)
                instance.alone[client, vehicle_type] = surcharge != BROKEN
                if rules is not None:
                    rules.alone_surcharge[client, vehicle_type] = surcharge


@inlined
def _clear(instance: Instance, routes: Routes, scratch: Scratch) -> None:
    total = routes.total[0]
    for slot in range(total.slots):
        touch(scratch, slot)
        routes.trips[slot].size, routes.room[slot, 0] = 0, NO_ROOM
    for vehicle_type in range(len(routes.in_use)):
        routes.in_use[vehicle_type] = 0
    for level in range(len(routes.missing)):
        routes.missing[level] = 0
    total.cost = total.missing = total.trips = total.slots = 0
    for client in range(len(instance.places)):
        total.cost += instance.places[client].carrier_price
    for client in instance.clients:
        place = instance.places[client]
        routes.missing[place.level] += place.required
        total.missing += place.required
        scratch.clients[client].slot = NONE


@inlined
def _what_fits(instance: Instance, scratch: Scratch, vehicle_type: int, given: np.ndarray) -> int:
    """List in `scratch.lists[1]` the calls for which the truck has room and trips; how many."""
    vehicle, fitting, room = instance.vehicles[vehicle_type], scratch.lists[1], scratch.room
    count, trips, at_depot = 0, 0, True
    for client in given:
        if not instance.allowed[client, vehicle_type]:
            at_depot |= client == vehicle.depot
            continue
        joins = trips > 0
        for measure in range(len(room)):
            joins &= instance.demand[client, measure] <= room[measure]
        if trips < vehicle.max_trips and (at_depot or not joins):
            fitting[count] = vehicle.depot
            count, trips = count + (trips > 0), trips + 1
            for measure in range(len(room)):
                room[measure] = instance.capacity[vehicle_type, measure]
        elif not joins:
            continue
        for measure in range(len(room)):
            room[measure] -= instance.demand[client, measure]
        fitting[count], count, at_depot = client, count + 1, False
    return count


@inlined
def _sound_part(
    instance: Instance,
    rules: Rules | None,
    scratch: Scratch,
    vehicle_type: int,
    given: int,
    careful: int,
) -> tuple[int, int]:
    """Copy so many calls to `scratch.lists[0]`; how many it then has, and their surcharge.

    When `careful`, each client who would break a rule is left out. A pair goes in whole, when its
    second end is reached.
    """
    vehicle, calls = instance.vehicles[vehicle_type], scratch.lists[0]
    count, surcharge, reloads = 0, 0, False
    for at in range(given):
        client, before, earlier = scratch.lists[1, at], count, NONE
        if client == vehicle.depot:
            reloads = count > 0
            continue
        calls[count] = vehicle.depot
        count += reloads
        if rules is not None:
            order = rules.orders[client]
            if careful and order.partner != NONE:
                earlier = _place_of_partner(scratch.lists[1, :at], calls[:count], order.partner)
                if earlier == NONE or not order.is_dropped_off:
                    count = before
                    continue
                _shift(calls, earlier, count, 1)
                calls[earlier], count = order.partner, count + 1
        calls[count], calls[count + 1], count = client, vehicle.end, count + 1
        if careful or at == given - 1:
            found = assess(instance, rules, scratch, vehicle_type, count + 1)
            if found == BROKEN and careful:
                _shift(calls, earlier + 1, count * (earlier != NONE), -1)
                count = before
                continue
            surcharge = found
        reloads = False
    return count, surcharge


@inlined
def _place_of_partner(earlier: np.ndarray, kept: np.ndarray, partner: int) -> int:
    """Where it belongs among the calls kept of the earlier ones, or NONE if it is not there."""
    at = 0
    for place in earlier:
        if place == partner:
            return at
        at += at < len(kept) and kept[at] == place
    return NONE


@inlined
def _shift(calls: np.ndarray, first: int, last: int, by: int) -> None:
    for index in range(last - first):
        at = last - 1 - index if by > 0 else first + index
        calls[at + by] = calls[at]


@inlined
def _add(
    instance: Instance,
    routes: Routes,
    scratch: Scratch,
    vehicle_type: int,
    calls: np.ndarray,
    surcharge: int,
) -> None:
    slot, at_depot = NONE, True
    for client in calls:
        if at_depot:
            slot = open_trip(instance, routes, vehicle_type, slot, NONE)
        at_depot = client == instance.vehicles[vehicle_type].depot
        if not at_depot:
            insert(instance, routes, scratch, client, slot, routes.trips[slot].size)
            routes.total[0].cost -= instance.places[client].carrier_price
    if slot != NONE:
        set_surcharge(routes, slot, surcharge)
        if instance.timed:
            retime(instance, routes, slot)

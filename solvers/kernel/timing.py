"""Whether a truck keeps its rules of time and distance.

Earliest and latest times at each stop answer at once for plain windows and shifts. For the other
rules they only rule places out, and a place that passes is then simulated.
"""

import numpy as np

from solvers.kernel.jit import called, inlined
from solvers.kernel.layout import NONE, Instance, Routes
from solvers.problem import DAY_S, NEVER


@inlined
def first_trip(trips: np.ndarray, slot: int) -> int:
    while trips[slot].before != NONE:
        slot = trips[slot].before
    return slot


@inlined
def fits_between(instance: Instance, client: int, before: np.record, after: np.record) -> bool:
    place = instance.places[client]
    start = max(before.leave + instance.travel_to[client, before.place], place.opens)
    onward = place.service + instance.travel[client, after.place]
    return bool(start <= place.closes and start + onward <= after.latest)


@inlined
def retime(instance: Instance, routes: Routes, slot: int) -> bool:
    """Work out the times of the truck that makes this trip; False if it is late."""
    vehicle = instance.vehicles[routes.trips[slot].vehicle_type]
    return _retime(instance.travel, instance.places, vehicle, routes.stops, routes.trips, slot)


@called
def _retime(
    travel: np.ndarray,
    places: np.ndarray,
    vehicle: np.record,
    all_stops: np.ndarray,
    trips: np.ndarray,
    slot: int,
) -> bool:
    now, following = vehicle.shift_start, first_trip(trips, slot)
    while following != NONE:
        slot, following = following, trips[following].after
        stops, end = all_stops[slot], trips[slot].size + 1
        if vehicle.intricate:
            for at in range(1, end):
                now = max(now, places[stops[at].place].release)
        stops[0].leave = min(now, NEVER)
        for at in range(1, end + 1):
            place = places[stops[at].place]
            now += travel[stops[at - 1].place, stops[at].place]
            if now > min(place.closes, vehicle.shift_end):
                return False
            stops[at].leave = now = max(now, place.opens) + place.service
        now += vehicle.reload
    latest = vehicle.shift_end
    while slot != NONE:
        stops, end = all_stops[slot], trips[slot].size + 1
        stops[end].latest = latest
        for at in range(end - 1, -1, -1):
            place = places[stops[at].place]
            onward = place.service + travel[stops[at].place, stops[at + 1].place]
            stops[at].latest = latest = min(place.closes, latest - onward)
        latest -= vehicle.reload
        slot = trips[slot].before
    return True


@inlined
def keeps_rules(
    instance: Instance, routes: Routes, calls: np.ndarray, slot: int, after: int, client: int
) -> bool:
    """Simulate this trip's truck, with a client (unless NONE) added after a position.

    After position NONE, or after the trip's end, the client gets a trip of its own there.
    """
    vehicle = instance.vehicles[routes.trips[slot].vehicle_type]
    count = _spell_out(vehicle, routes.stops, routes.trips, calls, slot, after, client)
    return simulate(
        instance.travel, instance.drive, instance.distance, instance.places, vehicle, calls[:count]
    )


@called
def _spell_out(
    vehicle: np.record,
    stops: np.ndarray,
    trips: np.ndarray,
    calls: np.ndarray,
    changed: int,
    after: int,
    client: int,
) -> int:
    count, slot = 0, first_trip(trips, changed)
    while slot != NONE:
        end = trips[slot].size + 1
        for at in range(NONE, end + 1):
            if at > 0:
                calls[count] = stops[slot, at].place if at < end else vehicle.depot
                count += 1
            if at == after and slot == changed and client != NONE:
                calls[count], calls[count + 1] = client, vehicle.depot
                count += 2 if at in (NONE, end) else 1
        slot = trips[slot].after
    calls[count - 1] = vehicle.end
    return count


@called
def simulate(
    travel: np.ndarray,
    drive: np.ndarray,
    distance: np.ndarray,
    places: np.ndarray,
    vehicle: np.record,
    calls: np.ndarray,
) -> bool:
    """Whether a truck can make these calls: clients, its depot at each reload, and its end."""
    now = leaving = max(vehicle.shift_start, _release(places, calls, 0, vehicle.depot))
    driven = worked = waited = metres = 0
    delay, here = NEVER, vehicle.depot
    for at in range(len(calls)):
        there = np.int64(calls[at])
        leg = np.int64(travel[here, there])
        if leg > NEVER:
            return False
        if vehicle.rigid:
            now, driven, worked = _travel(vehicle, now, driven, worked, drive[here, there], leg)
        else:
            now += leg
        if vehicle.max_distance < NEVER:
            metres += distance[here, there]
        if at == len(calls) - 1:
            break
        place, here = places[there], there
        opens, work = place.opens, place.service
        if there == vehicle.depot:
            opens, work = _release(places, calls, at + 1, there) - vehicle.reload, vehicle.reload
        start = _opening(place, opens, now)
        if vehicle.rigid:
            if at == 0:
                leaving, now = leaving + start - now, start
            idle = start - now
            too_tired = worked + idle > 0 and worked + idle + work > vehicle.max_work
            if vehicle.max_work < NEVER and (too_tired or idle >= vehicle.rest):
                start, driven, worked = _opening(place, opens, now + vehicle.rest), 0, work
            else:
                worked += idle + work
                driven = 0 if idle and idle >= vehicle.pause else driven
        else:
            waited += start - now
            delay = min(delay, waited + place.closes - start)
        if start > place.closes:
            return False
        now = start + work
    in_time = (
        now <= vehicle.shift_end and now - leaving - min(delay, waited) <= vehicle.max_duration
    )
    return bool(in_time and metres <= vehicle.max_distance)


@inlined
def _release(places: np.ndarray, calls: np.ndarray, first: int, depot: int) -> int:
    release = 0
    for at in range(first, len(calls)):
        if calls[at] == depot:
            break
        release = max(release, places[calls[at]].release)
    return release


@inlined
def _opening(place: np.record, opens: int, now: int) -> int:
    if place.daily_span == NONE:
        return max(now, opens)
    since = (now - place.daily_opens) % DAY_S
    return now if since <= place.daily_span else now + DAY_S - since


@inlined
def _travel(
    vehicle: np.record, now: int, driven: int, worked: int, driving: int, leg: int
) -> tuple[int, int, int]:
    while leg:
        if worked >= vehicle.max_work:
            now, driven, worked = now + vehicle.rest, 0, 0
        stretch = min(leg, vehicle.max_work - worked)
        driven += min(driving, stretch)
        while driven > vehicle.max_driving:
            now, driven = now + vehicle.pause, driven - vehicle.max_driving
        now, worked, leg = now + stretch, worked + stretch, leg - stretch
    return now, driven, worked

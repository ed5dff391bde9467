"""Plain windows and shifts.

Earliest and latest times at each stop answer for these at once. Under other rules of time they
only rule places out, and `assess` judges those that pass.
"""

import numpy as np

from solvers.kernel.jit import called, inlined
from solvers.kernel.layout import NONE, Instance, Routes
from solvers.problem import NEVER


@inlined
def first_trip(trips: np.ndarray, slot: int) -> int:
    while trips[slot].before != NONE:
        slot = trips[slot].before
    return slot


@inlined
def fits_between(
    instance: Instance, roads: int, client: int, before: np.record, after: np.record
) -> bool:
    place = instance.places[client]
    start = max(before.leave + instance.travel_to[roads, client, before.place], place.opens)
    onward = place.service + instance.travel[roads, client, after.place]
    return bool(start <= place.closes and start + onward <= after.latest)


@inlined
def retime(instance: Instance, routes: Routes, slot: int) -> bool:
    """Work out the times of the truck that makes this trip; False if it is late."""
    vehicle = instance.vehicles[routes.trips[slot].vehicle_type]
    travel = instance.travel[vehicle.roads]
    return retime_trips(travel, instance.places, vehicle, routes.stops, routes.trips, slot)


@inlined
def retime_around(instance: Instance, routes: Routes, slot: int, new: int) -> None:
    """The same for a truck's only trip, with one new stop: as far each way as the times change."""
    stops, places = routes.stops[slot], instance.places
    travel = instance.travel[instance.vehicles[routes.trips[slot].vehicle_type].roads]
    for at in range(new, routes.trips[slot].size + 1):
        before, stop = stops[at - 1], stops[at]
        place = places[stop.place]
        leave = max(before.leave + travel[before.place, stop.place], place.opens) + place.service
        if leave == stop.leave and at > new:
            break
        stop.leave = leave
    for at in range(new, 0, -1):
        stop, after = stops[at], stops[at + 1]
        place = places[stop.place]
        latest = min(place.closes, after.latest - place.service - travel[stop.place, after.place])
        if latest == stop.latest and at < new:
            break
        stop.latest = latest


@inlined
def first_in_time(stops: np.ndarray, size: int, place: np.record) -> int:
    """The first position after which a client would not always make the next stop late."""
    first, left = 0, size + 1
    while left > 1:
        half = left >> 1
        first += half * (stops[first + half].latest < place.opens + place.service)
        left -= half
    return first


@called
def retime_trips(
    travel: np.ndarray,
    places: np.ndarray,
    vehicle: np.record,
    all_stops: np.ndarray,
    trips: np.ndarray,
    slot: int,
) -> bool:
    now, following = vehicle.ready, first_trip(trips, slot)
    while following != NONE:
        slot, following = following, trips[following].after
        stops, end = all_stops[slot], trips[slot].size + 1
        for at in range(1, end * vehicle.has_releases):
            now = max(now, places[stops[at].place].release)
        stops[0].leave, busy = min(now, NEVER), 0
        for at in range(1, end + 1):
            place = places[stops[at].place]
            leg = travel[stops[at - 1].place, stops[at].place]
            now, busy = now + leg, busy + leg + place.service
            if now > min(place.closes, vehicle.shift_end):
                return False
            stops[at].leave = now = max(now, place.opens) + place.service
        now, trips[slot].busy = now + vehicle.reload, busy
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


@called
def least_times(
    travel: np.ndarray, places: np.ndarray, vehicle: np.record, calls: np.ndarray
) -> tuple[int, int]:
    """The duration and waiting of these calls with the best departure, or NONE if it is late.

    The calls are clients, the truck's depot at each reload, and its end.
    """
    now = leaving = max(vehicle.ready, release_of(places, vehicle, calls, 0))
    waited, delay, here = 0, NEVER, vehicle.start
    for at in range(len(calls) - 1):
        there = np.int64(calls[at])
        place = places[there]
        now += travel[here, there]
        opens, work, here = place.opens, place.service, there
        if there == vehicle.depot:
            opens = release_of(places, vehicle, calls, at + 1) - vehicle.reload
            work = vehicle.reload
        start = max(now, opens)
        if start > place.closes:
            return NONE, 0
        waited += start - now
        delay = min(delay, waited + place.closes - start)
        now = start + work
    now += travel[here, calls[len(calls) - 1]]
    delay = min(delay, waited)
    is_late = now > vehicle.shift_end or now - leaving - delay > vehicle.max_duration
    return NONE if is_late else now - leaving - delay, waited - delay


@inlined
def release_of(places: np.ndarray, vehicle: np.record, calls: np.ndarray, first: int) -> int:
    """When the goods are ready for the trip whose calls start at `first`."""
    release = 0
    for at in range(first, (len(calls) - 1) * vehicle.has_releases):
        if calls[at] == vehicle.depot:
            break
        release = max(release, places[calls[at]].release)
    return release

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
    return _retime(travel, instance.places, vehicle, routes.stops, routes.trips, slot)


@called
def _retime(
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

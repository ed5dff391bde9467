"""The kernel's three bundles: the shared instance, a solution, and one thread's working memory.

A *type* is an index into `Problem.vehicles`. Each trip has a *slot*, and the trips of one truck
are linked in order. One extra place, after the problem's own, is where a truck that need not
return ends: every leg to it is free.
"""

from typing import NamedTuple

import numpy as np

NONE = -1
NO_ROOM = -(1 << 60)


def _record(**fields: type) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)


PLACE = _record(
    opens=np.int64,  # this and `closes` hold on every day: a daily window is in the next two
    closes=np.int64,
    daily_opens=np.int64,
    daily_span=np.int64,  # NONE unless the window is daily
    service=np.int64,
    release=np.int64,
    level=np.int64,  # 0 for the highest priority
    usual=np.int64,  # the type that serves it with no price for moving it
    move_cost=np.int64,
    bulk=np.float64,  # the demand as a share of the largest truck
    remoteness=np.float64,  # the cost from the nearest depot
)
VEHICLE = _record(
    depot=np.int64,
    end=np.int64,  # the depot, or the extra place
    count=np.int64,
    max_trips=np.int64,
    reload=np.int64,
    shift_start=np.int64,
    shift_end=np.int64,
    max_duration=np.int64,
    max_distance=np.int64,
    max_driving=np.int64,
    pause=np.int64,
    max_work=np.int64,
    rest=np.int64,
    rigid=np.bool_,  # whether a later start spares only the first wait; see `schedule`
    intricate=np.bool_,  # whether a rule beyond plain windows applies, so routes must be simulated
    profile=np.int64,  # a leg costs `rate` times its entry in this cost matrix
    rate=np.int64,
    fixed_cost=np.int64,
    reload_cost=np.int64,
)
STOP = _record(
    place=np.uint32,
    leg=np.int32,  # the cost matrix's entry from here to the next
    leave=np.int32,  # the earliest departure, with rests left out
    latest=np.int32,  # the latest arrival that keeps the truck on time, with rests left out
)
TRIP = _record(size=np.int64, vehicle_type=np.int64, before=np.int64, after=np.int64)
TOTAL = _record(
    cost=np.int64,
    missing=np.int64,
    overloaded=np.int64,  # trips
    trips=np.int64,
    slots=np.int64,  # no slot from this one on holds a trip
)
CLIENT_NOTE = _record(
    slot=np.int64,
    taken_from=np.int64,  # its slot before this step, while `taken`
    taken=np.bool_,
    absences=np.int64,  # the steps of a squeeze that it has spent unserved
    key=np.float64,
)
SLOT_NOTE = _record(
    touched=np.bool_,  # changed by this step
    stale=np.bool_,  # different in the accepted solution and the best
    seen=np.int64,  # the stamp of the last pass that looked at it
)
STATE = _record(
    removed=np.int64,
    touched=np.int64,
    stale=np.int64,
    stamp=np.int64,
    rearranged=np.bool_,  # whether this step moved clients between slots wholesale
    price=np.float64,  # of overloading a trip by one largest truck
    sound_steps=np.int64,  # steps that ended with no overload
)


class Instance(NamedTuple):
    """Read-only and shared by all threads."""

    cost: np.ndarray  # [profile, from, to]
    cost_to: np.ndarray  # [profile, to, from]: an insertion reads two rows, not a row and a column
    travel: np.ndarray
    travel_to: np.ndarray
    drive: np.ndarray
    distance: np.ndarray
    places: np.ndarray
    demand: np.ndarray  # [place, measure]
    share: np.ndarray  # by measure: one unit as a share of the largest truck
    vehicles: np.ndarray
    capacity: np.ndarray  # [type, measure]
    allowed: np.ndarray  # [place, type]
    alone: np.ndarray  # [place, type]: whether a trip for this client alone keeps every rule
    clients: np.ndarray  # those that some truck can serve alone; the search ignores the rest
    neighbours: np.ndarray  # [place, rank]: the client itself, then the nearest others
    timed: bool
    reloads: bool


class Routes(NamedTuple):
    """A solution. In a slot, position 0 is the depot and position `size + 1` the trip's end."""

    stops: np.ndarray  # [slot, position]
    trips: np.ndarray
    room: np.ndarray  # [slot, measure]; NO_ROOM in an empty slot
    in_use: np.ndarray  # trucks out, by kind
    missing: np.ndarray  # clients unserved, by level
    total: np.ndarray  # one record


class Scratch(NamedTuple):
    random: np.ndarray
    state: np.ndarray  # one record
    clients: np.ndarray
    slots: np.ndarray
    removed: np.ndarray
    unserved: np.ndarray  # in the accepted solution
    touched: np.ndarray
    stale: np.ndarray
    lists: np.ndarray  # two rows, for spelling out routes


def new_routes(instance: Instance, slots: int, width: int) -> Routes:
    return Routes(
        stops=np.zeros((slots, width + 3), STOP),
        trips=np.zeros(slots, TRIP),
        room=np.full((slots, len(instance.share)), NO_ROOM),
        in_use=np.zeros(len(instance.vehicles), np.int64),
        missing=np.zeros(instance.places["level"].max() + 1, np.int64),
        total=np.zeros(1, TOTAL),
    )


def new_scratch(places: int, slots: int, seed: int) -> Scratch:
    return Scratch(
        random=np.array([seed], np.uint64),
        state=np.zeros(1, STATE),
        clients=np.zeros(places, CLIENT_NOTE),
        slots=np.zeros(slots + 1, SLOT_NOTE),
        removed=np.zeros(places, np.uint32),
        unserved=np.zeros(places, np.uint32),
        touched=np.zeros(slots, np.uint32),
        stale=np.zeros(slots, np.uint32),
        lists=np.zeros((2, 2 * places), np.uint32),
    )

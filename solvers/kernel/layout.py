"""The kernel's three bundles: the shared instance, a solution, and one thread's working memory.

Each trip has a *slot*, and the trips of one truck are linked in order. One extra place, after the
problem's own, is where a truck that need not return ends: no leg to it has any travel.
"""

from typing import NamedTuple

import numpy as np

NONE = -1
NO_ROOM = -(1 << 60)


def record(**fields: type) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)


PLACE = record(
    opens=np.int64,  # this and `closes` span all its windows
    closes=np.int64,
    service=np.int64,
    release=np.int64,
    level=np.int64,  # 0 for the highest priority
    required=np.int64,  # 1, or 0 if a carrier can take it
    carrier_price=np.int64,
    usual=np.int64,  # the vehicle type that serves it with no `move_cost`
    move_cost=np.int64,
    bulk=np.float64,  # the demand as a share of the largest truck
    remoteness=np.float64,  # the cost from the nearest depot
)
VEHICLE = record(
    start=np.int64,
    depot=np.int64,
    end=np.int64,  # a depot, or the extra place
    count=np.int64,
    max_trips=np.int64,
    reload=np.int64,
    ready=np.int64,  # the earliest departure
    shift_end=np.int64,
    max_duration=np.int64,
    has_releases=np.int64,  # 1 or 0
    roads=np.int64,  # which matrix of travel times
    tariff=np.int64,  # a leg costs `rate` times its entry in this cost matrix
    rate=np.int64,
    fixed_cost=np.int64,
    reload_cost=np.int64,
)
STOP = record(
    place=np.uint32,
    leg=np.int32,  # the cost matrix's entry from here to the next
    leave=np.int32,  # the earliest departure, with rests left out
    latest=np.int32,  # the latest arrival that keeps the truck on time, with rests left out
)
TRIP = record(
    size=np.int64,
    vehicle_type=np.int64,
    before=np.int64,
    after=np.int64,
    busy=np.int64,  # its travel and service, if the instance is timed
    surcharge=np.int64,  # what `assess` last added for its truck; held by one of the truck's trips
)
TOTAL = record(
    cost=np.int64,
    missing=np.int64,  # required clients
    overloaded=np.int64,  # trips
    trips=np.int64,
    slots=np.int64,  # no slot from this one on holds a trip
)
CLIENT_NOTE = record(
    slot=np.int64,
    taken_from=np.int64,  # its slot before this step, while `taken`
    taken=np.bool_,
    absences=np.int64,  # the steps of a squeeze that it has spent unserved
    key=np.float64,
    seen=np.int64,  # the stamp of the last route that was found to have it
)
SLOT_NOTE = record(
    touched=np.bool_,  # changed by this step
    stale=np.bool_,  # different in the accepted solution and the best
    seen=np.int64,  # the stamp of the last pass that looked at it
)
STATE = record(
    removed=np.int64,
    touched=np.int64,
    stale=np.int64,
    stamp=np.int64,
    rearranged=np.bool_,  # whether this step moved clients between slots wholesale
    price=np.float64,  # of overloading a trip by one largest truck
    leg=np.float64,  # the cost of a typical one
    sound_steps=np.int64,  # steps that ended with no overload
)


class Instance(NamedTuple):
    """Read-only and shared by all threads."""

    cost: np.ndarray  # [tariff, from, to]
    cost_to: np.ndarray  # [tariff, to, from]: an insertion reads two rows, not a row and a column
    travel: np.ndarray  # [roads, from, to], with a visit's own time on the leg that ends it
    travel_to: np.ndarray
    places: np.ndarray
    demand: np.ndarray  # [place, measure]: to and then from clients, but for pairs
    share: np.ndarray  # by measure: one unit as a share of the largest truck
    vehicles: np.ndarray
    capacity: np.ndarray  # [type, measure]
    allowed: np.ndarray  # [place, type]
    alone: np.ndarray  # [place, type]: whether a trip for this client alone keeps every rule
    clients: np.ndarray  # those that some truck may be able to serve; the search ignores the rest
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
    room: np.ndarray  # by measure


def new_routes(instance: Instance, slots: int, width: int) -> Routes:
    return Routes(
        stops=np.zeros((slots, width + 3), STOP),
        trips=np.zeros(slots, TRIP),
        room=np.full((slots, len(instance.share)), NO_ROOM),
        in_use=np.zeros(len(instance.vehicles), np.int64),
        missing=np.zeros(instance.places["level"].max() + 1, np.int64),
        total=np.zeros(1, TOTAL),
    )


def new_scratch(instance: Instance, slots: int, seed: int) -> Scratch:
    places = len(instance.places)
    scratch = Scratch(
        random=np.array([seed], np.uint64),
        state=np.zeros(1, STATE),
        clients=np.zeros(places, CLIENT_NOTE),
        slots=np.zeros(slots + 1, SLOT_NOTE),
        removed=np.zeros(places, np.uint32),
        unserved=np.zeros(places, np.uint32),
        touched=np.zeros(slots, np.uint32),
        stale=np.zeros(slots, np.uint32),
        lists=np.zeros((2, 2 * places + 2), np.uint32),
        room=np.zeros(len(instance.share), np.int64),
    )
    scratch.clients["slot"] = NONE
    return scratch

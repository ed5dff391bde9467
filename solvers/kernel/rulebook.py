"""The data of every rule beyond loads and plain windows.

A problem without such rules has None in place of `Rules`. Numba then compiles a kernel that has
none of their code.
"""

from typing import NamedTuple

import numpy as np

from solvers.kernel.layout import record

BROKEN = 1 << 60
"""The surcharge of a route that breaks a rule."""

ORDER = record(
    partner=np.int64,  # the other end of its pair, or NONE
    is_dropped_off=np.bool_,  # whether it is the second end
    mate=np.int64,  # the next of the group that shares a truck, in a ring; else itself
    linked=np.int64,  # the same for that group joined with its pairs
    only_collects=np.bool_,
    first=np.bool_,
    last=np.bool_,
    fixed_at=np.int64,  # its position in a fixed start, or NEVER
    goods=np.int64,  # bits
    shuns=np.int64,  # the bits of goods that may not share its truck
    site=np.int64,  # its own number, if it has none
    visit=np.int64,
    hours=np.int64,
    most_late=np.int64,
    late_price=np.int64,
)
TERMS = record(  # of a vehicle type
    max_distance=np.int64,
    max_stops=np.int64,
    most_work=np.int64,  # over its whole route
    most_busy=np.int64,  # travel and service, that leave time for its rests
    overtime_after=np.int64,
    idle_price=np.float64,  # this and the next four, as in `Prices`
    wait_price=np.float64,
    overtime_price=np.float64,
    night_price=np.float64,
    rest_price=np.float64,
    minute_is_worth=np.float64,
    most_saved=np.float64,  # on the surcharge, by a second more of work
    needs_clock=np.bool_,  # whether `least_times` cannot time its routes
    max_driving=np.int64,
    pause=np.int64,
    meal_after=np.int64,
    meal=np.int64,
    max_work=np.int64,
    longest_day=np.int64,
    rest=np.int64,
    max_days=np.int64,
    weekly_rest=np.int64,
    night_hour=np.int64,
    avoids_nights=np.bool_,
    day_start=np.int64,  # the earliest on the clock, or NONE
)
HOURS = record(first=np.int64, last=np.int64, daily=np.bool_, calendar=np.int64)
AUDIT = record(leg=np.int64, driven=np.int64, seconds=np.int64, hours=np.int64)
USES = record(
    pickups=np.bool_,
    pairs=np.bool_,
    groups=np.bool_,
    sequence=np.bool_,  # any rule on which clients come first or last
    deliveries_first=np.bool_,
    pickups_alone=np.bool_,
    carriers=np.bool_,
    apart=np.bool_,
    closed_days=np.bool_,
    prices=np.bool_,  # whether a route that keeps the rules can have a surcharge
    estimated_share=np.float64,  # of steps, that assess only the routes that they end with
)
LABEL = record(  # as the referee's, with what the route costs so far
    now=np.int64,
    began=np.int64,
    slack=np.int64,
    left=np.int64,
    delay=np.int64,
    worked=np.int64,
    driven=np.int64,
    since_meal=np.int64,
    days=np.int64,
    penalty=np.int64,
    to_go=np.int64,  # on this leg
    at_wheel=np.int64,  # the part of that taken to be driving
    margin=np.int64,  # what its audits may still cost by ending days early
    nights=np.int64,
    awake=np.int64,  # the length of the earlier days
    waited=np.int64,
    overtime=np.int64,
    lateness=np.int64,  # its price
)
OFFER = record(  # a place for a client
    key=np.float64,
    added=np.float64,  # without any change in the surcharge
    slot=np.int64,
    after=np.int64,
    partner_after=np.int64,
)


class Rules(NamedTuple):
    """Read-only and shared, but for the last three."""

    uses: np.ndarray  # one record
    orders: np.ndarray  # by place
    terms: np.ndarray  # by vehicle type
    alone_surcharge: np.ndarray  # [place, vehicle type]
    change: np.ndarray  # [place, measure]: in the load on board
    drive: np.ndarray  # [roads, from, to]
    distance: np.ndarray
    audits: np.ndarray  # in order of `leg`, the index of their entry in those matrices
    hours: np.ndarray  # number 0 is always open
    windows: np.ndarray  # [window, 2]; each of `hours` has those from `first` until `last`
    closed: np.ndarray  # [calendar, day + 7]; the last week repeats
    judge: int  # the address of `rules.surcharge`
    labels: np.ndarray  # two rows
    offers: np.ndarray
    timed_routes: (
        np.ndarray
    )  # [slot, 2]: the hash of a route that the clock has timed, and its surcharge

    def for_a_thread(self) -> "Rules":
        return self._replace(**{name: getattr(self, name).copy() for name in self._fields[-3:]})

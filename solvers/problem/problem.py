"""The Problem: places, their orders, and the trucks that can serve them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, Self, get_args

import numpy as np

from solvers.problem import checks
from solvers.problem.fleet import VehicleType
from solvers.problem.hours import OpeningHours
from solvers.problem.prices import DURATION_WEIGHT, Objective
from solvers.problem.travel import MATRICES, Audit, Travel
from solvers.problem.units import HIGHEST_PRIORITY, MOST_LOAD, NEVER, NO_PATH, absent, freeze

# For each array with an entry for each place: its lowest, highest and neutral value.
BY_PLACE = {
    "service_s": (0, NEVER, 0),
    "window_start_s": (0, NEVER, 0),
    "window_end_s": (0, NEVER, NEVER),
    "daily": (0, 1, 0),
    "most_late_s": (0, NEVER, 0),
    "late_price": (0, NEVER, 0),
    "release_s": (0, NEVER, 0),
    "priority": (0, HIGHEST_PRIORITY, 0),
    "usual_vehicle": (-1, NEVER, -1),
    "site": (-1, NEVER, -1),
    "visit_s": (0, NEVER, 0),
    "carrier_price": (-1, MOST_LOAD, -1),
    "units": (1, NEVER, 1),
    "least_units": (1, NEVER, 1),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """A routing problem. Arrays are checked, and copied unless they are read-only.

    The four matrices and `audits` are those of a `Travel`, profile 0. `demand` and `pickup` have a
    row for each place and a column for each measure of capacity; a flat list means one measure.
    An optional array left empty takes its neutral value.

    The best solution serves the most clients of the highest `priority`, then of the next, and so
    on; among those it costs least.
    """

    drive_s: np.ndarray
    distance_m: np.ndarray
    demand: np.ndarray
    vehicles: tuple[VehicleType, ...]
    depots: int = 1
    objective: Objective = "time"
    priority: np.ndarray = field(default_factory=absent)

    audit_s: np.ndarray = field(default_factory=absent)
    crossings: np.ndarray = field(default_factory=absent)
    audit_fee: int = 0
    audits: tuple[Audit, ...] = ()
    other_profiles: tuple[Travel, ...] = ()

    service_s: np.ndarray = field(default_factory=absent)
    window_start_s: np.ndarray = field(default_factory=absent)
    window_end_s: np.ndarray = field(default_factory=absent)
    daily: np.ndarray = field(default_factory=absent)
    """Service starts inside a client's window, which comes round every day where this is set."""
    opening_hours: Mapping[int, OpeningHours] = field(default_factory=dict)
    """In place of those three, for a client with several windows or with closed days."""
    most_late_s: np.ndarray = field(default_factory=absent)
    late_price: np.ndarray = field(default_factory=absent)
    """Service may start up to `most_late_s` after a window closes, at this price a minute."""
    slack_s: int = 0
    """Where waiting has no price, trucks leave early to start so long before windows close."""
    release_s: np.ndarray = field(default_factory=absent)
    """A trip cannot leave before that of any of its clients."""

    site: np.ndarray = field(default_factory=absent)
    visit_s: np.ndarray = field(default_factory=absent)
    """Consecutive clients of one `site` (-1 for none) are one visit. Its last stays this longer."""
    visit_price: int = 0
    """Steers the search: the price of each visit to a site."""
    usual_vehicle: np.ndarray = field(default_factory=absent)
    move_price: int = 0
    """Steers the search: the price of serving a client by another than its usual vehicle type."""
    balance: float | None = None
    """Where it can be, the longest working time is within this share of the mean."""
    most_work_s: int = NEVER
    """Steers the search towards that balance: it makes no route with more work than this."""

    pickup: np.ndarray = field(default_factory=absent)
    """What a client hands over. It stays on board to the end of the trip, unless it is a pair's."""
    pairs: tuple[tuple[int, int], ...] = ()
    """The `pickup` of the first is the `demand` of the second, who comes later on the same trip."""
    deliveries_first: bool = False
    """Whether clients who only hand over goods come after their trip's deliveries."""
    pickups_alone: bool = True
    """Whether, with `deliveries_first`, a trip may have no delivery."""
    units: np.ndarray = field(default_factory=absent)
    least_units: np.ndarray = field(default_factory=absent)
    """An order of several `units` may be split among trips, in parts of at least so many."""
    carrier_price: np.ndarray = field(default_factory=absent)
    """Where it is not -1, a client on no route costs this, and does not count as left out."""

    first: frozenset[int] = frozenset()
    last: frozenset[int] = frozenset()
    """Clients of a trip's first and last visit."""
    together: tuple[frozenset[int], ...] = ()
    """Groups whose served clients share a truck."""
    apart: tuple[tuple[frozenset[int], frozenset[int]], ...] = ()
    """No truck serves a client of both sides."""

    def __post_init__(self) -> None:
        size = len(self.drive_s)
        if not 1 <= self.depots <= size:
            raise ValueError(f"depots is {self.depots}, but must be from 1 to {size}")
        if self.objective not in get_args(Objective):
            known = ", ".join(get_args(Objective))
            raise ValueError(f"objective is {self.objective!r}, but must be one of {known}")
        vars(self).update({name: getattr(self.profiles[0], name) for name in MATRICES})
        for name, (lowest, highest, neutral) in BY_PLACE.items():
            freeze(self, name, (size,), lowest, highest, neutral)
        demand, pickup = np.column_stack([self.demand]), np.column_stack([self.pickup])
        vars(self).update(demand=demand, pickup=pickup, vehicles=tuple(self.vehicles))
        freeze(self, "demand", (size, max(1, demand.shape[1])), highest=MOST_LOAD)
        freeze(self, "pickup", self.demand.shape, highest=MOST_LOAD, neutral=0)
        checks.check(self)

    @property
    def size(self) -> int:
        """The number of places, depots included."""
        return len(self.drive_s)

    @property
    def clients(self) -> range:
        return range(self.depots, self.size)

    @cached_property
    def profiles(self) -> tuple[Travel, ...]:
        own = Travel(**{name: getattr(self, name) for name in (*MATRICES, "audits")})
        return own, *self.other_profiles

    @property
    def travel_s(self) -> np.ndarray:
        """Driving plus audits between each pair on profile 0, or NO_PATH."""
        return self.profiles[0].travel_s

    @cached_property
    def hours(self) -> tuple[OpeningHours, ...]:
        """Each place's, whichever way they were given."""
        given = zip(self.window_start_s, self.window_end_s, self.daily, strict=True)
        keys = [(int(opens), int(closes), bool(daily)) for opens, closes, daily in given]
        plain = {key: OpeningHours((key[:2],), key[2]) for key in set(keys)}
        return tuple(self.opening_hours.get(at) or plain[key] for at, key in enumerate(keys))

    @cached_property
    def spans(self) -> np.ndarray:
        """By place, the first and last moment at which service may start, late or not."""
        spans = np.array([hours.span for hours in self.hours], np.int64)
        spans[:, 1] = np.minimum(NEVER, spans[:, 1] + self.most_late_s)
        return spans

    @cached_property
    def partner(self) -> dict[int, int]:
        """The other end of each end of a pair."""
        return dict(self.pairs) | {delivery: pickup for pickup, delivery in self.pairs}

    @cached_property
    def timed(self) -> bool:
        """Whether a window, a shift or a missing path can rule out an order of visits."""
        return bool(
            (self.spans[:, 1] < NEVER).any()
            or any(min(v.shift_end_s, v.max_duration_s) < NEVER for v in self.vehicles)
            or any((travel.drive_s == NO_PATH).any() for travel in self.profiles)
        )

    def stay_s(self, here: int, there: int | None) -> int:
        """The work at a place, given the next."""
        return int(self.service_s[here] + self.visit_s[here] * self.ends_visit(here, there))

    def ends_visit(self, here: int, there: int | None) -> bool:
        return bool(there is None or self.site[here] < 0 or self.site[here] != self.site[there])

    def ends_visits(self) -> np.ndarray:
        """`ends_visit` for every leg."""
        return np.asarray((self.site[:, None] != self.site) | (self.site[:, None] < 0))

    def leg_costs(
        self, vehicle: VehicleType, stated: bool = False, rows: slice = slice(None)
    ) -> np.ndarray:
        """What each leg adds to the objective, with the service at its end; or NO_PATH."""
        travel = self.profiles[vehicle.profile]
        if self.objective in ("time", "distance"):
            return (travel.travel_s if self.objective == "time" else travel.distance_m)[rows]
        paid_s = travel.travel_s[rows].astype(np.int64) + self.service_s
        if self.objective == "duration":
            costs = DURATION_WEIGHT * paid_s + travel.travel_s[rows] * (not stated)
        else:
            money = vehicle.cost_per_m * travel.distance_m[rows] + vehicle.cost_per_s * paid_s
            costs = np.floor(money + 0.5).astype(np.int64)
            costs += self.audit_fee * travel.crossings[rows].astype(np.int64)
        return np.where(travel.drive_s[rows] == NO_PATH, NO_PATH, costs)

    def work_cost(self, vehicle: VehicleType, seconds: int) -> int:
        """What a reload or a visit's own time adds to the objective."""
        rate = {"cost": vehicle.cost_per_s, "duration": DURATION_WEIGHT}.get(self.objective, 0)
        return math.floor(rate * seconds + 0.5)

    def changed(self, **changes: Any) -> Self:
        """As `dataclasses.replace`, but sharing the matrices, or taking those of `profiles`."""
        profiles = changes.pop("profiles", self.profiles)
        twin = object.__new__(type(self))
        vars(twin).update({each.name: getattr(self, each.name) for each in fields(self)} | changes)
        vars(twin).update(profiles=profiles, other_profiles=profiles[1:], audits=profiles[0].audits)
        vars(twin).update(drive_s=profiles[0].drive_s)
        twin.__post_init__()
        return twin

    def knowing(self, audits: Iterable[Audit], profile: int = 0) -> Self:
        """The same problem, with the audits of more of a profile's legs placed."""
        profiles = list(self.profiles)
        profiles[profile] = profiles[profile].knowing(audits)
        return self.changed(profiles=tuple(profiles))

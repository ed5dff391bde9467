"""What a solver is asked: places, trucks and rules, as whole numbers.

Places are numbered from 0, depots first. Times are seconds and distances metres, or any other
pair of units used throughout.
"""

from dataclasses import astuple, dataclass, field
from functools import cached_property
from typing import Literal, get_args

import numpy as np

NO_PATH = -1
"""The matrix entry for a pair of places with no way from the first to the second."""

NEVER = 1_000_000_000
"""The end of a window or shift that has none. Every time and distance must stay below it."""

_MOST_LOAD = 10**14  # the loads of 90,000 clients still add up within 64 bits

Objective = Literal["time", "distance", "cost"]

DAY_S = 86_400
HIGHEST_PRIORITY = 100


def _absent() -> np.ndarray:
    return np.empty(0, np.int32)


@dataclass(frozen=True, kw_only=True)
class DriverRules:
    """A break after so much driving, and a daily rest after so much work."""

    max_driving_s: int = NEVER
    break_s: int = 0
    max_work_s: int = NEVER
    daily_rest_s: int = 0


@dataclass(frozen=True, kw_only=True)
class VehicleType:
    """`count` identical trucks, each making up to `max_trips` trips from `depot` in its shift.

    The costs count only under the objective "cost". `cost_per_s` is paid for driving, audits,
    service and reloading, but not for waiting or rest.
    """

    count: int
    capacity: tuple[int, ...]
    depot: int = 0
    shift_start_s: int = 0
    shift_end_s: int = NEVER
    max_duration_s: int = NEVER
    max_distance_m: int = NEVER
    max_trips: int = 1
    reload_s: int = 0
    returns: bool = True
    barred: frozenset[int] = frozenset()  # clients that it may not serve
    driver: DriverRules = DriverRules()
    fixed_cost: int = 0
    cost_per_m: float = 0
    cost_per_s: float = 0


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """A routing problem. Arrays are checked, copied and made read-only.

    Matrices are indexed `[from, to]` and need be neither symmetric nor metric. `demand` has a row
    for each place and a column for each measure of capacity; a flat list means one measure.
    Service must start inside a client's window, which comes round every day where `daily` is set.
    A trip cannot leave before its clients' `release_s`. An optional array left empty takes its
    neutral value. A client served by another type than its `usual_vehicle` (-1 for none) adds
    `move_price` to the cost.

    The best solution serves the most clients of the highest `priority`, then of the next, and so
    on; among those it costs least.
    """

    drive_s: np.ndarray
    distance_m: np.ndarray
    demand: np.ndarray
    vehicles: tuple[VehicleType, ...]
    depots: int = 1
    objective: Objective = "time"
    audit_s: np.ndarray = field(default_factory=_absent)
    service_s: np.ndarray = field(default_factory=_absent)
    window_start_s: np.ndarray = field(default_factory=_absent)
    window_end_s: np.ndarray = field(default_factory=_absent)
    daily: np.ndarray = field(default_factory=_absent)
    release_s: np.ndarray = field(default_factory=_absent)
    priority: np.ndarray = field(default_factory=_absent)
    crossings: np.ndarray = field(default_factory=_absent)
    audit_fee: int = 0
    usual_vehicle: np.ndarray = field(default_factory=_absent)
    move_price: int = 0

    def __post_init__(self) -> None:
        size = len(self.drive_s)
        if not 1 <= self.depots <= size:
            raise ValueError(f"depots is {self.depots}, but must be from 1 to {size}")
        if self.objective not in get_args(Objective):
            raise ValueError(f"objective is {self.objective!r}, but must be time, distance or cost")
        self._freeze("drive_s", (size, size), lowest=NO_PATH)
        self._freeze("distance_m", (size, size), lowest=NO_PATH)
        self._freeze("audit_s", (size, size), lowest=NO_PATH, neutral=0)
        self._freeze("crossings", (size, size), lowest=NO_PATH, neutral=0)
        self._freeze("service_s", (size,), neutral=0)
        self._freeze("release_s", (size,), neutral=0)
        self._freeze("daily", (size,), highest=1, neutral=0)
        self._freeze("priority", (size,), highest=HIGHEST_PRIORITY, neutral=0)
        self._freeze("usual_vehicle", (size,), -1, len(self.vehicles) - 1, neutral=-1)
        self._freeze("window_start_s", (size,), neutral=0)
        self._freeze("window_end_s", (size,), neutral=NEVER)
        object.__setattr__(self, "demand", np.column_stack([self.demand]))
        self._freeze("demand", (size, max(1, self.demand.shape[1])), highest=_MOST_LOAD)
        object.__setattr__(self, "vehicles", tuple(self.vehicles))
        self._check_places()
        self._check_vehicles()

    @property
    def size(self) -> int:
        """The number of places, depots included."""
        return len(self.drive_s)

    @property
    def clients(self) -> range:
        return range(self.depots, self.size)

    @cached_property
    def travel_s(self) -> np.ndarray:
        """Driving plus audits between each pair, or NO_PATH."""
        if not self.audit_s.any():
            return self.drive_s
        travel = np.where(self.drive_s == NO_PATH, NO_PATH, self.drive_s + self.audit_s)
        travel.flags.writeable = False
        return travel

    @cached_property
    def timed(self) -> bool:
        """Whether a window, a shift or a missing path can rule out an order of visits."""
        return bool(
            (self.window_end_s < NEVER).any()
            or any(min(v.shift_end_s, v.max_duration_s) < NEVER for v in self.vehicles)
            or (self.drive_s == NO_PATH).any()
        )

    def leg_costs(self, vehicle: VehicleType) -> np.ndarray:
        """What each leg adds to the objective, with the service at its end; or NO_PATH."""
        if self.objective != "cost":
            return self.travel_s if self.objective == "time" else self.distance_m
        paid_s = self.travel_s.astype(np.int64) + self.service_s
        costs = np.floor(vehicle.cost_per_m * self.distance_m + vehicle.cost_per_s * paid_s + 0.5)
        costs = costs.astype(np.int64) + self.audit_fee * self.crossings.astype(np.int64)
        return np.where(self.drive_s == NO_PATH, NO_PATH, costs)

    def _freeze(
        self,
        name: str,
        shape: tuple[int, ...],
        lowest: int = 0,
        highest: int = NEVER,
        neutral: int | None = None,
    ) -> None:
        dtype = np.int32 if highest <= NEVER else np.int64
        values = np.asarray(getattr(self, name))
        if neutral is not None and values.size == 0:
            object.__setattr__(self, name, np.broadcast_to(dtype(neutral), shape))
            return
        if values.shape != shape:
            raise ValueError(f"{name} has shape {values.shape}, but must have {shape}")
        wrong = (values < lowest) | (values > highest)
        if values.dtype.kind not in "iub":
            wrong |= values != np.floor(values)
        if wrong.any():
            at = np.argwhere(wrong)[0].tolist()
            raise ValueError(
                f"{name}{at} is {values[tuple(at)]}, "
                f"but must be a whole number from {lowest} to {highest}"
            )
        frozen = np.array(values, dtype, order="C")
        frozen.flags.writeable = False
        object.__setattr__(self, name, frozen)

    def _check_places(self) -> None:
        missing = self.drive_s == NO_PATH
        odd = (missing != (self.distance_m == NO_PATH)) | (~missing & (self.audit_s == NO_PATH))
        if odd.any():
            pair = np.argwhere(odd)[0].tolist()
            raise ValueError(f"the matrices disagree on whether there is a path at {pair}")
        for place in np.flatnonzero(self.window_end_s < self.window_start_s):
            raise ValueError(f"the window of place {place} ends before it starts")
        too_long = (self.window_start_s >= DAY_S) | (
            self.window_end_s - self.window_start_s >= DAY_S
        )
        for place in np.flatnonzero(self.daily & too_long):
            raise ValueError(
                f"the daily window of place {place} must open on day 0, for under a day"
            )
        for depot in range(self.depots):
            has_window = self.window_start_s[depot] > 0 or self.window_end_s[depot] < NEVER
            if has_window or self.demand[depot].any() or self.service_s[depot]:
                raise ValueError(
                    f"depot {depot} has a demand, service time or window; "
                    "give its hours as the vehicles' shift"
                )

    def _check_vehicles(self) -> None:
        if not self.vehicles:
            raise ValueError("there are no vehicles")
        measures = self.demand.shape[1]
        for index, vehicle in enumerate(self.vehicles):
            driver = vehicle.driver
            costs = (vehicle.fixed_cost, vehicle.cost_per_m, vehicle.cost_per_s)
            spans = (
                vehicle.max_duration_s,
                vehicle.max_distance_m,
                vehicle.reload_s,
                *astuple(driver),
            )
            rules = {
                "a count of 0 or more": vehicle.count >= 0,
                f"a depot below {self.depots}": 0 <= vehicle.depot < self.depots,
                f"{measures} whole capacities, as in demand": len(vehicle.capacity) == measures
                and all(0 <= most <= _MOST_LOAD and most % 1 == 0 for most in vehicle.capacity),
                "a shift that starts before it ends": (
                    0 <= vehicle.shift_start_s <= vehicle.shift_end_s <= NEVER
                ),
                "at least one trip": vehicle.max_trips >= 1,
                "no negative cost": min(*costs, self.audit_fee, self.move_price) >= 0,
                f"limits and pauses from 0 to {NEVER}": all(0 <= n <= NEVER for n in spans),
                "time to drive and to work": min(driver.max_driving_s, driver.max_work_s) > 0,
                "only clients among the barred": all(c in self.clients for c in vehicle.barred),
            }
            for rule, holds in rules.items():
                if not holds:
                    raise ValueError(f"vehicle type {index} must have {rule}")

"""Trucks, and the rules of their drivers."""

from dataclasses import dataclass

from solvers.problem.units import DAY_S, NEVER

NIGHT = (22 * 3600, 29 * 3600)
"""From 22:00 to 05:00."""

DEAD_OF_NIGHT_S = 2 * 3600
"""A rest counts as a night for each time that it passes this hour, and at least as one."""


@dataclass(frozen=True, kw_only=True)
class DriverRules:
    """Each limit has its pause. Driving, audits, service, reloading and waiting are work.

    - A break after `max_driving_s` at the wheel.
    - A meal after `meal_after_s` of work. One that is long enough is also a break.
    - A daily rest after `max_work_s` of work, in which `night_hour_s` of the NIGHT count as an
      hour. It may start sooner and last longer. It is also a meal and a break.
    - A weekly rest after `max_days` days of work.
    - With `day_starts_at_shift`, no day starts earlier on the clock than the truck's shift, and
      no two start on one date.
    """

    max_driving_s: int = NEVER
    break_s: int = 0
    max_work_s: int = NEVER
    daily_rest_s: int = 0
    meal_after_s: int = NEVER
    meal_s: int = 0
    night_hour_s: int = 3600
    max_days: int = NEVER
    weekly_rest_s: int = 0
    day_starts_at_shift: bool = False

    @property
    def sleeps(self) -> bool:
        return self.max_work_s < NEVER

    @property
    def longest_day_s(self) -> int:
        """A day's work, with the breaks and meals that it can need. Further ones count as work."""
        if not self.sleeps:
            return NEVER
        pauses = ((self.max_driving_s, self.break_s), (self.meal_after_s, self.meal_s))
        return self.max_work_s + sum((self.max_work_s - 1) // most * s for most, s in pauses)


@dataclass(frozen=True, kw_only=True)
class VehicleType:
    """`count` identical trucks, each making up to `max_trips` trips from `depot` in its shift.

    The costs count only under the objective "cost", and otherwise break ties. `cost_per_s` is paid
    for driving, audits, service and reloading. `cost_per_overtime_s` is paid besides, for a day's
    work beyond `overtime_after_s`. The two `price`s only steer the search, under any objective.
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
    cost_per_wait_s: float = 0
    cost_per_night: int = 0
    overtime_after_s: int = NEVER
    cost_per_overtime_s: float = 0
    price_per_truck: int = 0
    price_per_rest_s: float = 0  # of a night away
    available_s: int = 0  # it leaves no sooner, whatever its shift
    profile: int = 0  # its roads, as an index into `Problem.profiles`
    start_depot: int | None = None  # where it sets out, loaded, if not from `depot`
    end_depot: int | None = None
    max_stops: int = NEVER  # consecutive clients of one site are one stop
    fixed_start: tuple[int, ...] = ()  # clients that only it serves, first and in this order

    @property
    def start(self) -> int:
        return self.depot if self.start_depot is None else self.start_depot

    @property
    def end(self) -> int:
        """Where it ends, if it `returns`."""
        return self.depot if self.end_depot is None else self.end_depot

    @property
    def avoids_nights(self) -> bool:
        """Night work that counts for more is also avoided, unless the shift starts then."""
        clock = self.shift_start_s % DAY_S
        is_night_shift = clock >= NIGHT[0] or 0 < clock < NIGHT[1] - DAY_S
        return self.driver.night_hour_s < 3600 and not is_night_shift

    @property
    def ready_s(self) -> int:
        return max(self.shift_start_s, self.available_s)

    @property
    def costs(self) -> tuple[float, ...]:
        by_the_second = self.cost_per_s, self.cost_per_wait_s, self.cost_per_overtime_s
        return self.fixed_cost, self.cost_per_m, self.cost_per_night, *by_the_second

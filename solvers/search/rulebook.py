"""Lays out a Problem's rules beyond loads and plain windows, if it has any."""

from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from solvers.kernel.clock import LABELS
from solvers.kernel.layout import NONE
from solvers.kernel.rulebook import AUDIT, HOURS, LABEL, OFFER, ORDER, TERMS, USES, Rules
from solvers.problem import DAY_S, NEVER, DriverRules, OpeningHours, Prices, Problem, VehicleType
from solvers.problem.hours import ALWAYS
from solvers.problem.prices import second_is_worth
from solvers.search.matrices import fixed_positions, only_collect, padded, stacked

_ESTIMATED_SHARE = 0.9
_REMEMBERED = 1 << 16


def needs_rules(problem: Problem) -> bool:
    terms = _terms(problem)
    uses = _uses(problem, terms)[0]
    limits = (min(v.max_duration_s, v.max_distance_m, v.max_stops) for v in problem.vehicles)
    return bool(
        any(uses[name] for name in USES.names or () if name not in _IN_THE_MATRICES)
        or terms["needs_clock"].any()
        or min(*limits, problem.most_work_s) < NEVER
        or problem.balance is not None
        or any(vehicle.max_trips > 1 for vehicle in problem.vehicles)
        or (problem.timed and problem.release_s.any())
    )


def needs_clock(problem: Problem) -> bool:
    return bool(_terms(problem)["needs_clock"].any())


_IN_THE_MATRICES = ("deliveries_first", "pickups_alone", "closed_days")


def lay_out_rules(problem: Problem, travel: np.ndarray) -> Rules:
    """`travel` stands in for any matrix that no rule reads."""
    terms, profiles = _terms(problem), problem.profiles
    posts = (audit.hours for profile in profiles for audit in profile.audits)
    hours = {each: n for n, each in enumerate(dict.fromkeys([ALWAYS, *problem.hours, *posts]))}
    has_drives, has_distances = terms["needs_clock"].any(), (terms["max_distance"] < NEVER).any()
    return Rules(
        uses=_uses(problem, terms),
        orders=_orders(problem, hours),
        terms=terms,
        alone_surcharge=np.zeros((problem.size + 1, len(terms)), np.int64),
        change=np.pad(problem.pickup - problem.demand, ((0, 1), (0, 0))),
        drive=stacked(padded(each.drive_s) for each in profiles) if has_drives else travel,
        distance=stacked(padded(each.distance_m) for each in profiles) if has_distances else travel,
        audits=_audits(problem, hours),
        **_calendar(hours),
        judge=0,
        labels=np.zeros((2, LABELS), LABEL),
        offers=np.zeros(4 * problem.size + 8, OFFER),
        timed_routes=np.zeros((_REMEMBERED if has_drives else 1, 2), np.int64),
    )


def _records(dtype: np.dtype, rows: Iterable[dict[str, object]]) -> np.ndarray:
    return np.array([tuple(row[name] for name in dtype.names or ()) for row in rows], dtype)


def _uses(problem: Problem, terms: np.ndarray) -> np.ndarray:
    prices = [terms[name].any() for name in TERMS.names or () if name.endswith("_price")]
    is_priced = any(prices) or (problem.late_price * problem.most_late_s.astype(bool)).any()
    # Where all that is handed over comes after all that is brought, two sums settle the load.
    is_mixed = (problem.pickup.any(axis=1) & ~only_collect(problem)).any()
    has_fixed_start = any(vehicle.fixed_start for vehicle in problem.vehicles)
    uses = {
        "pickups": problem.pairs != ()
        or is_mixed
        or (problem.pickup.any() and not problem.deliveries_first),
        "pairs": bool(problem.pairs),
        "groups": bool(problem.together),
        "sequence": bool(problem.first or problem.last or has_fixed_start),
        "deliveries_first": problem.deliveries_first,
        "pickups_alone": problem.pickups_alone,
        "carriers": (problem.carrier_price[problem.depots :] >= 0).any(),
        "apart": bool(problem.apart),
        "closed_days": any(hours.has_closed_days for hours in problem.opening_hours.values()),
        "prices": is_priced,
        "estimated_share": _ESTIMATED_SHARE * (is_priced and terms["needs_clock"].any()),
    }
    return _records(USES, [uses])


def _terms(problem: Problem) -> np.ndarray:
    has_posts_hours = any(a.hours != ALWAYS for each in problem.profiles for a in each.audits)
    repeats = any(hours.daily or len(hours.windows) > 1 for hours in set(problem.hours))
    is_intricate = has_posts_hours or repeats or bool(problem.most_late_s.any())
    return _records(TERMS, (_terms_of(problem, v, is_intricate) for v in problem.vehicles))


def _terms_of(
    problem: Problem, vehicle: VehicleType, has_intricate_hours: bool
) -> dict[str, object]:
    driver, prices = vehicle.driver, Prices.stated(problem.objective, vehicle)
    has_pauses = driver != DriverRules()
    can_wait = has_intricate_hours or problem.spans[:, 0].any() or problem.release_s.any()
    can_idle = bool(has_pauses or can_wait)
    rest_price = vehicle.price_per_rest_s * driver.sleeps
    has_price = prices != Prices() or rest_price or problem.late_price.any()
    longest_stay_s = int(problem.service_s.max()) + int(problem.visit_s.max())
    matters = problem.timed or has_price or problem.most_work_s < NEVER
    return {
        "max_distance": vehicle.max_distance_m,
        "max_stops": vehicle.max_stops,
        "most_work": problem.most_work_s,
        "most_busy": min(problem.most_work_s, _most_busy_s(vehicle, longest_stay_s)),
        "overtime_after": vehicle.overtime_after_s,
        "idle_price": prices.idle_s * can_idle,
        "wait_price": prices.wait_s * bool(can_wait),
        "overtime_price": prices.overtime_s,
        "night_price": prices.night,
        "rest_price": rest_price,
        "minute_is_worth": 60 * second_is_worth(problem.objective, vehicle),
        "most_saved": prices.idle_s + max(prices.wait_s, rest_price),
        "needs_clock": matters and (has_pauses or has_intricate_hours),
        "max_driving": driver.max_driving_s,
        "pause": driver.break_s,
        "meal_after": driver.meal_after_s,
        "meal": driver.meal_s,
        "max_work": driver.max_work_s,
        "longest_day": driver.longest_day_s,
        "rest": driver.daily_rest_s,
        "max_days": driver.max_days,
        "weekly_rest": driver.weekly_rest_s,
        "night_hour": driver.night_hour_s,
        "avoids_nights": vehicle.avoids_nights,
        "day_start": vehicle.shift_start_s % DAY_S if driver.day_starts_at_shift else NONE,
    }


def _most_busy_s(vehicle: VehicleType, longest_stay_s: int) -> int:
    """No less than the work that fits into its longest duration, between its rests."""
    driver, away = vehicle.driver, vehicle.max_duration_s
    nights = away // (driver.max_work_s + driver.daily_rest_s) * (away < NEVER)
    return away - nights * driver.daily_rest_s * (longest_stay_s <= driver.max_work_s)


def _orders(problem: Problem, hours: dict[OpeningHours, int]) -> np.ndarray:
    orders, places = np.zeros(problem.size + 1, ORDER), np.arange(problem.size + 1)
    orders["partner"], orders["site"], orders["fixed_at"] = NONE, -1 - places, NEVER
    orders["partner"][list(problem.partner)] = list(problem.partner.values())
    orders["is_dropped_off"][[second for _, second in problem.pairs]] = True
    orders["mate"] = _rings(len(orders), problem.together)
    orders["linked"] = _rings(len(orders), [*problem.together, *problem.pairs])
    orders["first"][list(problem.first)] = orders["last"][list(problem.last)] = True
    for rule, sides in enumerate(problem.apart):
        for side, clients in enumerate(sides):
            orders["goods"][list(clients)] |= 1 << (2 * rule + side)
            orders["shuns"][list(clients)] |= 1 << (2 * rule + 1 - side)
    real = orders[:-1]
    real["only_collects"], real["fixed_at"] = only_collect(problem), fixed_positions(problem)
    real["site"] = np.where(problem.site >= 0, problem.site, real["site"])
    real["visit"], real["hours"] = problem.visit_s, [hours[each] for each in problem.hours]
    real["most_late"], real["late_price"] = problem.most_late_s, problem.late_price
    return orders


def _rings(size: int, groups: Iterable[Collection[int]]) -> np.ndarray:
    """For each place the next in its ring. Groups that overlap make one."""
    following, ring = np.arange(size), np.arange(size)
    for first, *others in map(sorted, filter(None, groups)):
        for other in others:
            if ring[other] != ring[first]:
                following[[first, other]] = following[[other, first]]
                ring[ring == ring[other]] = ring[first]
    return following


def _audits(problem: Problem, hours: dict[OpeningHours, int]) -> np.ndarray:
    """With one more after the last, on no leg."""
    size = problem.size + 1
    rows = [
        (
            (number * size + audit.leg[0]) * size + audit.leg[1],
            audit.driven_s,
            audit.audit_s,
            hours[audit.hours],
        )
        for number, profile in enumerate(problem.profiles)
        for audit in profile.audits
    ]
    return np.array([*sorted(rows, key=lambda row: row[0]), (2**62, 0, 0, 0)], AUDIT)


def _calendar(hours: Collection[OpeningHours]) -> dict[str, Any]:
    calendars = {
        each: n for n, each in enumerate([ALWAYS, *(h for h in hours if h.has_closed_days)])
    }
    last_holiday = max((day for each in calendars for day in each.holidays), default=0)
    days = range(-7, 7 * (max(0, last_holiday) // 7 + 2))
    lasts = np.cumsum([len(each.windows) for each in hours])
    rows = [
        (last - len(each.windows), last, each.daily, calendars.get(each, 0))
        for each, last in zip(hours, lasts, strict=True)
    ]
    return {
        "hours": np.array(rows, HOURS),
        "windows": np.array([window for each in hours for window in each.windows], np.int64),
        "closed": np.array([[not each.is_open_on(day) for day in days] for each in calendars]),
    }

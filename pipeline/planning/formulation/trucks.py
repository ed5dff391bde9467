"""A group of trucks as one of the Problem's vehicle types."""

from collections.abc import Sequence
from dataclasses import replace

from geodata.files.values import end_after
from pipeline.planning.fleet import TruckGroup
from pipeline.planning.formulation.stops import OrderEnd
from pipeline.planning.formulation.units import limit, load_scales, money_scale
from pipeline.settings.driver import DriverSettings
from pipeline.settings.fleet import VehicleSettings
from pipeline.settings.scenario import Settings
from solvers import DriverRules, VehicleType
from solvers.problem import DAY_S, NEVER
from solvers.problem.prices import second_is_worth


def vehicle_type(
    settings: Settings, group: TruckGroup, ends: Sequence[OrderEnd], profile: int
) -> VehicleType:
    vehicle, money, bases = group.settings, money_scale(settings), list(settings.bases)
    depot, start, end = map(bases.index, settings.bases_of(vehicle))
    opens, closes = vehicle.shift_start, vehicle.shift_end
    closes = NEVER if closes is None else end_after(opens + 1, closes)  # 06:00 to 06:00 is a day
    ready_s = group.ready_s and max(group.ready_s, group.ready_s // DAY_S * DAY_S + opens % DAY_S)
    capacity = [vehicle.capacity[measure] for measure in settings.measures] * load_scales(settings)
    stated = VehicleType(
        count=group.count * (ready_s <= closes and not group.is_out),
        capacity=tuple(map(round, capacity)),
        depot=depot,
        start_depot=None if start == depot else start,
        end_depot=None if end == depot else end,
        returns=vehicle.returns,
        profile=profile,
        shift_start_s=opens,
        shift_end_s=closes,
        available_s=min(ready_s, closes),
        max_duration_s=limit(vehicle.max_duration_hours, 3600),
        max_distance_m=limit(vehicle.max_distance_km, 1000),
        max_stops=limit(vehicle.max_stops, 1),
        max_trips=vehicle.max_trips,
        reload_s=round(60 * vehicle.reload_minutes),
        barred=frozenset(each.place for each in ends if is_barred(group, each)),
        fixed_start=_fixed_start(group, ends),
        driver=driver_rules(settings.driver_of(vehicle)),
        fixed_cost=round(vehicle.fixed_cost * money),
        cost_per_m=vehicle.cost_per_km * money / 1000,
        cost_per_s=vehicle.cost_per_hour * money / 3600,
        cost_per_wait_s=vehicle.cost_per_wait_hour * money / 3600,
        cost_per_night=round(vehicle.cost_per_night * money),
        overtime_after_s=round(3600 * vehicle.overtime_after_hours),
        cost_per_overtime_s=vehicle.cost_per_overtime_hour * money / 3600,
    )
    return _steered(settings, stated)


def driver_rules(driver: DriverSettings) -> DriverRules:
    eats, has_weeks = driver.meal_minutes > 0, driver.weekly_rest_hours > 0
    return DriverRules(
        max_driving_s=limit(driver.max_driving_hours, 3600),
        break_s=round(60 * (driver.break_minutes or 0)),
        max_work_s=limit(driver.max_work_hours, 3600),
        daily_rest_s=driver.daily_rest_s,
        meal_after_s=round(3600 * driver.meal_after_hours) if eats else NEVER,
        meal_s=round(60 * driver.meal_minutes),
        night_hour_s=round(60 * driver.night_hour_minutes),
        max_days=driver.weekly_rest_after_days if has_weeks else NEVER,
        weekly_rest_s=max(round(3600 * driver.weekly_rest_hours), driver.daily_rest_s) * has_weeks,
        day_starts_at_shift=driver.day_starts == "shift",
    )


def is_barred(group: TruckGroup, end: OrderEnd) -> bool:
    return bool(
        end.hours is None
        or end.zone in group.settings.forbidden_zones
        or (end.order.vehicle and not group.answers_to(end.order.vehicle))
        or lacking_skills(group.settings, end)
    )


def lacking_skills(vehicle: VehicleSettings, end: OrderEnd) -> list[str]:
    return [
        skill
        for skill in end.order.skills
        if skill.casefold() not in map(str.casefold, vehicle.skills)
    ]


def _steered(settings: Settings, vehicle: VehicleType) -> VehicleType:
    """Neither a night away, nor keeping orders for a truck that is still out, is ever free."""
    second = second_is_worth(settings.objective, vehicle)
    has_a_price = {"duration": True, "cost": vehicle.cost_per_night}.get(settings.objective)
    charges = settings.solve.charge_nights and vehicle.driver.sleeps and not has_a_price
    return replace(
        vehicle,
        price_per_rest_s=second * charges,
        price_per_truck=min(NEVER, round(second * (vehicle.ready_s - vehicle.shift_start_s))),
    )


def _fixed_start(group: TruckGroup, ends: Sequence[OrderEnd]) -> tuple[int, ...]:
    """A pair's pickup comes just before its delivery."""
    fixed = [
        (end.order.sequence, end.order.id, not end.is_pickup, end.place)
        for end in ends
        if end.order.sequence is not None and group.answers_to(end.order.vehicle or "")
    ]
    return tuple(place for *_, place in sorted(fixed)) if group.count else ()

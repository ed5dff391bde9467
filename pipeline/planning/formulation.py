"""Users' units become the solvers' whole numbers here, and nowhere else."""

import math

import numpy as np

from geodata.files.values import end_after
from geodata.inputs.clients import Client, Orders
from geodata.travel.matrix import TravelMatrix
from pipeline.planning.fleet import TruckGroup, fleet_of
from pipeline.settings.fleet import VehicleSettings
from pipeline.settings.scenario import Settings
from solvers import DriverRules, Problem, VehicleType
from solvers.problem import DAY_S, NEVER

_CAPACITY_DIGITS = 9


def formulate(settings: Settings, orders: Orders, matrix: TravelMatrix) -> Problem:
    clients, at_depots = orders.clients, [0] * len(settings.bases)
    demand = np.reshape([client.demand for client in clients], (-1, len(settings.measures)))
    demand = np.rint(np.minimum(demand, 2 * _largest(settings)) * load_scales(settings))
    ends = [NEVER if client.window_end_s is None else client.window_end_s for client in clients]
    daily = [settings.daily_windows and _can_repeat(client) for client in clients]
    ends = [
        DAY_S - 1 if end == NEVER and day else end for end, day in zip(ends, daily, strict=True)
    ]
    return Problem(
        drive_s=matrix.drive_s,
        audit_s=matrix.audit_s,
        distance_m=matrix.distance_m,
        crossings=matrix.crossings,
        audit_fee=round(settings.borders.audit_fee * cost_scale(settings)),
        objective=settings.objective,
        depots=len(at_depots),
        vehicles=tuple(_vehicle(settings, g, orders, matrix) for g in fleet_of(settings, orders)),
        demand=np.pad(demand, ((len(at_depots), 0), (0, 0))),
        service_s=np.array(at_depots + [client.service_s for client in clients]),
        window_start_s=np.array(at_depots + [client.window_start_s or 0 for client in clients]),
        window_end_s=np.array([NEVER] * len(at_depots) + ends),
        daily=np.array([*at_depots, *daily]),
        release_s=np.array(at_depots + [client.release_s for client in clients]),
        priority=np.array(at_depots + [client.priority for client in clients]),
    )


def load_scales(settings: Settings) -> np.ndarray:
    """Powers of ten keep decimal amounts exact: 0.1 + 0.2 fills a truck of 0.3, and no more."""
    digits = [_CAPACITY_DIGITS - math.floor(math.log10(most)) for most in _largest(settings)]
    return np.array([10.0**digit for digit in digits])


def cost_scale(settings: Settings) -> float:
    """The solvers' units in one of the objective's: as fine as leaves room for a very long leg."""
    if settings.objective != "cost":
        return 1
    dearest = max(20_000 * v.cost_per_km + 500 * v.cost_per_hour for v in settings.vehicles)
    return float(
        10.0 ** math.floor(math.log10(NEVER / (dearest + 50 * settings.borders.audit_fee)))
    )


def price(settings: Settings, amount: float) -> int:
    """Minutes, kilometres or money, as the objective has it, in the solvers' units."""
    unit = {"time": 60, "distance": 1000, "cost": cost_scale(settings)}[settings.objective]
    return min(NEVER, round(amount * unit))


def why_barred(vehicle: VehicleSettings, client: Client, zone: str | None) -> str | None:
    skills = {skill.casefold() for skill in vehicle.skills}
    if lacking := [skill for skill in client.skills if skill.casefold() not in skills]:
        return f"lacks the skill {', '.join(lacking)}"
    return f"may not serve the zone {zone}" if zone in vehicle.forbidden_zones else None


def _can_repeat(client: Client) -> bool:
    """A window that opens after day 0, or lasts a day or more, is a date and not opening hours."""
    start, end = client.window_start_s or 0, client.window_end_s
    return start < DAY_S and (start > 0 if end is None else end - start < DAY_S)


def _vehicle(
    settings: Settings, group: TruckGroup, orders: Orders, matrix: TravelMatrix
) -> VehicleType:
    vehicle = group.settings
    depots, driver = list(settings.bases), settings.driver_of(vehicle)
    money, start, end = cost_scale(settings), vehicle.shift_start, vehicle.shift_end
    end_s = NEVER if end is None else end_after(start + 1, end)  # 06:00 to 06:00 is a day
    start = max(start, group.ready_s, group.ready_s // DAY_S * DAY_S + start % DAY_S)
    return VehicleType(
        count=group.count * (start <= end_s),
        capacity=tuple(
            round(most) for most in _capacity(settings, vehicle) * load_scales(settings)
        ),
        depot=depots.index(vehicle.depot or depots[0]),
        shift_start_s=min(start, end_s),
        shift_end_s=end_s,
        max_duration_s=_limit(vehicle.max_duration_hours, 3600),
        max_distance_m=_limit(vehicle.max_distance_km, 1000),
        max_trips=vehicle.max_trips,
        reload_s=round(60 * vehicle.reload_minutes),
        returns=vehicle.returns,
        barred=frozenset(
            place
            for place, client in enumerate(orders.clients, len(depots))
            if why_barred(vehicle, client, matrix.zones[place])
        ),
        driver=DriverRules(
            max_driving_s=_limit(driver.max_driving_hours, 3600),
            break_s=round(60 * (driver.break_minutes or 0)),
            max_work_s=_limit(driver.max_work_hours, 3600),
            daily_rest_s=round(3600 * (driver.daily_rest_hours or 0)),
        ),
        fixed_cost=round(vehicle.fixed_cost * money),
        cost_per_m=vehicle.cost_per_km * money / 1000,
        cost_per_s=vehicle.cost_per_hour * money / 3600,
    )


def _limit(amount: float | None, unit: int) -> int:
    return NEVER if amount is None else round(amount * unit)


def _capacity(settings: Settings, vehicle: VehicleSettings) -> np.ndarray:
    return np.array([vehicle.capacity[measure] for measure in settings.measures])


def _largest(settings: Settings) -> np.ndarray:
    return np.asarray(np.max([_capacity(settings, v) for v in settings.vehicles], axis=0))

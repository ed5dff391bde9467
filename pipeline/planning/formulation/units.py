"""The scales between users' amounts and prices and the solvers' whole numbers."""

import math

import numpy as np

from pipeline.settings.scenario import Settings
from solvers.problem import DURATION_WEIGHT, NEVER

_CAPACITY_DIGITS = 9


def capacities(settings: Settings) -> np.ndarray:
    """By type of vehicle and measure."""
    return np.array([[v.capacity[name] for name in settings.measures] for v in settings.vehicles])


def load_scales(settings: Settings) -> np.ndarray:
    """Powers of ten keep decimal amounts exact: 0.1 + 0.2 fills a truck of 0.3, and no more."""
    largest = capacities(settings).max(axis=0)
    return np.array([10.0 ** (_CAPACITY_DIGITS - math.floor(math.log10(most))) for most in largest])


def money_scale(settings: Settings) -> float:
    """As fine as leaves room for a very long leg."""
    dearest = max(
        20_000 * v.cost_per_km
        + 500 * (v.cost_per_hour + v.cost_per_wait_hour + v.cost_per_overtime_hour)
        + 50 * v.cost_per_night
        for v in settings.vehicles
    )
    dearest += 50 * settings.borders.audit_fee
    return float(10.0 ** math.floor(math.log10(NEVER / dearest))) if dearest else 1


def cost_scale(settings: Settings) -> float:
    """The solvers' units in one of the objective's: a second, a metre, or money."""
    if settings.objective == "cost":
        return money_scale(settings)
    return DURATION_WEIGHT if settings.objective == "duration" else 1


def price(settings: Settings, amount: float) -> int:
    """Minutes, kilometres or money, as the objective has it, in the solvers' units."""
    unit = {"distance": 1000, "cost": 1}.get(settings.objective, 60)
    return min(NEVER, round(amount * unit * cost_scale(settings)))


def limit(amount: float | None, unit: int) -> int:
    return NEVER if amount is None else round(amount * unit)

"""Into how many units an order may be split."""

import math
from dataclasses import dataclass

from geodata.inputs.clients import Client
from pipeline.settings.scenario import Settings
from solvers.problem import NEVER

MOST_TRUCKLOADS = 5000

_LEAST_SHARE = 0.1


@dataclass(frozen=True)
class Units:
    """The `whole` order, in its first measure that has an amount, is `count` units."""

    whole: float
    count: int = 1
    least: int = 1


def may_split(settings: Settings, order: Client) -> bool:
    wanted = settings.solve.split_orders if order.may_split is None else order.may_split
    return wanted and not is_tied_up(order)


def is_tied_up(order: Client) -> bool:
    """Whether a rule needs it in one piece."""
    return bool(order.pickup_site or order.group or order.sequence is not None)


def units_of(settings: Settings, order: Client) -> Units:
    """A unit is 1, or the amount's last decimal. By default no part is under a tenth."""
    amounts = [*zip(settings.measures * 2, (*order.demand, *order.pickup), strict=False)]
    measure, whole = next(((name, amount) for name, amount in amounts if amount), ("", 0.0))
    if not (whole and may_split(settings, order)):
        return Units(whole)
    largest = {m: max(v.capacity[m] for v in settings.vehicles) for m in settings.measures}
    if any(amount > MOST_TRUCKLOADS * largest[name] for name, amount in amounts):
        return Units(whole)
    digits = next((d for d in range(3) if math.isclose(whole, round(whole, d))), 3)
    count = max(1, min(NEVER, round(whole * 10**digits)))
    truckloads = max(amount / largest[name] for name, amount in amounts)
    share = _LEAST_SHARE / max(1, truckloads)
    if order.least_part is not None and measure == settings.measures[0]:
        share = order.least_part / whole
    least = max(1, math.ceil(count * share - 1e-9))
    return Units(whole, count, least) if 2 * least <= count else Units(whole)

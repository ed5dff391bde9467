"""Trips beyond the fleet, hired for the morning's orders that fit on no truck."""

import re
from collections.abc import Iterable

from geodata.results.plan import Totals
from pipeline.planning.case import Case
from pipeline.planning.formulation import cost_scale
from pipeline.planning.routes.insertion import cheapest_trip_alone
from solvers import Route


def name_of(number: int) -> str:
    return f"extra trip {number}"


def is_name(name: str) -> bool:
    return bool(re.fullmatch(r"extra trip \d+", name))


def hire(case: Case, places: Iterable[int]) -> tuple[Route, ...]:
    """The cheapest trip for each who can be served alone; none if such trips have no price."""
    if case.extra_trip is None:
        return ()
    trips = (cheapest_trip_alone(case, place) for place in places)
    return tuple(dict.fromkeys(filter(None, trips)))


def with_its_price(case: Case, totals: Totals) -> Totals:
    price = (case.extra_trip or 0) / cost_scale(case.settings)
    return totals.model_copy(update={"cost": totals.cost + price})

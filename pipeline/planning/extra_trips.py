"""Trips beyond the fleet, hired for the morning's orders that fit on no truck."""

import re
from collections.abc import Iterable

import numpy as np

from geodata.results.plan import Totals
from pipeline.planning.case import Case
from pipeline.planning.formulation import cost_scale
from solvers import Route
from solvers.uncertain.chances import Chances


def name_of(number: int) -> str:
    return f"extra trip {number}"


def is_name(name: str) -> bool:
    return bool(re.fullmatch(r"extra trip \d+", name))


def as_uncertain(case: Case, waiting: Iterable[int], absent: Iterable[int] = ()) -> Chances:
    """Any chance that is no certainty marks a client as one to be fitted in."""
    probability = np.ones(case.problem.size)
    probability[list(absent)] = 0
    probability[list(waiting)] = 0.5
    return Chances(case.problem, probability, case.extra_trip)


def hire(case: Case, places: Iterable[int]) -> tuple[Route, ...]:
    """The cheapest trip for each who can be served alone; none if such trips have no price."""
    if case.extra_trip is None:
        return ()
    return tuple(route for _, route in as_uncertain(case, places).trips_alone.values())


def with_its_price(case: Case, totals: Totals) -> Totals:
    price = (case.extra_trip or 0) / cost_scale(case.settings)
    return totals.model_copy(update={"cost": totals.cost + price})

"""The settings, orders and matrices of a day as a Problem."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from geodata.inputs.clients import Orders
from geodata.travel.matrix import TravelMatrix
from pipeline.planning.fleet import fleet_of
from pipeline.planning.formulation.order_rules import (
    order_rules,
    refuse_what_cannot_be_kept,
    refuse_what_chance_rules_out,
)
from pipeline.planning.formulation.splitting import units_of
from pipeline.planning.formulation.stops import OrderEnd, ends_of
from pipeline.planning.formulation.trucks import vehicle_type
from pipeline.planning.formulation.under_way import under_way
from pipeline.planning.formulation.units import capacities, load_scales, money_scale, price
from pipeline.settings.scenario import Settings
from pipeline.workspace.day_orders import DayOrders
from solvers import Problem
from solvers.problem import HIGHEST_PRIORITY, NEVER, OpeningHours, Travel
from solvers.problem.prices import second_is_worth
from solvers.problem.travel import MATRICES
from solvers.problem.units import MOST_LOAD

SLACK_S = 15 * 60

_VISIT_IS_WORTH_S = 30 * 60


def formulate(
    settings: Settings,
    orders: Orders,
    matrix: TravelMatrix,
    *others: TravelMatrix,
    profile_of: Sequence[int] = (),
) -> Problem:
    """`profile_of` says which of the matrices each of the settings' types of vehicle drives."""
    fleet, ends = fleet_of(settings, orders), ends_of(settings, orders, matrix)
    refuse_what_cannot_be_kept(fleet, orders)
    profiles = dict(zip((vehicle.name for vehicle in settings.vehicles), profile_of, strict=False))
    vehicles = tuple(
        vehicle_type(settings, group, ends, profiles.get(group.settings.name, 0)) for group in fleet
    )
    second = min(second_is_worth(settings.objective, vehicle) for vehicle in vehicles)
    columns = _Columns(settings, ends)
    problem = Problem(
        **_matrices(matrix),
        other_profiles=tuple(Travel(**_matrices(other)) for other in others),
        audit_fee=round(settings.borders.audit_fee * money_scale(settings)),
        objective=settings.objective,
        depots=len(settings.bases),
        vehicles=vehicles,
        balance=settings.solve.balance,
        slack_s=max(0, SLACK_S - round(60 * settings.solve.margin_minutes)),
        **columns.loads(),
        **columns.hours(second),
        **columns.visits(matrix, second),
        priority=columns.priorities(),
        carrier_price=columns.carrier_prices(),
        **order_rules(settings, ends),
    )
    refuse_what_chance_rules_out(problem, orders)
    return under_way(problem, fleet, ends, DayOrders.of(orders).breakdowns)


def _matrices(matrix: TravelMatrix) -> dict[str, Any]:
    return {name: getattr(matrix, name) for name in MATRICES}


class _Columns:
    """The Problem's arrays that have an entry for each place."""

    def __init__(self, settings: Settings, ends: Sequence[OrderEnd]) -> None:
        self._settings, self._ends, self._depots = settings, ends, len(settings.bases)

    def loads(self) -> dict[str, Any]:
        """An amount that no truck can take is cut down, so that it stays a whole number."""
        settings, ends = self._settings, self._ends
        units = [units_of(settings, end.order) for end in ends]
        is_split = np.array([each.count > 1 for each in units], bool)[:, None]
        most = np.where(is_split, np.inf, 2 * capacities(settings).max(axis=0))

        def scaled(amounts: list[tuple[float, ...]]) -> np.ndarray:
            table = np.minimum(np.reshape(amounts, (-1, len(settings.measures))), most)
            return np.pad(np.rint(table * load_scales(settings)), ((self._depots, 0), (0, 0)))

        return {
            "demand": scaled([end.delivered for end in ends]),
            "pickup": scaled([end.picked_up for end in ends]),
            "units": self._of((each.count for each in units), 1),
            "least_units": self._of((each.least for each in units), 1),
        }

    def hours(self, second: float) -> dict[str, Any]:
        """Lateness that has no price still gets the least that steers the search."""
        ends, settings = self._ends, self._settings
        special = {end.place: end.hours for end in ends if end.hours and not _is_plain(end.hours)}
        plain = [e.hours if e.hours and e.place not in special else OpeningHours() for e in ends]
        most_late_s = [end.site.max_late_s * (end.site.window_end_s is not None) for end in ends]
        unpriced = 1 if settings.objective == "cost" else round(60 * second)
        prices = (price(settings, end.site.late_price) or unpriced for end in ends)
        return {
            "window_start_s": self._of(hours.windows[0][0] for hours in plain),
            "window_end_s": self._of((hours.windows[0][1] for hours in plain), NEVER),
            "daily": self._of(hours.daily for hours in plain),
            "opening_hours": special,
            "most_late_s": self._of(most_late_s),
            "late_price": self._of(p * bool(s) for p, s in zip(prices, most_late_s, strict=True)),
            "release_s": self._of(end.order.release_s for end in ends),
        }

    def visits(self, matrix: TravelMatrix, second: float) -> dict[str, Any]:
        """The visit of an order that is alone at its place is part of its service."""
        ends, site = self._ends, self._of([-1] * len(self._ends), -1)
        visit_s = self._of([0] * len(ends))
        for number, together in enumerate(_at_one_place(ends, matrix)):
            places = [end.place for end in together]
            site[places], visit_s[places] = number, max(end.site.visit_s for end in together)
        own_s = (end.site.service_s + end.site.visit_s * (site[end.place] < 0) for end in ends)
        return {
            "site": site,
            "visit_s": visit_s,
            "service_s": self._of(own_s),
            "visit_price": max(1, round(_VISIT_IS_WORTH_S * second)) * bool(site.max() >= 0),
        }

    def priorities(self) -> np.ndarray:
        """Orders with a fixed place come before all others.

        Only "cost" can weigh a carrier's price. Otherwise such orders give way to all others.
        """
        weighs = self._settings.objective == "cost"
        keys = [
            (order.sequence is not None, weighs or order.carrier_price is None, order.priority)
            for order in (end.order for end in self._ends)
        ]
        if len({key[:2] for key in keys}) == 1:
            return self._of(key[2] for key in keys)
        ranks = {key: min(HIGHEST_PRIORITY, rank) for rank, key in enumerate(sorted(set(keys)))}
        return self._of(ranks[key] for key in keys)

    def carrier_prices(self) -> np.ndarray:
        """A pair's price stands at its delivery."""
        money, weighs = money_scale(self._settings), self._settings.objective == "cost"
        prices = (
            min(MOST_LOAD, round(end.order.carrier_price * money)) * (not end.is_pickup)
            if weighs and end.order.carrier_price is not None and end.order.probability
            else -1
            for end in self._ends
        )
        return self._of(prices, -1)

    def _of(self, values: Iterable[int], at_depots: int = 0) -> np.ndarray:
        return np.array([*[at_depots] * self._depots, *values], np.int64)


def _is_plain(hours: OpeningHours) -> bool:
    return len(hours.windows) == 1 and not hours.has_closed_days


def _at_one_place(ends: Sequence[OrderEnd], matrix: TravelMatrix) -> list[list[OrderEnd]]:
    """Two clients who are both placed only by their town are not thereby at one door."""
    alike = defaultdict(list)
    for end in ends:
        site = end.site
        door = (site.name.casefold(), site.address.casefold()) if site.is_approximate else ()
        alike[round(site.lon, 6), round(site.lat, 6), door].append(end)
    near = (
        [end for end in group if not matrix.distance_m[group[0].place, end.place]]
        for group in alike.values()
    )
    return [group for group in near if len(group) > 1]

"""One day's orders, matrices and Problem together, for putting solutions in the users' terms."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise

import numpy as np

from geodata.inputs.clients import Client, Orders, Place
from geodata.results.plan import Totals
from geodata.travel.matrix import TravelMatrix
from pipeline.planning.fleet import Fleet, fleet_of
from pipeline.planning.formulation import cost_scale, formulate, price
from pipeline.settings.scenario import Settings
from pipeline.storage.store import Stored
from solvers import Problem, Solution
from solvers.referee.rules import judge_on
from solvers.referee.schedule import Roads, Visit, leg_of
from solvers.uncertain.chances import Chances

_MATRICES = ("drive_s", "audit_s", "distance_m", "crossings")


@dataclass(frozen=True)
class Case:
    settings: Settings
    orders: Orders
    matrix: TravelMatrix
    problem: Problem

    @classmethod
    def of(cls, settings: Settings, orders: Orders, matrix: TravelMatrix) -> "Case":
        return cls(settings, orders, matrix, formulate(settings, orders, matrix))

    @classmethod
    def stored(cls, settings: Settings, orders: Stored, matrix: Stored, problem: Stored) -> "Case":
        """The matrix and the problem share one copy of the four large arrays."""
        loaded = problem.read()
        arrays = {name: getattr(loaded, name) for name in _MATRICES}
        return cls(settings, orders.value, matrix.read(arrays), loaded)

    @cached_property
    def fleet(self) -> Fleet:
        """By the Problem's vehicle type."""
        return fleet_of(self.settings, self.orders)

    @cached_property
    def chances(self) -> Chances | None:
        """None if every client is sure to order."""
        if self.orders.are_certain:
            return None
        chance = [*[1.0] * self.problem.depots, *(c.probability for c in self.orders.clients)]
        return Chances(self.problem, np.array(chance), self.extra_trip)

    @property
    def extra_trip(self) -> int | None:
        amount = self.settings.uncertain.extra_trip
        return None if amount is None else price(self.settings, amount)

    def left_out(self, solution: Solution) -> list[int]:
        """Its unserved clients, but for those who can be fitted in if they order."""
        waiting = self.chances.trips_alone if self.chances else {}
        return [p for p in solution.unserved if self.client(p).probability and p not in waiting]

    @cached_property
    def places(self) -> list[Place]:
        """As the matrices number them."""
        bases = (base.place(name) for name, base in self.settings.bases.items())
        return [*bases, *self.orders.clients, *self.orders.pickup_sites]

    def client(self, place: int) -> Client:
        """The order that is delivered there, or picked up there for a pair."""
        return self._order_at[place - self.problem.depots]

    @cached_property
    def _order_at(self) -> list[Client]:
        return [*self.orders.clients, *(c for c in self.orders.clients if c.pickup_site)]

    def route_totals(self, solution: Solution, roads: Roads | None = None) -> list[Totals]:
        roads = roads or partial(leg_of, self.problem)
        verdict = judge_on(self.problem, solution, roads)
        scored = zip(solution.routes, verdict.schedules, verdict.route_costs, strict=True)
        return [
            self._totals(route.vehicle_type, visits, cost, roads) for route, visits, cost in scored
        ]

    def totals(self, solution: Solution, roads: Roads | None = None) -> Totals:
        return Totals.of(self.route_totals(solution, roads))

    def _totals(
        self, vehicle_type: int, visits: Sequence[Visit], cost: int, roads: Roads
    ) -> Totals:
        driver = self.problem.vehicles[vehicle_type].driver
        legs = [roads(here.place, there.place) for here, there in pairwise(visits)]
        drive_s, audit_s, distance_m, crossings = np.sum(legs, axis=0).tolist()
        rested_at_stops_s = driver.daily_rest_s * sum(visit.rests_here for visit in visits)
        rested_on_the_road_s = sum(
            driver.break_s * visit.breaks_before + driver.daily_rest_s * visit.rests_before
            for visit in visits
        )
        return Totals(
            drive_s=drive_s,
            audit_s=audit_s,
            service_s=sum(visit.departure_s - visit.start_s for visit in visits),
            wait_s=sum(visit.start_s - visit.arrival_s for visit in visits) - rested_at_stops_s,
            rest_s=rested_at_stops_s + rested_on_the_road_s,
            distance_m=distance_m,
            crossings=crossings,
            cost=cost / cost_scale(self.settings),
        )

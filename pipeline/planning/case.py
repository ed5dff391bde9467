"""One day's orders, matrices and Problem together, for putting solutions in the users' terms."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import pairwise

import numpy as np

from geodata.inputs.clients import Client, Orders
from geodata.results.plan import Totals
from geodata.travel.matrix import TravelMatrix
from pipeline.planning.fleet import Fleet, fleet_of
from pipeline.planning.formulation import cost_scale, formulate, price
from pipeline.planning.formulation.order_rules import is_anyone_uncertain
from pipeline.planning.formulation.stops import OrderEnd, ends_of
from pipeline.planning.legs import Routers, likely_legs, true_roads
from pipeline.settings.scenario import Settings
from pipeline.storage.store import Stored
from pipeline.workspace.day_orders import DayOrders
from pipeline.workspace.routing import Terrain
from solvers import DriverRules, Problem, Route, Solution, VehicleType
from solvers.problem import Audit
from solvers.problem.travel import MATRICES
from solvers.referee.costs import route_cost
from solvers.referee.route_rules import breaches
from solvers.referee.rules import Verdict, Violation, judge_on
from solvers.referee.schedule import Roads, Timetable, calls_of, leg_of, timetable
from solvers.referee.tasks import roads_of
from solvers.uncertain.chances import Chances


@dataclass(frozen=True)
class Case:
    """`matrix` is the first profile's. Without `routers`, a leg's audits may be anywhere on it."""

    settings: Settings
    orders: Orders
    matrix: TravelMatrix
    problem: Problem
    routers: Routers | None = None

    @classmethod
    def of(
        cls,
        settings: Settings,
        orders: Orders,
        *matrices: TravelMatrix,
        profile_of: Sequence[int] = (),
        routers: Routers | None = None,
    ) -> "Case":
        problem = formulate(settings, orders, *matrices, profile_of=profile_of)
        return cls(settings, orders, matrices[0], problem, routers)

    @classmethod
    def on(cls, terrain: Terrain, orders: Orders, avoid_audits: bool = True) -> "Case":
        """With the matrices and the router of each of the terrain's profiles."""
        matrices = (each.matrix(avoid_audits).value for each in terrain.profiles)
        case = cls.of(terrain.day.settings, orders, *matrices, profile_of=terrain.profile_of)
        return case.traced_on(terrain, avoid_audits)

    @classmethod
    def stored(cls, settings: Settings, orders: Stored, matrix: Stored, problem: Stored) -> "Case":
        """The matrix and the problem share one copy of the four large arrays."""
        loaded = problem.read()
        arrays = {name: getattr(loaded, name) for name in MATRICES}
        return cls(settings, orders.value, matrix.read(arrays), loaded)

    def traced_on(self, terrain: Terrain, avoid_audits: bool = True) -> "Case":
        return replace(self, routers=cache(lambda at: terrain.profiles[at].router(avoid_audits)))

    def with_likely_audits(self) -> "Case":
        """For the search, which must otherwise allow for an audit anywhere on its leg."""
        problem = self.problem
        for profile in {v.profile for v in problem.vehicles if self._minds_where_audits_fall(v)}:
            problem = problem.knowing(self.audits(likely_legs(problem, profile), profile), profile)
        return replace(self, problem=problem)

    def audits(self, legs: Iterable[tuple[int, int]], profile: int) -> list[Audit]:
        placed = (self.roads[profile](*leg)[4:] for leg in dict.fromkeys(legs))
        return [audit for on_leg in placed for audits in on_leg for audit in audits]

    @property
    def units(self) -> dict[str, str]:
        """By measure, where the settings or the orders' headings give one."""
        read = zip(self.settings.measures, self.orders.units, strict=False)
        return {measure: unit for measure, unit in read if unit} | self.settings.units

    @cached_property
    def fleet(self) -> Fleet:
        """By the Problem's vehicle type."""
        return fleet_of(self.settings, self.orders)

    @cached_property
    def ends(self) -> dict[int, OrderEnd]:
        """By place."""
        return {end.place: end for end in ends_of(self.settings, self.orders, self.matrix)}

    @cached_property
    def roads(self) -> Sequence[Roads]:
        """By profile."""
        if self.routers:
            return true_roads(self.problem, self.routers, DayOrders.of(self.orders).date)
        return [partial(leg_of, self.problem, profile=n) for n in range(len(self.problem.profiles))]

    @cached_property
    def searched(self) -> Problem:
        """The problem for the solvers, in which no truck serves a client who has not ordered."""
        if not (absent := {at for at, end in self.ends.items() if not end.order.probability}):
            return self.problem
        vehicles = (replace(each, barred=each.barred | absent) for each in self.problem.vehicles)
        return self.problem.changed(vehicles=tuple(vehicles))

    @cached_property
    def chances(self) -> Chances | None:
        """None if it is known who orders."""
        if not is_anyone_uncertain(self.orders):
            return None
        chance = [*[1.0] * self.problem.depots, *(e.order.probability for e in self.ends.values())]
        return Chances(self.problem, np.array(chance), self.extra_trip)

    @property
    def extra_trip(self) -> int | None:
        amount = self.settings.uncertain.extra_trip
        return None if amount is None else price(self.settings, amount)

    def client(self, place: int) -> Client:
        """The order that is delivered there, or picked up there for a pair."""
        return self.ends[place].order

    def left_out(self, solution: Solution) -> list[int]:
        """Its unserved orders, but for those that go by carrier, or can be fitted in if placed."""
        return [p for p in self._off_the_routes(solution) if self.client(p).carrier_price is None]

    def by_carrier(self, solution: Solution) -> list[int]:
        places = self._off_the_routes(solution)
        return [place for place in places if self.client(place).carrier_price is not None]

    def judge(self, solution: Solution, roads: Roads | Sequence[Roads] | None = None) -> Verdict:
        """On the day's roads unless others are given, with each audit where it really falls."""
        return judge_on(self.problem, solution, roads or self.roads)

    def violations(self, route: Route, roads: Roads | None = None) -> list[Violation]:
        """The rules that a route breaks by itself."""
        roads = roads or self._timing_roads(route)
        broken = breaches(self.problem, route, timetable(self.problem, route, roads), roads)
        return [Violation(**each._asdict()) for each in broken]

    def _timing_roads(self, route: Route) -> Roads:
        """Spares the router where it makes no difference where the audits fall."""
        minds = self._minds_where_audits_fall(self.problem.vehicles[route.vehicle_type])
        return self.roads_of(route) if minds else roads_of(self.problem, route)

    def legs(self, route: Route) -> list[tuple[int, int]]:
        return list(pairwise(calls_of(self.problem, route)))

    def timetable(self, route: Route) -> Timetable:
        return timetable(self.problem, route, self.roads_of(route))

    def roads_of(self, route: Route, roads: Roads | Sequence[Roads] | None = None) -> Roads:
        given, profile = roads or self.roads, self.problem.vehicles[route.vehicle_type].profile
        return given[profile] if isinstance(given, Sequence) else given

    def route_totals(
        self, solution: Solution, roads: Roads | Sequence[Roads] | None = None
    ) -> list[Totals]:
        return [self._totals(route, self.roads_of(route, roads)) for route in solution.routes]

    def totals(self, solution: Solution, roads: Roads | Sequence[Roads] | None = None) -> Totals:
        return Totals.of([*self.route_totals(solution, roads), self.carrier_totals(solution)])

    def carrier_totals(self, solution: Solution) -> Totals:
        """Carriers' prices are money, so they count only under "cost"."""
        prices = (self.client(place).carrier_price or 0 for place in self.by_carrier(solution))
        return Totals(cost=sum(prices) if self.settings.objective == "cost" else 0)

    def _minds_where_audits_fall(self, vehicle: VehicleType) -> bool:
        return self.settings.borders.posts is not None or vehicle.driver != DriverRules()

    def _off_the_routes(self, solution: Solution) -> list[int]:
        waiting = self.chances.trips_alone if self.chances else {}
        ends = (self.ends[place] for place in solution.unserved if place not in waiting)
        return [end.place for end in ends if end.order.probability and not end.is_pickup]

    def _totals(self, route: Route, roads: Roads) -> Totals:
        times = timetable(self.problem, route, roads)
        visits, vehicle = times.visits, self.problem.vehicles[route.vehicle_type]
        legs = [roads(here.place, there.place)[:4] for here, there in pairwise(visits)]
        drive_s, audit_s, distance_m, crossings = np.sum(legs, axis=0).tolist()
        return Totals(
            drive_s=drive_s,
            audit_s=audit_s,
            service_s=sum(visit.departure_s - visit.start_s for visit in visits),
            wait_s=times.wait_s,
            rest_s=sum(pause.duration_s for visit in visits for pause in visit.pauses),
            distance_m=distance_m,
            crossings=crossings,
            cost=route_cost(self.problem, route, times, roads).stated / cost_scale(self.settings),
            nights=times.nights,
            overtime_s=times.overtime_s(vehicle.overtime_after_s),
            late_s=sum(visit.late_s for visit in visits),
        )

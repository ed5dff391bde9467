"""A day that is open for editing: its case, and what has been worked out about its routes."""

import hashlib
import threading
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path

from geodata.errors import InputError
from geodata.inputs.clients import Orders
from geodata.results.plan import Plan, Totals
from geodata.travel.matrix import Leg
from pipeline.planning.case import Case
from pipeline.planning.dispatching.arrangements import given_of, routes_in
from pipeline.site.publishing import PLAN
from pipeline.workspace.change_record import Arrangement, TruckRoute
from pipeline.workspace.changes import changes_digest
from pipeline.workspace.day_orders import load_orders
from pipeline.workspace.orders import orders_digest
from pipeline.workspace.origin import origin_of
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import BASE, Day
from solvers import Route, Solution
from solvers.referee.costs import route_cost
from solvers.referee.route_rules import breaches
from solvers.referee.rules import Violation
from solvers.referee.schedule import Timetable

_ROUTES_KEPT, _LEGS_KEPT = 2048, 30_000


@dataclass(frozen=True)
class Judged:
    """The referee's word on one route. Its `cost` includes the prices that only steer."""

    timetable: Timetable
    violations: tuple[Violation, ...]
    cost: int


@dataclass(frozen=True)
class Published:
    plan: Plan | None = None
    routes: tuple[TruckRoute, ...] = ()


def inputs_of(day: Day) -> str:
    """A hash of all that a day's figures depend on: its files, settings and added orders."""
    origin = origin_of(day, Orders((), digest=orders_digest(day)))
    earlier = (
        sorted(day.site.glob(f"????-??-??/{BASE}/{PLAN}")) if day.settings.solve.carry_over else ()
    )
    away = [plan.stat().st_mtime_ns for plan in earlier if plan < day.home]
    known = origin.model_dump_json(include={"inputs", "settings"}), changes_digest(day), away
    return hashlib.sha256(repr(known).encode()).hexdigest()[:12]


class OpenDay:
    """Only a route that has changed is judged again. Hold the `lock` to use it."""

    def __init__(self, day: Day, inputs: str) -> None:
        self.day, self.inputs = day, inputs
        self.orders = replace(load_orders(day), locks=Arrangement(), publication=None)
        self.terrain = Terrain.of(day, self.orders)
        self.case = Case.on(self.terrain, self.orders)
        self.places = {self.case.matrix.ids[at]: at for at in self.case.problem.clients}
        self.lock = threading.RLock()
        self.judged = lru_cache(_ROUTES_KEPT)(self._judged)
        self.totals = lru_cache(_ROUTES_KEPT)(self._totals)
        self.given = lru_cache(4)(partial(given_of, self.case))
        self.leg = lru_cache(_LEGS_KEPT)(self._leg)

    def key_of(self, route: Route) -> str:
        return f"{self.inputs}{hash(route):x}"

    def profile_of(self, route: Route) -> int:
        return self.case.problem.vehicles[route.vehicle_type].profile

    def _judged(self, route: Route) -> Judged:
        problem, roads = self.case.problem, self.case.roads_of(route)
        times = self.case.timetable(route)
        broken = (Violation(**each._asdict()) for each in breaches(problem, route, times, roads))
        return Judged(times, tuple(broken), sum(route_cost(problem, route, times, roads)))

    def _totals(self, route: Route) -> Totals:
        return self.case.route_totals(Solution((route,)))[0]

    def _leg(self, profile: int, here: int, there: int) -> Leg:
        assert self.case.routers is not None
        return self.case.routers(profile).leg(here, there)


def plan_on_site(day: Day) -> Plan | None:
    return published(day).plan


def published(day: Day) -> Published:
    """Read again only when it has been replaced, since a large plan takes a while."""
    try:
        about = (day.home / PLAN).stat()
        return _read(day.home / PLAN, about.st_mtime_ns, about.st_ino, about.st_size)
    except (OSError, InputError):
        return Published()


@lru_cache(maxsize=6)
def _read(file: Path, *_: int) -> Published:
    plan = Plan.read(file)
    return Published(plan, routes_in(plan))

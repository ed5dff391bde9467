"""What a dispatcher's locks leave to the solvers."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from geodata.errors import some_of
from geodata.language import tr
from geodata.results.plan import Plan
from pipeline.planning.case import Case
from pipeline.planning.dispatching.arrangements import given_of, routes_in
from pipeline.planning.routes.given import Given
from pipeline.workspace.day_orders import DayOrders
from solvers import Problem, Route
from solvers.problem import HIGHEST_PRIORITY


def locked_routes(case: Case) -> Given:
    """Those that no solver sees. They are put beside its routes afterwards."""
    locks = DayOrders.of(case.orders).locks
    return given_of(case, (r for r in locks.routes if r.vehicle in locks.locked_routes))


def narrowed(case: Case) -> Case:
    """Without the locked routes' trucks and orders, and with each locked stop tied to its truck."""
    locks = DayOrders.of(case.orders).locks
    if not (locks.locked_stops or locks.locked_routes):
        return case
    locked = locked_routes(case)
    problem = without(case, locked.without_extra_trips().solution.routes)
    taken = {client for route in locked.solution.routes for client in route.clients}
    return replace(case, problem=_tied(case, _barring(problem, taken)))


def without(case: Case, routes: Collection[Route]) -> Problem:
    """The problem that is left beside these routes, without the trucks and orders kept out."""
    problem, locks = case.problem, DayOrders.of(case.orders).locks
    used, idle = Counter(r.vehicle_type for r in routes), {*locks.locked_routes, *locks.trucks_out}
    vehicles = tuple(
        replace(each, count=0 if group.truck in idle else max(0, each.count - used[index]))
        for index, (each, group) in enumerate(zip(problem.vehicles, case.fleet, strict=True))
    )
    taken = {client for route in routes for client in route.clients}
    kept_out = locks.kept_out
    taken |= {at for at in problem.clients if case.matrix.ids[at] in kept_out}
    return _barring(problem.changed(vehicles=vehicles), taken)


def unkept_locks(plan: Plan, orders: DayOrders) -> Iterator[str]:
    """The solvers do their best for a locked stop, but cannot break a rule for it."""
    ordered = {site.id for site in (*orders.clients, *orders.pickup_sites)}
    kept_out = orders.locks.kept_out
    planned = {route.vehicle: route.stops for route in routes_in(plan)}
    if taken := [stop for stops in planned.values() for stop in stops if stop in kept_out]:
        yield tr("{stops} could not be kept out. Unlock that at the desk.", stops=some_of(taken))
    for route in orders.locks.routes:
        stops, found = [s for s in route.stops if s in ordered], planned.get(route.vehicle, ())
        if route.vehicle in orders.locks.locked_routes and tuple(stops) != found:
            yield tr(
                "The locked route of {truck} could not be kept. Unlock it at the desk.",
                truck=route.vehicle,
            )
        elif lost := [stop for stop in stops if stop not in found]:
            yield tr(
                "{truck} cannot serve its locked stops without breaking a rule: {stops}. At the "
                "desk, unlock them, or lock the whole route.",
                truck=route.vehicle,
                stops=some_of(lost),
            )


def _barring(problem: Problem, taken: set[int]) -> Problem:
    """An order that must go with one of those taken can go nowhere else either."""
    barred = taken.union(*(group for group in problem.together if group & taken))
    barred |= {problem.partner[client] for client in barred if client in problem.partner}
    vehicles = (
        replace(
            each,
            barred=each.barred | barred,
            fixed_start=tuple(client for client in each.fixed_start if client not in barred),
        )
        for each in problem.vehicles
    )
    return problem.changed(vehicles=tuple(vehicles))


def _tied(case: Case, problem: Problem) -> Problem:
    """Locked stops come before every other order, and never go by carrier."""
    locks, groups_of = DayOrders.of(case.orders).locks, defaultdict(set)
    for route in (r for r in locks.routes if r.vehicle not in locks.locked_routes):
        for driven in given_of(case, [route]).solution.routes:
            for client in driven.clients:
                for end in (client, problem.partner.get(client, client)):
                    groups_of[end].add(driven.vehicle_type)
    vehicles = (
        replace(each, barred=each.barred | {c for c, own in groups_of.items() if index not in own})
        for index, each in enumerate(problem.vehicles)
    )
    is_tied = np.isin(np.arange(problem.size), list(groups_of))
    top = min(HIGHEST_PRIORITY, problem.priority.max() + 1)
    return problem.changed(
        vehicles=tuple(vehicles),
        priority=np.where(is_tied, top, np.minimum(problem.priority, top - 1)),
        carrier_price=np.where(is_tied, -1, problem.carrier_price),
    )

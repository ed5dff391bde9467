"""Scores routes made elsewhere against a day's rules."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from geodata.errors import InputError, suggest
from geodata.inputs.given_routes import GivenRoute, GivenStop, read_routes
from geodata.results.plan import Totals
from pipeline.planning import reasons
from pipeline.planning.case import Case
from solvers import Route, Solution, judge
from solvers.referee.rules import Violation


@dataclass(frozen=True)
class Given:
    """Routes as the solvers number them. `strangers` are faults: ids that are not in the orders."""

    vehicles: tuple[str, ...]
    solution: Solution
    strangers: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A broken rule. `amount` is in seconds, metres, a count, or the measure of capacity."""

    rule: str
    vehicle: str | None
    stop: str | None
    amount: float
    message: str


@dataclass(frozen=True)
class Evaluation:
    totals: Totals
    routes: dict[str, Totals]
    violations: tuple[Finding, ...]
    unserved: tuple[str, ...]


def read_given(case: Case, path: Path) -> Given:
    ids, depots = case.matrix.ids, case.problem.depots
    clients = {name: place for place, name in enumerate(ids) if place >= depots}
    vehicles, routes, strangers, problems = [], [], [], []
    for given in read_routes(path, case.settings.routes.layout):
        kind = _kind_of(case, given)
        if kind is None:
            names = [vehicle.name for vehicle in case.settings.vehicles]
            problems.append(
                f"{path.name}: {given.vehicle_type or given.vehicle!r} is no type of vehicle. "
                "Start its name with one, or add a vehicle_type column. "
                + suggest(given.vehicle, names)
            )
            continue
        home = ids[case.problem.vehicles[kind].depot]
        trips: list[list[int]] = [[]]
        for stop in given.stops:
            if not stop.is_depot and (name := _known(stop, clients)):
                trips[-1].append(clients[name])
            elif stop.is_depot is not False and _known(stop, [home]):
                trips.append([])
            elif stop.is_depot or stop.id in ids[:depots]:
                problems.append(
                    f"{path.name}, {stop.where}: {given.vehicle} is based at {home!r}, "
                    f"not {stop.id!r}."
                )
            else:
                strangers.append(f"{path.name}, {stop.where}: {stop.id!r} is not among the orders.")
        if any(trips):
            vehicles.append(given.vehicle)
            routes.append(Route.of_trips(kind, trips))
    if problems:
        raise InputError(*problems)
    unserved = set(clients.values()).difference(*(route.clients for route in routes))
    return Given(
        tuple(vehicles), Solution(tuple(routes), tuple(sorted(unserved))), tuple(strangers)
    )


def evaluate(case: Case, given: Given) -> Evaluation:
    if given.strangers:
        raise InputError(*(f"{fault} Correct the id, or remove it." for fault in given.strangers))
    totals = case.route_totals(given.solution)
    return Evaluation(
        totals=Totals.of(totals),
        routes=dict(zip(given.vehicles, totals, strict=True)),
        violations=tuple(_findings(case, given, judge(case.problem, given.solution).violations)),
        unserved=tuple(case.matrix.ids[place] for place in given.solution.unserved),
    )


def _findings(case: Case, given: Given, violations: Sequence[Violation]) -> Iterator[Finding]:
    for broken in violations:
        stop = None if broken.place is None else case.matrix.ids[broken.place]
        vehicle, message = None, f"{stop} is visited {broken.amount + 1} times"
        if broken.route is not None:
            vehicle = given.vehicles[broken.route]
            wrong = reasons.describe(case, given.solution.routes[broken.route].vehicle_type, broken)
            message = f"{vehicle}{f', at {stop},' if stop else ''} {wrong}"
        amount = reasons.amount_of(case, broken)
        yield Finding(rule=broken.rule, vehicle=vehicle, stop=stop, amount=amount, message=message)


def _known(stop: GivenStop, names: Sequence[str] | dict[str, int]) -> str | None:
    """Our own CSV export puts an apostrophe before an id that looks like a formula."""
    return next((name for name in (stop.id, stop.id.removeprefix("'")) if name in names), None)


def _kind_of(case: Case, given: GivenRoute) -> int | None:
    """By its stated type, or the longest type that starts its name, or as the only type."""
    names = [vehicle.name.casefold() for vehicle in case.settings.vehicles]
    name = (given.vehicle_type or given.vehicle).casefold()
    fitting = [n for n in names if re.match(rf"'?{re.escape(n)}(?![^\W\d_])", name)]
    if fitting:
        return names.index(max(fitting, key=len))
    return 0 if len(names) == 1 else None

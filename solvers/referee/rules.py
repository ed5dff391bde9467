"""Judging a solution, in plain Python. Nothing here is shared with the solvers that it judges."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from solvers.problem import Problem
from solvers.referee.balance import imbalance
from solvers.referee.costs import route_cost, stated_cost
from solvers.referee.loads import units_of
from solvers.referee.route_rules import Rule, breaches
from solvers.referee.schedule import Timetable, Visit, timetable
from solvers.referee.tasks import Roads, roads_of
from solvers.solution import Route, Solution


@dataclass(frozen=True, kw_only=True)
class Violation:
    """A broken rule, where it is broken, and by how much in the problem's own units."""

    rule: Rule
    amount: int = 0
    route: int | None = None
    place: int | None = None
    measure: int | None = None

    def __str__(self) -> str:
        where = {"route": self.route, "place": self.place, "measure": self.measure}
        details = [f"{name} {value}" for name, value in where.items() if value is not None]
        if self.amount:
            details.append(f"by {self.amount}")
        return f"{self.rule} ({', '.join(details)})"


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """A solution's true cost, its broken rules, and each route's visits from depot to depot.

    `stated_costs` are the `route_costs` without the prices that only steer the search.
    """

    route_costs: tuple[int, ...]
    violations: tuple[Violation, ...]
    schedules: tuple[tuple[Visit, ...], ...]
    timetables: tuple[Timetable, ...] = ()
    stated_costs: tuple[int, ...] = ()
    carrier_cost: int = 0

    @property
    def cost(self) -> int:
        return sum(self.route_costs) + self.carrier_cost

    @property
    def stated_cost(self) -> int:
        return sum(self.stated_costs) + self.carrier_cost

    @property
    def accepted(self) -> bool:
        return not self.violations


def judge(problem: Problem, solution: Solution) -> Verdict:
    """Score a solution from scratch. Clients declared unserved break no rule."""
    return judge_on(problem, solution, None)


def judge_on(
    problem: Problem, solution: Solution, roads: Roads | Sequence[Roads] | None
) -> Verdict:
    """The same on other roads: those of all trucks, or of each profile."""
    if unknown := tuple(_unknown_numbers(problem, solution)):
        return Verdict(route_costs=(), violations=unknown, schedules=())
    violations = [*_each_client_once(problem, solution), *_fleet_size(problem, solution)]
    timetables, costs = [], []
    for index, route in enumerate(solution.routes):
        profile = problem.vehicles[route.vehicle_type].profile
        own = (roads[profile] if isinstance(roads, Sequence) else roads) or roads_of(problem, route)
        timetables.append(timetable(problem, route, own))
        costs.append(route_cost(problem, route, timetables[-1], own))
        broken = breaches(problem, route, timetables[-1], own)
        violations += (Violation(route=index, **breach._asdict()) for breach in broken)
    prices = (int(problem.carrier_price[client]) for client in solution.unserved)
    return Verdict(
        route_costs=tuple(map(sum, costs)),
        violations=(*violations, *_together(problem, solution)),
        schedules=tuple(each.visits for each in timetables),
        timetables=tuple(timetables),
        stated_costs=tuple(cost.stated for cost in costs),
        carrier_cost=sum(price for price in prices if price > 0),
    )


def violations_between(problem: Problem, solution: Solution) -> list[Violation]:
    """The broken rules that are no one route's. They need no timetable, so they are quick."""
    rules = (_each_client_once, _fleet_size, _together)
    return [violation for rule in rules for violation in rule(problem, solution)]


def shortfall(problem: Problem, solution: Solution) -> tuple[int, ...]:
    """The clients left out at each priority, highest first. Lower is better, before any cost."""
    left_out = Counter(
        int(problem.priority[client])
        for client in solution.unserved
        if problem.carrier_price[client] < 0
    )
    levels = set(problem.priority[problem.depots :].tolist())
    return tuple(left_out[level] for level in sorted(levels, reverse=True))


def money(problem: Problem, route: Route) -> int:
    """What a route would cost under the objective "cost", which breaks the ties of any other."""
    vehicle = problem.vehicles[route.vehicle_type]
    return stated_cost(
        problem, "cost", vehicle, timetable(problem, route), roads_of(problem, route)
    )


def service_rank(problem: Problem, solution: Solution, verdict: Verdict) -> tuple[int, ...]:
    """What comes before any cost: who is left out, and then any imbalance."""
    works_s = [each.work_s for each in verdict.timetables]
    return *shortfall(problem, solution), imbalance(problem, works_s)


def rank(problem: Problem, solution: Solution) -> tuple[tuple[int, ...], int, int]:
    """Lower is better."""
    verdict, spent = judge(problem, solution), sum(money(problem, r) for r in solution.routes)
    return service_rank(problem, solution, verdict), verdict.cost, spent


def violations_of(problem: Problem, route: Route) -> tuple[Violation, ...]:
    """The rules that a route breaks by itself."""
    broken = breaches(problem, route, timetable(problem, route), roads_of(problem, route))
    return tuple(Violation(**breach._asdict()) for breach in broken)


def trip_alone(problem: Problem, vehicle_type: int, client: int) -> Route:
    """For a client, with the other end of its pair, or with the least part of its order."""
    if client in problem.partner:
        return Route(vehicle_type, next(pair for pair in problem.pairs if client in pair))
    least = min(problem.least_units[client], problem.units[client])
    return Route(vehicle_type, (client,), units=(int(least),) * bool(problem.units[client] > 1))


def obstacles(problem: Problem, client: int) -> dict[int, tuple[Violation, ...]]:
    """For each vehicle type with a truck, the rules broken by a trip for this client alone."""
    return {
        vehicle_type: violations_of(problem, trip_alone(problem, vehicle_type, client))
        for vehicle_type, vehicle in enumerate(problem.vehicles)
        if vehicle.count
    }


def _unknown_numbers(problem: Problem, solution: Solution) -> Iterator[Violation]:
    for index, route in enumerate(solution.routes):
        is_whole = all(route.trips) and len(route.units) in (0, len(route.clients))
        if route.vehicle_type not in range(len(problem.vehicles)) or not is_whole:
            yield Violation(rule="unknown", route=index)
    for client in {*solution.unserved, *(c for route in solution.routes for c in route.clients)}:
        if client not in problem.clients:
            yield Violation(rule="unknown", place=client)


def _each_client_once(problem: Problem, solution: Solution) -> Iterator[Violation]:
    """The parts of a split order add up to it."""
    parts = defaultdict(list)
    for client in solution.unserved:
        parts[client].append(int(problem.units[client]))
    for route in solution.routes:
        for client, units in zip(route.clients, units_of(problem, route), strict=True):
            parts[client].append(units)
    for client in problem.clients:
        whole, given = int(problem.units[client]), parts[client]
        least = min(whole, int(problem.least_units[client]))
        if not given:
            yield Violation(rule="missing", place=client)
        elif whole == 1 and len(given) > 1:
            yield Violation(rule="repeated", place=client, amount=len(given) - 1)
        elif sum(given) != whole:
            yield Violation(rule="split", place=client, amount=sum(given) - whole)
        elif min(given) < least:
            yield Violation(rule="least_part", place=client, amount=least - min(given))


def _fleet_size(problem: Problem, solution: Solution) -> Iterator[Violation]:
    used: Counter[int] = Counter()
    for index, route in enumerate(solution.routes):
        used[route.vehicle_type] += 1
        if used[route.vehicle_type] > problem.vehicles[route.vehicle_type].count:
            yield Violation(rule="fleet", route=index, amount=1)


def _together(problem: Problem, solution: Solution) -> Iterator[Violation]:
    route_of = {c: index for index, route in enumerate(solution.routes) for c in route.clients}
    for group in problem.together:
        served = sorted((route_of[client], client) for client in group if client in route_of)
        for index, client in served:
            if index != served[0][0]:
                yield Violation(rule="together", route=index, place=client)

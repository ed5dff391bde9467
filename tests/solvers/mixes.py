"""Random problems with random mixes of every rule, and their optima by brute force."""

import threading
from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise, permutations, product

import numpy as np

from solvers import Budget, DriverRules, Problem, Route, Solution, VehicleType, judge
from solvers.budget import Clock
from solvers.problem import NEVER, Audit, OpeningHours, Travel
from solvers.referee.rules import shortfall
from solvers.referee.tasks import calls_of
from solvers.search.annealing import Search
from solvers.search.instance import lay_out

HOUR = 3600


def search_of(problem):
    clock = Clock(Budget(iterations=10**9), 0, threading.Event())
    return Search(lay_out(problem), clock, np.random.SeedSequence(0))


def random_problem(seed, clients, new_rules=False):
    problem = _with_the_basic_rules(seed, clients)
    return _with_goods_rules(_with_time_rules(problem, seed), seed) if new_rules else problem


def _with_time_rules(problem, seed):
    random, size = np.random.default_rng([seed, 1]), problem.size
    is_client = np.arange(size) >= problem.depots

    def sometimes(chance=0.3):
        return bool(random.random() < chance)

    def truck(old):
        driver = old.driver
        if sometimes():
            driver = replace(driver, meal_after_s=5 * HOUR, meal_s=HOUR)
        if driver.sleeps and sometimes(0.5):
            week = {"max_days": 2, "weekly_rest_s": 20 * HOUR, "night_hour_s": 3150}
            driver = replace(driver, day_starts_at_shift=True, **week if sometimes(0.5) else {})
        return replace(
            old,
            driver=driver,
            profile=int(sometimes()),
            available_s=3 * HOUR * sometimes(0.2),
            cost_per_wait_s=random.uniform(0, 20) * sometimes(),
            cost_per_night=300_000 * sometimes(),
            overtime_after_s=6 * HOUR,
            cost_per_overtime_s=5.5 * sometimes(),
            price_per_truck=5000 * sometimes(0.2),
            price_per_rest_s=float(sometimes()),
        )

    lunch = ((8 * HOUR, 12 * HOUR), (14 * HOUR, 18 * HOUR))
    hours = [OpeningHours(lunch), OpeningHours(lunch, True, frozenset({1}), frozenset({3}))]
    legs = np.argwhere(problem.audit_s > 0).tolist() * sometimes(0.5)
    post = OpeningHours(((6 * HOUR, 20 * HOUR),), True) if sometimes() else OpeningHours()
    slower = {name: getattr(problem, name) for name in ("distance_m", "audit_s", "crossings")}
    return replace(
        problem,
        objective="duration" if sometimes() else problem.objective,
        vehicles=[truck(old) for old in problem.vehicles],
        other_profiles=(Travel(drive_s=problem.drive_s + problem.drive_s.clip(0) // 3, **slower),),
        audits=tuple(
            Audit((a, b), int(problem.drive_s[a, b]) // 3, int(problem.audit_s[a, b]), post)
            for a, b in legs
        ),
        opening_hours={c: hours[c % 2] for c in problem.clients if sometimes()}
        if sometimes()
        else {},
        most_late_s=HOUR * is_client * sometimes(0.2),
        late_price=random.integers(0, 500, size),
        slack_s=900,
        site=np.where(is_client & sometimes(), random.integers(-1, 3, size), -1),
        visit_s=600 * is_client * sometimes(),
        visit_price=1800 * sometimes(),
    )


def _with_goods_rules(problem, seed):
    random, size = np.random.default_rng([seed, 2]), problem.size
    is_client = np.arange(size) >= problem.depots

    def sometimes(chance=0.25):
        return bool(random.random() < chance)

    def some(count, chance=0.25):
        return random.permutation(problem.clients)[: count * sometimes(chance)].tolist()

    ends = some(2 * max(1, size // 6), 0.35)
    pairs = tuple(zip(ends[::2], ends[1::2], strict=True))
    demand, priority = problem.demand.copy(), problem.priority.copy()
    pickup = random.integers(0, 10, demand.shape) * is_client[:, None] * sometimes(0.4)
    demand[some(size // 3, pickup.any())] = 0
    carrier = np.where(random.random(size) < 0.5 * sometimes(), random.integers(0, 10**6, size), -1)
    carrier //= np.where((carrier > 0) & (problem.objective == "time"), 40, 1)
    for first, second in pairs:
        pickup[first], pickup[second], demand[first] = demand[second], 0, 0
        priority[second], carrier[second] = priority[first], carrier[first]
    vehicles = [
        replace(
            old,
            start_depot=int(random.integers(problem.depots)) if sometimes() else None,
            end_depot=int(random.integers(problem.depots)) if sometimes() else None,
            max_stops=int(random.integers(2, 6)) if sometimes() else NEVER,
        )
        for old in problem.vehicles
    ]
    vehicles[0] = replace(vehicles[0], fixed_start=tuple(some(2, 0.3 * (vehicles[0].count == 1))))
    return replace(
        problem,
        vehicles=vehicles,
        demand=demand,
        pickup=pickup,
        priority=priority,
        pairs=pairs,
        carrier_price=carrier,
        deliveries_first=sometimes(0.4),
        pickups_alone=not sometimes(),
        first=frozenset(some(1 + size // 10)),
        last=frozenset(some(1 + size // 10)),
        together=(frozenset(some(2 + size // 10)),) * sometimes(0.9),
        apart=((frozenset(some(1 + size // 5, 1)), frozenset(some(1 + size // 5, 1))),)
        * sometimes(),
    )


def _with_the_basic_rules(seed, clients):
    random = np.random.default_rng(seed)

    def maybe(value, otherwise, chance=0.35):
        return value if random.random() < chance else otherwise

    def hours(low, high, size=None):
        return random.integers(int(low * HOUR), int(high * HOUR), size)

    depots, measures = (int(random.integers(1, 3)) for _ in range(2))
    size = depots + clients
    is_client = np.arange(size) >= depots
    points = random.uniform(0, 300_000, (size, 2))
    distance = np.hypot(*(points[:, None] - points).T) * random.uniform(1, 1.4, (size, size))
    crossings = random.integers(0, 3, (size, size)) * (distance > 0)
    matrices = np.array([distance * 0.06, crossings * 1500, distance, crossings]).astype(int)
    matrices[:, (random.random((size, size)) < maybe(0.1, 0, 0.2)) & (distance > 0)] = -1
    has_window = is_client & (random.random(size) < maybe(0.7, 0, 0.6))
    opens = hours(0, 20, size)
    rules = [
        DriverRules(max_driving_s=int(hours(1, 5)), break_s=1800),
        DriverRules(max_work_s=int(hours(4, 10)), daily_rest_s=int(hours(3, 11))),
        DriverRules(
            max_driving_s=2 * HOUR, break_s=900, max_work_s=6 * HOUR, daily_rest_s=9 * HOUR
        ),
    ]
    vehicles = [
        VehicleType(
            count=int(random.integers(1, 2 + clients // 4)),
            capacity=tuple(random.integers(8, 30, measures).tolist()),
            depot=int(random.integers(depots)),
            shift_start_s=maybe(int(hours(0, 6)), 0),
            shift_end_s=maybe(int(hours(20, 70)), NEVER),
            max_duration_s=maybe(int(hours(10, 50)), NEVER),
            max_distance_m=maybe(int(random.integers(400_000, 1_200_000)), NEVER, 0.25),
            max_trips=maybe(int(random.integers(2, 4)), 1),
            reload_s=int(hours(0, 1)),
            returns=maybe(False, True),
            barred=frozenset(c for c in range(depots, size) if random.random() < maybe(0.4, 0)),
            driver=maybe(rules[random.integers(3)], DriverRules()),
            fixed_cost=maybe(int(random.integers(500_000)), 0),
            cost_per_m=maybe(int(random.integers(1, 4)), random.uniform(0.5, 3), 0.5),
            cost_per_s=maybe(random.uniform(0, 20), 0),
        )
        for _ in range(random.integers(1, 3 + (clients > 9)))
    ]
    return Problem(
        **dict(zip(("drive_s", "audit_s", "distance_m", "crossings"), matrices, strict=True)),
        depots=depots,
        vehicles=vehicles,
        objective=str(random.choice(["time", "distance", "cost"])),
        audit_fee=maybe(20_000, 0),
        demand=random.integers(0, 10, (size, measures)) * is_client[:, None],
        service_s=hours(0, 1, size) * is_client,
        window_start_s=opens * has_window,
        window_end_s=np.where(has_window, opens + hours(1, 12, size), NEVER),
        daily=has_window & (random.random(size) < maybe(0.8, 0)),
        release_s=hours(0, 8, size) * is_client * maybe(1, 0),
        priority=random.integers(0, maybe(3, 1), size),
    )


def plain_problem(seed, clients):
    """One vehicle type, with loads and perhaps windows, on one-way roads with audits."""
    random, size = np.random.default_rng(seed), clients + 1
    points = random.uniform(0, 100, (size, 2))
    drive = np.ceil(np.hypot(*(points[:, None] - points).T))
    state = points[:, 0] > 50
    opens, is_client = random.integers(0, 300, size), np.arange(size) > 0
    has_window = is_client & (random.random(size) < 0.7 * (seed % 2))
    return Problem(
        drive_s=drive,
        distance_m=drive,
        audit_s=(state[:, None] > state) * 30 * (seed % 3),
        demand=random.integers(0, 9, size) * is_client,
        service_s=10 * is_client,
        window_start_s=opens * has_window,
        window_end_s=np.where(has_window, opens + random.integers(150, 300, size), NEVER),
        vehicles=[VehicleType(count=2 + seed % 5 // 3, capacity=(int(random.integers(11, 20)),))],
    )


def rank(problem, solution):
    return shortfall(problem, solution), judge(problem, solution).cost


def cost_floor(problem, vehicle_type):
    """A function for what a route's legs cost; infinite if it fails even with the fewest pauses."""
    vehicle = problem.vehicles[vehicle_type]
    travel, driver = problem.profiles[vehicle.profile], vehicle.driver
    costs, distance_m = problem.leg_costs(vehicle).tolist(), travel.distance_m.tolist()
    takes_s = (problem.service_s[:, None].astype(int) + travel.travel_s).tolist()
    spans = [(opens, min(closes, vehicle.shift_end_s)) for opens, closes in problem.spans.tolist()]
    longest = min(vehicle.max_duration_s, vehicle.shift_end_s - vehicle.ready_s)

    @cache
    def may_carry(trip):
        load = problem.demand[[c for c in trip if c not in problem.partner]].sum(axis=0)
        return vehicle.barred.isdisjoint(trip) and (load <= vehicle.capacity).all()

    def floor(route):
        if not all(may_carry(frozenset(trip)) for trip in route.trips):
            return np.inf
        cost, work, metres, now = 0, 0, 0, vehicle.ready_s
        for here, there in pairwise(calls_of(problem, route)):
            now = max(now + takes_s[here][there], spans[there][0])
            if costs[here][there] < 0 or now > spans[there][1]:
                return np.inf
            cost, work = cost + costs[here][there], work + takes_s[here][there]
            metres += distance_m[here][there]
        away = work + max(0, work - 1) // driver.max_work_s * driver.daily_rest_s
        return np.inf if away > longest or metres > vehicle.max_distance_m else cost

    return floor


def brute_force(problem):
    """The best rank of all solutions."""
    everyone, cost_of = set(problem.clients), {}

    def solution_of(routes):
        return Solution(tuple(routes), tuple(everyone.difference(*(r.clients for r in routes))))

    @cache
    def best_route(vehicle_type, clients):
        cuts = [
            reloads
            for count in range(problem.vehicles[vehicle_type].max_trips)
            for reloads in combinations(range(1, len(clients)), count)
        ]
        routes = [
            Route(vehicle_type, order, cut) for order in permutations(clients) for cut in cuts
        ]
        best, least = None, np.inf
        floored = ((floors[vehicle_type](route), route) for route in routes)
        for floor, route in sorted(floored, key=lambda pair: pair[0]):
            if floor >= least:
                break
            verdict = judge(problem, solution_of([route]))
            if verdict.accepted and verdict.route_costs[0] < least:
                best, least = route, verdict.route_costs[0]
        cost_of[best] = least
        return best

    floors = [cost_floor(problem, vehicle_type) for vehicle_type in range(len(problem.vehicles))]
    trucks = [
        vehicle_type
        for vehicle_type, vehicle in enumerate(problem.vehicles)
        for _ in range(vehicle.count)
    ]
    choices = [[None, *range(len(trucks))]] * len(everyone)
    ranks = []
    for choice in product(*choices):
        routes = [
            best_route(
                trucks[truck],
                tuple(c for c, t in zip(problem.clients, choice, strict=True) if t == truck),
            )
            for truck in set(choice) - {None}
        ]
        if all(routes):
            solution = solution_of(routes)
            cost = (
                sum(map(cost_of.get, routes))
                + problem.carrier_price[list(solution.unserved)].clip(0).sum()
            )
            ranks.append(((shortfall(problem, solution), cost), solution))
    ranks.sort(key=lambda pair: pair[0])
    return next(rank for rank, solution in ranks if judge(problem, solution).accepted)

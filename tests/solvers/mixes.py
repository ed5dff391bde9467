"""Random problems with random mixes of every rule, and their optima by brute force."""

from functools import cache
from itertools import combinations, permutations, product

import numpy as np

from solvers import DriverRules, Problem, Route, Solution, VehicleType, judge
from solvers.problem import NEVER
from solvers.referee.rules import obstacles, shortfall

HOUR = 3600


def random_problem(seed, clients):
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


def brute_force(problem):
    """The best rank of the solutions whose trucks could also serve each client alone."""
    everyone = set(problem.clients)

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
        verdicts = [(judge(problem, solution_of([route])), route) for route in routes]
        sound = [(verdict.cost, route) for verdict, route in verdicts if verdict.accepted]
        return min(sound, key=lambda pair: pair[0])[1] if sound else None

    trucks = [
        vehicle_type
        for vehicle_type, vehicle in enumerate(problem.vehicles)
        for _ in range(vehicle.count)
    ]
    choices = [
        [
            None,
            *(
                t
                for t, vehicle_type in enumerate(trucks)
                if not obstacles(problem, client)[vehicle_type]
            ),
        ]
        for client in problem.clients
    ]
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
            ranks.append(rank(problem, solution_of(routes)))
    return min(ranks)

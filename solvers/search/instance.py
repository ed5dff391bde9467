"""Lays a Problem out for the compiled kernels."""

import math
from typing import NamedTuple

import numpy as np

from solvers.kernel.layout import PLACE, VEHICLE, Instance, new_scratch
from solvers.kernel.loading import try_alone
from solvers.kernel.pinning import pinned
from solvers.kernel.rulebook import Rules
from solvers.kernel.rules import with_judge
from solvers.problem import NEVER, Problem, VehicleType
from solvers.referee.reach import is_impossible, ways_round
from solvers.referee.rules import violations_of
from solvers.search.candidate import Draft
from solvers.search.matrices import BLOCKED, has_sequence_rules, tariffs, transposed, travel_times
from solvers.search.rulebook import lay_out_rules, needs_clock, needs_rules
from solvers.solution import Solution

_NEIGHBOURS = 100
_WAIT_WEIGHT = 0.1  # of a second between two windows, against one of driving
_CHAINED = 10  # neighbours, by which a district grows
_MOST_WAYS_ROUND = 50


class Layout(NamedTuple):
    """`ways_round` has routes to try for clients whom no truck can serve alone."""

    instance: Instance
    rules: Rules | None
    ways_round: dict[int, Draft]
    has_moves: bool


def lay_out(problem: Problem) -> Layout:
    """Every array gets one dtype and layout whatever the problem, so kernels compile once."""
    with_rules = needs_rules(problem)
    instance = instance_of(problem, with_rules)
    scratch, rules = new_scratch(instance, 0, 0), None
    if with_rules:
        rules = with_judge(instance, lay_out_rules(problem, instance.travel), scratch)
    try_alone(pinned(instance), pinned(rules), pinned(scratch))
    stranded = np.flatnonzero(instance.allowed.any(axis=1) & ~instance.alone.any(axis=1)).tolist()
    hopeless = [client for client in stranded if is_impossible(problem, client)]
    instance.allowed[hopeless] = False
    clients = np.flatnonzero(instance.allowed.any(axis=1)).astype(np.uint32)
    neighbours = _nearest(instance, clients)
    hopeful = sorted(set(stranded).difference(hopeless))
    drafts = _ways_round(problem, instance, hopeful[:_MOST_WAYS_ROUND])
    instance = instance._replace(clients=clients, neighbours=neighbours)
    return Layout(instance, rules, drafts, has_moves(problem))


def has_moves(problem: Problem) -> bool:
    """Whether the local search applies. A move of one client would part a pair.

    The driver's clock takes so long over each move that they gain nothing there.
    """
    reloads = any(vehicle.max_trips > 1 for vehicle in problem.vehicles)
    return not (reloads or problem.pairs or problem.move_price or needs_clock(problem))


def typical_leg(instance: Instance) -> float:
    """The mean cost from a client to its five nearest: the unit of temperature."""
    clients, neighbours = instance.clients[:, None], instance.neighbours[instance.clients, 1:]
    legs = instance.cost[:, clients, neighbours]
    real = (legs > 0) & (legs < BLOCKED)  # several orders at one address are not a leg
    nearest = real & (real.cumsum(axis=2) <= 5)
    means = (legs * nearest).sum(axis=(1, 2)) / np.maximum(nearest.sum(axis=(1, 2)), 1)
    return float((means[instance.vehicles["tariff"]] * instance.vehicles["rate"]).mean()) or 1.0


def districts(instance: Instance, size: int) -> list[np.ndarray]:
    """The clients in groups of neighbours, whose legs fit the processor's cache together."""
    near, waiting = instance.neighbours[:, :_CHAINED].tolist(), instance.clients.tolist()
    chain: dict[int, None] = {}
    while waiting:
        if (client := waiting.pop()) not in chain:
            chain[client] = None
            waiting += near[client][::-1]
    return np.array_split(np.array(list(chain), np.uint32), math.ceil(len(chain) / size))


def most_stops(instance: Instance) -> int:
    """No trip holds more clients than the lightest ones that fill the largest truck."""
    filled = np.sort(instance.demand[instance.clients], axis=0).cumsum(axis=0)
    return int((filled <= instance.capacity.max(axis=0)).all(axis=1).sum())


def instance_of(problem: Problem, with_rules: bool) -> Instance:
    """Without its clients and their neighbours, which take the kernel to find."""
    vehicles = np.array([_vehicle(problem, truck) for truck in problem.vehicles], VEHICLE)
    travel = cost = tariffs(problem, vehicles)
    timed = problem.timed or has_sequence_rules(problem) or bool(problem.pairs)
    timed |= problem.most_work_s < NEVER
    if timed or with_rules:
        travel = travel_times(problem)
        travel = cost if np.array_equal(travel, cost) else travel
    else:
        vehicles["roads"] = 0
    cost_to = transposed(cost)
    travel_to = cost_to if travel is cost else transposed(travel)
    demand, capacity = _loads(problem)
    share = 1 / np.maximum(capacity.max(axis=0), 1)
    places, largest = _places(problem), np.maximum(problem.demand, problem.pickup)
    places["bulk"][:-1] = (largest * share[: largest.shape[1]]).max(axis=1)
    places["remoteness"] = cost[0, : problem.depots].min(axis=0)
    allowed = _allowed(problem, largest)
    return Instance(
        cost=cost,
        cost_to=cost_to,
        travel=travel,
        travel_to=travel_to,
        places=places,
        demand=demand,
        share=share,
        vehicles=vehicles,
        capacity=capacity,
        allowed=allowed,
        alone=np.zeros_like(allowed),
        clients=np.empty(0, np.uint32),
        neighbours=np.empty((0, 0), np.uint32),
        timed=timed,
        reloads=bool((vehicles["max_trips"] > 1).any()),
    )


def _vehicle(problem: Problem, truck: VehicleType) -> tuple:
    fields = {
        "start": truck.start,
        "depot": truck.depot,
        "end": truck.end if truck.returns else problem.size,
        "count": min(truck.count, problem.size),
        "max_trips": min(truck.max_trips, problem.size),
        "reload": truck.reload_s,
        "ready": truck.ready_s,
        "shift_end": truck.shift_end_s,
        "max_duration": truck.max_duration_s,
        "has_releases": problem.release_s.any(),
        "roads": truck.profile,
        "tariff": 0,
        "rate": 1,
        "fixed_cost": (problem.objective == "cost") * truck.fixed_cost + truck.price_per_truck,
        "reload_cost": problem.work_cost(truck, truck.reload_s),
    }
    return tuple(fields[name] for name in VEHICLE.names or ())


def _loads(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """What a trip takes out must fit its truck, and so must what it brings back."""
    capacity = np.array([truck.capacity for truck in problem.vehicles], np.int64)
    demand = np.pad(np.hstack([problem.demand, problem.pickup]), ((0, 1), (0, 0)))
    demand[list(problem.partner)] = 0
    if demand[:, capacity.shape[1] :].any():
        return demand, np.hstack([capacity, capacity])
    return np.ascontiguousarray(demand[:, : capacity.shape[1]]), capacity


def _allowed(problem: Problem, largest: np.ndarray) -> np.ndarray:
    allowed = np.zeros((problem.size + 1, len(problem.vehicles)), np.bool_)
    fixed = {client for truck in problem.vehicles for client in truck.fixed_start}
    for column, truck in zip(allowed.T, problem.vehicles, strict=True):
        column[:-1] = (largest <= truck.capacity).all(axis=1) & (truck.count > 0)
        column[[*truck.barred, *fixed.difference(truck.fixed_start)]] = False
    allowed[: problem.depots] = False
    allowed[list(problem.partner)] &= allowed[list(problem.partner.values())]
    return allowed


def _places(problem: Problem) -> np.ndarray:
    places = np.zeros(problem.size + 1, PLACE)
    places["closes"] = NEVER
    clients, at = places[problem.depots : -1], slice(problem.depots, None)
    clients["opens"], clients["closes"] = problem.spans[at].T
    clients["service"], clients["release"] = problem.service_s[at], problem.release_s[at]
    clients["required"] = problem.carrier_price[at] < 0
    clients["carrier_price"] = problem.carrier_price[at].clip(0)
    clients["usual"] = problem.usual_vehicle[at]
    clients["move_cost"] = problem.move_price * (clients["usual"] >= 0)
    clients["level"] = np.unique(-problem.priority[at], return_inverse=True)[1]
    return places


def _ways_round(problem: Problem, instance: Instance, clients: list[int]) -> dict[int, Draft]:
    drafts = {}
    for client in clients:
        types = np.flatnonzero(instance.allowed[client]).tolist()
        routes = (route for number in types for route in ways_round(problem, number, client))
        if sound := next((route for route in routes if not violations_of(problem, route)), None):
            drafts[client] = Draft.of(problem, Solution((sound,)))
    return drafts


def _nearest(instance: Instance, clients: np.ndarray) -> np.ndarray:
    """By the legs both ways, and by how far apart two clients' windows keep their visits."""
    cost, cost_to, places = instance.cost[0], instance.cost_to[0], instance.places[clients]
    width, opens, closes = min(_NEIGHBOURS, len(clients)), places["opens"], places["closes"]
    has_gaps = opens.max(initial=0) > closes.min(initial=NEVER)
    neighbours = np.zeros((len(cost), width), np.uint32)
    for index, client in enumerate(clients):
        round_trip = cost[client, clients].astype(np.int64) + cost_to[client, clients]
        if has_gaps:
            travel = instance.travel[0, client, clients].astype(np.int64)
            real = (travel < NEVER) & (round_trip < BLOCKED)
            pace = round_trip[real].sum() / max(travel[real].sum(), 1)
            gap = np.maximum(opens - closes[index], opens[index] - closes) - travel
            round_trip += (_WAIT_WEIGHT * pace * gap.clip(0)).astype(np.int64)
        round_trip[index] = -1
        # Unique keys, so that ties fall the same way whichever sort the processor gets.
        keys = round_trip * len(clients) + np.arange(len(clients))
        near = np.argpartition(keys, width - 1)[:width]
        neighbours[client] = clients[near[np.argsort(keys[near])]]
    return neighbours

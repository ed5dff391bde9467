"""Compiled searches for routes of low reduced cost.

Pricing works back from the depot, on Baldacci, Mingozzi and Roberti's ng-routes: a route remembers
a client only while it stays among that client's neighbours. Its labels then tell the enumeration
of true routes which beginnings can still end well.
"""

import heapq
from functools import partial
from typing import NamedTuple

import numpy as np

from solvers.kernel.jit import cached

compiled = partial(cached, nogil=True)

BY_COST, BY_RESOURCES, EXACT = range(3)
"""How much a label must be better in to dominate another. Only the last misses no route."""

TAIL = np.dtype(
    [
        ("cost", "f8"),
        ("latest", "i8"),
        ("load", "i8"),
        ("memory", "i8"),
        ("to", "i4"),
        ("via", "i4"),
    ]
)
"""A way from a client to the depot. It goes on `to` a place, by that one's label `via`."""

HEAD = np.dtype(
    [
        *(("reduced", "f8"), ("cost", "f8"), ("time", "i8"), ("code", "i8")),
        *(("place", "i4"), ("parent", "i4"), ("rival", "i4"), ("alive", "i4")),
    ]
)
"""A way from the depot. `code` hashes its clients, and `rival` is another with the same ones."""


class Network(NamedTuple):
    lag: np.ndarray
    opens: np.ndarray
    closes: np.ndarray
    weight: np.ndarray  # in the one measure that pricing keeps to
    room: int
    near: np.ndarray  # each place's neighbours, itself first
    spot: np.ndarray  # [i, j] is the position of j among i's neighbours, or -1


@compiled
def _is_dominated(tails: np.ndarray, label: tuple, rigour: int) -> bool:
    cost, latest, load, memory = label
    for index in range(len(tails) - 1, -1, -1):
        tail = tails[index]
        if tail.cost <= cost + 1e-9:
            is_freer = tail.latest >= latest and tail.load <= load
            if rigour == BY_COST or (is_freer and (rigour != EXACT or not tail.memory & ~memory)):
                return True
    return False


@compiled
def find_tails(
    network: Network, reduced: np.ndarray, rigour: int, tails: np.ndarray, counts: np.ndarray
) -> bool:
    """Fill in each place's labels; False if there was no room for them all."""
    lag, opens, closes, weight, room, near, spot = network
    counts[:] = 0
    queue = [(0, 0, 0.0, 0, 0, 0, 0)]
    while queue:
        earliness, load, cost, here, memory, to, via = heapq.heappop(queue)
        latest, index = closes[0] - earliness, counts[here]
        if _is_dominated(tails[here, :index], (cost, latest, load, memory), rigour):
            continue
        if index == tails.shape[1]:
            return False
        tail = tails[here, index]
        tail.cost, tail.latest, tail.load = cost, latest, load
        tail.memory, tail.to, tail.via = memory, to, via
        counts[here] += 1
        for before in range(1, len(reduced)):
            by, loaded = min(closes[before], latest - lag[before, here]), load + weight[before]
            if reduced[before, here] == np.inf or by < opens[before] or loaded > room:
                continue
            if spot[here, before] >= 0 and memory >> spot[here, before] & 1:
                continue
            kept = 1
            for bit in range(near.shape[1]):
                if memory >> bit & 1 and spot[before, near[here, bit]] >= 0:
                    kept |= 1 << spot[before, near[here, bit]]
            total = cost + reduced[before, here]
            if not _is_dominated(
                tails[before, : counts[before]], (total, by, loaded, kept), rigour
            ):
                heapq.heappush(queue, (closes[0] - by, loaded, total, before, kept, here, index))
    return True


@compiled
def _can_end(tails: np.ndarray, allowance: float, time: int, room: int, visited: int) -> bool:
    for tail in tails:
        if tail.cost > allowance:
            break
        if tail.latest >= time and tail.load <= room and not tail.memory & visited:
            return True
    return False


@compiled
def _is_outdone(heads: np.ndarray, rival: int, cost: float, time: int) -> bool:
    """Also ends the rivals that this one outdoes."""
    while rival >= 0:
        other = heads[rival]
        if other.alive and other.cost <= cost and other.time <= time:
            return True
        if cost <= other.cost and time <= other.time:
            other.alive = False
        rival = other.rival
    return False


@compiled
def find_heads(
    network: Network,
    costs: tuple[np.ndarray, np.ndarray],
    loads: tuple[np.ndarray, np.ndarray],
    tails: np.ndarray,
    limit: float,
    codes: np.ndarray,
    heads: np.ndarray,
) -> int:
    """Every beginning of a route whose reduced cost is within `limit`; -1 if they are too many.

    Each place's `tails` are in order of cost. With `codes` to hash the clients by, only the
    cheapest and quickest orders of the same clients are kept.
    """
    lag, opens, closes, weight, room, near, _ = network
    (reduced, cost), (demand, capacity) = costs, loads
    visited, free = np.zeros(len(cost), np.bool_), capacity.copy()
    heads[0].time, heads[0].alive, heads[0].parent = opens[0], True, -1
    latest_with, count, index = {0: 0}, 1, -1
    while (index := index + 1) < count:
        head = heads[index]
        if not head.alive:
            continue
        visited[:], free[:], space, step = False, capacity, room, index
        while step:
            place, step = heads[step].place, heads[step].parent
            visited[place], space = True, space - weight[place]
            for measure in range(len(free)):
                free[measure] -= demand[place, measure]
        for there in range(1, len(cost)):
            so_far = head.reduced + reduced[head.place, there]
            time = max(opens[there], head.time + lag[head.place, there])
            if visited[there] or time > closes[there] or so_far + tails[there, 0].cost > limit:
                continue
            fits, seen = True, 0
            for measure in range(len(free)):
                fits &= demand[there, measure] <= free[measure]
            for bit in range(1, near.shape[1]):
                seen |= int(visited[near[there, bit]]) << bit
            if not (fits and _can_end(tails[there], limit - so_far, time, space, seen)):
                continue
            if count == len(heads):
                return -1
            new = heads[count]
            new.cost = head.cost + cost[head.place, there]
            if len(codes):
                new.code = head.code ^ codes[0, there]
                key = new.code ^ codes[1, there]
                new.rival = latest_with[key] if key in latest_with else -1  # noqa: SIM401
                if _is_outdone(heads, new.rival, new.cost, time):
                    continue
                latest_with[key] = count
            new.reduced, new.time, new.place, new.parent = so_far, time, there, index
            new.alive = True
            count += 1
    return count


@compiled
def one_truck_is_on_time(
    places: np.ndarray, lag: np.ndarray, opens: np.ndarray, closes: np.ndarray
) -> bool:
    """Whether some order serves these clients one after another within their windows."""
    never = np.iinfo(np.int64).max
    earliest = np.full((1 << len(places), len(places)), never)
    for at in range(len(places)):
        earliest[1 << at, at] = opens[places[at]]
    for served in range(1, len(earliest)):
        for at in range(len(places)):
            for to in range(len(places) if earliest[served, at] < never else 0):
                there, more = places[to], served | 1 << to
                time = max(opens[there], earliest[served, at] + lag[places[at], there])
                if more != served and time <= closes[there]:
                    earliest[more, to] = min(earliest[more, to], time)
    return bool(earliest[-1].min() < never)

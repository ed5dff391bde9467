"""The least that each set of uncertain clients adds to a route, over every way to insert them."""

import numpy as np

from solvers.exact.labels import compiled
from solvers.exact.model import Model

_LABEL = np.dtype([("cost", "f8"), ("time", "i8"), ("state", "i4"), ("rival", "i4")])
"""A way to a place. Its state is `sets * (its last uncertain client + 1) + those inserted`."""


def detours(model: Model, uncertain: int, hosts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """By [set, host], or infinite. A host is so many places of a row; a set, the bits of a number.

    The uncertain clients are the model's last.
    """
    members = np.arange(2**uncertain)[:, None] >> np.arange(uncertain) & 1
    loads = members @ model.demand[model.size - uncertain :]
    table = np.full((len(members), len(hosts)), np.inf)
    labels = np.zeros((2, 400 * members.size + 100), _LABEL)
    times = (model.lag, model.least_lag, model.opens, model.closes)
    _fill(model.cost, times, (model.demand, model.capacity, loads), hosts, lengths, labels, table)
    return table


@compiled
def _keep(labels: np.ndarray, count: int, latest: np.ndarray, new: tuple) -> int:
    """Add a label unless another of its state is as cheap and as early. Returns their number."""
    cost, time, state = new
    rival = latest[state]
    while rival >= 0:
        other = labels[rival]
        if other.cost <= cost and other.time <= time:
            return count
        if cost <= other.cost and time <= other.time:
            other.cost = np.inf
        rival = other.rival
    if count == len(labels):
        raise ValueError("there are too many ways to insert the uncertain clients")
    label = labels[count]
    label.cost, label.time, label.state, label.rival = cost, time, state, latest[state]
    latest[state] = count
    return count + 1


@compiled
def _fill(
    cost: np.ndarray,
    times: tuple,
    loads: tuple,
    hosts: np.ndarray,
    lengths: np.ndarray,
    labels: np.ndarray,
    table: np.ndarray,
) -> None:
    (lag, least_lag, opens, closes), (demand, capacity, set_loads) = times, loads
    sets, uncertain = len(table), round(np.log2(len(table)))
    first = len(cost) - uncertain
    latest = np.empty((2, sets * (uncertain + 1)), np.int64)
    due, fits = np.empty(hosts.shape[1], np.int64), np.empty(sets, np.bool_)
    for host in range(len(hosts)):
        places, plain = hosts[host, : lengths[host]], 0.0
        due[len(places) - 1] = closes[places[-1]]
        for at in range(len(places) - 2, -1, -1):
            due[at] = min(closes[places[at]], due[at + 1] - least_lag[places[at], places[at + 1]])
            plain += cost[places[at], places[at + 1]]
        fits[:] = plain < np.inf
        for measure in range(len(capacity)):
            room = capacity[measure]
            for place in places:
                room -= demand[place, measure]
            for inserted in range(sets):
                fits[inserted] &= set_loads[inserted, measure] <= room
        latest[0] = -1
        count = _keep(labels[0], 0, latest[0], (0.0, opens[places[0]], 0)) * fits[0]
        for at in range(1, len(places)):
            now, then, ahead, index = (at - 1) % 2, at % 2, 0, -1
            goal, latest[then] = places[at], -1
            while (index := index + 1) < count:
                label = labels[now, index]
                last, inserted = label.state // sets, label.state % sets
                here = first + last - 1 if last else places[at - 1]
                time = max(opens[goal], label.time + lag[here, goal])
                total = label.cost + cost[here, goal]
                if time <= due[at] and total < np.inf:
                    ahead = _keep(labels[then], ahead, latest[then], (total, time, inserted))
                for client in range(uncertain):
                    there, more = first + client, inserted | 1 << client
                    time = max(opens[there], label.time + lag[here, there])
                    in_time = time <= closes[there] and time + least_lag[there, goal] <= due[at]
                    total = label.cost + cost[here, there]
                    if more != inserted and fits[more] and in_time and total < np.inf:
                        state = sets * (client + 1) + more
                        count = _keep(labels[now], count, latest[now], (total, time, state))
            count = ahead
        for label in labels[(len(places) - 1) % 2, :count]:
            table[label.state, host] = min(table[label.state, host], label.cost - plain)

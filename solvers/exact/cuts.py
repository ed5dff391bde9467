"""Sets of clients that need more trucks than a fractional solution sends into them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solvers.exact.labels import one_truck_is_on_time
from solvers.exact.model import Model

_MOST_CUTS = 40
_LEANINGS = (0, 0.6, 1.5)  # towards heavy clients, in growing a set
_LARGEST_TIMED_SET = 12


@dataclass(frozen=True, eq=False)
class Sets:
    """Chains of growing sets. Set [chain, k] has the clients whose `rank` there is at most k."""

    rank: np.ndarray
    inflow: np.ndarray
    trucks: np.ndarray  # that each needs by its load

    def distinct(self, score: np.ndarray, above: float) -> Iterator[tuple[np.ndarray, tuple]]:
        """The members and the index of each set that scores above so much, best first."""
        seen, (chains, sizes) = set(), np.nonzero(score > above)
        for at in np.argsort(-score[chains, sizes], stable=True).tolist():
            members = self.rank[chains[at]] <= sizes[at]
            if (key := members.tobytes()) not in seen:
                seen.add(key)
                yield members, (chains[at], sizes[at])


def into(members: np.ndarray) -> np.ndarray:
    """The arcs that enter a set."""
    return np.outer(~members, members)


def grow_sets(model: Model, flows: np.ndarray) -> Sets:
    """From each client, add the one most tied to the set so far; and the complements of those."""
    clients, ties = model.size - 1, flows + flows.T
    bulk = (model.demand / np.maximum(model.capacity, 1)).max(axis=1)
    added = np.tile(np.arange(1, model.size), len(_LEANINGS))
    chains = np.arange(len(added))
    leaning = np.repeat(_LEANINGS, clients)[:, None] * bulk
    pull, order, inside = np.zeros_like(leaning), [], []
    pull[:, 0] = -np.inf
    for _ in range(clients):
        order.append(added)
        inside.append(pull[chains, added])
        pull += ties[added]
        pull[chains, added] = -np.inf
        added = (pull + leaning * (pull > 1e-6)).argmax(axis=1)
    grown, joining = np.array(order).T, np.array(inside).T
    # Backwards, a client is tied to the later ones by all that it has left.
    joining = np.vstack([joining, (2 - ties[0][grown] - joining)[:, ::-1]])
    grown = np.vstack([grown, grown[:, ::-1]])
    rank = np.full((len(grown), model.size), model.size)
    np.put_along_axis(rank, grown, np.arange(clients), axis=1)
    trucks = -(-model.demand[grown].cumsum(axis=1) // np.maximum(model.capacity, 1))
    return Sets(rank, (1 - joining).cumsum(axis=1), trucks.max(axis=2).clip(1))


class Separator:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._one_will_do: dict[bytes, bool] = {}

    def __call__(self, flows: np.ndarray, by_time: bool = True) -> list[tuple[np.ndarray, int]]:
        """Rounded capacity cuts and two-path cuts: arcs, and the least flow that they need."""
        sets, cuts = grow_sets(self._model, flows), list[tuple[np.ndarray, int]]()
        taken: list[np.ndarray] = []
        for tried, (members, at) in enumerate(sets.distinct(sets.trucks - sets.inflow, 0.02)):
            if len(cuts) == _MOST_CUTS or tried == 8 * _MOST_CUTS:
                break
            if not taken or np.not_equal(taken, members).sum(axis=1).min() > members.sum() / 8:
                taken.append(members)
                cuts.append((into(members), int(sets.trucks[at])))
        if self._model.timed and by_time:
            small = (2 - sets.inflow) * (sets.trucks == 1)
            small[:, 0] = small[:, _LARGEST_TIMED_SET:] = 0
            for members, _ in sets.distinct(small, 0.05):
                if len(cuts) < _MOST_CUTS and not self._one_truck_will_do(members):
                    cuts.append((into(members), 2))
        return cuts

    def _one_truck_will_do(self, members: np.ndarray) -> bool:
        if (key := members.tobytes()) not in self._one_will_do:
            model = self._model
            self._one_will_do[key] = one_truck_is_on_time(
                np.flatnonzero(members), model.lag, model.opens, model.closes
            )
        return self._one_will_do[key]

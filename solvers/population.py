"""A population that stays diverse, in the manner of Vidal's hybrid genetic search."""

import numpy as np

from solvers.candidate import Candidate

_ELITE = 3
_CLOSE = 2
_TOURNAMENT = 3


class Population:
    """Members compete on cost and on how far they are from their closest fellows."""

    def __init__(self, size: int, places: int) -> None:
        self._size = size
        self._places = places
        self._members: list[Candidate] = []
        self._successors = np.empty((0, places), np.int64)
        self._apart = np.empty((0, 0), np.int64)  # how many clients' successors differ

    @property
    def best(self) -> Candidate:
        return min(self._members)

    def add(self, newcomer: Candidate) -> None:
        """Admit a newcomer, then drop a clone or, when overfull, the least fit."""
        successors = newcomer.successors(self._places)
        apart = (self._successors != successors).sum(axis=1)
        for clone in np.flatnonzero(apart == 0):
            self._members[clone] = min(self._members[clone], newcomer)
            return
        self._members.append(newcomer)
        self._successors = np.vstack([self._successors, successors])
        self._apart = np.block([[self._apart, apart[:, None]], [apart, 0]])
        if len(self._members) > self._size:
            self._drop(int(self._unfitness().argmax()))

    def parents(self, random: np.random.Generator) -> tuple[Candidate, Candidate]:
        """The cheapest of a few members, and any other member."""
        order = random.permutation(len(self._members)).tolist()
        mother = min(order[:_TOURNAMENT], key=lambda index: self._members[index].rank)
        father = random.choice([index for index in order if index != mother] or order)
        return self._members[mother], self._members[father]

    def _unfitness(self) -> np.ndarray:
        count = len(self._members)
        by_cost = np.argsort(sorted(range(count), key=self._members.__getitem__))
        isolation = np.sort(self._apart, axis=1)[:, 1 : _CLOSE + 1].sum(axis=1)
        by_isolation = np.argsort(np.argsort(-isolation, kind="stable"))
        return np.where(by_cost == 0, -1, by_cost + (1 - _ELITE / count) * by_isolation)

    def _drop(self, index: int) -> None:
        del self._members[index]
        self._successors = np.delete(self._successors, index, axis=0)
        self._apart = np.delete(np.delete(self._apart, index, axis=0), index, axis=1)

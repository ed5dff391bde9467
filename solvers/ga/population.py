"""A population that is kept apart, less and less as the budget runs out."""

import numpy as np

from solvers.search.candidate import Candidate

_TOURNAMENT = 3


class Population:
    """Two members are as far apart as the number of clients with other neighbours in each."""

    def __init__(self, size: int, places: int) -> None:
        self._size = size
        self._places = places
        self._members: list[Candidate] = []
        self._flanks = np.empty((0, places), np.int64)
        self._apart = np.empty((0, 0))

    @property
    def best(self) -> Candidate:
        return min(self._members)

    @property
    def ranked(self) -> list[Candidate]:
        return sorted(self._members)

    @property
    def spread(self) -> float:
        """The mean distance between members."""
        pairs = self._apart[np.isfinite(self._apart)]
        return float(pairs.mean()) if len(pairs) else 0.0

    def add(self, newcomer: Candidate, too_close: float = 0) -> None:
        """Admit a newcomer. The worse of two that are too close then goes, or else the worst."""
        flanks = newcomer.flanks(self._places)
        apart = (self._flanks != flanks).sum(axis=1)
        rivals = np.flatnonzero(apart <= too_close)
        if any(not newcomer < self._members[rival] for rival in rivals):
            return
        self._members.append(newcomer)
        self._flanks = np.vstack([self._flanks, flanks])
        self._apart = np.block([[self._apart, apart[:, None]], [apart, np.inf]])
        if len(rivals):
            self._drop(rivals[apart[rivals].argmin()])
        elif len(self._members) > self._size:
            self._drop(self._members.index(max(self._members)))

    def parents(self, random: np.random.Generator) -> tuple[Candidate, Candidate]:
        """The cheapest of a few members, and any other member."""
        order = random.permutation(len(self._members)).tolist()
        mother = min(order[:_TOURNAMENT], key=lambda index: self._members[index].rank)
        father = random.choice([index for index in order if index != mother] or order)
        return self._members[mother], self._members[father]

    def _drop(self, index: int) -> None:
        del self._members[index]
        self._flanks = np.delete(self._flanks, index, axis=0)
        self._apart = np.delete(np.delete(self._apart, index, axis=0), index, axis=1)

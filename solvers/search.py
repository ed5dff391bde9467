"""One thread's ruin-and-recreate search: the kernel's memory, and when to call it."""

import numpy as np

from solvers import kernel
from solvers.budget import Clock
from solvers.candidate import Candidate, Draft
from solvers.instance import Instance, most_stops, typical_leg

HOT, COLD = 2.5, 0.05
"""The temperatures at the two ends of a full annealing run, in typical legs."""

_BATCH = 250  # steps between two looks at the clock
_SQUEEZE_SHARE = 0.3


class Search:
    """Holds one solution and improves it, remembering the best seen since the last `load`."""

    def __init__(self, instance: Instance, clock: Clock, seed: np.random.SeedSequence) -> None:
        self.instance = instance
        self.clock = clock
        self.random = np.random.default_rng(seed)
        self._leg = typical_leg(instance)
        slots, width = min(len(instance.clients), int(instance.count.sum())), most_stops(instance)
        self._trial, self._kept, self._best = (_tours(instance, slots, width) for _ in range(3))
        self._scratch = _scratch(len(instance.cost), slots, self.random)

    @property
    def best(self) -> Candidate:
        return _candidate(self._best)

    @property
    def current(self) -> Candidate:
        return _candidate(self._kept)

    def load(self, draft: Draft, order: np.ndarray | None = None) -> None:
        """Start from a draft, inserting the clients that it lacks in `order` or at random."""
        if order is None:
            order = self.random.permutation(self.instance.clients)
        kernel.load(*self._state, draft.clients, draft.sizes, draft.kinds, order)

    def start(self, draft: Draft, until: float) -> None:
        """Load a draft and, if clients are left out, spend part of the time to `until` on them."""
        self.load(draft)
        if not self._missing:
            return
        instance, first = self.instance, self.best
        self.load(
            Draft.empty(), instance.clients[instance.bulk[instance.clients].argsort(stable=True)]
        )
        self.load(min(first, self.best))
        if (instance.demand[instance.clients].sum(0) > instance.count @ instance.capacity).any():
            return
        give_up = self.clock.used + _SQUEEZE_SHARE * (until - self.clock.used)
        while self._missing and self.clock.used < give_up:
            self._improve(instance.clients, _BATCH, COLD, squeeze=True)
        self.load(self.best)

    def anneal(self, until: float, hot: float = HOT, cold: float = COLD) -> None:
        """Cool from `hot` to `cold` while the budget used rises to the share `until`."""
        began = self.clock.used
        while (used := self.clock.used) < until:
            cooled = (used - began) / (until - began)
            self._improve(self.instance.clients, _BATCH, hot * (cold / hot) ** cooled)

    def polish(self, focus: np.ndarray, steps: int, hot: float, cold: float = COLD) -> None:
        """Cool from `hot` to `cold` in so many steps, around the clients in `focus` alone."""
        focus = focus.astype(np.uint32) if len(focus) else self.instance.clients
        batches = max(4, steps // _BATCH)
        for batch in range(batches):
            if self.clock.used >= 1:
                return
            cooled = batch / (batches - 1)
            self._improve(focus, max(1, steps // batches), hot * (cold / hot) ** cooled)

    @property
    def _state(self) -> tuple[Instance, kernel.Tours, kernel.Tours, kernel.Tours, kernel.Scratch]:
        return self.instance, self._trial, self._kept, self._best, self._scratch

    @property
    def _missing(self) -> int:
        return int(self._best.tally[kernel.MISSING])

    def _improve(self, focus: np.ndarray, steps: int, heat: float, squeeze: bool = False) -> None:
        steps = self.clock.allow(steps)
        kernel.improve(*self._state, focus, steps, heat * self._leg, squeeze)
        self.clock.iterations += steps


def _tours(instance: Instance, slots: int, width: int) -> kernel.Tours:
    positions = (slots, width + 3)
    return kernel.Tours(
        stops=np.zeros(positions, np.uint32),
        leg=np.zeros(positions, np.int32),
        leave=np.zeros(positions, np.int32),
        latest=np.zeros(positions, np.int32),
        size=np.zeros(slots, np.int64),
        kind=np.zeros(slots, np.int64),
        room=np.full((instance.demand.shape[1], slots), -1, np.int64),
        in_use=np.zeros(len(instance.count), np.int64),
        tally=np.zeros(4, np.int64),
    )


def _scratch(places: int, slots: int, random: np.random.Generator) -> kernel.Scratch:
    return kernel.Scratch(
        random=random.integers(2**63, size=1, dtype=np.uint64),
        slot_of=np.full(places, kernel.UNSERVED, np.int64),
        unserved=np.zeros(places, np.uint32),
        absences=np.zeros(places, np.int64),
        removed=np.zeros(places, np.uint32),
        came_from=np.full(places, kernel.UNSERVED, np.int64),
        keys=np.zeros(places),
        touched=np.zeros(slots, np.uint32),
        is_touched=np.zeros(slots, np.bool_),
        stale=np.zeros(slots, np.uint32),
        is_stale=np.zeros(slots, np.bool_),
        counts=np.zeros(3, np.int64),
    )


def _candidate(tours: kernel.Tours) -> Candidate:
    slots = np.flatnonzero(tours.size)
    sizes = tours.size[slots]
    stops = tours.stops[slots, 1 : sizes.max(initial=0) + 1]
    clients = stops[np.arange(stops.shape[1]) < sizes[:, None]].astype(np.int64)
    missing, cost = int(tours.tally[kernel.MISSING]), int(tours.tally[kernel.COST])
    return Candidate(clients, sizes, tours.kind[slots], missing, cost)

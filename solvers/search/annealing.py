"""One thread's ruin-and-recreate search: the kernel's memory, and when to call it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle

import numpy as np

from solvers.budget import Clock
from solvers.kernel import loading
from solvers.kernel import steps as kernel
from solvers.kernel.layout import NONE, Routes, new_routes, new_scratch
from solvers.kernel.local_search.sweep import sweep
from solvers.kernel.local_search.tours import new_tours
from solvers.kernel.pinning import pinned
from solvers.kernel.trips import STEEPNESS
from solvers.search.candidate import Candidate, Draft
from solvers.search.instance import Layout, districts, most_stops, typical_leg

HOT, WARM, COLD = 2.0, 0.6, 0.07
"""Temperatures in typical legs: to begin afresh, to begin from given routes, and to end."""

_DISTRICT = 300  # clients
_BATCH = 250  # steps between two looks at the clock
_MOVES = 40  # of the local search, for each step
_MOVE_TEMPERATURE = 0.38  # as a share of the steps', whose greedy recreate itself cools
_SQUEEZE_SHARE = 0.3
_SOUND_SHARE = 0.25  # of steps, that should end with no overload
_PRICE_RATE, _PRICE_RANGE = 0.06, 60  # how far it can move in a batch, and at least in a whole run
_PATIENCE = 10_000  # steps, after which an overload that lasts raises it twice as fast
_SURCHARGES = (3, 10, 100)  # on that price, in turn, to drive the last overloads out of a child


class Search:
    """Holds one solution and improves it, remembering the best seen since the last `load`."""

    def __init__(self, layout: Layout, clock: Clock, seed: np.random.SeedSequence) -> None:
        self.instance = instance = layout.instance
        self._vehicles = instance.vehicles.copy()
        self._ways_round = layout.ways_round
        self.clock = clock
        self.random = np.random.default_rng(seed)
        self._leg = typical_leg(instance)
        clients, vehicles = len(instance.clients), instance.vehicles
        slots = min(clients, int(vehicles["count"] @ vehicles["max_trips"])) + 1
        width = min(clients, most_stops(instance) + 5) + 2
        self._trial, self._kept, self._best = (new_routes(instance, slots, width) for _ in range(3))
        self._scratch = new_scratch(instance, slots, int(self.random.integers(2**63)))
        rules = layout.rules and layout.rules.for_a_thread()
        self._shared = pinned(instance._replace(vehicles=self._vehicles)), pinned(rules)
        self._own = [pinned(each) for each in (self._trial, self._kept, self._best, self._scratch)]
        self._overloaded_for = 0  # steps in a row
        self._tours = None
        if layout.has_moves:
            self._tours = pinned(new_tours(instance, self._kept))
        self._districts = cycle(districts(instance, _DISTRICT))
        self.bits = self._scratch.random  # the compiled generator's state
        self._usual_price = 10 * self._leg / max(instance.places["bulk"].mean(), 1e-6)
        self._scratch.state["price"] = self._usual_price
        self._scratch.state["leg"] = self._leg

    @property
    def best(self) -> Candidate:
        return _candidate(self._best)

    @property
    def current(self) -> Candidate:
        return _candidate(self._kept)

    @property
    def standing(self) -> tuple[list[int], float]:
        """How the current solution ranks with its overloads paid for; lower is better."""
        kept = self._kept
        excess = np.maximum(-kept.room[kept.trips["size"] > 0], 0) @ self.instance.share
        penalties = self._scratch.state["price"][0] * excess @ (1 + STEEPNESS * excess)
        return kept.missing.tolist(), float(kept.total["cost"][0] + penalties)

    def load(self, draft: Draft, order: np.ndarray | None = None, overload: bool = False) -> None:
        """Start from what is sound in a draft, and insert the other clients, in `order` if given.

        With `overload`, an insertion may pay to overload a trip.
        """
        routes = (draft.calls, draft.sizes, draft.vehicle_types)
        loading.load(*self._shared, self._own[0], self._own[-1], *routes)
        if order is None:
            order = self._by_priority(self.random.permutation(self.instance.clients))
        self._advance(order, 1, 0.0, kernel.COMPLETE_AT_A_PRICE if overload else kernel.COMPLETE)
        if overload and self._missing:  # nothing would then drive the overloads out
            self.load(draft, order)

    def fit(self, draft: Draft, order: np.ndarray) -> tuple[int, np.ndarray]:
        """The cost of a draft with these clients inserted, and those of them that did not fit."""
        self.load(draft, order)
        return int(self._best.total["cost"][0]), order[self._scratch.clients["slot"][order] == NONE]

    def mend(self, draft: Draft) -> Candidate:
        self.load(draft)
        return self.best

    def start(self, draft: Draft) -> None:
        """Load a draft and, if clients are left out, spend part of the budget on them."""
        self.load(draft)
        if not self._missing:
            return
        instance, first = self.instance, self.best
        light_first = instance.places["bulk"][instance.clients].argsort(stable=True)
        self.load(Draft.empty(), self._by_priority(instance.clients[light_first]))
        self.load(min(first, self.best))
        for client, way in self._ways_round.items():
            if client not in (best := self.best).calls:
                self.load(way + best.only(~np.isin(best.calls, way.calls[:-1])))
                self.load(min(best, self.best))
        trips = instance.vehicles["count"] * instance.vehicles["max_trips"]
        ordered = instance.places["required"][instance.clients] @ instance.demand[instance.clients]
        if (ordered > trips @ instance.capacity.astype(float)).any():
            return
        give_up = self.clock.used + _SQUEEZE_SHARE * (1 - self.clock.used)
        while self._missing and self.clock.used < give_up:
            self._improve(instance.clients, _BATCH, COLD, kernel.SQUEEZE)
        self.load(self.best)

    @contextmanager
    def with_only(self, trucks: np.ndarray) -> Iterator[None]:
        """For a while, use no more than so many trucks of each type. A `load` must follow."""
        self._vehicles["count"] = trucks
        try:
            yield
        finally:
            self._vehicles["count"] = self.instance.vehicles["count"]

    def anneal(self, until: float, hot: float, cold: float) -> None:
        """Cool from `hot` to `cold` while the budget used rises to the share `until`."""
        began = self.clock.used
        while (used := self.clock.used) < until:
            cooled = (used - began) / (until - began)
            self._improve(next(self._districts), _BATCH, hot * (cold / hot) ** cooled)

    def polish(self, focus: np.ndarray, steps: int, hot: float, cold: float = COLD) -> None:
        """Cool from `hot` to `cold` in so many steps, around the clients in `focus` alone."""
        focus = focus[self.instance.allowed[focus].any(axis=1)].astype(np.uint32)
        focus = focus if len(focus) else self.instance.clients
        batches = max(4, steps // _BATCH)
        for batch in range(batches):
            if self.clock.used >= 1:
                return
            temperature = hot * (cold / hot) ** (batch / (batches - 1))
            self._improve(focus, steps // batches, temperature)
        state = self._scratch.state[0]
        price = state["price"]
        for surcharge in _SURCHARGES:
            if self._kept.total["overloaded"][0]:
                state["price"] = price * surcharge
                self._improve(focus, steps // 10, cold)
        state["price"] = price

    def try_moves(self, focus: np.ndarray, moves: int, temperature: float) -> None:
        """Anneal by the local search alone, unless it does not apply or clients are left out."""
        if self._tours and not self._kept.total["missing"][0]:
            sweep(*self._shared, *self._own, self._tours, focus, moves, temperature * self._leg)

    @property
    def _missing(self) -> int:
        return int(self._best.total["missing"][0])

    def _by_priority(self, clients: np.ndarray) -> np.ndarray:
        return clients[self.instance.places["level"][clients].argsort(stable=True)]

    def _improve(
        self, focus: np.ndarray, steps: int, temperature: float, mode: int = kernel.ANNEAL
    ) -> None:
        """Take steps, then move the price of overloads so that enough steps end without one."""
        steps, state = self.clock.allow(max(1, steps)), self._scratch.state[0]
        state["sound_steps"] = 0
        self.try_moves(focus, _MOVES * steps, _MOVE_TEMPERATURE * temperature)
        self._advance(focus, steps, temperature * self._leg, mode)
        self.clock.iterations += steps
        shortage = (_SOUND_SHARE * steps - state["sound_steps"]) / _BATCH
        self._overloaded_for = 0 if state["sound_steps"] else self._overloaded_for + steps
        shortage *= 1 + self._overloaded_for / _PATIENCE
        batch_share = _BATCH * self.clock.used / max(self.clock.iterations, _BATCH)
        rate = min(max(_PRICE_RATE, _PRICE_RANGE * batch_share), 1)
        price = state["price"] * math.exp(rate * shortage) / self._usual_price
        state["price"] = self._usual_price * min(max(price, 1e-3), 1e4)

    def _advance(self, focus: np.ndarray, steps: int, temperature: float, mode: int) -> None:
        kernel.advance(*self._shared, *self._own, focus, steps, temperature, mode)


def _candidate(routes: Routes) -> Candidate:
    trips, total = routes.trips, routes.total[0]
    slots = firsts = np.flatnonzero((trips["size"] > 0) & (trips["before"] == NONE))
    if len(firsts) < total["trips"]:
        after, ordered = trips["after"].tolist(), []
        for slot in firsts.tolist():
            while slot != NONE:
                ordered.append(slot)
                slot = after[slot]
        slots = np.array(ordered)
    trips, sizes = trips[slots], trips["size"][slots]
    stops = routes.stops[slots, : sizes.max(initial=0) + 2]
    position, is_first = np.arange(stops.shape[1]), trips["before"] == NONE
    calls = sizes + (trips["after"] != NONE)  # the end of a trip that another follows is a reload
    return Candidate(
        calls=stops["place"][(position > 0) & (position <= calls[:, None])].astype(np.int64),
        sizes=np.bincount(is_first.cumsum() - 1, calls).astype(np.int64),
        vehicle_types=trips["vehicle_type"][is_first],
        overloaded=bool(total["overloaded"]),
        missing=tuple(routes.missing.tolist()),
        cost=int(total["cost"]),
    )

"""Standing routes at real size: proposed by solving sampled mornings, and judged on many more."""

import threading
import time
from collections.abc import Callable

import numpy as np

from solvers.budget import Budget, Clock
from solvers.problem import Problem
from solvers.search.annealing import Search
from solvers.search.candidate import Candidate, Draft
from solvers.search.instance import lay_out
from solvers.solution import Result, Solution
from solvers.uncertain.chances import Chances
from solvers.uncertain.insertion import Inserter

Solve = Callable[[Problem, Budget, Solution | None], Result]

_OPENINGS = ((1, 0.1), (0.5, 0.15), (0, 0.08))  # an exponent of the probability, and a budget
_MORNINGS = 192
_HURDLES = (12, 48)  # mornings after which a proposal that is clearly worse is dropped
_FOCUS, _STEPS, _TEMPERATURES = 25, 1200, (0.2, 0.8)
_STEPS_PER_FIT = 20


def plan_standing(chances: Chances, solve: Solve, budget: Budget, start: Solution | None) -> Result:
    """`solve` gives the openings. The uncertain clients are among the solution's `unserved`."""
    inserter, started = Inserter(chances), time.perf_counter()
    openings = [start] if start else []
    for exponent, share in (*_OPENINGS, (None, 0.05)):
        ordering = () if exponent is None else chances.uncertain
        problem = chances.with_only(ordering, chances.probability ** (exponent or 0))
        result = solve(problem, budget.share(share), openings[-1] if openings else None)
        openings.append(result.solution)
    rest = budget.share(0.95 - sum(share for _, share in _OPENINGS))
    clock = Clock(rest, time.perf_counter(), threading.Event())
    best = _Refiner(chances, inserter, clock, budget.seed).refine(openings)
    return Result(
        solution=best.to_solution(chances.problem),
        cost=best.cost,
        seconds=time.perf_counter() - started,
        iterations=budget.iterations or clock.iterations,
    ).noting(*result.notes)


class _Refiner:
    def __init__(self, chances: Chances, inserter: Inserter, clock: Clock, seed: int) -> None:
        self._chances, self._inserter, self._clock = chances, inserter, clock
        self._random = random = np.random.default_rng([seed, 1])
        uncertain, size = chances.uncertain, chances.problem.size
        if 2 ** len(uncertain) <= _MORNINGS:
            mornings, weights = chances.every_morning()
            likeliest = np.argsort(-weights, stable=True)
            mornings, self._weights = mornings[likeliest], weights[likeliest]
        else:
            mornings = chances.some_mornings(_MORNINGS, random)
            self._weights = np.full(_MORNINGS, 1 / _MORNINGS)
        self._orders = [random.permutation(uncertain[morning]) for morning in mornings]

        def search(problem: Problem) -> Search:
            return Search(
                lay_out(problem), clock, np.random.SeedSequence(int(random.integers(2**62)))
            )

        self._plain = search(chances.with_only(()))
        drawn = int(np.clip(2e7 / size**2, 1, 16))  # each holds its own matrices
        self._proposers = [
            *(
                search(chances.with_only(uncertain[m]))
                for m in chances.some_mornings(drawn, random)
            ),
            *[search(chances.with_only(uncertain, chances.probability**0.5))] * (1 + drawn // 3),
        ]

    def refine(self, openings: list[Solution]) -> Candidate:
        drafts = (Draft.of(self._chances.problem, solution) for solution in openings)
        scored = [(each, self._costs(each)) for each in map(self._plain.mend, drafts)]
        best, costs = min(scored, key=lambda s: (s[0].missing, s[1] @ self._weights))
        clients = self._plain.instance.clients
        while self._clock.used < 1 and len(clients):
            proposer = self._proposers[self._random.integers(len(self._proposers))]
            proposer.load(best)
            focus = proposer.instance.neighbours[self._random.choice(clients), :_FOCUS]
            proposer.polish(focus, _STEPS, self._random.uniform(*_TEMPERATURES))
            trial = self._plain.mend(proposer.best)
            if trial.missing > best.missing or _same(trial, best):
                continue
            new = self._costs(trial, costs if trial.missing == best.missing else None)
            if trial.missing < best.missing or new @ self._weights < costs @ self._weights:
                best, costs = trial, new
        return best

    def _costs(self, standing: Draft, rival: np.ndarray | None = None) -> np.ndarray:
        """On each morning, by the better of an order of insertion and its reverse."""
        costs = np.full(len(self._orders), np.inf)
        for number, order in enumerate(self._orders):
            if rival is not None and number in _HURDLES:
                losses = costs[:number] - rival[:number]
                if losses.mean() > losses.std() / number**0.5:
                    break
            orders = (order, order[::-1].copy())
            costs[number] = min(self._inserter.quick_cost(standing, each) for each in orders)
            self._clock.iterations += self._clock.allow(2 * _STEPS_PER_FIT)
        return costs


def _same(one: Draft, other: Draft) -> bool:
    places = 1 + max(one.calls.max(initial=0), other.calls.max(initial=0))
    return np.array_equal(one.successors(places), other.successors(places))

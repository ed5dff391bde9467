"""The table of solvers."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial

from solvers.aco import colony
from solvers.budget import Budget
from solvers.ga import hybrid
from solvers.options import PRESETS, ExactOptions, resolve
from solvers.problem import Problem
from solvers.referee.rules import judge
from solvers.search import parallel, sisr
from solvers.solution import Result, Solution


def _or_tools(problem: Problem, budget: Budget, start: Solution | None) -> Result:
    from solvers.or_tools import solver  # a large library, loaded only when asked for

    return solver.solve(problem, budget, start)


def _exact(
    problem: Problem, budget: Budget, start: Solution | None, options: ExactOptions
) -> Result:
    from solvers.exact import solver

    return solver.solve(problem, budget, start, options)


_METHODS: dict[str, Callable[..., Result]] = {
    "ga": hybrid.solve,
    "aco": colony.solve,
    "sisr": partial(parallel.run, sisr.anneal),
    "ortools": _or_tools,
    "exact": _exact,
}

SOLVERS = tuple(_METHODS)


def solve(
    problem: Problem,
    solver: str = "ga",
    budget: Budget | None = None,
    *,
    start: Solution | None = None,
    options: Mapping[str, object] | None = None,
) -> Result:
    """Run one of SOLVERS. Pass the solution to `judge` before relying on it.

    `start` may break rules or lack clients; what is sound in it is kept, and then improved.
    `options` may name a `preset` of `ga`, `aco` or `exact`, and change its parameters.
    """
    if solver not in _METHODS:
        raise ValueError(f"there is no solver {solver!r}; choose from {', '.join(SOLVERS)}")
    if start and any(broken.rule == "unknown" for broken in judge(problem, start).violations):
        raise ValueError(
            "the start has an empty trip, or a client or vehicle that the problem lacks"
        )
    if solver not in PRESETS:
        if options:
            raise ValueError(f"{solver} takes no options")
        return _METHODS[solver](problem, budget or Budget(), start)
    try:
        resolved = resolve(solver, options or {})
    except ValueError as error:
        raise ValueError(f"{solver} {error}") from error
    return _METHODS[solver](problem, budget or Budget(), start, resolved)


def prepare(solver: str, options: Mapping[str, object] | None = None) -> None:
    """Load and compile what a solver needs, by solving a problem of one client."""
    with suppress(TimeoutError):
        solve(
            parallel.smallest_problem(),
            solver,
            Budget(iterations=1, time_limit_s=0.01),
            options=options,
        )

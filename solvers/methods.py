"""The table of solvers."""

from collections.abc import Callable
from functools import partial

from solvers import aco, ga, sisr, team
from solvers.budget import Budget
from solvers.problem import Problem
from solvers.solution import Result


def _or_tools(problem: Problem, budget: Budget) -> Result:
    from solvers import or_tools  # a large library, loaded only when asked for

    return or_tools.solve(problem, budget)


_METHODS: dict[str, Callable[[Problem, Budget], Result]] = {
    "ga": partial(team.run, ga.evolve),
    "aco": partial(team.run, aco.forage),
    "sisr": partial(team.run, sisr.anneal),
    "ortools": _or_tools,
}

SOLVERS = tuple(_METHODS)


def solve(problem: Problem, solver: str = "ga", budget: Budget | None = None) -> Result:
    """Run one of SOLVERS. Pass the solution to `judge` before relying on it."""
    if solver not in _METHODS:
        raise ValueError(f"there is no solver {solver!r}; choose from {', '.join(SOLVERS)}")
    return _METHODS[solver](problem, budget or Budget())

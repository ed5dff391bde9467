"""The table of solvers."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from importlib import import_module

from solvers.budget import Budget
from solvers.options import PRESETS, resolve
from solvers.problem import Problem
from solvers.referee.rules import judge
from solvers.solution import BOUND_HOLDS, Note, Result, Solution, mark
from solvers.wrappers import Method
from solvers.wrappers.balance import balancing
from solvers.wrappers.settling import settling
from solvers.wrappers.splitting import has_split_orders, splitting
from solvers.wrappers.ties import on_cheapest_trucks


def _deferred(module: str) -> Callable[..., Result]:
    """A solver's `solve`. Numba and OR-Tools are slow to load, and checking files needs neither."""
    return lambda *given, **options: import_module(module).solve(*given, **options)


_METHODS = {
    "ga": _deferred("solvers.ga.hybrid"),
    "aco": _deferred("solvers.aco.colony"),
    "sisr": _deferred("solvers.search.sisr"),
    "ortools": _deferred("solvers.or_tools.solver"),
    "exact": _deferred("solvers.exact.solver"),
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
    method, budget = _method(solver, options), budget or Budget()
    if solver == "exact":
        budget = budget.fitted(problem.size)
        if problem.balance is not None or has_split_orders(problem):
            return _bounded(method, problem, budget, start)
    method = splitting(balancing(method))
    if budget.is_open and solver != "ortools":  # it takes no seed, and watches for itself
        prepare(solver, options, problem)
        method = settling(method)
    result = method(problem, budget, start)
    return replace(result, solution=on_cheapest_trucks(problem, result.solution))


def prepare(
    solver: str, options: Mapping[str, object] | None = None, problem: Problem | None = None
) -> None:
    """Load and compile what a solver needs for a problem, by solving a like one of one client."""
    from solvers.search.compiling import compile_kernels, smallest_problem
    from solvers.search.rulebook import needs_rules

    smallest = smallest_problem(problem is not None and needs_rules(problem))
    if problem is not None and solver != "ortools":  # which may do without the kernel
        compile_kernels(problem)
    with suppress(TimeoutError):
        solve(smallest, solver, Budget(iterations=1, time_limit_s=0.01), options=options)


def _method(solver: str, options: Mapping[str, object] | None) -> Method:
    if solver not in PRESETS:
        if options:
            raise ValueError(f"{solver} takes no options")
        return _METHODS[solver]
    try:
        return partial(_METHODS[solver], options=resolve(solver, options or {}))
    except ValueError as error:
        raise ValueError(f"{solver} {error}") from error


def _bounded(exact: Method, problem: Problem, budget: Budget, start: Solution | None) -> Result:
    """`ga`'s routes where `exact` has no model, with its bound on unbalanced ones."""
    if has_split_orders(problem):
        no_bound = Note(mark("With split orders, exact gives the routes of ga, and no bound."))
        return solve(problem, "ga", budget, start=start).noting(no_bound)
    balanced = solve(problem, "ga", budget.share(0.5), start=start)
    proof = exact(problem.changed(balance=None), budget.share(0.5), balanced.solution)
    if proof.bound is None or proof.solution.unserved != balanced.solution.unserved:
        return balanced
    is_met = proof.optimal and judge(problem, balanced.solution).stated_cost <= proof.bound
    seconds = balanced.seconds + proof.seconds
    bounded = replace(balanced, bound=proof.bound, optimal=is_met, seconds=seconds)
    return bounded if is_met else bounded.noting(Note(BOUND_HOLDS, (mark("balance"),)))

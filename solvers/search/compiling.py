"""The kernel's parts, each of which can be compiled, or loaded from Numba's cache, by itself."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from solvers.kernel import loading, steps
from solvers.kernel.layout import Instance, Routes, Scratch, new_routes, new_scratch
from solvers.kernel.local_search.sweep import sweep
from solvers.kernel.local_search.tours import Tours, new_tours
from solvers.kernel.pinning import pinned
from solvers.kernel.rulebook import Rules
from solvers.problem import Problem, VehicleType
from solvers.search.candidate import Draft
from solvers.search.giant_tours import GiantTours
from solvers.search.instance import has_moves, instance_of, lay_out
from solvers.search.rulebook import lay_out_rules, needs_rules


class _Blanks(NamedTuple):
    """Arguments of the right types, for calls that do nothing."""

    instance: Instance
    rules: Rules | None
    routes: Routes
    scratch: Scratch
    tours: Tours


def smallest_problem(with_rules: bool) -> Problem:
    legs = np.ones((2, 2), np.int32)
    truck = VehicleType(count=1, capacity=(1,), shift_end_s=9, max_trips=1 + with_rules)
    return Problem(drive_s=legs, distance_m=legs, demand=np.arange(2), vehicles=(truck,))


def compile_kernels(problem: Problem) -> None:
    with_rules = needs_rules(problem)
    for part in PARTS.values():
        part(with_rules)
    if has_moves(problem):
        _moves(with_rules)


def _blanks(with_rules: bool) -> _Blanks:
    problem = smallest_problem(with_rules)
    instance = instance_of(problem, with_rules)
    rules = lay_out_rules(problem, instance.travel) if with_rules else None
    routes = new_routes(instance, 1, 1)
    bundles = instance, rules, routes, new_scratch(instance, 1, 0), new_tours(instance, routes)
    return _Blanks._make(map(pinned, bundles))


@cache
def _steps(with_rules: bool) -> None:
    instance, rules, routes, scratch, _ = _blanks(with_rules)
    nobody = np.empty(0, np.uint32)
    steps.advance(instance, rules, routes, routes, routes, scratch, nobody, 0, 0.0, steps.ANNEAL)


def _plain_moves(with_rules: bool) -> None:
    """Most problems with rules have a driver's clock, and so no use for theirs."""
    if not with_rules:
        _moves(with_rules)


@cache
def _moves(with_rules: bool) -> None:
    instance, rules, routes, scratch, tours = _blanks(with_rules)
    sweep(instance, rules, routes, routes, routes, scratch, tours, np.empty(0, np.uint32), 0, 0.0)


@cache
def _loading(with_rules: bool) -> None:
    (instance, rules, routes, scratch, _), draft = _blanks(with_rules), Draft.empty()
    loading.load(instance, rules, routes, scratch, draft.calls, draft.sizes, draft.vehicle_types)


@cache
def _ants(with_rules: bool) -> None:
    instance = instance_of(smallest_problem(with_rules), with_rules)
    GiantTours(instance, 0).walk(np.empty((0, 0)), False, np.empty(1, np.uint64))


@cache
def _rules(with_rules: bool) -> None:
    lay_out(smallest_problem(with_rules))


PARTS: dict[str, Callable[[bool], None]] = {
    "steps": _steps,
    "loading": _loading,
    "moves": _plain_moves,
    "ants": _ants,
    "rules": _rules,
}
"""Each takes whether the problem has rules. Neighbours here share most of their helpers."""

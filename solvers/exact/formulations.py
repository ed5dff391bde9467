"""The papers' compact models, as written there but for their errors, solved by CP-SAT."""

import math
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
from ortools.sat.python import cp_model

from solvers.exact.deadline import Deadline
from solvers.exact.incumbent import Incumbent
from solvers.exact.model import Model, Path
from solvers.options import ExactOptions

Arcs = dict[tuple[int, int], cp_model.IntVar]

_MOST_VARIABLES = 300_000
_PROGRAMS_PER_SECOND = 1000  # of CP-SAT's deterministic time


def prove_compact(
    incumbent: Incumbent, deadline: Deadline, options: ExactOptions, threads: int
) -> None:
    model, program = incumbent.model, cp_model.CpModel()
    usable = [(i, j) for i, j in np.argwhere(np.isfinite(model.cost)).tolist() if i != j]
    trucks = model.trucks if options.formulation == "three-index" else 1
    if len(usable) * trucks > _MOST_VARIABLES:
        raise ValueError(f"the {options.formulation} model is too large here; use the strongest")
    layers = [{arc: program.new_bool_var("") for arc in usable} for _ in range(trucks)]
    for client in range(1, model.size):
        for end in (0, 1):
            program.add_exactly_one(x for arcs in layers for x in _at(arcs, model, client, end))
    if options.formulation == "two-index":
        program.add(sum(_at(layers[0], model, 0, 0)) <= model.trucks)
    else:
        _keep_trucks_apart(program, model, layers, options.visits)
    _order_visits(program, model, layers, by_load=trucks == 1 or options.mtz == "load")
    costs = np.nan_to_num(model.cost * model.unit, posinf=0).round().astype(np.int64).tolist()
    program.minimize(sum(costs[i][j] * x for arcs in layers for (i, j), x in arcs.items()))
    if incumbent.paths:
        groups = [incumbent.paths] if trucks == 1 else [[path] for path in incumbent.paths]
        for arcs, paths in zip(layers, groups + [[]] * trucks, strict=False):
            driven = {arc for path in paths for arc in pairwise((0, *path, 0))}
            for arc, x in arcs.items():
                program.add_hint(x, arc in driven)
    _solve(incumbent, program, layers, deadline, threads)


def _at(arcs: Arcs, model: Model, place: int, end: int) -> list[cp_model.IntVar]:
    """The arcs that leave a place (`end` 0) or enter it (1)."""
    pairs = ((other, place) if end else (place, other) for other in range(model.size))
    return [arcs[pair] for pair in pairs if pair in arcs]


def _keep_trucks_apart(
    program: cp_model.CpModel, model: Model, layers: list[Arcs], visits: bool
) -> None:
    """With no visit variables the paper lets a route change trucks, so flow is conserved."""
    for arcs in layers:
        program.add_at_most_one(_at(arcs, model, 0, 0))
        for weights, most in zip(model.demand.T.tolist(), model.capacity.tolist(), strict=True):
            program.add(sum(weights[j] * x for (_, j), x in arcs.items()) <= most)
        for place in range(1 if visits else model.size):
            program.add(sum(_at(arcs, model, place, 0)) == sum(_at(arcs, model, place, 1)))
    for client in range(1, model.size if visits else 0):
        served_by = [program.new_bool_var("") for _ in layers]
        program.add_at_most_one(served_by)
        for arcs, y in zip(layers, served_by, strict=True):
            for x in (*_at(arcs, model, client, 0), *_at(arcs, model, client, 1)):
                program.add_implication(x, y)


def _order_visits(
    program: cp_model.CpModel, model: Model, layers: list[Arcs], by_load: bool
) -> None:
    """Miller, Tucker and Zemlin's rows: a count, a load or a time grows along every arc."""

    def grow(lows: Iterable[int], highs: Iterable[int], steps: np.ndarray) -> None:
        spans = list(zip(map(int, lows), map(int, highs), strict=True))
        u = [program.new_int_var(low, max(low, high), "") for low, high in spans]
        for arcs in layers:
            for (i, j), x in arcs.items():
                before, after = u[i] if i else spans[0][0], u[j] if j else spans[0][1]
                if (big := spans[i][1] + int(steps[i, j]) - spans[j][0]) > 0:
                    program.add(before + int(steps[i, j]) <= after + big * (1 - x))

    size, square = model.size, (model.size, model.size)
    if not by_load or not model.demand[1:].any(axis=1).all():  # weightless clients could loop
        grow([0] * size, [size] * size, np.ones(square))
    for weights, most in zip(model.demand.T, model.capacity, strict=True) if by_load else ():
        grow(weights, [most] * size, np.broadcast_to(weights, square))
    if model.timed:
        grow(model.opens, model.closes, model.lag)


def _solve(
    incumbent: Incumbent,
    program: cp_model.CpModel,
    layers: list[Arcs],
    deadline: Deadline,
    threads: int,
) -> None:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = threads
    solver.parameters.interleave_search = threads > 1  # so that runs repeat
    solver.parameters.linearization_level = 2
    solver.parameters.catch_sigint_signal = False
    solver.parameters.max_time_in_seconds = deadline.seconds
    solver.parameters.max_deterministic_time = deadline.programs / _PROGRAMS_PER_SECOND
    with ThreadPoolExecutor(1) as pool:
        try:
            status = pool.submit(solver.solve, program).result()
        finally:
            solver.stop_search()  # after Ctrl-C
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        driven = [arc for arcs in layers for arc, x in arcs.items() if solver.value(x)]
        incumbent.offer([_follow(dict(driven), first) for origin, first in driven if origin == 0])
        incumbent.prove(solver.best_objective_bound / incumbent.model.unit)
    elif status == cp_model.INFEASIBLE:
        incumbent.prove(math.inf)


def _follow(following: dict[int, int], place: int) -> Path:
    return (place, *_follow(following, following[place])) if place else ()

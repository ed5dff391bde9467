"""Running the solvers, and having the referee judge what they return."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from geodata.errors import some_of
from geodata.language import listed, tr
from geodata.work import Report, silent
from pipeline.failures import RunError
from pipeline.planning.search.compiling import compile_search
from pipeline.planning.search.isolation import Work, cores, run_side_by_side
from pipeline.settings.solve import SolveSettings
from solvers import Budget, Problem, Result, Solution, judge, solve
from solvers.methods import prepare
from solvers.reassignment import Reassignment
from solvers.referee.rules import money, rank, shortfall
from solvers.uncertain.chances import Chances

_ON_THE_KERNEL = ("ga", "aco", "sisr")  # these heed the move price, and always give routes
_MOST_LEGS_AT_ONCE = 100_000_000  # about 2 GB


@dataclass(frozen=True)
class Task:
    """`move_price` is paid for each client that leaves its truck in the `start`."""

    problem: Problem
    start: Solution | None = None
    chances: Chances | None = None
    move_price: int = 0


@dataclass(frozen=True)
class Outcome:
    """What a solver returned, or how it failed."""

    solver: str
    result: Result | None = None
    error: str | None = None


Search = tuple[Task, str]
"""A task, and the solver that is to do it."""


def run_solver(task: Task, solver: str, settings: SolveSettings) -> Outcome:
    return run_solvers([(task, solver)], settings)[0]


def run_solvers(
    searches: Sequence[Search],
    settings: SolveSettings,
    stop: Callable[[], bool] = lambda: False,
    report: Report = silent,
) -> list[Outcome]:
    """Side by side, as far as each then has its cores to itself.

    A solver that fails, crashes or overruns must not cost the planner the others' plans. Once
    `stop()` is true, those under way hand in their best, and only as many begin as a plan needs.
    """
    outcomes, begun, times = dict[int, Outcome](), dict[int, str](), list[float]()
    longest = _longest_wait(searches, settings)

    def tell() -> None:
        if longest:
            report(min(1, (time.monotonic() - times[0]) / longest))

    def works() -> Iterator[Work]:
        for at, (task, solver) in enumerate(searches):
            if stop() and not set(_ON_THE_KERNEL).isdisjoint(begun.values()):
                outcomes[at] = Outcome(
                    solver, error=tr("did not run: the search was stopped early")
                )
                continue
            try:
                work = _work(task, solver, settings, stop)
            except ImportError as error:
                outcomes[at] = Outcome(solver, error=str(error))
                continue
            begun[at] = solver
            times.append(time.monotonic())
            yield work

    answers = run_side_by_side(works(), _at_once(searches, settings), tell)
    for (at, solver), answer in zip(begun.items(), answers, strict=True):
        if isinstance(answer, RunError):
            outcomes[at] = Outcome(solver, error=str(answer))
        else:
            outcomes[at] = _adapter().validate_json(answer)
    return [outcomes[at] for at in range(len(searches))]


def stated_wait(searches: Sequence[Search], settings: SolveSettings) -> float | None:
    """The seconds that they take in all, if the settings state a time."""
    return settings.time_limit_s and _longest_wait(searches, settings)


def referee(problem: Problem, outcome: Outcome) -> Outcome:
    """The outcome with its true cost, or with no result if it breaks a rule."""
    if outcome.result is None:
        return outcome
    verdict = judge(problem, outcome.result.solution)
    if verdict.accepted:
        return replace(outcome, result=replace(outcome.result, cost=verdict.cost))
    broken = some_of(map(str, verdict.violations), 3)
    return Outcome(outcome.solver, error=tr("rejected by the referee: {rules}", rules=broken))


def choose(
    problem: Problem, refereed: Sequence[Outcome], worth: dict[str, float] | None = None
) -> tuple[str, Result]:
    """The solver that serves most at least cost, and its result. Ties go to the stated prices.

    `worth` gives each solver's cost where there is more to it than its routes.
    """
    accepted = {outcome.solver: outcome.result for outcome in refereed if outcome.result}
    if not accepted:
        failures = "; ".join(f"{outcome.solver} {outcome.error}" for outcome in refereed)
        raise RunError(tr("No solver gave a plan that can be published: {why}.", why=failures))
    costs = worth or {solver: result.cost for solver, result in accepted.items()}
    ranks = {name: (_standing(problem, r.solution), costs[name]) for name, r in accepted.items()}
    tied = [name for name in accepted if ranks[name] == min(ranks.values())]
    best = min(
        tied, key=lambda name: sum(money(problem, r) for r in accepted[name].solution.routes)
    )
    return best, accepted[best]


def proof_of(chosen: Result, refereed: Sequence[Outcome], cost: float) -> tuple[float | None, bool]:
    """Any solver's bound on serving the chosen clients, and whether it proves `cost` the least."""
    left_out = set(chosen.solution.unserved)
    for result in (outcome.result for outcome in refereed):
        if result and result.bound is not None and left_out == set(result.solution.unserved):
            is_reached = cost <= result.bound + 1e-3
            return min(cost, result.bound), is_reached and (result.optimal or not left_out)
    return None, False


def _standing(problem: Problem, solution: Solution) -> tuple[int, ...]:
    """What counts before cost: who is left out, and then uneven work."""
    return shortfall(problem, solution) if problem.balance is None else rank(problem, solution)[0]


def _longest_wait(searches: Sequence[Search], settings: SolveSettings) -> float | None:
    places = max((task.problem.size for task, _ in searches), default=0)
    seconds = settings.budget.fitted(places).seconds
    return seconds and seconds * math.ceil(len(searches) / _at_once(searches, settings))


def _at_once(searches: Sequence[Search], settings: SolveSettings) -> int:
    """Each search lays the matrices out anew, so the largest problems take turns."""
    legs = max((len(t.problem.profiles) * t.problem.size**2 for t, _ in searches), default=1)
    return max(1, min(cores() // settings.threads, _MOST_LEGS_AT_ONCE // legs))


def _work(task: Task, solver: str, settings: SolveSettings, stop: Callable[[], bool]) -> Work:
    """What it needs is loaded or compiled here, outside its time limit."""
    from solvers.search.rulebook import needs_rules  # it brings Numba

    if solver != "ortools":  # which may do without the kernel
        compile_search(needs_rules(task.problem))
    prepare(solver, settings.options_of(solver), task.problem)
    if task.chances:
        from solvers.uncertain import standing  # slow to import, and most days do without

        if solver == "exact":
            standing.compile_kernels()
    adapter, limit = _adapter(), settings.budget.fitted(task.problem.size).seconds

    def attempt(abandoned: threading.Event) -> bytes:
        budget = replace(settings.budget, stop=lambda: abandoned.is_set() or stop())
        try:
            result = _solve(task, solver, budget, settings.options_of(solver))
            outcome = Outcome(solver, _worded(result, solver, stop()))
        except Exception as error:
            why = str(error) or type(error).__name__
            outcome = Outcome(solver, error=tr("failed: {why}", why=why))
        return adapter.dump_json(outcome)

    holds_the_gil = bool(task.chances) or solver not in _ON_THE_KERNEL
    return Work(attempt, limit and limit + settings.grace_s, holds_the_gil)


@cache
def _adapter() -> TypeAdapter[Outcome]:
    return TypeAdapter(Outcome)


def _worded(result: Result, solver: str, was_stopped: bool) -> Result:
    """With its notes in the user's language."""
    said = (tr(n.template, rules=listed(map(tr, n.rules)), most=n.most) for n in result.notes)
    stopped = tr("{solver} was stopped early.", solver=solver) if was_stopped else ""
    notes = " ".join(said) or result.note, stopped
    return replace(result, note=" ".join(filter(None, notes)) or result.note)


def _solve(task: Task, solver: str, budget: Budget, options: dict[str, Any]) -> Result:
    if task.start and task.move_price and solver in _ON_THE_KERNEL:
        reassignment = Reassignment(task.problem, task.start, task.move_price)
        chances = task.chances and replace(task.chances, problem=reassignment.problem)
        priced = Task(reassignment.problem, reassignment.start, chances)
        result = _solve(priced, solver, budget, options)
        return replace(result, solution=reassignment.in_the_fleets_terms(result.solution))
    if task.chances:
        from solvers.uncertain import standing

        return standing.solve_standing(task.chances, solver, budget, task.start, options)
    return solve(task.problem, solver, budget, start=task.start, options=options)

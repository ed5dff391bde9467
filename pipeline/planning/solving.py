"""Running a solver, and having the referee judge what it returns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pydantic import TypeAdapter

from geodata.errors import some_of
from geodata.language import listed, tr
from pipeline.failures import RunError
from pipeline.planning.isolation import run_apart
from pipeline.settings.solve import SolveSettings
from solvers import Problem, Result, Solution, judge, solve
from solvers.methods import prepare
from solvers.reassignment import Reassignment
from solvers.referee.rules import money, rank, shortfall
from solvers.uncertain import standing
from solvers.uncertain.chances import Chances

_HEED_THE_MOVE_PRICE = ("ga", "aco", "sisr")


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


def run_solver(task: Task, solver: str, settings: SolveSettings) -> Outcome:
    """A solver that fails, crashes or overruns must not cost the planner the others' plans."""
    adapter, limit = TypeAdapter(Outcome), settings.budget.seconds

    def attempt() -> bytes:
        try:
            outcome = Outcome(solver, _in_the_users_language(_solve(task, solver, settings)))
        except Exception as error:
            outcome = Outcome(
                solver, error=tr("failed: {why}", why=str(error) or type(error).__name__)
            )
        return adapter.dump_json(outcome)

    try:
        prepare(solver, settings.options_of(solver), task.problem)
        if task.chances and solver == "exact":
            standing.compile_kernels()
        return adapter.validate_json(run_apart(attempt, limit and limit + settings.grace_s))
    except (RunError, ImportError) as error:
        return Outcome(solver, error=str(error))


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


def _in_the_users_language(result: Result) -> Result:
    said = (tr(n.template, rules=listed(map(tr, n.rules)), most=n.most) for n in result.notes)
    return replace(result, note=" ".join(said) or result.note)


def _solve(task: Task, solver: str, settings: SolveSettings) -> Result:
    if task.start and task.move_price and solver in _HEED_THE_MOVE_PRICE:
        reassignment = Reassignment(task.problem, task.start, task.move_price)
        chances = task.chances and replace(task.chances, problem=reassignment.problem)
        result = _solve(Task(reassignment.problem, reassignment.start, chances), solver, settings)
        return replace(result, solution=reassignment.in_the_fleets_terms(result.solution))
    options = settings.options_of(solver)
    if task.chances:
        return standing.solve_standing(task.chances, solver, settings.budget, task.start, options)
    return solve(task.problem, solver, settings.budget, start=task.start, options=options)

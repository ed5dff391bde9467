"""A plan's routes when some or all of them are a dispatcher's, and the checks on that plan."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from geodata.errors import InputError
from geodata.language import tr
from geodata.results.plan import Attempt, Plan, Violation
from pipeline.planning.case import Case
from pipeline.planning.dispatching.locks import locked_routes, narrowed, unkept_locks
from pipeline.planning.routes import extra_trips
from pipeline.planning.routes.assignments import assignments_of
from pipeline.planning.routes.given import Given
from pipeline.planning.search.comparison import Contest, summarise
from pipeline.planning.search.solving import Outcome
from pipeline.planning.search.starting import GIVEN, Start
from pipeline.workspace.day_orders import DayOrders
from pipeline.workspace.workspace import Day
from solvers import Route, Solution


@dataclass(frozen=True)
class Dispatched:
    """Routes that go on the plan under their own names, whatever rules they break."""

    given: Given
    solver: str = GIVEN
    attempts: tuple[Attempt, ...] = ()
    moved: int | None = None  # the clients that left their truck in the start


def chosen(case: Case, outcomes: Sequence[Outcome], start: Start | None) -> Contest | Dispatched:
    if start and start.answer == GIVEN:
        names = (*(each.vehicle for each in start.trucks), *_hired(len(start.extra_trips)))
        routes = (*start.solution.routes, *start.extra_trips)
        return Dispatched(Given(names, _of(case, routes), extra=len(start.extra_trips)))
    if (rest := narrowed(case)) is case or (start and start.answer):
        return Contest(case, outcomes, start)
    return _beside_the_locked(case, Contest(rest, outcomes, start), outcomes, start)


def check_the_dispatchers_work(day: Day, plan: Plan, orders: DayOrders) -> None:
    """Refuses a plan that loses a lock, or would publish a broken rule that nobody confirmed."""
    request, publication = day.request, orders.publication
    if request.given and plan.violations and not request.confirmed:
        raise InputError(
            tr("These routes break rules, so publishing them needs a confirmation."),
            *(f"{each.message}." for each in plan.violations),
        )
    if request.given:
        return
    problems = [] if publication else list(unkept_locks(plan, orders))
    is_unattended = day.is_on_site and not request.improving
    confirmed = publication.violations if publication else ()
    if is_unattended and (broken := list(_worse(plan, confirmed))):
        problems += [
            tr(
                "The dispatcher's routes would now break a rule, so the plan stays as it was. "
                "Correct them at the desk, or publish them there all the same."
            ),
            *(f"{each.message}." for each in broken),
        ]
    if problems:
        raise InputError(*problems)


def _beside_the_locked(
    case: Case, contest: Contest, outcomes: Sequence[Outcome], start: Start | None
) -> Dispatched:
    locked, best = locked_routes(case), contest.result

    def attempt(outcome: Outcome, judged: Attempt) -> Attempt:
        result = best if outcome.solver == contest.solver else outcome.result
        if judged.error or not result:
            return judged
        whole = _of(case, (*result.solution.routes, *locked.solution.routes))
        result = replace(result, solution=whole, bound=None, optimal=False)
        return summarise(case, replace(outcome, result=result))

    named = assignments_of(case, best.solution, start.trucks if start else ())
    given = Given(
        (*(each.vehicle for each in named), *locked.vehicles),
        _of(case, (*best.solution.routes, *locked.solution.routes)),
        extra=locked.extra,
    )
    attempts = tuple(map(attempt, outcomes, contest.attempts()))
    return Dispatched(given, contest.solver, attempts, contest.moved(best.solution))


def _worse(plan: Plan, confirmed: Sequence[Violation]) -> Iterator[Violation]:
    """An overload is one fault of a truck, whichever stop it shows at."""

    def key(each: Violation) -> tuple[str | None, ...]:
        return each.rule, each.vehicle, None if each.rule == "capacity" else each.stop

    for broken in plan.violations:
        if not any(key(c) == key(broken) and c.amount >= broken.amount for c in confirmed):
            yield broken


def _of(case: Case, routes: Sequence[Route]) -> Solution:
    unserved = set(case.problem.clients).difference(*(route.clients for route in routes))
    return Solution(tuple(routes), tuple(sorted(unserved)))


def _hired(trips: int) -> Iterator[str]:
    return map(extra_trips.name_of, range(1, trips + 1))

"""A day's searches, run together: each solver's, and the one that is blind to the borders."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from geodata.inputs.clients import Orders
from geodata.language import listed, tr
from geodata.results.plan import Attempt, Baseline
from pipeline.planning.case import Case
from pipeline.planning.dispatching.locks import narrowed
from pipeline.planning.dispatching.starts import is_dispatched
from pipeline.planning.search.comparison import blind_search, score_blind, summarise
from pipeline.planning.search.solving import Outcome, Task, referee, run_solvers, stated_wait
from pipeline.planning.search.starting import Start
from pipeline.progress import Progress
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import Day

BASELINE = "baseline"

_MOST_FOR_OR_TOOLS = 2000  # orders; beyond, it trails far behind and needs gigabytes
_LARGE = 5000  # orders, whose matrices take a large part of a machine's memory


class Found(NamedTuple):
    value: Outcome | Baseline
    summary: Attempt


@dataclass(frozen=True)
class Searches:
    """A search goes by its solver's name, or by BASELINE. Nothing is loaded until one needs it."""

    day: Day
    orders: Orders
    start: Start | None
    terrain: Callable[[], Terrain]
    case: Callable[[], Case]

    def beside(self, name: str, waiting: Sequence[str]) -> list[str]:
        """A search, and those of the others that can run with it."""
        return [n for n in waiting if not self._is_large or (n == BASELINE) == (name == BASELINE)]

    def run(self, names: Sequence[str], progress: Progress) -> dict[str, Found]:
        """Those that the day has no use for are left out."""
        settings, is_answered = self.day.settings.solve, self.start and self.start.answer
        solvers = [name for name in settings.solvers if name in names and not is_answered]
        spared = {name: why for name in solvers if (why := self._reason_to_spare(name))}
        compares = BASELINE in names and not self._is_hurried
        fastest = self._on_the_fastest_roads(progress) if compares else None
        found = self._search([name for name in solvers if name not in spared], fastest, progress)
        for name, why in spared.items():
            found[name] = Found(Outcome(name, error=why), Attempt(solver=name, error=why))
        return found

    def _reason_to_spare(self, solver: str) -> str | None:
        settings = self.day.settings.solve
        is_named = "solvers" in settings.model_fields_set
        if solver == "ortools" and not is_named and len(self.orders.clients) > _MOST_FOR_OR_TOOLS:
            return tr(
                "did not run: with over {count:,} orders, it runs only if `solvers` names it",
                count=_MOST_FOR_OR_TOOLS,
            )
        if self._is_hurried and solver != settings.solvers[0]:
            return tr(
                "did not run: with over {count:,} orders, state a time limit to run every solver "
                "and the plan that ignores borders",
                count=_LARGE,
            )
        return None

    @property
    def _is_hurried(self) -> bool:
        """Large searches take turns, and nobody has asked for so long a wait."""
        return self._is_large and self.day.settings.solve.budget.is_open

    @property
    def _is_large(self) -> bool:
        return len(self.orders.clients) > _LARGE

    def _search(
        self, solvers: Sequence[str], fastest: Case | None, progress: Progress
    ) -> dict[str, Found]:
        if not (solvers or fastest):
            return {}
        settings = self.day.settings.solve
        case = narrowed(self.case()) if solvers else None
        searches = [(self._task(case), solver) for solver in solvers] if case else []
        searches += [blind_search(fastest)] if fastest else []
        with progress.step(_doing(solvers), stated_wait(searches, settings)) as report:
            outcomes = run_solvers(searches, settings, progress.should_stop, report)
            found = {
                solver: Found(outcome, summarise(case, referee(case.problem, outcome)))
                for solver, outcome in zip(solvers, outcomes, strict=False)
                if case
            }
            if fastest and not progress.should_stop():  # cut short, it would flatter the plan
                blind = score_blind(fastest, searches[-1], outcomes[-1])
                found[BASELINE] = Found(blind, blind)
        return found

    def _task(self, case: Case) -> Task:
        if self.start is None:
            return Task(case.searched, chances=case.chances)
        return Task(case.searched, self.start.solution, case.chances, self.start.move_price)

    def _on_the_fastest_roads(self, progress: Progress) -> Case | None:
        """None if there is nothing to compare, or no audit to ignore."""
        settings = self.day.settings
        is_settled = self.day.replan or is_dispatched(self.day, self.orders)
        is_comparable = self.orders.are_certain and not is_settled
        if not (settings.solve.baseline and is_comparable) or progress.should_stop():
            return None
        if len((terrain := self.terrain()).zones.value.names) < 2:
            return None
        with progress.step(tr("Finding the fastest roads, to compare")):
            fastest = Case.on(terrain, self.orders, avoid_audits=False)
        has_audits = any(travel.audit_s.max() > 0 for travel in fastest.problem.profiles)
        return fastest if has_audits or settings.borders.audit_fee else None


def _doing(solvers: Sequence[str]) -> str:
    if solvers:
        return tr("Solving with {solver}", solver=listed(solvers))
    return tr("Planning without borders, to compare")

"""What the commands print. Results go to standard output; progress and errors to standard error."""

import re
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import rich.progress
from numba.core import event
from rich.console import Console
from rich.table import Table

from dashboards import findings, wording
from geodata.errors import some_of
from geodata.results.plan import Plan
from geodata.results.study import Study
from geodata.work import Report
from pipeline.planning.evaluation import Evaluation
from pipeline.planning.replanning import REPLAN
from pipeline.progress import Progress

_MOST_LISTED = 15
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")

# Names come from users' files, so nothing in them is markup.
out = Console(markup=False, emoji=False, highlight=False, soft_wrap=True)
err = Console(markup=False, emoji=False, highlight=False, soft_wrap=True, stderr=True)


def say(console: Console, lines: Iterable[str], style: str = "") -> None:
    for line in lines:
        console.print(_CONTROL.sub("\N{REPLACEMENT CHARACTER}", line), style=style)


class TerminalProgress(Progress):
    """A bar while a step runs, and a line when it is done."""

    def __init__(self) -> None:
        self._compiling = _CompileNotice()

    @contextmanager
    def step(self, doing: str, seconds: float | None = None) -> Iterator[Report]:
        started = time.perf_counter()
        bar = rich.progress.Progress(
            rich.progress.SpinnerColumn(),
            rich.progress.TextColumn(
                doing + (f" for {seconds:g} s" if seconds else ""), markup=False
            ),
            rich.progress.BarColumn(),
            rich.progress.TaskProgressColumn(),
            rich.progress.TimeElapsedColumn(),
            console=err,
            transient=True,
            disable=not err.is_terminal,
            refresh_per_second=4,
        )
        task = bar.add_task(doing, total=None)
        with bar, event.install_listener("numba:compile", self._compiling):
            # At a total of 1, its clock would stop before the step does.
            yield lambda share: bar.update(task, completed=share, total=1.001)
        err.print(f"  {doing:<38}{time.perf_counter() - started:6.1f} s", style="dim")


class _CompileNotice(event.Listener):
    """Numba signals only a real compilation, not a load from its cache."""

    said = False

    def on_start(self, _: event.Event) -> None:
        if not self.said:
            self.said = True
            err.print("  Compiling the search code. This happens once, outside any time limit.")

    def on_end(self, _: event.Event) -> None:
        pass


def print_plan(plan: Plan, page: Path) -> None:
    totals = plan.totals
    out.print(f"\nPlan for {plan.date}, scenario {plan.scenario}", style="bold")
    out.print(
        f"{wording.count(len(plan.routes), 'truck')} for {wording.count(plan.served, 'client')}: "
        f"{wording.hours(totals.drive_s)} of driving, {wording.km(totals.distance_m)}, "
        f"{wording.count(totals.crossings, 'audit')} taking {wording.hours(totals.audit_s)}"
        + (f", {wording.hours(totals.rest_s)} of rest" if totals.rest_s else "")
        + (f", cost {wording.money(totals.cost)}\n" if plan.objective == "cost" else "\n")
    )
    if plan.solver != REPLAN:
        out.print(_comparison(plan), soft_wrap=False)
    say(out, (f"{a.solver} {a.error}" for a in plan.attempts if a.error), "red")
    say(out, (attempt.note for attempt in plan.attempts if attempt.note), "dim")
    say(out, (f"\n{line}" for line in (wording.proof(plan), wording.improvement(plan)) if line))
    for headline, grounds in filter(None, (wording.expectation(plan), wording.saving(plan))):
        out.print(f"\n{headline}.", style="bold")
        out.print(grounds)
    if detours := wording.detours(plan):
        out.print(detours)
    say(out, (f"Note: {note}" for note in (wording.straight_lines(plan), *plan.notes) if note))
    if plan.unserved:
        out.print(f"\n{wording.count(len(plan.unserved), 'client')} left out:", style="bold red")
        say(out, (f"  {wording.label(c)}: {c.reason}" for c in plan.unserved[:_MOST_LISTED]))
    if len(plan.unserved) > _MOST_LISTED:
        out.print(f"  and {len(plan.unserved) - _MOST_LISTED} more, listed on the page")
    out.print(f"\nOpen {page}", style="bold")


def print_study(study: Study, page: Path) -> None:
    out.print(f"\nWhat if, for {study.date}", style="bold")
    table = Table("Scenario", "Keep today's routes", "Plan again", box=None, pad_edge=False)
    for scenario in study.scenarios:
        kept, objective = scenario.kept, scenario.objective
        keep = [findings.figures(kept, objective)]
        again = [findings.figures(scenario, objective), *findings.troubles(scenario)]
        table.add_row(scenario.name, ", ".join(keep + findings.troubles(kept)), ", ".join(again))
    out.print(table, soft_wrap=False)
    say(out, ["", *findings.headlines(study), *(f"Note: {note}" for note in findings.notes(study))])
    out.print(f"\nOpen {page}", style="bold")


def print_evaluation(scored: Evaluation, objective: str) -> None:
    rows = [*scored.routes.items(), ("All routes", scored.totals)]
    say(out, (f"{name}: {wording.travel(totals, objective)}" for name, totals in rows))
    if scored.unserved:
        say(out, [f"On no route: {some_of(scored.unserved, 30)}"], "yellow")
    broken = wording.count(len(scored.violations), "violation")
    out.print(f"\n{broken}:" if scored.violations else "\nNo rule is broken.", style="bold")
    say(out, (f"  {finding.message}." for finding in scored.violations), "red")


def _comparison(plan: Plan) -> Table:
    table, priced = Table("Solver", box=None, pad_edge=False), plan.objective == "cost"
    for heading in (
        "Cost" if priced else "Travel",
        "Expected" if plan.expected else "Distance",
        "Audits",
        "Trucks",
        "Left out",
        "Solved in",
        "",
    ):
        table.add_column(heading, justify="right")
    for attempt in plan.attempts:
        if attempt.totals:
            table.add_row(
                attempt.solver,
                wording.headline(attempt.totals, plan.objective),
                wording.amount(attempt.expected.cost, plan.objective)
                if attempt.expected
                else wording.km(attempt.totals.distance_m),
                *map(str, (attempt.totals.crossings, attempt.trucks, attempt.unserved)),
                f"{attempt.seconds:.1f} s",
                "published" if attempt.solver == plan.solver else "",
            )
    return table

"""Plans, studies and evaluations, as the terminal shows them."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from dashboards import findings, wording
from geodata import language
from geodata.errors import some_of
from geodata.language import tr, trn
from geodata.results.plan import Attempt, Plan
from geodata.results.study import Scenario, Scored, Study
from pipeline.cli.terminal import out, say, say_notes
from pipeline.planning.routes.evaluation import Evaluation
from pipeline.settings.scenario import Settings
from pipeline.workspace.workspace import BASE
from solvers import SOLVERS

_MOST_LISTED = 15


def print_plan(plan: Plan, page: Path) -> None:
    say(out, ["", _title(plan)], "bold")
    say(out, [wording.summary(plan)])
    _list("", [f"{route.vehicle}: {wording.trip(plan, route)}" for route in plan.routes])
    _print_attempts(plan)
    for verdict in wording.verdicts(plan):
        say(out, ["", verdict.headline] if verdict.headline else [], "bold")
        say(out, [verdict.grounds] if verdict.grounds else [])
    if notes := [*wording.caveats(plan), *plan.notes]:
        out.print()
        say_notes(out, notes)
    _list(tr("Before the trucks leave, look at:"), [w.message for w in plan.warnings], "yellow")
    broken = trn("{count:,} violation:", "{count:,} violations:", len(plan.violations))
    _list(broken, [f"{violation.message}." for violation in plan.violations], "red")
    _print_carried(plan)
    _list(
        trn("{count:,} client left out:", "{count:,} clients left out:", len(plan.unserved)),
        [f"{wording.label(client)}: {client.reason}" for client in plan.unserved],
        "red",
    )
    _point_to(page)


def print_study(study: Study, page: Path) -> None:
    title = tr("What if, for {date}", date=language.day(study.date))
    say(out, ["", title, findings.answer(study)], "bold")
    say(out, findings.headlines(study))
    for scenario in study.scenarios:
        verdict, reason = findings.advice(scenario, study)
        kept, again = (_outcome(each, scenario, study) for each in (scenario.kept, scenario))
        lines = [
            reason,
            tr("With today's routes: {figures}", figures=kept),
            tr("Planned again: {figures}", figures=again),
        ]
        _list(f"{scenario.name}: {verdict}", [line for line in lines if line])
    if notes := list(findings.notes(study)):
        out.print()
        say_notes(out, notes)
    _point_to(page)


def print_evaluation(scored: Evaluation, settings: Settings) -> None:
    for name, totals in [*scored.routes.items(), (tr("All routes"), scored.totals)]:
        say(out, [f"{name}: {wording.travel(totals, settings.objective, settings.currency)}"])
    if scored.by_carrier:
        say(out, [tr("By carrier: {clients}", clients=some_of(scored.by_carrier, 30))])
    if scored.unserved:
        say(out, [tr("On no route: {clients}", clients=some_of(scored.unserved, 30))], "yellow")
    broken = trn("{count:,} violation:", "{count:,} violations:", len(scored.violations))
    say(out, ["", broken if scored.violations else tr("No rule is broken.")], "bold")
    say(out, (f"  {finding.message}." for finding in scored.violations), "red")


def _outcome(scored: Scored, scenario: Scenario, study: Study) -> str:
    figures = findings.figures(scored, scenario.objective, study.currency)
    return ", ".join([figures, *findings.troubles(scored)])


def _title(plan: Plan) -> str:
    date = language.day(plan.date)
    if plan.scenario == BASE:
        return tr("Plan for {date}", date=date)
    return tr("Plan for {date}, scenario {scenario}", date=date, scenario=plan.scenario)


def _list(heading: str, lines: Sequence[str], colour: str = "") -> None:
    """Nothing if there are no lines; the page has those that are too many."""
    if lines and heading:
        say(out, ["", heading], f"bold {colour}")
    say(out, (f"  {line}" for line in lines[:_MOST_LISTED]))
    if (more := len(lines) - _MOST_LISTED) > 0:
        rest = trn("and {count:,} more, on the page", "and {count:,} more, on the page", more)
        say(out, [f"  {rest}"])


def _print_carried(plan: Plan) -> None:
    def price(amount: float) -> str:
        return wording.amount(amount, "cost", plan.currency)

    heading = trn(
        "{count:,} order goes by carrier, for {price}:",
        "{count:,} orders go by carrier, for {price}:",
        len(plan.by_carrier),
        price=price(sum(order.price for order in plan.by_carrier)),
    )
    _list(heading, [f"{wording.label(order)}: {price(order.price)}" for order in plan.by_carrier])


def _print_attempts(plan: Plan) -> None:
    """Only where solvers ran: routes that were given or fitted in have no rivals."""
    if plan.attempts and plan.solver in SOLVERS:
        rows = [_figures(plan, attempt) for attempt in plan.attempts if attempt.totals]
        say(out, ["", *_aligned([list(rows[0]), *(list(row.values()) for row in rows)])])
    say(out, (f"{each.solver} {each.error}" for each in plan.attempts if each.error), "red")
    say(out, (attempt.note for attempt in plan.attempts if attempt.note), "dim")


def _figures(plan: Plan, attempt: Attempt) -> dict[str, str]:
    """By heading."""
    totals, objective = attempt.totals, plan.objective
    assert totals is not None
    lead = wording.heading("time" if objective == "distance" else objective)
    row = {tr("Solver"): attempt.solver, lead: wording.headline(totals, objective, plan.currency)}
    if plan.expected:
        mean = attempt.expected
        row[tr("Expected")] = wording.amount(mean.cost, objective, plan.currency) if mean else ""
    else:
        row[wording.heading("distance")] = wording.km(totals.distance_m)
    row[tr("Audits")] = language.number(totals.crossings)
    row[tr("Trucks")] = language.number(attempt.trucks or 0)
    if any(each.unserved for each in plan.attempts):
        row[tr("Left out")] = language.number(attempt.unserved or 0)
    row[tr("Solved in")] = f"{language.number(attempt.seconds, '.1f')} s"
    return row | {"": tr("published") if attempt.solver == plan.solver else ""}


def _aligned(rows: list[list[str]]) -> Iterator[str]:
    """A table whose headings are never cut short to fit the terminal."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *figures in rows:
        yield "  ".join([name.ljust(widths[0]), *map(str.rjust, figures, widths[1:])]).rstrip()


def _point_to(page: Path) -> None:
    say(out, ["", tr("Open {page}", page=page)], "bold")

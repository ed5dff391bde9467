"""What is said of a whole plan: its figures, how good it is, and what to doubt."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from dashboards.wording import figures
from dashboards.wording.routes import detour, label
from geodata import language
from geodata.errors import some_of
from geodata.language import tr, trn
from geodata.results.plan import Baseline, Estimate, Plan


@dataclass(frozen=True)
class Verdict:
    """Whole sentences, of which either field may be empty."""

    headline: str = ""
    grounds: str = ""
    tone: Literal["", "good"] = ""


def summary(plan: Plan) -> str:
    totals = plan.totals
    text = tr(
        "{trucks} for {clients}: {driving} of driving, {distance}, {audits} taking {audit_time}.",
        trucks=figures.trucks(len(plan.routes)),
        clients=figures.clients(plan.served),
        driving=figures.hours(totals.drive_s),
        distance=figures.km(totals.distance_m),
        audits=figures.audits(totals.crossings),
        audit_time=figures.hours(totals.audit_s),
    )
    said = [text, time_away(plan)] if plan.routes else [text]
    if plan.objective == "cost":
        said.append(tr("The cost is {money}.", money=_amount(plan, totals.cost)))
    return " ".join(said)


def time_away(plan: Plan) -> str:
    hours = figures.hours(plan.totals.duration_s)
    if not plan.nights:
        return tr("Trucks are away for {hours} in all.", hours=hours)
    return trn(
        "Trucks are away for {hours} in all, with {count:,} night.",
        "Trucks are away for {hours} in all, with {count:,} nights.",
        plan.nights,
        hours=hours,
    )


def carried(plan: Plan) -> str:
    return trn(
        "{count:,} order goes by carrier, for {money}.",
        "{count:,} orders go by carrier, for {money}.",
        len(plan.by_carrier),
        money=language.money(sum(order.price for order in plan.by_carrier), plan.currency),
    )


def verdicts(plan: Plan) -> list[Verdict]:
    parts = (_expectation, _proof, _improvement, _saving, _detours)
    return [verdict for part in parts if (verdict := part(plan))]


def caveats(plan: Plan) -> Iterator[str]:
    """What stood in for roads, which a plan's notes do not say."""
    if plan.own_matrix:
        yield tr(
            "Distances and times come from your own matrix. The map joins stops by straight "
            "lines, and a leg between two zones has one audit."
        )
    elif plan.detour_factor is not None:
        yield tr(
            "No roads were used: distances and times are estimates from straight lines, with a "
            "detour factor of {factor:g}.",
            factor=plan.detour_factor,
        )


def doubts(plan: Plan) -> Iterator[str]:
    """Where a plan's roads or places are less sure than they look, in short."""
    yield from caveats(plan)
    if plan.estimated_roads:
        yield tr(
            "Distances and times are estimates, from Divisa's simplified map of Brazil's highways. "
            "For real roads, download an OpenStreetMap extract of your region (.osm.pbf), and name "
            "it as the path under [roads]."
        )
    stops = (stop for route in plan.routes for stop in route.clients)
    if guessed := len({(stop.id, stop.action) for stop in stops if stop.is_approximate}):
        yield trn(
            "{count:,} order is placed only by its street, postcode or town. Its pin is marked, "
            "and its driver navigates by the address.",
            "{count:,} orders are placed only by their street, postcode or town. Their pins are "
            "marked, and drivers navigate by the address.",
            guessed,
        )


def _amount(plan: Plan, cost: float) -> str:
    return figures.amount(cost, plan.objective, plan.currency)


def _proof(plan: Plan) -> Verdict | None:
    cost = plan.expected.cost if plan.expected else plan.totals.cost
    if plan.optimal:
        return Verdict(grounds=_optimum(plan), tone="good")
    if plan.bound is None or not cost:
        return None
    return Verdict(
        grounds=tr(
            "Proven within {gap:g}% of the best: serving these clients takes at least {least}.",
            gap=math.ceil(1000 * (1 - plan.bound / cost) - 1e-9) / 10,
            least=_amount(plan, plan.bound),
        )
    )


def _optimum(plan: Plan) -> str:
    if plan.expected:
        return {
            "distance": tr("Proven optimal: no plan has less expected distance."),
            "cost": tr("Proven optimal: no plan has less expected cost."),
        }.get(plan.objective, tr("Proven optimal: no plan has less expected time."))
    return {
        "time": tr("Proven optimal: no plan has less time."),
        "duration": tr("Proven optimal: no plan has less time away."),
        "distance": tr("Proven optimal: no plan has less distance."),
        "cost": tr("Proven optimal: no plan has less cost."),
    }[plan.objective]


def _expectation(plan: Plan) -> Verdict | None:
    """What the day will cost once the orders are in."""
    if (expected := plan.expected) is None:
        return None

    def mean(of: Estimate) -> str:
        return _amount(plan, of.cost) + (f" ± {_amount(plan, of.margin)}" if of.margin else "")

    grounds = [
        trn(
            "These are the standing routes; {count:,} more client may order.",
            "These are the standing routes; {count:,} more clients may order.",
            sum(client.probability > 0 for client in plan.uncertain),
        )
    ]
    if days := expected.mornings:
        grounds += [tr("The range is the 95% confidence interval over {days} mornings.", days=days)]
    if (missed := expected.missed) >= 0.005:
        grounds += [
            tr("On average {missed:.2f} will fit on no route, which is counted.", missed=missed)
        ]
    if expected.ignoring:
        grounds += [tr("Ignoring them until they order: {cost}.", cost=mean(expected.ignoring))]
    if expected.skipping:
        grounds += [tr("Routing all and skipping absentees: {cost}.", cost=mean(expected.skipping))]
    headline = {
        "distance": tr("Expected distance: {cost}.", cost=mean(expected)),
        "cost": tr("Expected cost: {cost}.", cost=mean(expected)),
    }.get(plan.objective, tr("Expected time: {cost}.", cost=mean(expected)))
    return Verdict(headline, " ".join(grounds))


def _improvement(plan: Plan) -> Verdict | None:
    """How the routes that the solvers started from compare."""
    given = plan.started_from
    if given is None or given.totals is None:
        return None
    if given.solver == "standing":
        return Verdict(grounds=" ".join(_additions(plan, given.totals.cost)))
    if given.solver not in ("base", "given"):
        return Verdict(
            grounds=trn(
                "Started from the plan for {date}; {count:,} client changed truck.",
                "Started from the plan for {date}; {count:,} clients changed truck.",
                given.moved or 0,
                date=given.solver,
            )
        )
    travel = figures.travel(given.totals, plan.objective, plan.currency)
    start = tr("The routes given as a start take {figures}.", figures=travel)
    if given.solver == "base":
        start = tr("Kept as they are, the base plan's routes take {figures}.", figures=travel)
    return Verdict(grounds=" ".join([start, *_faults(given)]))


def _additions(plan: Plan, before: float) -> Iterator[str]:
    yield trn(
        "Added {count:,} client to the standing routes: {change}.",
        "Added {count:,} clients to the standing routes: {change}.",
        len({stop.id for route in plan.routes for stop in route.clients if stop.added}),
        change=figures.change(plan.totals.cost, before, plan.objective, plan.currency),
    )
    if extra := sum(route.extra for route in plan.routes):
        yield trn("{count:,} goes by an extra trip.", "{count:,} go by an extra trip.", extra)


def _faults(given: Baseline) -> Iterator[str]:
    if given.violations:
        yield trn("They break {count:,} rule.", "They break {count:,} rules.", given.violations)
    if left := given.unserved:
        yield trn("They leave out {count:,} client.", "They leave out {count:,} clients.", left)
    if given.late:
        yield tr("They are late at {names}.", names=some_of(map(label, given.late)))


def _saving(plan: Plan) -> Verdict | None:
    """How the plan compares with one that ignores borders."""
    blind = plan.baseline
    if blind is None or blind.totals is None:
        return None
    travel = figures.travel(blind.totals, plan.objective, plan.currency)
    grounds = tr(
        "Planned as if there were no borders, the same orders take {figures}.", figures=travel
    )
    if missed := blind.violations:
        late = trn("They miss {count:,} deadline.", "They miss {count:,} deadlines.", missed)
        grounds += f" {late}"
    if blind.unserved != len(plan.mapped_unserved):
        left_out = trn(
            "That plan leaves out {count:,} client.",
            "That plan leaves out {count:,} clients.",
            blind.unserved or 0,
        )
        return Verdict(tr("No like-for-like saving."), f"{grounds} {left_out}")
    gained = blind.totals.cost - plan.totals.cost
    if gained == 0:
        return Verdict(tr("No saving against a plan that ignores borders."), grounds)
    size = _amount(plan, abs(gained))
    if blind.totals.cost:
        size += f" ({language.number(abs(gained) / blind.totals.cost, '.1%')})"
    if gained < 0 and blind.totals.nights > plan.nights:
        headline = trn(
            "Spares {count:,} night against a plan that ignores borders, for {size} more.",
            "Spares {count:,} nights against a plan that ignores borders, for {size} more.",
            blind.totals.nights - plan.nights,
            size=size,
        )
        return Verdict(headline, grounds, "good")
    if gained < 0:
        return Verdict(tr("{size} more than a plan that ignores borders.", size=size), grounds)
    headline = tr("Saves {size} against a plan that ignores borders.", size=size)
    return Verdict(headline, grounds, "good")


def _detours(plan: Plan) -> Verdict | None:
    if not (legs := [leg for route in plan.routes for leg in route.detours]):
        return None
    return Verdict(
        grounds=trn(
            "Detours on {count:,} leg: {effect}.",
            "Detours on {count:,} legs: {effect}.",
            len(legs),
            effect=detour(*legs),
        )
    )

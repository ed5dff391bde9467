"""A plan's figures in words, the same on the page and in the terminal."""

import datetime
import math

from geodata.errors import some_of
from geodata.files.values import format_amount, format_clock, format_duration
from geodata.inputs.clients import Place
from geodata.results.plan import Detour, Estimate, Late, Location, Plan, Totals


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def label(place: Place | Location | Late) -> str:
    return place.id if place.name == place.id else f"{place.name} ({place.id})"


def hours(seconds: float) -> str:
    return f"{seconds / 3600:,.1f} h" if seconds >= 3600 else format_duration(seconds)


def km(metres: float) -> str:
    return f"{metres / 1000:,.{0 if metres >= 100_000 else 1}f} km"


def amounts(load: dict[str, float], capacity: dict[str, float] | None = None) -> str:
    """`12 kg, 3 m3`, or `12 of 20` against a capacity. A single unnamed measure has no unit."""
    return ", ".join(
        format_amount(figure)
        + (f" of {format_amount(capacity[measure])}" if capacity else "")
        + ("" if measure == "demand" else f" {measure}")
        for measure, figure in load.items()
    )


def money(figure: float) -> str:
    return f"{figure:,.2f}"


def amount(cost: float, objective: str) -> str:
    """A cost in its objective's unit."""
    return {"time": hours, "distance": km, "cost": money}[objective](cost)


def heading(objective: str) -> str:
    return {"time": "Travel", "distance": "Distance", "cost": "Cost"}[objective]


def change(cost: float, before: float, objective: str) -> str:
    if cost == before:
        return "no change"
    sign = "+" if cost > before else "\N{MINUS SIGN}"
    share = f" ({sign}{abs(cost / before - 1):.1%})" if before else ""
    return f"{sign}{amount(abs(cost - before), objective)}{share}"


def chance(share: float) -> str:
    """Never rounded to a certainty."""
    return f"{min(max(share, 0.01), 0.99) if 0 < share < 1 else share:.0%}"


def days_on(seconds: int) -> int:
    return round(seconds / 60) // (24 * 60)


def date_of(date: datetime.date, seconds: int) -> datetime.date:
    return date + datetime.timedelta(days=days_on(seconds))


def on_day(date: datetime.date, seconds: int) -> str:
    return f"{date_of(date, seconds):%a} {format_clock(seconds)[:5]}"


def headline(totals: Totals, objective: str) -> str:
    """The figure that leads a row: money where that is minimised, and else the hours."""
    return money(totals.cost) if objective == "cost" else hours(totals.travel_s)


def travel(totals: Totals, objective: str) -> str:
    figures = (
        f"{hours(totals.travel_s)}, {km(totals.distance_m)}, {count(totals.crossings, 'audit')}"
    )
    return figures + (f", cost {money(totals.cost)}" if objective == "cost" else "")


def moment(time: datetime.datetime) -> str:
    return f"{time:%a} {time.day} {time:%b at %H:%M}"


def proof(plan: Plan) -> str | None:
    """Whether the plan is optimal, or how near it is proven to be."""
    cost = plan.expected.cost if plan.expected else plan.totals.cost
    what = f"expected {plan.objective}" if plan.expected else plan.objective
    if plan.optimal:
        return f"Proven optimal: no plan has less {what}."
    if plan.bound is None or not cost:
        return None
    gap = math.ceil(1000 * (1 - plan.bound / cost) - 1e-9) / 10
    least = amount(plan.bound, plan.objective)
    return f"Proven within {gap:g}% of the best: serving these clients takes at least {least}."


def estimate(mean: Estimate, objective: str) -> str:
    margin = f" ± {amount(mean.margin, objective)}" if mean.margin else ""
    return amount(mean.cost, objective) + margin


def expectation(plan: Plan) -> tuple[str, str] | None:
    """A headline and its grounds, on what the day will cost once the orders are in."""
    if (expected := plan.expected) is None:
        return None
    maybe = count(sum(client.probability > 0 for client in plan.uncertain), "more client")
    grounds = [f"These are the standing routes; {maybe} may order."]
    if expected.mornings:
        grounds.append(
            f"The range is the 95% confidence interval over {expected.mornings} mornings."
        )
    if expected.missed >= 0.005:
        grounds.append(f"On average {expected.missed:.2f} will fit on no route, which is counted.")
    for way, other in (
        ("Ignoring them until they order", expected.ignoring),
        ("Routing all and skipping absentees", expected.skipping),
    ):
        grounds += [f"{way}: {estimate(other, plan.objective)}."] if other else []
    return f"Expected {plan.objective}: {estimate(expected, plan.objective)}", " ".join(grounds)


def improvement(plan: Plan) -> str | None:
    """How the routes that the solvers started from compare."""
    given = plan.started_from
    if given is None or given.totals is None:
        return None
    if given.solver == "standing":
        added = sum(stop.added for route in plan.routes for stop in route.clients)
        extra = sum(route.extra for route in plan.routes)
        more = change(plan.totals.cost, given.totals.cost, plan.objective)
        trips = f", {extra} of them by an extra trip" if extra else ""
        return f"Added {count(added, 'client')} to the standing routes{trips}: {more}."
    if given.solver not in ("base", "given"):
        moved = count(given.moved or 0, "client")
        return f"Started from the plan for {given.solver}; {moved} changed truck."
    faults = [f"break {count(given.violations, 'rule')}"] if given.violations else []
    faults += [f"leave out {count(given.unserved, 'client')}"] if given.unserved else []
    late = some_of(map(label, given.late))
    faults += [f"are late at {late}"] if late else []
    which = (
        "Kept as they are, the base plan's routes"
        if given.solver == "base"
        else "The routes given as a start"
    )
    start = f"{which} take {travel(given.totals, plan.objective)}"
    return f"{start}; they {' and '.join(faults)}." if faults else f"{start}."


def saving(plan: Plan) -> tuple[str, str] | None:
    """A headline and its grounds, on how the plan compares with one that ignores borders."""
    blind = plan.baseline
    if blind is None or blind.totals is None:
        return None
    grounds = "Planned as if there were no borders, the same orders take "
    grounds += travel(blind.totals, plan.objective)
    grounds += f", and miss {count(blind.violations, 'deadline')}." if blind.violations else "."
    if blind.unserved != len(plan.mapped_unserved):
        left_out = count(blind.unserved or 0, "client")
        return "No like-for-like saving", f"{grounds} That plan leaves out {left_out}."
    gained = blind.totals.cost - plan.totals.cost
    if gained == 0:
        return "No saving against a plan that ignores borders", grounds
    size = amount(abs(gained), plan.objective)
    size += f" ({abs(gained) / blind.totals.cost:.1%})" if blind.totals.cost else ""
    if gained < 0:
        return f"{size} more than a plan that ignores borders", grounds
    return f"Saves {size} against a plan that ignores borders", grounds


def detour(*legs: Detour) -> str:
    """What some detours add together, and what they spare."""
    metres, drive_s = sum(leg.distance_m for leg in legs), sum(leg.drive_s for leg in legs)
    spared = format_duration(sum(leg.spared_audit_s for leg in legs))
    change = f"{km(abs(metres))} {'less' if metres < 0 else 'more'}"
    return f"{change} and {format_duration(drive_s)} more at the wheel, to spare {spared} of audits"


def detours(plan: Plan) -> str | None:
    legs = [leg for route in plan.routes for leg in route.detours]
    return f"Detours on {count(len(legs), 'leg')}: {detour(*legs)}." if legs else None


def straight_lines(plan: Plan) -> str | None:
    if plan.own_matrix:
        return (
            "Distances and times come from your own matrix. The map joins stops by straight "
            "lines, and a leg between two zones has one audit."
        )
    if plan.detour_factor is None:
        return None
    return (
        "No roads were used: distances and times are estimates from straight lines, with a "
        f"detour factor of {plan.detour_factor:g}."
    )

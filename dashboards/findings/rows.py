"""What is said of one scenario, tipping point, border or other row of a study."""

from collections.abc import Iterator
from itertools import takewhile

from dashboards import wording
from dashboards.wording.figures import change
from geodata import language
from geodata.language import tr, trn
from geodata.results.study import (
    WORTH_A_CHANGE,
    Border,
    Kept,
    Option,
    Point,
    Scenario,
    Scored,
    Spot,
    Study,
)


def amount(study: Study, cost: float) -> str:
    return wording.amount(cost, study.objective, study.currency)


def figures(scored: Scored, objective: str, currency: str | None = None) -> str:
    if isinstance(scored, Kept) and scored.blocked:
        return tr("cannot be driven")
    return wording.travel(scored.totals, objective, currency)


def troubles(scored: Scored) -> list[str]:
    found = []
    if left := len(scored.unserved):
        found.append(trn("{count:,} client left out", "{count:,} clients left out", left))
    if isinstance(scored, Kept) and not scored.blocked:
        if late := len(scored.late):
            found.append(trn("{count:,} stop late", "{count:,} stops late", late))
        if broken := len(scored.violations):
            found.append(trn("{count:,} rule broken", "{count:,} rules broken", broken))
    return found


def against(scored: Scored, base: Scored, objective: str, study: Study) -> str:
    """The change in cost from the base, where the two can be compared."""
    comparable = objective == study.objective and len(scored.unserved) == len(base.unserved)
    if not comparable or (isinstance(scored, Kept) and scored.blocked):
        return ""
    return change(scored.totals.cost, base.totals.cost, objective, study.currency)


def advice(scenario: Scenario, study: Study) -> tuple[str, str]:
    """A verdict, and its reason."""
    verdict = tr("Plan again") if should_plan_again(scenario, study) else tr("Keep today's routes")
    return verdict, " ".join(_faults(scenario, study)) or _balance(scenario, study)


def should_plan_again(scenario: Scenario, study: Study) -> bool:
    is_worth_it = _saving(scenario, study) > WORTH_A_CHANGE * scenario.kept.totals.cost
    return is_worth_it or any(_faults(scenario, study))


def _saving(scenario: Scenario, study: Study) -> float:
    """What planning again gains, less what it would gain with no scenario at all."""
    saved, base = scenario.kept.totals.cost - scenario.totals.cost, study.scenarios[0]
    luck = max(0, base.kept.totals.cost - base.totals.cost)
    return saved - luck * (scenario.objective == study.objective)


def _balance(scenario: Scenario, study: Study) -> str:
    saved = _saving(scenario, study)
    saving = wording.amount(saved, scenario.objective, study.currency)
    if should_plan_again(scenario, study):
        return tr("Today's routes keep their rules, but a new plan saves {saving}.", saving=saving)
    if saved > 1e-6:
        return tr("They keep their rules, and a new plan saves only {saving}.", saving=saving)
    return tr("They keep their rules, and a new plan saves nothing.")


def _faults(scenario: Scenario, study: Study) -> Iterator[str]:
    """Why today's routes will not do, and why mending them may cost more."""
    kept = scenario.kept
    if kept.blocked:
        yield tr("Today's routes cannot be driven, since a way that they need is closed.")
        return
    if kept.late:
        yield trn(
            "Today's routes would be late at {count:,} stop.",
            "Today's routes would be late at {count:,} stops.",
            len(kept.late),
        )
    if kept.violations:
        yield trn(
            "Today's routes would break {count:,} rule.",
            "Today's routes would break {count:,} rules.",
            len(kept.violations),
        )
    if (more := len(kept.unserved) - len(scenario.unserved)) > 0:
        yield trn(
            "A new plan serves {count:,} more client.",
            "A new plan serves {count:,} more clients.",
            more,
        )
    extra = scenario.totals.cost - kept.totals.cost
    if extra > 0 and (kept.late or kept.violations or more > 0):
        price = wording.amount(extra, scenario.objective, study.currency)
        yield tr("Putting that right takes {price} more.", price=price)


def gain(option: Option | Border, study: Study) -> str:
    """What a border's removal, a fleet or a depot changes. Clients served come before cost."""
    if (more := option.more_served) > 0:
        return trn("{count:,} more client served", "{count:,} more clients served", more)
    if more < 0:
        return trn("{count:,} more client left out", "{count:,} more clients left out", -more)
    if option.saving is None:
        return tr("not tried")
    if option.saving < 0:
        return tr("{price} more", price=amount(study, -option.saving))
    return amount(study, option.saving) if option.saving else tr("nothing")


def border_name(border: Border) -> str:
    return " \N{EN DASH} ".join(border.zones) or tr("All borders")


def minutes(figure: float) -> str:
    return f"{language.amount(round(figure, 1 if figure < 10 else 0))} min"


def what_changes(point: Point) -> str:
    if point.change == "trucks":
        return trn("{count:,} client changes truck", "{count:,} clients change truck", point.moved)
    return tr("Another order of stops") if point.change == "order" else tr("Other roads")


def why_change(point: Point, study: Study) -> str:
    if point.gain is None:
        return tr("The plan before it would break a rule.")
    return tr("It saves up to {saving} on the plan before it.", saving=amount(study, point.gain))


def carriers(study: Study) -> list[tuple[Spot, str]]:
    """The clients who go by carrier anywhere in a study, and when."""
    base, *others = study.scenarios
    found = []
    for spot in {spot.id: spot for spot in study.places if spot.carrier_price is not None}.values():
        since = list(takewhile(lambda point: spot.id in point.by_carrier, study.sweep[::-1]))  # noqa: B023
        when = [tr("today")] if spot.id in base.by_carrier else []
        if since:
            when.append(tr("with audits of {minutes} or more", minutes=minutes(since[-1].minutes)))
        when += [each.name for each in others if spot.id in each.by_carrier]
        found += [(spot, ", ".join(when))] if when else []
    return found

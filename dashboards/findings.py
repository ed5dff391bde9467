"""A study's findings in words, the same on the page and in the terminal."""

from collections.abc import Iterator
from itertools import takewhile

from dashboards import wording
from geodata.results.study import Border, Kept, Point, Scenario, Scored, Study

_GOOD_ENOUGH = 0.01


def figures(scored: Scored, objective: str) -> str:
    if isinstance(scored, Kept) and scored.blocked:
        return "cannot be driven"
    return wording.travel(scored.totals, objective)


def troubles(scored: Scored) -> list[str]:
    found = [f"{wording.count(len(scored.unserved), 'client')} left out"] * bool(scored.unserved)
    if isinstance(scored, Kept) and not scored.blocked:
        found += [f"{wording.count(len(scored.late), 'stop')} late"] * bool(scored.late)
        found += [f"{wording.count(len(scored.violations), 'rule')} broken"] * bool(
            scored.violations
        )
    return found


def against(scored: Scored, base: Scored, objective: str, study: Study) -> str:
    """The change in cost from the base, where the two can be compared."""
    comparable = objective == study.objective and len(scored.unserved) == len(base.unserved)
    if not comparable or (isinstance(scored, Kept) and scored.blocked):
        return ""
    return wording.change(scored.totals.cost, base.totals.cost, objective)


def advice(scenario: Scenario, study: Study) -> str:
    """What planning again gains, less what it would gain with no scenario at all."""
    kept, base = scenario.kept, study.scenarios[0]
    if kept.blocked or kept.violations or kept.late or len(kept.unserved) > len(scenario.unserved):
        return "Plan again"
    gain = kept.totals.cost - scenario.totals.cost
    if scenario.objective == study.objective:
        gain -= base.kept.totals.cost - base.totals.cost
    if gain <= 1e-6:
        return "Keep today's routes"
    return f"Planning again saves {wording.amount(gain, scenario.objective)}"


def border_name(border: Border) -> str:
    return " \N{EN DASH} ".join(border.zones) or "All borders"


def minutes(amount: float) -> str:
    return f"{round(amount, 1):g} min"


def change(point: Point) -> str:
    if point.change == "trucks":
        return f"{wording.count(point.moved, 'client')} change{'s' * (point.moved == 1)} truck"
    return "Another order of stops" if point.change == "order" else "Other roads"


def headlines(study: Study) -> Iterator[str]:
    whole, base = study.all_borders, study.scenarios[0].totals
    if whole and whole.more_served > 0:
        yield f"With no audits, {wording.count(whole.more_served, 'more client')} could be served."
    elif whole and whole.saving is not None and base.cost:
        yield (
            f"Borders cost {wording.amount(whole.saving, study.objective)}, or "
            f"{whole.saving / base.cost:.0%} of the plan, which has "
            f"{wording.count(whole.crossings, 'audit')} taking {wording.hours(whole.audit_s)}."
        )
    for first in study.borders[:1]:
        if first.saving and not first.more_served:
            saving = wording.amount(first.saving, study.objective)
            name = border_name(first)
            yield f"The dearest is {name}: without its audits, a new plan saves {saving}."
    if study.sweep:
        yield _when_to_change(study)


def notes(study: Study) -> Iterator[str]:
    yield from study.notes
    base = study.scenarios[0]
    if (gain := base.kept.totals.cost - base.totals.cost) > 0:
        yield (
            f"The study's extra searching beat the published plan by "
            f"{wording.amount(gain, study.objective)}. That is counted as no scenario's effect."
        )


def _when_to_change(study: Study) -> str:
    now = min(study.sweep, key=lambda point: abs(point.minutes - study.default_minutes))
    base = study.scenarios[0]
    luck = base.kept.totals.cost - base.totals.cost

    def is_good(point: Point) -> bool:
        close = point.kept_cost - luck <= point.totals.cost * (1 + _GOOD_ENOUGH)
        return point.kept_fits and close and len(point.unserved) >= len(base.kept.unserved)

    at = study.sweep.index(now)
    below, above = (
        list(takewhile(is_good, side)) for side in (study.sweep[at::-1], study.sweep[at:])
    )
    if not above:
        return f"At {minutes(now.minutes)} an audit, today's routes should be planned again."
    return (
        f"Today's routes keep their rules and stay within {_GOOD_ENOUGH:.0%} of the best with "
        f"audits from {minutes(below[-1].minutes)} to {minutes(above[-1].minutes)}."
    )

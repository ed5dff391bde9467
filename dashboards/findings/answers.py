"""What a whole study comes to, in a few sentences."""

from collections.abc import Iterator
from itertools import takewhile

from dashboards import wording
from dashboards.findings.rows import amount, border_name, minutes, should_plan_again
from dashboards.wording import figures
from geodata.language import listed, tr, trn
from geodata.results.study import WORTH_A_CHANGE, Point, Study

_WORTH_A_NOTE = 0.001


def answer(study: Study) -> str:
    """The one sentence to read first."""
    return _findings(study)[0]


def headlines(study: Study) -> list[str]:
    """The other findings."""
    return _findings(study)[1:]


def notes(study: Study) -> Iterator[str]:
    yield from study.notes
    base = study.scenarios[0]
    if (gain := base.kept.totals.cost - base.totals.cost) > _WORTH_A_NOTE * base.totals.cost:
        yield tr(
            "The study's extra searching beat the published plan by {saving}. That is counted as "
            "no scenario's effect.",
            saving=amount(study, gain),
        )


def _findings(study: Study) -> list[str]:
    parts = (_all_borders, _scenarios, _depots, _fleet, _dearest, _when_to_change, _carriers)
    found = [said for part in parts if (said := part(study))]
    return found or [tr("There is nothing to compare: add a scenario to the settings.")]


def _all_borders(study: Study) -> str | None:
    whole, base = study.all_borders, study.scenarios[0].totals
    if whole and whole.more_served > 0:
        return trn(
            "With no audits, {count:,} more client could be served.",
            "With no audits, {count:,} more clients could be served.",
            whole.more_served,
        )
    if not whole or whole.saving is None or not base.cost:
        return None
    return tr(
        "Borders cost {cost}, or {share:.0%} of the plan, which has {audits} taking {hours}.",
        cost=amount(study, whole.saving),
        share=whole.saving / base.cost,
        audits=figures.audits(whole.crossings),
        hours=wording.hours(whole.audit_s),
    )


def _scenarios(study: Study) -> str | None:
    again = [each.name for each in study.scenarios[1:] if should_plan_again(each, study)]
    keep = [each.name for each in study.scenarios[1:] if each.name not in again]
    if again and keep:
        return tr(
            "Plan again for {again}; today's routes will do for {keep}.",
            again=listed(again),
            keep=listed(keep),
        )
    if again:
        return tr("Plan again for {again}.", again=listed(again))
    return tr("Today's routes will do for {keep}.", keep=listed(keep)) if keep else None


def _dearest(study: Study) -> str | None:
    if not study.borders or not (first := study.borders[0]).saving or first.more_served:
        return None
    return tr(
        "The dearest border is {border}: without its audits, a new plan saves {saving}.",
        border=border_name(first),
        saving=amount(study, first.saving),
    )


def _depots(study: Study) -> str | None:
    if not study.depots:
        return None
    best = study.depots[0]
    place = best.name if best.name.endswith(best.zone or "") else f"{best.name} ({best.zone})"
    if best.more_served > 0:
        return trn(
            "The best place tried for another depot is {place}: it serves {count:,} more client.",
            "The best place tried for another depot is {place}: it serves {count:,} more clients.",
            best.more_served,
            place=place,
        )
    if best.saving <= 0:
        return tr("A depot at any of the places tried would save nothing.")
    return tr(
        "The best place tried for another depot is {place}: it saves {saving}.",
        place=place,
        saving=amount(study, best.saving),
    )


def _fleet(study: Study) -> str | None:
    if not study.fleets:
        return None
    largest = study.fleets[-1]
    enough = [each for each in study.fleets if len(each.unserved) == len(largest.unserved)]
    good = next(f for f in enough if f.totals.cost <= largest.totals.cost * (1 + WORTH_A_CHANGE))
    fewest = figures.trucks(enough[0].available)
    if largest.unserved:
        return trn(
            "With {trucks} or more, {count:,} client is still left out.",
            "With {trucks} or more, {count:,} clients are still left out.",
            len(largest.unserved),
            trucks=fewest,
        )
    if good is enough[0]:
        return tr("Every client is served with {trucks}, and more would not help.", trucks=fewest)
    return tr(
        "Every client is served with {trucks}; having {more} saves {saving}.",
        trucks=fewest,
        more=good.available,
        saving=amount(study, enough[0].totals.cost - good.totals.cost),
    )


def _when_to_change(study: Study) -> str | None:
    if not study.sweep:
        return None
    now = min(study.sweep, key=lambda point: abs(point.minutes - study.default_minutes))
    base = study.scenarios[0]
    luck = base.kept.totals.cost - base.totals.cost

    def is_good(point: Point) -> bool:
        close = point.kept_cost - luck <= point.totals.cost * (1 + WORTH_A_CHANGE)
        return point.kept_fits and close and len(point.unserved) >= len(base.kept.unserved)

    at = study.sweep.index(now)
    below, above = (
        list(takewhile(is_good, side)) for side in (study.sweep[at::-1], study.sweep[at:])
    )
    if not above:
        return tr(
            "At {minutes} an audit, today's routes should be planned again.",
            minutes=minutes(now.minutes),
        )
    return tr(
        "Today's routes keep their rules and stay within {share:.0%} of the best with audits from "
        "{low} to {high}.",
        share=WORTH_A_CHANGE,
        low=minutes(below[-1].minutes),
        high=minutes(above[-1].minutes),
    )


def _carriers(study: Study) -> str | None:
    if not study.sweep:
        return None
    longest = study.sweep[-1]
    if not (more := set(longest.by_carrier) - set(study.scenarios[0].by_carrier)):
        return None
    return trn(
        "With audits of {minutes}, {count:,} more client is no longer worth our own truck.",
        "With audits of {minutes}, {count:,} more clients are no longer worth our own truck.",
        len(more),
        minutes=minutes(longest.minutes),
    )

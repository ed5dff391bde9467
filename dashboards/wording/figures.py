"""Figures with their units, and times with their days."""

import datetime
from collections.abc import Mapping

from geodata import language
from geodata.files.values import format_clock
from geodata.language import tr, trc, trn
from geodata.results.plan import Totals

_UNNAMED = "demand"


def hours(seconds: float) -> str:
    if seconds < 3600:
        return language.duration(seconds)
    return f"{language.number(seconds / 3600, ',.1f')} h"


def km(metres: float) -> str:
    return f"{language.number(metres / 1000, ',.0f' if metres >= 100_000 else ',.1f')} km"


def unit(measure: str, units: Mapping[str, str]) -> str:
    """A measure with no known unit goes by its name, and so do two that share a unit."""
    known = units.get(measure, "")
    if not known:
        return "" if measure == _UNNAMED else measure
    return f"{known} ({measure})" if list(units.values()).count(known) > 1 else known


def amounts(
    load: Mapping[str, float], units: Mapping[str, str], capacity: Mapping[str, float] | None = None
) -> str:
    """`12 kg · 3 m3`, or `12 of 20 kg` against a capacity."""

    def one(measure: str) -> str:
        figure = language.amount(round(load[measure], 3))
        if capacity:
            most = language.amount(capacity[measure])
            figure = tr("{amount} of {capacity}", amount=figure, capacity=most)
        return f"{figure}\N{NO-BREAK SPACE}{unit(measure, units)}".strip()

    return " · ".join(map(one, [measure for measure in load if load[measure]] or list(load)[:1]))


def amount(cost: float, objective: str, currency: str | None = None) -> str:
    """A cost in its objective's unit."""
    if objective == "cost":
        return language.money(cost, currency)
    return km(cost) if objective == "distance" else hours(cost)


def heading(objective: str) -> str:
    """The name of what an objective counts."""
    return {
        "time": tr("Travel"),
        "duration": tr("Time away"),
        "distance": tr("Distance"),
        "cost": tr("Cost"),
    }[objective]


def headline(totals: Totals, objective: str, currency: str | None = None) -> str:
    """The figure that leads a row. Distance has a column of its own, so it gives way to travel."""
    if objective in ("time", "distance"):
        return hours(totals.travel_s)
    return amount(totals.cost, objective, currency)


def change(cost: float, before: float, objective: str, currency: str | None = None) -> str:
    if cost == before:
        return tr("no change")
    sign = "+" if cost > before else "\N{MINUS SIGN}"
    share = f" ({sign}{language.number(abs(cost / before - 1), '.1%')})" if before else ""
    return f"{sign}{amount(abs(cost - before), objective, currency)}{share}"


def chance(share: float) -> str:
    """Never rounded to a certainty."""
    return f"{min(max(share, 0.01), 0.99) if 0 < share < 1 else share:.0%}"


def audits(count: int) -> str:
    return trn("{count:,} audit", "{count:,} audits", count)


def nights(count: int) -> str:
    return trn("{count:,} night", "{count:,} nights", count)


def trucks(count: int) -> str:
    return trn("{count:,} truck", "{count:,} trucks", count)


def clients(count: int) -> str:
    return trn("{count:,} client", "{count:,} clients", count)


def stops(count: int) -> str:
    return trn("{count:,} stop", "{count:,} stops", count)


def travel(totals: Totals, objective: str, currency: str | None = None) -> str:
    """A plan's main figures in a line, with what its objective counts."""
    first = hours(totals.travel_s)
    if objective == "duration":
        first = tr("{hours} away", hours=hours(totals.duration_s))
    figures = [first, km(totals.distance_m), audits(totals.crossings)]
    figures += [nights(totals.nights)] if totals.nights else []
    if objective == "cost":
        figures.append(tr("cost {money}", money=language.money(totals.cost, currency)))
    return ", ".join(figures)


def activity(name: str) -> str:
    """What a truck spends its time on, as a chart's key names it."""
    return {
        "driving": trc("activity", "driving"),
        "audits": trc("activity", "audits"),
        "service": trc("activity", "service"),
        "waiting": trc("activity", "waiting"),
        "resting": trc("activity", "resting"),
        "load": trc("activity", "load"),
    }[name]


def days_on(seconds: int) -> int:
    return round(seconds / 60) // (24 * 60)


def date_of(date: datetime.date, seconds: int) -> datetime.date:
    return date + datetime.timedelta(days=days_on(seconds))


def time_of_day(seconds: int) -> str:
    return format_clock(seconds)[:5]


def on_day(date: datetime.date, seconds: int) -> str:
    """`Tue 08:30`. A week or more after the date, the weekday alone would mislead."""
    then = date_of(date, seconds)
    number = f" {then.day}," if days_on(seconds) >= 7 else ""
    return f"{language.weekday(then)}{number} {time_of_day(seconds)}"


def since(date: datetime.date, seconds: int, known_s: int) -> str:
    """A time, with its weekday unless that is the day of `known_s`."""
    return time_of_day(seconds) if days_on(seconds) == days_on(known_s) else on_day(date, seconds)


def moment(time: datetime.datetime) -> str:
    return tr("{day} at {time}", day=language.day(time.date()), time=f"{time:%H:%M}")

"""The site's front page, and the address that always leads to the latest plan."""

import datetime
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import groupby
from urllib.parse import quote

from dashboards.wording import figures
from geodata.results.plan import Failure, Summary

BASE = "base"

_TREND_DAYS = 30
_MOST_FAILURES = 3


@dataclass(frozen=True, eq=False)
class Entry:
    """One date and scenario. It has no summary if its plan does not open."""

    date: datetime.date
    scenario: str
    has_plan: bool
    summary: Summary | None
    failure: Failure | None = None
    earlier: tuple[int, ...] = ()  # the numbers of the plans that it replaced

    @property
    def link(self) -> str:
        return f"{self.date}/{quote(self.scenario)}/index.html"


def site_pages(title: str, entries: Sequence[Entry], studies: Collection[str]) -> dict[str, str]:
    """`studies` are folders, each named by its date and perhaps a scenario."""
    from dashboards.templating import render

    ordered = sorted(entries, key=lambda e: (e.date, e.scenario != BASE, e.scenario))
    trends, last = {}, dict[str, Entry]()
    for entry in ordered:
        trends[entry] = _trend(entry, last.get(entry.scenario))
        last |= {entry.scenario: entry} if entry.summary else {}
    plans = {str(date): list(day) for date, day in groupby(ordered, lambda entry: entry.date)}
    days = [
        {
            "date": datetime.date.fromisoformat(date),
            "entries": plans.get(date, []),
            "studies": {
                name[11:]: f"whatif/{quote(name)}/index.html"
                for name in sorted(studies)
                if name[:10] == date
            },
        }
        for date in sorted({*plans, *(name[:10] for name in studies)}, reverse=True)
    ]
    recent = [entry for entry in ordered if entry.scenario == BASE and entry.summary][-_TREND_DAYS:]
    latest = last.get(BASE)
    failed = [e for e in ordered[::-1] if e.failure and not (latest and e.date < latest.date)]
    return {
        "index.html": render(
            "index.html",
            title=title,
            days=days,
            trends=trends,
            recent=recent,
            latest=latest,
            failed=failed[:_MOST_FAILURES],
        ),
        "latest/index.html": render(
            "latest.html", link=f"../{latest.link if latest else 'index.html'}"
        ),
    }


def _trend(entry: Entry, earlier: Entry | None) -> str:
    if not (entry.summary and earlier and earlier.summary):
        return ""
    return figures.change(entry.summary.totals.travel_s, earlier.summary.totals.travel_s, "time")

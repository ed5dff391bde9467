"""When service may start: a site's windows, less its closed days and the margin."""

from collections.abc import Iterator
from itertools import groupby

from geodata.inputs.clients import Site
from pipeline.planning.formulation.calendar import HORIZON_DAYS, ClosedDays
from pipeline.settings.scenario import Settings
from solvers.problem import DAY_S, NEVER, OpeningHours

Window = tuple[int, int]


def hours_of(settings: Settings, site: Site, closed: ClosedDays) -> OpeningHours | None:
    """None if it is closed whenever this plan could come."""
    margin = margin_s(settings, site)
    daily = settings.daily_windows and _can_repeat(site, closed)
    forever = DAY_S - 1 if daily else NEVER
    windows = [
        (start or 0, forever if end is None else max(start or 0, end - margin))
        for start, end in site.windows
    ]
    if daily:
        return OpeningHours(tuple(windows), True, closed.weekdays, closed.holidays)
    kept = [part for window in windows for part in _while_open(window, closed)]
    first_day = windows[0][0] // DAY_S
    if not kept or (kept[0][0] // DAY_S > first_day and not settings.drivers_sleep):
        return None
    return OpeningHours(tuple(kept))


def margin_s(settings: Settings, site: Site) -> int:
    """A window that may be missed has no margin."""
    return 0 if site.max_late_s else round(60 * settings.solve.margin_minutes)


def _can_repeat(site: Site, closed: ClosedDays) -> bool:
    """A window that opens after day 0, or lasts a day or more, is a date and not opening hours."""
    start, end = site.window_start_s or 0, site.window_end_s
    if (site.windows[-1][0] or 0) >= DAY_S:
        return False
    return bool(start or site.gaps or any(closed)) if end is None else end - start < DAY_S


def _while_open(window: Window, closed: ClosedDays) -> Iterator[Window]:
    """One of under a day belongs to the day on which it opens. A longer one is cut."""
    opens, closes = window
    if closes - opens < DAY_S or not any(closed):
        yield from [] if closed.has(opens // DAY_S) else [window]
        return
    days = range(opens // DAY_S, min(closes // DAY_S, opens // DAY_S + HORIZON_DAYS) + 1)
    for is_closed, run in groupby(days, closed.has):
        if not is_closed:
            open_days = list(run)
            yield max(opens, open_days[0] * DAY_S), min(closes, (open_days[-1] + 1) * DAY_S - 1)

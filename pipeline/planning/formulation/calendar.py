"""The days on which clients are closed: their weekdays, and public holidays."""

import datetime
from functools import lru_cache
from typing import NamedTuple

from geodata.errors import InputError
from geodata.inputs.clients import Site
from geodata.language import current, tr

HORIZON_DAYS = 120


class ClosedDays(NamedTuple):
    """By the number of days after the plan's date; the weekdays are those numbers modulo 7."""

    weekdays: frozenset[int] = frozenset()
    holidays: frozenset[int] = frozenset()

    def has(self, day: int) -> bool:
        return day % 7 in self.weekdays or day in self.holidays


def closed_days(
    site: Site, zone: str | None, date: datetime.date | None, country: str | None
) -> ClosedDays:
    if date is None:
        return ClosedDays()
    opens = site.weekdays or range(7)
    return ClosedDays(
        frozenset(day for day in range(7) if (date.weekday() + day) % 7 not in opens),
        frozenset(holidays_at(site, zone, date, country)),
    )


def holidays_at(
    site: Site, zone: str | None, date: datetime.date, country: str | None
) -> dict[int, str]:
    """The country's, with those of the site's state or zone, and their names."""
    return _holidays(country, site.state or zone or "", date, current()) if country else {}


@lru_cache(maxsize=256)
def _holidays(country: str, state: str, date: datetime.date, language: str) -> dict[int, str]:
    import holidays  # slow to import

    try:
        national = holidays.country_holidays(country.upper())
    except NotImplementedError:
        fault = tr('{country!r} is no country\'s code. Write one such as "BR".', country=country)
        raise InputError(f"clients.holidays: {fault}") from None
    states = {name: name for name in national.subdivisions} | national.subdivisions_aliases
    calendar = holidays.country_holidays(
        country.upper(),
        subdiv={name.casefold(): code for name, code in states.items()}.get(state.casefold()),
        language={"en": "en_US"}.get(language, language.replace("-", "_")),
    )
    names = {day: calendar.get(date + datetime.timedelta(day)) for day in range(HORIZON_DAYS)}
    return {day: name for day, name in names.items() if name}

"""Numbers, dates, durations, lists and money, as the current language writes them."""

import datetime
from collections.abc import Iterable
from functools import cache

import babel

from geodata.language.choice import ENGLISH, Language, current

_CURRENCIES = {"pt-BR": "BRL"}  # the other languages name no country, and so no currency
_LONG_DATES = {"pt-BR": "EEE dd/MM/y", "es": "EEE d MMM y"}


@cache
def locale_of(language: Language) -> babel.Locale:
    return babel.Locale.parse(language, sep="-")


@cache
def _separators(language: Language) -> dict[int, str]:
    from babel import numbers  # like `dates`, it is too slow to import for `--help`

    locale = locale_of(language)
    return {
        ord(","): numbers.get_group_symbol(locale),
        ord("."): numbers.get_decimal_symbol(locale),
    }


def number(value: float, spec: str = ",") -> str:
    """`format(value, spec)`, with the language's own marks for thousands and decimals."""
    text = format(value, spec)
    return text if current() == ENGLISH else text.translate(_separators(current()))


def amount(value: float) -> str:
    """A quantity in full, with no trailing zeros. Thousands are grouped, except in English."""
    text = number(value, ".6f" if current() == ENGLISH else ",.6f").rstrip("0")
    return text if text[-1].isdigit() else text[:-1]


def currency_of(stated: str | None) -> str:
    """The sign of a currency that is stated, or else goes with the language."""
    from babel import numbers

    code = stated or _CURRENCIES.get(current(), "")
    return numbers.get_currency_symbol(code, locale_of(current())) if code else ""


def money(value: float, currency: str | None = None) -> str:
    return f"{currency_of(currency)}\N{NO-BREAK SPACE}{number(value, ',.2f')}".lstrip()


def duration(seconds: float) -> str:
    """`40 s`, `45 min` or `2 h 05`, which Brazilians write `2h05`."""
    if 0 < seconds < 60:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    if not hours:
        return f"{minutes} min"
    if not minutes:
        return f"{hours} h"
    return f"{hours}h{minutes:02}" if current() == "pt-BR" else f"{hours} h {minutes:02}"


def weekday(date: datetime.date) -> str:
    """`Mon` or `seg.`."""
    return _formatted(date, "EEE")


def day(date: datetime.date) -> str:
    """`Mon 2 Mar 2026` or `seg. 02/03/2026`."""
    return _formatted(date, _LONG_DATES.get(current(), "EEE d MMM y"))


def _formatted(date: datetime.date, pattern: str) -> str:
    from babel import dates

    return dates.format_date(date, pattern, locale_of(current()))


def short_date(date: datetime.date) -> str:
    """`2026-03-02` in English, whose readers disagree on the order, and else `02/03/2026`."""
    return f"{date:%Y-%m-%d}" if current() == ENGLISH else f"{date:%d/%m/%Y}"


def listed(items: Iterable[str], either: bool = False) -> str:
    """`a, b and c`, or with `either`, `a, b or c`."""
    from babel import lists

    locale = babel.Locale("en", "GB") if current() == ENGLISH else locale_of(current())
    return lists.format_list(list(items), "or" if either else "standard", locale)

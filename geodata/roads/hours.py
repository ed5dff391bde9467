"""Hours of the week or the year, as OpenStreetMap writes them and as people type them."""

import datetime
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

DAY_S = 86_400

_WEEKDAYS = (
    "mo mon monday seg segunda lun lunes",
    "tu tue tuesday ter terca martes",
    "we wed wednesday qua quarta mie miercoles",
    "th thu thursday qui quinta jue jueves",
    "fr fri friday sex sexta vie viernes",
    "sa sat saturday sab sabado",
    "su sun sunday dom domingo",
)
_WEEKDAY = {name: day for day, names in enumerate(_WEEKDAYS) for name in names.split()}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")

_TO = r"\s*(?:-|\bto\b|\bas?\b|\bate\b)\s*"
_DAY = rf"({'|'.join(_WEEKDAY)})\b"
_DATE = rf"(?:(\d{{4}}) )?({'|'.join(_MONTHS)})\b(?: ?(\d\d?)\b(?![:h]))?"
_TIME = r"(\d\d?)(?:[:h.](\d\d)(?::00)?)?h?"
_PARTS = {
    "always": r"24\s*(?:/7|h(?:oras|ours)?\b)",
    "dates": rf"{_DATE}(?:{_TO}(?:{_DATE}|(\d\d?)\b))?",
    "days": rf"{_DAY}(?:{_TO}{_DAY})?",
    "holidays": r"[ps]h\b",
    "times": rf"{_TIME}{_TO}{_TIME}",
    "off": r"(?:off|closed|fechado|cerrado)\b",
    "end": r";",
    "gap": r"[\s,:/]+|(?:e|y|and|das?|de)\b",
}

Span = tuple[int, int]
_Date = tuple[int, int, int]  # the year is 0 for every year


@dataclass
class _Rule:
    """Later rules replace earlier ones on their days, unless they only `add` to them."""

    adds: bool = False
    dates: list[tuple[_Date, _Date]] = field(default_factory=list)
    days: set[int] | None = None
    spans: list[Span] | None = None

    def is_for(self, date: datetime.date) -> bool:
        in_season = not self.dates or any(_is_between(date, *ends) for ends in self.dates)
        return in_season and (self.days is None or date.weekday() in self.days)


@dataclass(frozen=True)
class Hours:
    """Such as `06:00-22:00`, `Mo-Fr 7-19; Sa 8-12`, `seg a sex 6h às 22h` or `Nov-Mar`."""

    text: str

    def __post_init__(self) -> None:
        """Raises ValueError for a text that is not understood in full."""
        _rules(self.text)

    @property
    def ever_hold(self) -> bool:
        return bool(self.windows(datetime.date.today(), 366))

    def windows(self, date: datetime.date, days: int) -> list[Span]:
        """When they hold in so many days, as rising, disjoint seconds from the date's midnight."""
        spans = sorted(
            (max(0, day * DAY_S + start), day * DAY_S + end)
            for day in range(-1, days)
            for start, end in self._spans_on(date + datetime.timedelta(day))
            if day * DAY_S + end > 0
        )
        merged: list[Span] = []
        for start, end in spans:
            if merged and start <= merged[-1][1]:
                merged[-1] = merged[-1][0], max(end, merged[-1][1])
            else:
                merged.append((start, end))
        return merged

    def _spans_on(self, date: datetime.date) -> list[Span]:
        spans: list[Span] = []
        for rule in _rules(self.text):
            if rule.is_for(date):
                own = [(0, DAY_S)] if rule.spans is None else rule.spans
                spans = spans + own if rule.adds and own else own
        return spans


@cache
def _rules(text: str) -> list[_Rule]:
    rules = [_Rule()]
    for kind, found in _parts(text):
        last = rules[-1]
        if kind == "end" or (kind in ("dates", "days", "holidays") and last.spans is not None):
            rules.append(last := _Rule(adds=kind != "end"))
        if kind == "dates":
            last.dates.append(_season(*found))
        elif kind in ("days", "holidays"):  # which days are holidays is not known here
            last.days = (last.days or set()) | (_weekdays(*found) if found else set())
        elif kind in ("times", "always"):
            last.adds |= not last.dates and last.days is None
            last.spans = [*(last.spans or ()), _span(*found) if found else (0, DAY_S)]
        elif kind == "off":
            last.spans = []
    if not (rules := [rule for rule in rules if rule != _Rule()]):
        raise ValueError(text)
    return rules


def _parts(text: str) -> Iterator[tuple[str, tuple[str, ...]]]:
    dashed = re.sub(r"[\u2010-\u2015]", "-", text.casefold()).replace("-feira", "")
    left = "".join(c for c in unicodedata.normalize("NFKD", dashed) if not unicodedata.combining(c))
    while left:
        for kind, pattern in _PARTS.items():
            if match := re.match(pattern, left):
                yield kind, match.groups("")
                left = left[match.end() :]
                break
        else:
            raise ValueError(text)


def _span(*numbers: str) -> Span:
    """An end that is not after its start is on the next day."""
    hour, minute, last_hour, last_minute = (int(number or 0) for number in numbers)
    if max(hour, last_hour) > 24 or max(minute, last_minute) > 59:
        raise ValueError(numbers)
    start, end = 3600 * hour + 60 * minute, 3600 * last_hour + 60 * last_minute
    end += 60 * (end == DAY_S - 60)  # 23:59 is meant as midnight
    return start, end + DAY_S * (end <= start)


def _weekdays(first: str, last: str) -> set[int]:
    start, end = _WEEKDAY[first], _WEEKDAY[last or first]
    return {(start + step) % 7 for step in range((end - start) % 7 + 1)}


def _season(*parts: str) -> tuple[_Date, _Date]:
    year, month, day, last_year, last_month, last_day, only_last_day = parts
    last_day = last_day if last_month else only_last_day or day
    first = int(year or 0), _MONTHS.index(month) + 1, int(day or 1)
    last = int(last_year or year or 0), _MONTHS.index(last_month or month) + 1, int(last_day or 31)
    return first, last


def _is_between(date: datetime.date, first: _Date, last: _Date) -> bool:
    day = date.year if first[0] else 0, date.month, date.day
    return first <= day <= last if first <= last else day >= first or day <= last

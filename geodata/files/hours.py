"""Opening hours and days as people type them."""

import datetime
import re
from collections.abc import Callable, Iterable
from contextlib import suppress

from geodata.errors import BadValue
from geodata.files import values
from geodata.files.cells import Cells
from geodata.files.glossary import says
from geodata.files.headings import conversion, heading_key, kind_of
from geodata.language import mark

Span = tuple[int, int]

DAY_S = 86_400

_LONGEST = 300
_BETWEEN_SPANS = re.compile(r"\s*[,;|]\s*|\s+(?:e|y|and|&|/)\s+|\n", re.I)
_BETWEEN_ENDS = re.compile(
    r"\s*[-\u2013\u2014~/]\s*|\s+(?:a|[aàá]s|to|at[eé]|hasta|a las)\s+", re.I
)
_FROM = re.compile(r"^(?:das|de las|de|from|desde|entre)\s+", re.I)
_UNTIL = re.compile(
    r"(?:at[eé](?: [aà]s)?|until|before|by|hasta(?: las)?|antes d[ae]s?) (.+)", re.I
)
_AFTER = re.compile(r"(?:ap[oó]s(?: as)?|a partir d[ae]s?|after|from|desde(?: las)?) (.+)", re.I)
_ANY_TIME = (
    "24h 24_7 24_h 24_horas 24_hours 24hs livre libre any any_time anytime qualquer "
    "qualquer_horario"
)
_DAYS = (
    "monday mo segunda lunes 2a",
    "tuesday tu tues terca martes 3a",
    "wednesday we quarta miercoles 4a",
    "thursday th thurs quinta jueves 5a",
    "friday fr sexta viernes 6a",
    "saturday sa sabado",
    "sunday su domingo",
)
_SETS_OF_DAYS = {
    "uteis util habiles laborables weekdays workdays": range(5),
    "todos diario diariamente daily all every everyday": range(7),
    "weekend weekends fds": range(5, 7),
}
_THROUGH = ("a", "ate", "to", "al", "hasta", "through")
_EXCEPT = ("exceto", "excepto", "except", "menos", "salvo")
_FILLERS = ("feira", "feiras", "e", "y", "and", "dia", "dias", "day", "days", "os", "los")


def clock_in(cells: Cells, text: str, date: datetime.date | None = None) -> int:
    """A clock time or, under a heading with a unit of time, so many of those after midnight."""
    is_least = cells.unit == "min" and not re.search(r"[(\[]", cells.heading)
    is_least = is_least and not says(cells.heading, "start end")  # as in hora_min and hora_max
    unit_s = 60 * (conversion(cells.unit, "min") or 0) if kind_of(cells.unit) == "time" else 0
    if unit_s and not is_least and re.fullmatch(r"[\d.,]+", text):
        number = values.parse_amount(text, cells.decimal_mark)
        # Under hours, 0.33 is a spreadsheet's share of a day, and 8.30 might be half past eight.
        is_plain = unit_s < 3600 or (number >= 1 and (4 * number).is_integer() and number < 240)
        if is_plain and number * unit_s < 365 * DAY_S:
            return round(number * unit_s)
    return values.parse_clock(text, date)


def parse_windows(
    text: str, clock: Callable[[str], int] = values.parse_clock
) -> list[tuple[int | None, int | None]]:
    """One or several spans, as in `08:00-12:00, 14:00-18:00`. None is an open end."""
    if heading_key(text) in _ANY_TIME.split():
        return [(None, None)]
    whole = text.strip("[]() ") if len(text) <= _LONGEST else "?"
    with suppress(ValueError):
        return [_span(whole, clock)]
    if len(parts := [part for part in _BETWEEN_SPANS.split(whole) if part]) == 1:
        parts = re.split(r"(?<=[\dhH])\s*/\s*(?=\d)|(?<=[\dhH]) +(?=\d)", whole)
    return [_span(part.strip(), clock) for part in (parts if len(parts) > 1 else [whole])]


def _span(text: str, clock: Callable[[str], int]) -> tuple[int | None, int | None]:
    bare = _FROM.sub("", text)
    for cut in list(_BETWEEN_ENDS.finditer(bare))[:9]:  # a date has dashes of its own
        with suppress(ValueError):
            return clock(bare[: cut.start()]), clock(bare[cut.end() :])
    if until := _UNTIL.fullmatch(text):
        return None, clock(until[1])
    if after := _AFTER.fullmatch(text):
        return clock(after[1]), None
    raise BadValue(
        mark("{value!r} is not a window. Write it as 08:00-12:00, or 08:00-12:00, 14:00-18:00."),
        text,
    )


def join_windows(
    windows: Iterable[tuple[int | None, int | None]],
) -> tuple[int | None, int | None, tuple[Span, ...]]:
    """The first opening, the last closing, and the gaps between."""
    spans = sorted(
        (
            (start, None if end is None else values.end_after(start or 0, end) or DAY_S)
            for start, end in windows
        ),
        key=lambda span: span[0] or 0,
    )
    (first, last), gaps = spans[0], []
    for start, end in spans[1:]:
        if last is None:
            break
        if start is not None and start > last:
            gaps.append((last, start))
        last = None if end is None else max(last, end)
    return first, last, tuple(gaps)


def parse_weekdays(text: str) -> tuple[int, ...]:
    """Days such as `Mon-Fri`, `seg, qua e sex` or `lunes a sábado`. Monday is 0."""
    spelt = re.sub(r"(?i)-\s*feiras?", "", text)
    words = heading_key(re.sub(r"[-\u2013]", " to ", spelt)).split("_")
    words = [word for word in words if word not in _FILLERS]
    cut = next((at for at, word in enumerate(words) if word in _EXCEPT), len(words))
    try:
        days = (_days(words[:cut]) if cut else set(range(7))) - _days(words[cut + 1 :])
    except LookupError:
        days = set()
    if not days or not words:
        raise BadValue(
            mark("{value!r} is not a list of weekdays. Write it as Mon-Fri, or Mon, Wed, Sat."),
            text,
        )
    return tuple(sorted(days))


def split_weekdays(text: str) -> tuple[tuple[int, ...] | None, str]:
    """The days that a cell starts with, if any, and the hours after them."""
    if found := re.fullmatch(r"(\D{3,60}?)[\s:,]+((?:das |de |from )?\d.*)", text, re.I | re.S):
        with suppress(ValueError):
            return parse_weekdays(found[1]), found[2]
    return None, text


def _days(words: list[str]) -> set[int]:
    days: set[int] = set()
    is_list = sum(word in _THROUGH for word in words) == len(words) // 2 > 1  # seg-qua-sex
    for at, word in enumerate(words):
        if word not in _THROUGH:
            named = next((d for names, d in _SETS_OF_DAYS.items() if word in names.split()), None)
            days.update(named or [_day(word)])
        elif not at:
            raise LookupError(word)
        elif not is_list:
            first, last = _day(words[at - 1]), _day(words[at + 1])
            days.update((first + step) % 7 for step in range((last - first) % 7))
    return days


def _day(word: str) -> int:
    for day, names in enumerate(_DAYS):
        if any(word in (name, name[:3], f"{name}s") for name in names.split()):
            return day
    raise LookupError(word)

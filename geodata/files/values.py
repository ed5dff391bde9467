"""Numbers and clock times as people type them. Each parser raises BadValue with the remedy."""

import datetime
import math
import re
from collections.abc import Iterable
from contextlib import suppress

from geodata.errors import BadValue
from geodata.language import mark

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([., '])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?")
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_LOOKALIKES = str.maketrans("\N{MINUS SIGN}\N{EN DASH}\xa0\u202f\u2009\u2019", "--   '")
_CLOCK = re.compile(
    r"(\d{1,4})\s*(?:(?::|h|hs|hrs?|horas?)\s*"
    r"(?:([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?\s*(?:h|hs|hrs?|m|min)?)?)?"
    r"\s*(?:([ap])\.?\s?m\.?)?(?:\s*\+(\d{1,3})d)?",
    re.IGNORECASE,
)
_DATED = re.compile(r"(\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d{4})[T ]\s*(.+)")
_FURTHEST_DAYS = 60


class Figure(str):
    """The text of a value that was stored as a number, so that its point is surely decimal."""


def plain(text: str) -> str:
    """With the minus, space and apostrophe of a keyboard."""
    return text.translate(_LOOKALIKES).strip()


def parse_number(text: str, decimal_mark: str = "") -> float:
    """With a decimal point or comma, and perhaps thousands marks.

    `1.200` takes the `decimal_mark` to settle it, and is refused without one.
    """
    digits = plain(text)
    if _TWO_WAYS.fullmatch(digits) and not isinstance(text, Figure):
        if not decimal_mark:
            whole, fraction = re.sub(r"[.,]", "", digits), f"{digits}0"
            raise BadValue(
                mark(
                    "{value!r} could mean {whole} or {fraction}. Write one of those, or state the "
                    "file's "
                    'decimal mark, such as decimal = ",".'
                ),
                text,
                whole=whole,
                fraction=fraction,
            )
        digits = digits.replace("," if decimal_mark == "." else ".", "")
    elif not isinstance(text, Figure) and (grouped := _GROUPED.fullmatch(digits)):
        digits = f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or 0}"
    return parse_decimal(digits)


def parse_decimal(text: str) -> float:
    """A number too small for thousands marks."""
    digits = plain(text).replace(",", ".")
    if not _NUMBER.fullmatch(digits) or not math.isfinite(float(digits)):
        raise BadValue(mark("{value!r} is not a number. Write digits only, such as 12.5."), text)
    return float(digits)


def decimal_mark_in(texts: Iterable[str]) -> str | None:
    """The mark that some numbers show. None if none does, and empty if they disagree."""
    marks = set()
    for text in texts:
        if isinstance(text, Figure):
            continue
        if _TWO_WAYS.fullmatch(digits := plain(text)):
            marks.add(digits[-4] * (digits[0] == "-"))  # only a coordinate is negative
        elif grouped := _GROUPED.fullmatch(digits):
            marks.add(grouped[3] or {".": ",", ",": "."}.get(grouped[2], ""))
        elif fraction := re.fullmatch(r"[+-]?\d*([.,])\d+", digits):
            marks.add(fraction[1])
    found = [each for each in marks if each]
    return None if not found else found[0] if len(found) == 1 else ""


def parse_amount(text: str, decimal_mark: str = "") -> float:
    if (number := parse_number(text, decimal_mark)) < 0:
        raise BadValue(mark("{value!r} is negative. Write 0 or more."), text)
    return number


def parse_clock(text: str, date: datetime.date | None = None) -> int:
    """Seconds from midnight of `date`. Hours past 24 fall on later days."""
    text = plain(text)
    if date and (dated := _DATED.fullmatch(text)):
        return 86_400 * _days_after(date, dated[1]) + parse_clock(dated[2])
    if re.fullmatch(r"0?[.,]\d+", text):  # a spreadsheet's share of a day
        return 60 * round(1440 * parse_decimal(text))
    match = _CLOCK.fullmatch(re.sub(r"^(\d\d?)[.,]0+$", r"\1", text))
    if match and match[0].isdigit():  # 480 might be minutes, 830 half past eight, and 1 a day
        match = match if int(match[0]) in (0, *range(2, 25)) else None
    if not match or (match[4] and not 1 <= int(match[1]) <= 12):
        raise BadValue(
            mark("{value!r} is not a time. Write hours and minutes, such as 08:30."), text
        )
    hours, minutes, seconds = (int(part or 0) for part in match.groups()[:3])
    if match[4]:
        hours = hours % 12 + (12 if match[4].lower() == "p" else 0)
    return 86_400 * int(match[5] or 0) + 3600 * hours + 60 * minutes + seconds


def _days_after(date: datetime.date, text: str) -> int:
    """Day and month may come in either order, if only one of the two is near the plan's date."""
    days = set()
    for order in ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y"):
        with suppress(ValueError):
            days.add((datetime.datetime.strptime(text, order).date() - date).days)
    near = [day for day in days if 0 <= day <= _FURTHEST_DAYS]
    if len(near) != 1 and 0 not in near:
        raise BadValue(
            mark("{value!r} is not clearly on or soon after {date}, the plan's date. Check it."),
            text,
            date=date,
        )
    return min(near)


def end_after(start_s: int, end_s: int) -> int:
    """An end before its start, as in 22:00 to 06:00, is on the following day."""
    return end_s + 86_400 * max(0, math.ceil((start_s - end_s) / 86_400))


def format_clock(seconds: int) -> str:
    """`08:30`, or `08:30 +1d` on the day after the plan's date."""
    days, minutes = divmod(round(seconds / 60), 24 * 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f" +{days}d" if days else "")


def format_amount(amount: float) -> str:
    """A number in full, with no trailing zeros."""
    return f"{amount:.6f}".rstrip("0").rstrip(".")

"""Numbers and clock times as people type them. Each parser raises ValueError with the remedy."""

import math
import re

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,]\d{3})+")
_CLOCK = re.compile(r"(\d{1,4})[:h](?:([0-5]\d)(?::([0-5]\d))?)?\s*([ap]m)?", re.IGNORECASE)


class Figure(str):
    """The text of a value that was stored as a number, so that its point is surely decimal."""


def parse_number(text: str) -> float:
    """A number with a decimal point or comma, and no thousands marks."""
    plain = text.replace(",", ".").replace("\N{MINUS SIGN}", "-")
    if _NUMBER.fullmatch(plain) and math.isfinite(float(plain)):
        return float(plain)
    if re.fullmatch(r"[+-]?\d[\d. ]*\d", plain):
        raise ValueError("has thousands marks. Save the column without them")
    raise ValueError("is not a number. Write digits only, such as 12.5")


def parse_amount(text: str, decimal_mark: str) -> float:
    """A number of 0 or more. `1.200` is refused unless its mark is the file's decimal mark.

    A workbook has no one mark: each of its cells is a Figure, or text that anyone may have typed.
    """
    number = parse_number(text)
    is_sure = isinstance(text, Figure) or (decimal_mark and decimal_mark in text)
    if _GROUPED.fullmatch(text) and not is_sure:
        whole = re.sub(r"[.,]", "", text)
        fraction = f"{number:g}".replace(".", decimal_mark or ".")
        raise ValueError(f"could mean {whole} or {fraction}. Write one of those")
    if number < 0:
        raise ValueError("is negative. Write 0 or more")
    return number


def parse_degrees(text: str, limit: int) -> float:
    """A latitude (`limit` 90) or a longitude (180)."""
    if _GROUPED.fullmatch(text) and len(re.findall(r"[.,]", text)) > 1:
        raise ValueError(
            "has thousands marks: a spreadsheet took its decimal point for one, so the true value "
            "is lost. Import the original again with this column as text"
        )
    degrees = parse_number(text)
    if abs(degrees) > limit:
        raise ValueError(f"is not between -{limit} and {limit}. Write decimal degrees (WGS 84)")
    return degrees


def parse_clock(text: str) -> int:
    """Seconds from midnight. Hours past 24 fall on later days."""
    match = _CLOCK.fullmatch(text.strip())
    if not match or (match[4] and not 1 <= int(match[1]) <= 12):
        raise ValueError("is not a time. Write hours and minutes, such as 08:30")
    hours, minutes, seconds = (int(part or 0) for part in match.groups()[:3])
    if match[4]:
        hours = hours % 12 + (12 if match[4].lower() == "pm" else 0)
    return 3600 * hours + 60 * minutes + seconds


def end_after(start_s: int, end_s: int) -> int:
    """An end before its start, as in 22:00 to 06:00, is on the following day."""
    return end_s + 86_400 * max(0, math.ceil((start_s - end_s) / 86_400))


def format_clock(seconds: int) -> str:
    """`08:30`, or `08:30 +1d` on the day after the plan's date."""
    days, minutes = divmod(round(seconds / 60), 24 * 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f" +{days}d" if days else "")


def format_duration(seconds: float) -> str:
    """`40 s`, `45 min` or `2 h 05`."""
    if 0 < seconds < 60:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    if not hours:
        return f"{minutes} min"
    return f"{hours} h {minutes:02}" if minutes else f"{hours} h"


def format_amount(amount: float) -> str:
    """A number in full, with no trailing zeros."""
    return f"{amount:.6f}".rstrip("0").rstrip(".")

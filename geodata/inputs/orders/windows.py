"""The columns of a stop's hours, and the windows that they make together."""

import datetime
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from geodata.files import values
from geodata.files.cells import Cells, Column, Words
from geodata.files.columns import Record
from geodata.files.glossary import says
from geodata.files.headings import heading_key
from geodata.files.hours import (
    Span,
    clock_in,
    join_windows,
    parse_weekdays,
    parse_windows,
    split_weekdays,
)
from geodata.files.matching import WIDEST, Matcher
from geodata.files.places import OF_A_PLACE
from geodata.inputs.clients import Site, Window
from geodata.language import tr

FIRST = ("window", "window_start", "window_end")
FIELDS = (
    *FIRST,
    *(f"{span}{side}" for span in ("window_2", "lunch") for side in ("", "_start", "_end")),
)

_WINDOW = "window time_window tw janela ventana ventana_horaria horario hora"
_OPENS = "start from inicio inicial ini desde de"
_CLOSES = "end to fim fin final ate hasta"
_MAY = f"{OF_A_PLACE} window hour minutes date service first arriving available"
_CLOCK = re.compile(r"\d\s*[:hH]|\d\s*[apAP]\.?[mM]")
_SPAN = re.compile(r"\d[:hH]\d*\s*(-|a|às|to)\s*\d+[:hH]")
_PLAINLY = re.compile(r"(^|_)(window|janela|ventana|tw)(_|$)")
_EARLIEST_S = 4 * 3600  # a column that never passes it holds durations


class _Opening(list[Window]):
    """The windows in a cell, and the weekdays if it has them too, as in `Mon-Fri 08:00-18:00`."""

    def __init__(self, windows: list[Window], weekdays: tuple[int, ...] | None) -> None:
        super().__init__(windows)
        self.weekdays = weekdays


def window_columns(date: datetime.date | None) -> dict[str, Column]:
    def clock(cells: Cells, text: str) -> int:
        return clock_in(cells, text, date)

    def spans(cells: Cells, text: str) -> list[Window]:
        days, hours = split_weekdays(text)
        return _Opening(parse_windows(hours, partial(clock, cells)), days)

    def side(words: str, alone: str, phrases: str) -> Column:
        pairs = [(window, word) for window in _WINDOW.split() for word in words.split()]
        names = " ".join(f"{a}_{b} {b}_{a}" for a, b in pairs)
        return Column(names, clock, alone, words=Words(phrases, _MAY, True), suits=_are_times)

    first = {
        "window_start": side(
            _OPENS,
            "opens open abertura apertura abre inicio earliest ready_time",
            "window+start window+least start hour+least",
        ),
        "window_end": side(
            _CLOSES,
            "closes close fechamento cierre fim fin latest due_time",
            "window+end window+most end hour+most",
        ),
        "window": Column(
            "window time_window janela janela_entrega ventana ventana_horaria",
            spans,
            words=Words("window hour start+end delivery", f"{_MAY} start end", True),
            suits=_are_times,
        ),
    }
    others = {
        name.replace("window", span): replace(
            column, names=name.replace("window", span), guesses="", words=_also(column, meaning)
        )
        for span, meaning in (("window_2", "second"), ("lunch", "lunch"))
        for name, column in first.items()
    }
    others["lunch"] = replace(others["lunch"], words=Words("lunch", _MAY))
    days = Words("day", f"{OF_A_PLACE} service window start available")
    weekdays = Column("weekdays open_days", lambda _, text: parse_weekdays(text), words=days)
    return first | others | {"weekdays": replace(weekdays, suits=_are_open_days)}


def _also(column: Column, meaning: str) -> Words:
    phrases = " ".join(f"{phrase}+{meaning}" for phrase in column.words.phrases.split())
    return Words(phrases, column.words.may)


def _are_times(cells: Cells, texts: list[str]) -> bool:
    """A bare 8 is a time only under a heading that speaks of one."""
    is_timed = says(cells.heading, "window hour minutes")
    return is_timed or any(_CLOCK.search(text) for text in texts)


def _are_open_days(cells: Cells, texts: list[str]) -> bool:
    """Under a bare `Dia`, a weekday more likely labels the order than limits it."""
    return says(cells.heading, "delivery service window start") or any(
        re.search(r"[-,; ]", re.sub(r"(?i)-feira", "", text)) for text in texts
    )


def match_unnamed(matcher: Matcher, columns: dict[str, Column]) -> Iterator[str]:
    """Take spans under any heading, and ask about other clock times. Yields warnings."""
    if any(matcher.stated.get(name) == "" for name in FIRST):
        return
    timed = [index for index in matcher.free[:WIDEST] if _looks_like_hours(matcher, index)]
    timed = timed or _headed_as_ends(matcher, columns)
    has_none = not matcher.found.keys() & {*FIRST, *(f"pickup_{name}" for name in FIRST)}
    spans = [index for index in timed if matcher.suits(columns["window"], index)]
    if has_none and spans:
        matcher.take("window", spans)
    elif has_none and timed:
        matcher.problems.append(
            tr(
                "{file}: has no windows, but there seem to be some under {headings}. Head the "
                "columns window_start and window_end, or name them in the settings: "
                'columns.window_start = "...". If they are not windows, write columns.window = "".',
                file=matcher.table.source,
                headings=matcher.quoted(timed),
            )
        )
    elif timed and len(matcher.found.keys() & {"window_start", "window_end"}) == 1:
        yield tr(
            "{file}: has only one end of its windows, and unused times under {headings}. If they "
            "are the other end, head them window_start or window_end.",
            file=matcher.table.source,
            headings=matcher.quoted(timed),
        )


def _headed_as_ends(matcher: Matcher, columns: dict[str, Column]) -> list[int]:
    """A start and an end over bare numbers, which may be minutes or 0830."""
    ends = [
        [
            index
            for index in matcher.free[:WIDEST]
            if columns[name].is_headed(matcher.table.headings[index])
            and not says(matcher.table.headings[index], "date")
            and any(re.fullmatch(r"\d{1,5}([.,]\d+)?", text) for text in matcher.sample(index))
        ]
        for name in ("window_start", "window_end")
    ]
    return sorted({*ends[0], *ends[1]}) if all(ends) else []


def _looks_like_hours(matcher: Matcher, index: int) -> bool:
    """As against a duration, or the moment at which an order was taken."""
    heading, texts = matcher.table.headings[index], matcher.sample(index)
    is_duration = says(heading, "duration") and not says(heading, "hour window")
    if not texts or is_duration or says(heading, "logged other note leaving"):
        return False
    if _PLAINLY.search(heading_key(heading)) and not all(map(_is_flag, texts)):
        return True
    if says(heading, "window hour") and any(_SPAN.search(text) for text in texts):
        return True
    is_of_delivery = says(heading, "window delivery")
    if says(heading, "order invoice") and not is_of_delivery:
        return False
    times = [_times_in(text, is_of_delivery) for text in texts]
    round_ones = [each for each in times if each and (is_of_delivery or not each[0] % 300)]
    return 2 * len(round_ones) > len(texts) and max(map(max, round_ones)) >= _EARLIEST_S


def _is_flag(text: str) -> bool:
    try:
        Cells().yes_or_no(text)
    except ValueError:
        return False
    return True


def _times_in(text: str, may_be_dated: bool) -> list[int]:
    if may_be_dated:
        text = re.sub(r"\d{1,4}[-/]\d\d?[-/]\d{2,4}[T ]", "", text)
    if len(text) > 60 or not _CLOCK.search(text):
        return []
    try:
        return [values.parse_clock(text)]
    except ValueError:
        try:
            return [end for span in parse_windows(text) for end in span if end is not None]
        except ValueError:
            return []


def hours_in(record: Record, known: Site) -> Record:
    """The fields of a Site. What the record leaves unsaid stays as it is `known`."""
    if record.keys().isdisjoint(FIELDS):
        return {}
    start, end, gaps = join_windows(record.get("window") or known.windows)
    start, end, _ = join_windows(
        [(record.get("window_start", start), record.get("window_end", end))]
    )
    closed = [*gaps, *((a, b) for a, b in _spans(record, "lunch") if a and b)]
    first = _without((start, end), sorted(closed))
    second = _spans(record, "window_2")
    is_unstated = (start, end) == (None, None) and not closed
    start, end, gaps = join_windows(second if second and is_unstated else [*first, *second])
    days = getattr(record.get("window"), "weekdays", None)
    hours = {"window_start_s": start, "window_end_s": end, "gaps": gaps}
    return hours | ({"weekdays": days} if days else {})


def _spans(record: Record, name: str) -> list[Window]:
    """Forms fill an unused one with zeros."""
    spans = [*record.get(name, ()), (record.get(f"{name}_start"), record.get(f"{name}_end"))]
    return [span for span in spans if any(span)]


def _without(window: Window, gaps: Sequence[Span]) -> list[Window]:
    (start, end), left = window, list[Window]()
    for shuts, opens in gaps:
        if opens <= (start or 0) or (end is not None and shuts >= end):
            continue
        left += [(start, shuts)] if shuts > (start or 0) else []
        start = opens
    left += [(start, end)] if end is None or (start or 0) <= end else []
    return left or [window]

"""When a client or an audit post is open."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, pairwise

from solvers.problem.units import DAY_S, NEVER

Window = tuple[int, int]


@dataclass(frozen=True)
class OpeningHours:
    """Windows, in order, inside one of which work must start.

    If `daily`, they come round on every day but the `holidays` and the days whose number, modulo
    7, is among `closed_weekdays`. A window belongs to the day on which it opens.
    """

    windows: tuple[Window, ...] = ((0, NEVER),)
    daily: bool = False
    closed_weekdays: frozenset[int] = frozenset()
    holidays: frozenset[int] = frozenset()

    def __post_init__(self) -> None:
        windows = self.windows
        if not windows or not all(0 <= opens <= closes <= NEVER for opens, closes in windows):
            raise ValueError(f"the windows {windows} must each open before they close")
        if any(earlier[1] >= later[0] for earlier, later in pairwise(windows)):
            raise ValueError(f"the windows {windows} must be in order, and must not overlap")
        if self.daily and (windows[-1][0] >= DAY_S or windows[-1][1] - windows[0][0] >= DAY_S):
            raise ValueError(f"the daily windows {windows} must open on day 0, for under a day")
        if self.has_closed_days and not self.daily:
            raise ValueError("only daily windows can have closed days")
        if not self.closed_weekdays < frozenset(range(7)):
            raise ValueError("closed_weekdays must be numbers from 0 to 6, and not all of them")

    @property
    def has_closed_days(self) -> bool:
        return bool(self.closed_weekdays or self.holidays)

    @property
    def span(self) -> Window:
        """The first and the last moment at which it may be open."""
        return (0, NEVER) if self.daily else (self.windows[0][0], self.windows[-1][1])

    def is_open_on(self, day: int) -> bool:
        return day % 7 not in self.closed_weekdays and day not in self.holidays

    def from_(self, time: int) -> Iterator[Window]:
        """The windows that have not closed by this time. Daily ones never run out."""
        days = filter(self.is_open_on, count(time // DAY_S - 1)) if self.daily else [0]
        for day in days:
            for opens, closes in self.windows:
                if day * DAY_S + closes >= time:
                    yield day * DAY_S + opens, day * DAY_S + closes


ALWAYS = OpeningHours()

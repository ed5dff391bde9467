"""Who may use a road, and at which hours."""

import datetime
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from geodata.roads.hours import DAY_S, Hours


class Access(IntEnum):
    BARRED = 0
    PRIVATE = 1  # only to and from a stop that no public road reaches
    LOCAL = 2  # to and from a stop, but not through
    OPEN = 3


@dataclass(frozen=True)
class Schedule:
    """The access of the first hours that hold, and else the `usual` one."""

    usual: Access
    timed: tuple[tuple[Hours, Access], ...] = ()

    @property
    def best(self) -> Access:
        return max((self.usual, *(access for _, access in self.timed)))

    def by_minute(self, date: datetime.date, days: int) -> np.ndarray:
        minutes = np.full(days * DAY_S // 60, self.usual, np.uint8)
        for hours, access in reversed(self.timed):
            for start_s, end_s in hours.windows(date, days):
                minutes[start_s // 60 : end_s // 60] = access
        return minutes


@dataclass(frozen=True)
class Ban:
    """A road's rules that depend on the hour or the day. The strictest one counts."""

    text: str  # as it is mapped
    schedules: tuple[Schedule, ...]

    @property
    def best(self) -> Access:
        return min(schedule.best for schedule in self.schedules)

    def access_between(self, date: datetime.date, from_s: float, to_s: float) -> np.ndarray:
        """The access in each minute that these seconds from the date's midnight touch."""
        days, first = divmod(int(from_s // 60), DAY_S // 60)
        last = max(first + 1, int(np.ceil(to_s / 60)) - days * DAY_S // 60)
        date, span = date + datetime.timedelta(days), last * 60 // DAY_S + 1
        return np.min([each.by_minute(date, span)[first:last] for each in self.schedules], axis=0)

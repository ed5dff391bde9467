"""What can happen to one label of the driver's clock. See `solvers.referee.labels`."""

import numpy as np

from solvers.kernel.jit import called, inlined
from solvers.kernel.layout import NONE
from solvers.kernel.rulebook import Rules
from solvers.problem import DAY_S, NEVER
from solvers.problem.fleet import NIGHT

DUSK, DAWN = NIGHT


@called
def next_window(rules: Rules, hours: np.record, time: int) -> tuple[int, int]:
    """The first that has not closed by this time, or NONE twice."""
    day, width = max(time // DAY_S - 1, -7) if hours.daily else 0, rules.closed.shape[1]
    while True:
        column = day + 7 if day + 7 < width else width - 7 + day % 7
        if not rules.closed[hours.calendar, column]:
            for window in range(hours.first, hours.last):
                closes = day * DAY_S + rules.windows[window, 1]
                if closes >= time:
                    return day * DAY_S + rules.windows[window, 0], closes
        if not hours.daily:
            return NONE, NONE
        day += 1


@inlined
def night_between(start: int, end: int) -> int:
    first, last = np.uint64(start + 2 * DAY_S - DUSK), np.uint64(end + 2 * DAY_S - DUSK)
    day, length = np.uint64(DAY_S), DAWN - DUSK
    nights = np.int64(last // day) - np.int64(first // day)
    since_last, since_first = int(np.int64(last % day)), int(np.int64(first % day))
    return int(nights * length + min(since_last, length) - min(since_first, length))


@inlined
def overwork(terms: np.record, label: np.record, more: int) -> int:
    """By how much the day would pass its limit with more work."""
    if terms.max_work == NEVER:
        return 0
    span = label.now + more - label.began
    over = max(label.worked + more - terms.max_work, span - terms.longest_day)
    if terms.night_hour < 3600:
        at_night = night_between(label.began, label.now + more)
        if at_night:
            over += (at_night * (3600 - terms.night_hour) - 1) // terms.night_hour + 1
    return int(over)


@inlined
def room_today(terms: np.record, label: np.record, wanted: int) -> int:
    room, over = wanted, overwork(terms, label, wanted)
    while room > 0 and over > 0:
        room -= (over * terms.night_hour + 3599) // 3600
        over = overwork(terms, label, max(0, room))
    return max(0, room)


@inlined
def move_to(label: np.record, time: int) -> int:
    """Let time pass, first by starting later; returns the waiting that this cannot spare."""
    passed = time - label.now
    spared, delayed = min(passed, label.slack), min(passed, label.delay)
    label.now = time
    label.began += spared
    label.slack -= spared
    label.left += delayed
    label.delay -= delayed
    return int(passed - spared)


@inlined
def keep_within(label: np.record, slack: int) -> None:
    label.slack, label.delay = min(label.slack, slack), min(label.delay, slack)


@inlined
def work(label: np.record, seconds: int) -> None:
    label.now += seconds
    label.worked += seconds
    label.since_meal += seconds


@inlined
def pause(terms: np.record, label: np.record, is_meal: bool) -> None:
    label.now += terms.meal if is_meal else terms.pause
    label.driven *= is_meal and terms.meal < terms.pause
    label.since_meal *= not is_meal


@inlined
def end_day(terms: np.record, label: np.record) -> None:
    label.awake += label.now - label.began
    label.overtime += max(0, label.worked - terms.overtime_after)
    if terms.avoids_nights:
        label.penalty += night_between(label.began, label.now)


@called
def rest(terms: np.record, labels: np.ndarray, at: int, count: int, wanted: int) -> int:
    """End a label's day, and begin the next as `begin_day` does."""
    label = labels[at]
    tomorrow = (label.began // DAY_S + 1) * DAY_S
    end_day(terms, label)
    if terms.night_hour < 3600:
        by_day = 1 - night_between(label.now - 1, label.now)
        label.delay = min(label.delay, (DUSK - label.now) % DAY_S * by_day)
    is_weekly = label.days >= terms.max_days or (
        terms.max_days < NEVER and wanted - DAY_S // 2 - label.now >= terms.weekly_rest
    )
    label.now += max(terms.rest, terms.weekly_rest * is_weekly)
    label.began, label.slack, label.days = label.now, NEVER, 1 + label.days * (not is_weekly)
    label.worked = label.driven = label.since_meal = 0
    label.nights += 1
    return begin_day(terms, labels, at, count, max(tomorrow, date_for(terms, wanted)))


@inlined
def date_for(terms: np.record, time: int) -> int:
    """The last midnight on which a day can begin that is under way at this time."""
    return int((time - terms.day_start) // DAY_S * DAY_S)


@called
def begin_day(terms: np.record, labels: np.ndarray, at: int, count: int, not_before: int) -> int:
    """As soon as the shift allows. If that is by night, a copy begins at dawn; the new count."""
    label, start, closes = labels[at], labels[at].now, NEVER
    if terms.day_start != NONE:
        midnight = max(start, not_before) // DAY_S * DAY_S
        start, closes = max(start, midnight + terms.day_start), midnight + DAY_S - 1
    move_to(label, start)
    keep_within(label, closes - start)
    dawn = start + (DAWN - start) % DAY_S
    is_night = terms.night_hour < 3600 and 0 < dawn - start <= min(DAWN - DUSK, label.slack)
    if is_night and count < len(labels):
        labels[count] = label
        move_to(labels[count], dawn)
    return count + (is_night and count < len(labels))


@inlined
def dominates(terms: np.record, one: np.record, other: np.record) -> bool:
    """Roughly: a label that is wrongly dropped only makes the route seem longer."""
    behind = other.now - one.now
    if behind < 0 or one.left + min(behind, one.delay) < other.left:
        return False
    penalty = one.penalty - other.penalty
    may_rest = terms.max_work < NEVER and behind >= terms.rest and one.nights < other.nights
    if terms.night_hour < 3600:
        penalty += night_between(one.began, one.now if may_rest else other.now)
        penalty -= night_between(other.began, other.now)
    if penalty > 0 or one.left + one.delay < other.left + other.delay:
        return False
    if may_rest:
        return bool(one.left + behind - terms.rest >= other.left)
    waited = max(0, behind - one.slack)
    return bool(
        one.slack - behind + waited >= other.slack
        and (one.worked + waited <= other.worked or terms.max_work == NEVER)
        and (one.driven <= other.driven or terms.max_driving == NEVER or behind >= terms.pause)
        and (
            one.since_meal <= other.since_meal or terms.meal_after == NEVER or behind >= terms.meal
        )
    )

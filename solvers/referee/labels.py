"""A label: one way to have come so far along a route, after Goel's truck driver scheduling."""

from typing import Literal, NamedTuple

from solvers.problem import DAY_S, NEVER, DriverRules
from solvers.problem.fleet import NIGHT

Purpose = Literal["driving", "meal", "daily", "weekly"]


class Step(NamedTuple):
    """Part of a task: driving, work from `opens` to `closes`, or a pause and its least length."""

    action: Literal["drive", "work"] | Purpose
    seconds: int
    task: int
    opens: int = 0  # of a rest: when the day that it ends began
    closes: int = NEVER


class Ties(NamedTuple):
    """What decides between schedules that leave and return together. Less is better."""

    nights: int = 0
    waited_s: int = 0
    nights_by_the_road: int = 0
    paused_s: int = 0
    pauses_by_the_road: int = 0
    put_off: int = 0  # for each client, the nights before it is served


class Label(NamedTuple):
    now: int  # the earliest
    began: int  # the working day
    slack: int  # how much later that day could begin, and keep the windows met since
    left: int  # the latest departure that gives `now`
    delay: int  # how much later still it could be, which would move every day
    worked: int = 0
    driven: int = 0  # since the last break
    since_meal: int = 0
    days: int = 1  # since the last weekly rest
    penalty: float = 0  # for lateness and the night work of earlier days, as time away
    missed: int = 0  # windows
    ties: Ties = Ties()
    steps: tuple = ()  # the last Step, and the same for those before it

    def at(self, time: int) -> tuple["Label", int]:
        """The label at a later time, and the waiting that a later start cannot spare."""
        if time == self.now:
            return self, 0
        spared, delayed = min(time - self.now, self.slack), min(time - self.now, self.delay)
        later = Label(
            time,
            self.began + spared,
            self.slack - spared,
            self.left + delayed,
            self.delay - delayed,
            *self[5:],
        )
        return later, time - self.now - spared

    def within(self, slack: int) -> "Label":
        if slack >= self.slack:
            return self
        return Label(self.now, self.began, slack, self.left, min(self.delay, slack), *self[5:])


def night_s(start: int, end: int) -> int:
    """How much of a span falls in the night."""

    length = NIGHT[1] - NIGHT[0]
    first, since_first = divmod(start - NIGHT[0], DAY_S)
    last, since_last = divmod(end - NIGHT[0], DAY_S)
    if first == last and since_first >= length:
        return 0
    return (last - first) * length + min(since_last, length) - min(since_first, length)


def counted_s(rules: DriverRules, began: int, now: int, worked: int) -> int:
    """A day's work as it counts against its limit."""
    counted = max(worked, now - began - (rules.longest_day_s - rules.max_work_s))
    if rules.night_hour_s == 3600:
        return counted
    return counted - night_s(began, now) * (rules.night_hour_s - 3600) // rules.night_hour_s


def dominates(rules: DriverRules, one: Label, other: Label, with_ties: bool) -> bool:
    """Whether `one` can do all that `other` can, by starting later, or by a wait, pause or rest."""
    behind = other.now - one.now
    if behind < 0 or one.penalty > other.penalty or one.left + one.delay < other.left + other.delay:
        return False
    if _keeps_up(rules, one, other, with_ties) and _has_less_night(rules, one, other.now, other):
        return True
    may_rest = (
        rules.sleeps and behind >= rules.daily_rest_s and _rested(rules, one, other, with_ties)
    )
    return may_rest and _has_less_night(rules, one, one.now, other)


def _has_less_night(rules: DriverRules, one: Label, until: int, other: Label) -> bool:
    """An early start is no advantage where its work counts for more."""
    if rules.night_hour_s == 3600:
        return True
    more = night_s(one.began, until) - night_s(other.began, other.now)
    return more <= 0 or (until == one.now < other.began and one.penalty + more <= other.penalty)


def _keeps_up(rules: DriverRules, one: Label, other: Label, with_ties: bool) -> bool:
    """Whether `one` can be in `other`'s state, or a better, without a rest."""
    behind = other.now - one.now
    if rules.sleeps and (one.worked > other.worked or one.began + one.slack < other.began):
        return False
    if rules.day_starts_at_shift and one.began // DAY_S > other.began // DAY_S:
        return False
    needs_meal = rules.meal_after_s < NEVER and one.since_meal > other.since_meal
    needs_break = rules.max_driving_s < NEVER and one.driven > other.driven
    paused = max(needs_meal * max(1, rules.meal_s), needs_break * max(1, rules.break_s))
    if behind < paused or one.left + behind - paused < other.left or one.days > other.days:
        return False
    spared = min(behind - paused, one.slack)
    waited = behind - paused - spared
    if with_ties:
        nights, waited_s, by_the_road, paused_s, *others = one.ties
        if (nights, waited_s + waited, by_the_road, paused_s + paused, *others) > other.ties:
            return False
    is_fed = (
        rules.meal_after_s == NEVER
        or one.since_meal * (not needs_meal) + waited <= other.since_meal
    )
    is_fresher = one.worked + waited <= other.worked and one.began + spared >= other.began
    return one.slack - spared >= other.slack and is_fed and (is_fresher or not rules.sleeps)


def _rested(rules: DriverRules, one: Label, other: Label, with_ties: bool) -> bool:
    """Whether `one` can rest, and begin a day as `other` gets there."""
    is_weekly = rules.max_days < NEVER and one.days >= other.days
    spare = other.now - one.now - (rules.weekly_rest_s if is_weekly else rules.daily_rest_s)
    if spare < 0 or one.left + spare < other.left:
        return False
    day = other.began // DAY_S
    if rules.day_starts_at_shift and not one.began // DAY_S < day == other.now // DAY_S:
        return False
    return not with_ties or (one.ties.nights + 1, *one.ties[1:]) <= other.ties

"""A route's timetable: when its truck is where, with every pause and audit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

from solvers.problem import DAY_S, NEVER, Problem
from solvers.problem.fleet import DEAD_OF_NIGHT_S
from solvers.referee.clock import shortest
from solvers.referee.labels import Label, Purpose, Step, counted_s
from solvers.referee.tasks import POST, Call, Duty, Figures, Roads, calls_of, duty_of, leg_of
from solvers.solution import Route

__all__ = ["Figures", "Roads", "calls_of", "leg_of"]

RESTS = ("daily", "weekly")


@dataclass(frozen=True)
class Pause:
    """After `driven_s` of its leg, of which 0 is at the stop before. A rest takes all its night."""

    purpose: Purpose
    start_s: int
    duration_s: int
    driven_s: int
    on_arrival: bool  # whether it is at the stop that ends the leg


@dataclass(frozen=True)
class Visit:
    """A truck's stay at one place, and what happens from leaving the last until work starts."""

    place: int
    arrival_s: int
    start_s: int
    departure_s: int
    breaks_before: int = 0
    rests_before: int = 0
    rests_here: bool = False  # whether a daily rest is taken between arrival and start
    pauses: tuple[Pause, ...] = ()
    audits: tuple[tuple[int, int], ...] = ()  # the arrival and start of each that is placed
    wait_s: int = 0  # here, pauses apart
    window: tuple[int, int] = (0, NEVER)  # the one that it is served in, or has missed

    @property
    def late_s(self) -> int:
        return max(0, self.start_s - self.window[1])


@dataclass(frozen=True)
class Day:
    """From setting off to the next rest. `work_s` includes `wait_s`, at stops and at posts."""

    steps: tuple[Step, ...]
    starts: tuple[int, ...]  # of the steps
    start_s: int
    end_s: int
    work_s: int
    wait_s: int
    is_legal: bool


@dataclass(frozen=True)
class Timetable:
    duty: Duty
    days: tuple[Day, ...]

    @property
    def duration_s(self) -> int:
        return self.days[-1].end_s - self.days[0].start_s

    @property
    def nights(self) -> int:
        """A rest over a closed day is two."""
        rests = ((day.end_s, following.start_s) for day, following in pairwise(self.days))
        dates = ([(time - DEAD_OF_NIGHT_S) // DAY_S for time in rest] for rest in rests)
        return sum(max(1, last - first) for first, last in dates)

    @property
    def work_s(self) -> int:
        return sum(day.work_s for day in self.days)

    @property
    def wait_s(self) -> int:
        return sum(day.wait_s for day in self.days)

    @property
    def nights_s(self) -> int:
        return self.duration_s - sum(day.end_s - day.start_s for day in self.days)

    def overtime_s(self, after_s: int) -> int:
        return sum(max(0, day.work_s - after_s) for day in self.days)

    @cached_property
    def visits(self) -> tuple[Visit, ...]:
        now = self.days[0].start_s
        visits, leg = [Visit(self.duty.start, now, now, now)], _Leg(now)
        for day, following in zip(self.days, (*self.days[1:], self.days[-1]), strict=True):
            for step, start in zip(day.steps, day.starts, strict=True):
                task = self.duty.tasks[step.task]
                place = task.place if isinstance(task, Call) else POST
                seconds = following.start_s - start if step.action in RESTS else step.seconds
                if step.action == "work" and place != POST:
                    visits.append(leg.ending_at(place, start, step))
                    leg = _Leg(start + seconds)
                else:
                    leg.add(step, start, seconds, place != POST)
        return tuple(visits)


class _Leg:
    """Gathers what happens between two visits."""

    def __init__(self, now: int) -> None:
        self._arrival, self._driven = now, 0
        self._pauses: list[Pause] = []
        self._audits: list[tuple[int, int]] = []

    def add(self, step: Step, start: int, seconds: int, on_arrival: bool) -> None:
        if step.action == "drive":
            self._arrival, self._driven = start + seconds, self._driven + seconds
        elif step.action == "work":
            self._audits.append((self._arrival, start))
        else:
            self._pauses.append(Pause(step.action, start, seconds, self._driven, on_arrival))

    def ending_at(self, place: int, start: int, work: Step) -> Visit:
        here = [pause for pause in self._pauses if pause.on_arrival]
        before = [pause.purpose in RESTS for pause in self._pauses if not pause.on_arrival]
        return Visit(
            place=place,
            arrival_s=self._arrival,
            start_s=start,
            departure_s=start + work.seconds,
            breaks_before=before.count(False),
            rests_before=before.count(True),
            rests_here=any(pause.purpose in RESTS for pause in here),
            pauses=tuple(self._pauses),
            audits=tuple(self._audits),
            wait_s=start - self._arrival - sum(pause.duration_s for pause in here),
            window=(work.opens, work.closes),
        )


def timetable(problem: Problem, route: Route, roads: Roads | None = None) -> Timetable:
    """The shortest legal one. If there is none, one that is late, or too long."""
    return timetable_of(duty_of(problem, route, roads))


def schedule(problem: Problem, route: Route, roads: Roads | None = None) -> tuple[Visit, ...]:
    """A route's visits, from its start on."""
    return timetable(problem, route, roads).visits


@lru_cache(maxsize=4096)
def timetable_of(duty: Duty) -> Timetable:
    days = _days(duty, shortest(duty))
    for number in range(len(days) * bool(duty.slack_s)):
        days = _with_slack(duty, days, number)
    return Timetable(duty, tuple(days))


def _days(duty: Duty, label: Label) -> list[Day]:
    by_day: list[list[Step]] = [[]]
    began, linked = [label.began], label.steps
    while linked:
        step, linked = linked
        if step.action in RESTS:
            by_day.append([])
            began.append(step.opens)
        by_day[-1].append(step)
    days, ready = [], label.left
    for steps, start in zip(reversed(by_day), reversed(began), strict=True):
        days.append(_day(duty, steps[::-1], max(start, ready)))
        ready = _rested(days[-1])
    return days


def _rested(day: Day) -> int:
    return day.end_s + (day.steps[-1].seconds if day.steps else 0)


def _day(duty: Duty, steps: Sequence[Step], began: int) -> Day:
    """Take each step as soon as may be, but a meal as late in a wait as it may be."""
    rules, now, starts = duty.rules, began, []
    worked = waited = since_meal = longest_fast = 0
    for step, following in zip(steps, (*steps[1:], None), strict=False):
        wait = max(0, step.opens - now) if step.action == "work" else 0
        if step.action == "meal" and following and following.action == "work":
            room = rules.meal_after_s - since_meal
            wait = max(0, min(following.opens - now - step.seconds, room))
        starts.append(now + wait)
        work = wait + step.seconds * (step.action in ("drive", "work"))
        now += wait + step.seconds * (step.action not in RESTS)
        worked, waited, since_meal = worked + work, waited + wait, since_meal + work
        longest_fast = max(longest_fast, since_meal)
        since_meal *= step.action != "meal"
    is_legal = longest_fast <= rules.meal_after_s and (
        not rules.sleeps or counted_s(rules, began, now, worked) <= rules.max_work_s
    )
    return Day(tuple(steps), tuple(starts), began, now, worked, waited, is_legal)


def _with_slack(duty: Duty, days: list[Day], number: int) -> list[Day]:
    """Start a day earlier, and those before it if need be, as far as that gives its stops slack."""
    lacking = _lack_of_slack(duty, days[number])
    earliest = _day(duty, days[number].steps, days[number].start_s - lacking)
    gain = max(
        (
            min(start - sooner, start + duty.slack_s - step.closes)
            for step, start, sooner in zip(
                earliest.steps, days[number].starts, earliest.starts, strict=True
            )
            if step.action == "work"
        ),
        default=0,
    )
    for earlier_s in range(gain, 0, -max(1, duty.slack_s // 30)):
        if moved := _moved(duty, days, number, earlier_s):
            return moved
    return days


def _lack_of_slack(duty: Duty, day: Day) -> int:
    timed = zip(day.steps, day.starts, strict=True)
    lacks = (start + duty.slack_s - step.closes for step, start in timed if step.action == "work")
    return max(0, min(duty.slack_s, max(lacks, default=0)))


def _moved(duty: Duty, days: list[Day], number: int, earlier_s: int) -> list[Day] | None:
    moved, shift = list(days), duty.shift_start_s % DAY_S * duty.rules.day_starts_at_shift
    for at in range(number, -1, -1):
        day = moved[at] = _day(duty, days[at].steps, days[at].start_s - earlier_s)
        is_rested = at == number or _rested(day) <= moved[at + 1].start_s
        if not (day.is_legal and is_rested) or day.start_s % DAY_S < shift:
            return None
        earlier_s = _rested(days[at - 1]) - day.start_s if at else 0
        if earlier_s <= 0:
            break
    is_too_long = moved[-1].end_s - moved[0].start_s > duty.max_duration_s
    return None if is_too_long or moved[0].start_s < duty.first_departure_s else moved

"""The driver's clock: the pauses and windows that make a duty shortest.

Labels are carried from task to task. At each, a label may pause or rest before it is due, and a
wait is first spared by starting the day later. Labels that others dominate are dropped.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from solvers.problem import DAY_S, NEVER, DriverRules, OpeningHours
from solvers.problem.fleet import NIGHT
from solvers.problem.hours import ALWAYS
from solvers.referee.labels import Label, Purpose, Step, counted_s, dominates, night_s
from solvers.referee.tasks import POST, Call, Drive, Duty

_FEW_LABELS, _SOME_LABELS, _MOST_LABELS = 6, 30, 100
_NO_RULES = DriverRules()


class _Progress(NamedTuple):
    """Along a leg."""

    to_go: int
    at_wheel: int  # how much of that, from here on, is taken to be driving
    margin: int  # the time that its audits may still cost by ending days early


def shortest(duty: Duty) -> Label:
    """The legal way with the least time away, which then returns first; or a way to be late."""
    if duty.rules == _NO_RULES:
        return _Clock(duty).best()
    weekless = duty._replace(rules=replace(duty.rules, max_days=NEVER))
    best = _Clock(weekless).best()
    if best.ties.nights >= duty.rules.max_days:
        best = _Clock(duty).best()
    else:
        duty = weekless
    return _Clock(duty).nicest(best) if best.ties.nights or best.ties.paused_s else best


def _rank(duty: Duty, label: Label) -> tuple:
    away = label.now - label.left
    excess = max(0, label.now - duty.shift_end_s) + max(0, away - duty.max_duration_s)
    at_night = duty.avoids_nights * night_s(label.began, label.now)
    return label.missed, excess, away + label.penalty + at_night, label.now, label.ties


def _likely_dominators_first(label: Label) -> tuple:
    return (
        label.now,
        label.penalty,
        -label.left,
        label.ties,
        label.worked,
        -label.slack,
        label.driven,
    )


class _Clock:
    def __init__(self, duty: Duty) -> None:
        self._duty, self._rules = duty, duty.rules
        self._horizon = duty.horizon_s
        from_shift = OpeningHours(((duty.shift_start_s % DAY_S, DAY_S - 1),), daily=True)
        self._start_hours = from_shift if duty.rules.day_starts_at_shift else ALWAYS
        self._pauses: dict[Purpose, int] = {}
        if duty.rules.max_driving_s < NEVER:
            self._pauses["driving"] = duty.rules.break_s
        if duty.rules.meal_after_s < NEVER:
            self._pauses["meal"] = duty.rules.meal_s
        calls = (task for task in duty.tasks if isinstance(task, Call))
        self._work_fits_days = all(call.work_s <= duty.rules.max_work_s for call in calls)
        self._task, self._most_labels = 0, _MOST_LABELS
        self._settles_ties = self._has_dropped = False

    def best(self) -> Label:
        """A quick pass with few labels gives a bound for the thorough one."""
        duty = self._duty
        first, spare = duty.first_departure_s, duty.last_departure_s - duty.first_departure_s
        departures = list(self._day_starts(Label(first, first, spare, first, spare)))
        self._most_labels = _FEW_LABELS
        (quick,) = self._carry(departures, lambda *_: True)
        if not self._has_dropped:
            return quick
        missed, excess, length = _rank(duty, quick)[:3]

        def may_beat(label: Label, end: int, _: int) -> bool:
            return bool(missed or excess) or end - label.left + label.penalty <= length

        self._most_labels = (
            _MOST_LABELS if missed or excess or not duty.avoids_nights else _SOME_LABELS
        )
        return min([quick, *self._carry(departures, may_beat)], key=partial(_rank, duty))

    def nicest(self, like: Label) -> Label:
        """Of the ways that leave and return as this one does."""

        def may_match(label: Label, end: int, nights: int) -> bool:
            is_close = end <= like.now and label.penalty <= like.penalty
            return is_close and nights <= like.ties.nights

        self._settles_ties, self._most_labels = True, _SOME_LABELS
        found = self._carry([Label(like.left, like.left, 0, like.left, 0)], may_match)
        return min([*found, like], key=partial(_rank, self._duty))

    def _carry(
        self, labels: list[Label], is_hopeful: Callable[[Label, int, int], bool]
    ) -> list[Label]:
        """The best label at the end, if any is left.

        `is_hopeful` judges a label by the soonest that it could end, and its fewest nights.
        """
        tasks, rules = self._duty.tasks, self._rules
        work = [sum(task) if isinstance(task, Drive) else task.work_s for task in tasks]
        work_s = sum(work)
        for self._task, task in enumerate(tasks):
            if isinstance(task, Drive):
                onward = self._drive(labels, task)
            else:
                onward = [new for label in labels for new in self._call(label, task)]
                onward = onward or [self._call_late(labels, task)]
            labels, work_s = [], work_s - work[self._task]
            for label in onward:
                nights = (
                    max(0, label.worked + work_s - 1) // rules.max_work_s * self._work_fits_days
                )
                end = label.now + work_s + nights * rules.daily_rest_s
                labels += [label] * is_hopeful(label, end, label.ties.nights + nights)
            if not (labels := self._undominated(labels)):
                return []
        return [min(labels, key=partial(_rank, self._duty))]

    def _undominated(self, labels: list[Label]) -> list[Label]:
        """Of too many, the earliest and the shortest so far."""
        if len(labels) < 2:
            return labels
        kept: list[Label] = []
        rules, with_ties = self._rules, self._settles_ties
        for label in sorted(labels, key=_likely_dominators_first):
            if not any(dominates(rules, other, label, with_ties) for other in kept):
                kept.append(label)
        if len(kept) <= self._most_labels:
            return kept
        half, self._has_dropped = self._most_labels // 2, True
        return kept[:half] + sorted(kept[half:], key=self._length)[:half]

    def _drive(self, labels: list[Label], drive: Drive) -> list[Label]:
        """Take labels along a leg, one stretch between pauses at a time."""
        if self._settles_ties and self._task and self._is_at_a_stop(self._task - 1) and sum(drive):
            # A pause is never better at a stop than further on, but it is nicer.
            paused = [self._pause(each, why, False) for each in labels for why in self._pauses]
            labels = [
                *labels,
                *paused,
                *(new for each in labels for new in self._rest(each, False)),
            ]
        arrived: list[Label] = []
        under_way = {_Progress(sum(drive), drive.drive_s, drive.audit_s): labels}
        while under_way:
            onward: dict[_Progress, list[Label]] = defaultdict(list)
            for progress, here in under_way.items():
                for label in here:
                    for reached, new in self._stretch(label, drive, progress):
                        (onward[reached] if reached.to_go else arrived).append(new)
            under_way = self._most_promising(onward)
        return arrived

    def _most_promising(
        self, under_way: dict[_Progress, list[Label]]
    ) -> dict[_Progress, list[Label]]:
        """On a leg of several days, the ways to pause would multiply without end."""
        pace, most = 1 + self._rules.daily_rest_s / self._rules.max_work_s, 4 * self._most_labels
        every = [(at, label) for at, labels in under_way.items() for label in labels]
        if len(every) <= most:
            return under_way
        self._has_dropped, kept = True, defaultdict(list)
        every = [
            (at, label) for at, labels in under_way.items() for label in self._undominated(labels)
        ]
        every.sort(key=lambda pair: self._length(pair[1]) + pace * pair[0].to_go)
        for at, label in every[:most]:
            kept[at].append(label)
        return kept

    def _stretch(
        self, label: Label, drive: Drive, progress: _Progress
    ) -> Iterator[tuple[_Progress, Label]]:
        """Drive until the leg ends or a pause is due, and then take each pause that will do.

        Where its audits may be anywhere, a meal or a rest comes early by their length. One that
        then falls in an audit can wait for its end.
        """
        rules, (to_go, at_wheel, margin) = self._rules, progress
        to_break = rules.max_driving_s - label.driven
        to_break = to_break if to_break < at_wheel else NEVER
        today, to_meal = self._room_today(label, to_go), rules.meal_after_s - label.since_meal
        to_rest = NEVER if today >= to_go else max(0, today - min(margin, rules.max_work_s // 2))
        is_fed = to_meal >= min(to_go, today)
        to_meal = NEVER if is_fed else max(0, to_meal - min(drive.audit_s, rules.meal_after_s // 3))
        stretch = min(to_go, to_break, to_meal, to_rest)
        label, to_go = self._drive_for(label, stretch, at_wheel), to_go - stretch
        if not to_go:
            yield _Progress(0, 0, 0), label
            return
        by_the_road = to_go < sum(drive) or not self._is_at_a_stop(self._task - 1)
        afresh = _Progress(to_go, min(drive.drive_s, to_go), margin)
        if stretch < min(to_meal, to_rest):
            yield (
                _Progress(to_go, at_wheel - stretch, margin),
                self._pause(label, "driving", by_the_road),
            )
        if stretch < to_rest and "meal" in self._pauses and label.since_meal:
            yield afresh, self._pause(label, "meal", by_the_road)
        for rested in self._rest(label, by_the_road) if label.worked or stretch == to_rest else ():
            yield afresh._replace(margin=max(0, margin - today + stretch)), rested

    def _length(self, label: Label) -> float:
        """So far, with the rest that its day's work calls for."""
        owed = self._rules.daily_rest_s / self._rules.max_work_s * label.worked
        return label.now - label.left + label.penalty + owed

    def _drive_for(self, label: Label, seconds: int, at_wheel: int) -> Label:
        return label._replace(
            now=label.now + seconds,
            worked=label.worked + seconds,
            driven=label.driven + min(seconds, at_wheel),
            since_meal=label.since_meal + seconds,
            steps=(Step("drive", seconds, self._task), label.steps),
        )

    def _room_today(self, label: Label, wanted: int) -> int:
        rules, room = self._rules, wanted
        while room > 0 and (over := self._overwork(label, room)) > 0:
            room -= -(-over * rules.night_hour_s // 3600)
        return max(0, room)

    def _overwork(self, label: Label, more: int) -> int:
        rules = self._rules
        if not rules.sleeps:
            return 0
        return (
            counted_s(rules, label.began, label.now + more, label.worked + more) - rules.max_work_s
        )

    def _is_at_a_stop(self, task: int) -> bool:
        call = self._duty.tasks[task]
        return task < 0 or (isinstance(call, Call) and call.place != POST)

    def _pause(self, label: Label, purpose: Purpose, by_the_road: bool) -> Label:
        seconds, ties = self._pauses[purpose], label.ties
        return label._replace(
            now=label.now + seconds,
            driven=0 if seconds >= self._rules.break_s else label.driven,
            since_meal=0 if purpose == "meal" else label.since_meal,
            ties=ties._replace(
                paused_s=ties.paused_s + max(1, seconds),
                pauses_by_the_road=ties.pauses_by_the_road + by_the_road,
            ),
            steps=(Step(purpose, seconds, self._task), label.steps),
        )

    def _rest(self, label: Label, by_the_road: bool) -> Iterator[Label]:
        """End the day, and begin the next in each way that may matter."""
        rules, ties, delay = self._rules, label.ties, label.delay
        if not rules.sleeps:
            return
        if rules.night_hour_s < 3600:  # a later departure must not push this day into the night
            delay = min(
                delay, (NIGHT[0] - label.now) % DAY_S * (1 - night_s(label.now - 1, label.now))
            )
        lengths: dict[Purpose, int] = {}
        if label.days < rules.max_days:
            lengths["daily"] = rules.daily_rest_s
        if rules.max_days < NEVER:
            lengths["weekly"] = max(rules.weekly_rest_s, rules.daily_rest_s)
        for purpose, seconds in lengths.items():
            rested = Label(
                now=label.now + seconds,
                began=label.now + seconds,
                slack=NEVER,
                left=label.left,
                delay=delay,
                days=1 + label.days * (purpose == "daily") if rules.max_days < NEVER else 1,
                penalty=label.penalty + self._duty.avoids_nights * night_s(label.began, label.now),
                missed=label.missed,
                ties=ties._replace(
                    nights=ties.nights + 1, nights_by_the_road=ties.nights_by_the_road + by_the_road
                ),
                steps=(Step(purpose, seconds, self._task, label.began), label.steps),
            )
            yield from self._day_starts(rested, (label.began // DAY_S + 1) * DAY_S)

    def _day_starts(self, ready: Label, not_before: int = 0) -> Iterator[Label]:
        """As soon as the shift allows, on each day up to that of the next call, and at dawn."""
        calls = (task for task in self._duty.tasks[self._task :] if isinstance(task, Call))
        hours = next((call.hours for call in calls if call.place != POST), ALWAYS)
        until = max(ready.now + DAY_S - 1, self._horizon, next(hours.from_(ready.now), (0, 0))[0])
        for opens, closes in self._start_hours.from_(max(ready.now, not_before)):
            if opens > min(max(until, not_before + DAY_S - 1), ready.now + ready.slack):
                return
            first = max(opens, ready.now)
            dawn = first + (NIGHT[1] - first) % DAY_S
            for start in dict.fromkeys((first, dawn if self._rules.night_hour_s < 3600 else first)):
                if start <= min(closes, ready.now + ready.slack):
                    yield ready.at(start)[0].within(closes - start)

    def _call(self, label: Label, call: Call) -> Iterator[Label]:
        if self._task == len(self._duty.tasks) - 1 and call == Call(call.place, 0):
            yield label._replace(steps=(Step("work", 0, self._task), label.steps))
            return
        today = list(self._with_each_pause(label, call))
        yield from today
        # A rest is as well taken further on, unless this call makes the driver wait or hurry.
        unhindered = label.now + call.work_s, label.delay, label.penalty
        if not any((each.now, each.delay, each.penalty) == unhindered for each in today):
            for rested in self._rest(label, call.place == POST):
                yield from self._with_each_pause(rested, call)

    def _with_each_pause(self, label: Label, call: Call) -> Iterator[Label]:
        yield from self._in_each_window(label, call, None)
        for pause in self._pauses:
            yield from self._in_each_window(label, call, pause)
        if self._has_time_for_more_breaks(label, call):
            paused = self._pause(label, "driving", call.place == POST)
            ties = paused.ties._replace(waited_s=label.ties.waited_s + self._rules.break_s)
            yield from self._with_each_pause(paused._replace(ties=ties), call)

    def _has_time_for_more_breaks(self, label: Label, call: Call) -> bool:
        """Whether a wait can hold a break besides another pause, and neither count as work."""
        rules, (opens, _) = self._rules, next(call.hours.from_(label.now), (0, 0))
        unused = rules.longest_day_s - rules.max_work_s - (label.now - label.began - label.worked)
        is_long = opens - label.now - label.slack > rules.break_s
        return is_long and "driving" in self._pauses and 0 < rules.break_s < unused

    def _in_each_window(self, label: Label, call: Call, pause: Purpose | None) -> Iterator[Label]:
        """Serve in the first window, and in later ones while a later start may spare the wait."""
        ready = label.now + (self._pauses[pause] if pause else 0)
        until = max(ready + DAY_S, self._horizon)
        for number, (opens, closes) in enumerate(call.hours.from_(ready - call.most_late_s)):
            if number and opens > until:
                return
            if not pause or self._may_pay(label, call, pause, opens):
                yield from self._serve(label, call, (opens, closes), pause)
            if label.slack <= closes - ready:
                return

    def _may_pay(self, label: Label, call: Call, pause: Purpose, opens: int) -> bool:
        """Otherwise the pause is as well taken further on."""
        is_due = pause == "meal" and label.since_meal + call.work_s > self._rules.meal_after_s
        return is_due or opens > label.now + label.slack * (not label.worked)

    def _serve(
        self, arrived: Label, call: Call, window: tuple[int, int], pause: Purpose | None
    ) -> Iterator[Label]:
        rules, (opens, closes) = self._rules, window
        ready = self._pause(arrived, pause, call.place == POST) if pause else arrived
        label, wait = ready.at(max(opens, ready.now))
        worked, since_meal = label.worked + wait, label.since_meal + wait
        if pause == "meal":  # it is taken as late in the wait as it may be
            since_meal = (
                max(0, wait - max(0, rules.meal_after_s - arrived.since_meal)) * rules.sleeps
            )
        served = label.within(max(0, closes - label.now))._replace(
            now=label.now + call.work_s,
            worked=worked + call.work_s,
            since_meal=since_meal + call.work_s,
            penalty=label.penalty + max(0, label.now - closes) * call.late_weight,
            ties=label.ties._replace(
                waited_s=label.ties.waited_s + max(0, opens - arrived.now - arrived.slack),
                put_off=label.ties.put_off + label.ties.nights,
            ),
            steps=(Step("work", call.work_s, self._task, opens, closes), label.steps),
        )
        # Work that is longer than a limit is done straight after its pause.
        is_hungry = since_meal and served.since_meal > rules.meal_after_s
        if not is_hungry and not (worked and self._overwork(served, 0) > 0):
            yield served

    def _call_late(self, labels: list[Label], call: Call) -> Label:
        """With no way to be in time, as soon as the driver may."""
        missed = call.hours.windows[-1]
        whenever = call._replace(hours=OpeningHours(((missed[0], NEVER),)))
        ways = (new for label in labels for new in self._call(label, whenever))
        soonest = min(ways, key=lambda label: (label.now, -label.left))
        step, earlier = soonest.steps
        steps = (step._replace(closes=missed[1]), earlier)
        return soonest.within(0)._replace(missed=soonest.missed + 1, steps=steps)

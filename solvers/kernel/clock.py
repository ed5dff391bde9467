"""The driver's clock for the search: the referee's method, with fewer choices and few labels.

Each schedule that it finds is legal, so the referee's is as short or shorter.
"""

import numpy as np

from solvers.kernel.jit import called, inlined
from solvers.kernel.labels import (
    begin_day,
    date_for,
    dominates,
    end_day,
    keep_within,
    move_to,
    next_window,
    overwork,
    pause,
    rest,
    room_today,
    work,
)
from solvers.kernel.layout import NONE
from solvers.kernel.rulebook import Rules
from solvers.kernel.timing import release_of
from solvers.problem import DAY_S, NEVER

BEAM = 4  # labels that go on from each call
LABELS = 32  # room for those under way

NO_PAUSE, BREAK, MEAL = range(3)


@inlined
def best_label(
    travel: np.ndarray,
    places: np.ndarray,
    rules: Rules,
    vehicle: np.record,
    terms: np.record,
    calls: np.ndarray,
) -> int:
    """Which of `rules.labels[0]` is the shortest way to make these calls, or NONE."""
    labels, served, audits = rules.labels[0], rules.labels[1], rules.audits
    count, here = _depart(travel, places, rules, vehicle, terms, calls), vehicle.start
    for at in range(len(calls)):
        there = np.int64(calls[at])
        order, drive = rules.orders[there], np.int64(rules.drive[vehicle.roads, here, there])
        if travel[here, there] > NEVER:
            return NONE
        audit = travel[here, there] - drive - _visit(rules.orders, here, there)
        if audit:
            leg, done = (vehicle.roads * len(travel) + here) * len(travel) + there, 0
            index = _first_audit(audits, leg)
            while audits[index].leg == leg:
                post, always = audits[index], rules.orders[vehicle.start]
                count = _drive(terms, labels, count, post.driven - done, 0)
                hours = rules.hours[post.hours]
                count = _call(rules, terms, labels, served, count, hours, always, 0, post.seconds)
                audit, done, index = 0, post.driven, index + 1
            drive -= done
        count = _drive(terms, labels, count, drive, audit)
        if at < len(calls) - 1:
            opens, stay = 0, places[there].service + _visit(rules.orders, there, calls[at + 1])
            if there == vehicle.depot:
                opens = release_of(places, vehicle, calls, at + 1) - vehicle.reload
                stay = vehicle.reload
            hours = rules.hours[order.hours]
            count = _call(rules, terms, labels, served, count, hours, order, opens, stay)
        if not count:
            return NONE
        here = there
    return _shortest(vehicle, terms, labels, count)


@inlined
def _visit(orders: np.ndarray, here: int, there: int) -> int:
    return int(orders[here].visit * (orders[here].site != orders[there].site))


@inlined
def _first_audit(audits: np.ndarray, leg: int) -> int:
    low, high = 0, len(audits) - 1
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if audits[middle].leg < leg else (low, middle)
    return low


@inlined
def _depart(
    travel: np.ndarray,
    places: np.ndarray,
    rules: Rules,
    vehicle: np.record,
    terms: np.record,
    calls: np.ndarray,
) -> int:
    """At once, and where a day cannot begin at any hour, on the days that may serve better."""
    labels, count = rules.labels[0], 0
    first, horizon = max(vehicle.ready, release_of(places, vehicle, calls, 0)), 0
    for place in calls:
        horizon = max(horizon, places[place].opens)
    hours, leg = rules.hours[rules.orders[calls[0]].hours], travel[vehicle.start, calls[0]]
    spare = NEVER - first
    if rules.uses[0].closed_days:
        spare = max(first, horizon, next_window(rules, hours, first)[0]) + DAY_S - 1 - first
    date = first // DAY_S * DAY_S
    for wanted in (first, next_window(rules, hours, first + leg)[0] - leg, horizon - leg):
        if count and (terms.day_start == NONE or not date < date_for(terms, wanted) <= wanted):
            continue
        date, label = max(date, date_for(terms, wanted) * (count > 0)), labels[count]
        label.now = label.began = label.left = first
        label.slack = label.delay = spare
        label.worked = label.driven = label.since_meal = label.penalty = label.nights = 0
        label.awake = label.waited = label.overtime = label.lateness = 0
        label.days = 1
        if date + terms.day_start <= first + spare:
            count = begin_day(terms, labels, count, count + 1, date)
    return count


@called
def _drive(terms: np.record, labels: np.ndarray, count: int, drive: int, audit: int) -> int:
    """Take each label along a leg whose audits may be anywhere, pausing only when that is due."""
    for at in range(count):
        labels[at].to_go, labels[at].at_wheel, labels[at].margin = drive + audit, drive, audit
    at = 0
    while at < count:
        label = labels[at]
        to_break = terms.max_driving - label.driven
        to_break = to_break if to_break < label.at_wheel else NEVER
        today, to_meal = room_today(terms, label, label.to_go), terms.meal_after - label.since_meal
        to_rest = _early(today, label.to_go, min(label.margin, terms.max_work // 2))
        to_meal = _early(to_meal, today, min(audit, terms.meal_after // 3))
        stretch = min(label.to_go, to_break, to_meal, to_rest)
        work(label, stretch)
        label.driven += min(stretch, label.at_wheel)
        label.to_go -= stretch
        label.at_wheel = max(0, label.at_wheel - stretch)
        if not label.to_go:
            at += 1
            continue
        is_meal = to_meal < min(to_rest, stretch + terms.max_driving)
        if stretch < to_rest < NEVER and count < len(labels) // 2:  # the night may be the pause
            labels[count] = label
            count = _sleep(terms, labels, count, count + 1, drive, today - stretch)
        if stretch == to_rest:
            count = _sleep(terms, labels, at, count, drive, today - stretch)
        else:
            label.at_wheel = min(drive, label.to_go) if is_meal else label.at_wheel
            pause(terms, label, is_meal)
    return count


@inlined
def _sleep(
    terms: np.record, labels: np.ndarray, at: int, count: int, drive: int, unused: int
) -> int:
    label = labels[at]
    label.at_wheel, label.margin = min(drive, label.to_go), max(0, label.margin - unused)
    return rest(terms, labels, at, count, 0)


@inlined
def _early(room: int, needed: int, margin: int) -> int:
    return NEVER if room >= needed else max(0, room - margin)


@called
def _call(
    rules: Rules,
    terms: np.record,
    labels: np.ndarray,
    served: np.ndarray,
    count: int,
    hours: np.record,
    order: np.record,
    not_before: int,
    seconds: int,
) -> int:
    """Work at a place: today, and after a rest where that may be better. Returns the new count."""
    kept, arrived, at = 0, count, 0
    while at < count:
        label, is_hindered = labels[at], True
        opens, closes = next_window(rules, hours, label.now - order.most_late)
        wanted = opens = max(opens, not_before)
        while closes != NONE:
            for pausing in range(3):
                new = served[kept]
                if _may_pay(terms, label, pausing, opens, seconds):
                    served[kept] = label
                    if _serve(terms, new, order, pausing, opens, closes, seconds):
                        is_hindered &= new.now > label.now + seconds or new.delay < label.delay
                        kept = _keep(terms, served, kept)
            if label.slack <= closes - label.now:
                break
            opens, closes = next_window(rules, hours, closes + 1)
            may_leave_later = label.delay > DAY_S
            if opens - label.now > (DAY_S if may_leave_later else DAY_S // 2):
                break
        if is_hindered and at < arrived and terms.max_work < NEVER and count < len(labels):
            labels[count] = label
            wanted = max(wanted, next_window(rules, hours, label.now + terms.rest)[0])
            count = rest(terms, labels, count, count + 1, wanted)
        at += 1
    return _narrow(terms, served, kept, labels)


@inlined
def _may_pay(terms: np.record, label: np.record, pausing: int, opens: int, seconds: int) -> bool:
    waits = opens > label.now and label.worked > 0
    if pausing == MEAL:
        is_due = label.since_meal + seconds > terms.meal_after
        return bool(terms.meal_after < NEVER and (waits or is_due))
    return bool(pausing == NO_PAUSE or (waits and terms.max_driving < NEVER == terms.meal_after))


@inlined
def _serve(
    terms: np.record,
    label: np.record,
    order: np.record,
    pausing: int,
    opens: int,
    closes: int,
    seconds: int,
) -> bool:
    before_meal = max(0, terms.meal_after - label.since_meal)
    if pausing != NO_PAUSE:
        pause(terms, label, pausing == MEAL)
    wait = move_to(label, max(opens, label.now))
    late: int = label.now - closes
    if late > order.most_late:
        return False
    label.waited += wait
    label.worked += wait
    since_meal: int = label.since_meal + wait
    if pausing == MEAL:
        since_meal = max(0, wait - before_meal) * (terms.max_work < NEVER)
    label.since_meal = since_meal
    if since_meal and since_meal + seconds > terms.meal_after:
        return False
    if label.worked and overwork(terms, label, seconds) > 0:
        return False
    if late > 0:
        label.lateness += late * order.late_price // 60
        label.penalty += int(late * order.late_price / terms.minute_is_worth)
    keep_within(label, max(0, -late))
    work(label, seconds)
    return True


@inlined
def _keep(terms: np.record, labels: np.ndarray, count: int) -> int:
    """Admit the label after the last, unless one dominates it, and drop those that it does."""
    new, kept = labels[count], 0
    for at in range(count):
        if dominates(terms, labels[at], new):
            return count
    for at in range(count + 1):
        if at == count or not dominates(terms, new, labels[at]):
            labels[kept] = labels[at]
            kept += 1
    return min(kept, len(labels) - 1)


@inlined
def _narrow(terms: np.record, served: np.ndarray, count: int, labels: np.ndarray) -> int:
    """Copy over the label that is furthest on, and those that are shortest so far."""
    owed = terms.rest / terms.max_work  # the rest that a second of work calls for
    for kept in range(min(count, BEAM)):
        best, least = 0, np.inf
        for at in range(count - kept if count > BEAM else 0):
            label = served[at]
            length = label.now + owed * label.worked + (label.penalty - label.left) * (kept > 0)
            if length < least:
                best, least = at, length
        labels[kept] = served[best]
        served[best] = served[count - kept - 1]
    return min(count, BEAM)


@inlined
def _shortest(vehicle: np.record, terms: np.record, labels: np.ndarray, count: int) -> int:
    best, least = NONE, (2 * NEVER, 0, 0, 0)
    for at in range(count):
        label = labels[at]
        end_day(terms, label)
        away = label.now - label.left
        rank = (away + label.penalty, label.now, label.nights, label.waited)
        if label.now <= vehicle.shift_end and away <= vehicle.max_duration and rank < least:
            best, least = at, rank
    return best

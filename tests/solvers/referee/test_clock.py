"""The driver's clock against an exhaustive search, and against its own rules."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from solvers import DriverRules, Problem, Route, VehicleType
from solvers.problem import DAY_S, NEVER, Audit, OpeningHours
from solvers.referee.rules import violations_of
from solvers.referee.schedule import timetable
from solvers.referee.tasks import duty_of
from tests.solvers.lines import HOUR
from tests.solvers.referee.grid import shortest_on_grid

TICK = HOUR


def random_route(seed, tick=TICK, stops=3, **driver):
    """A route whose times are all whole ticks, with audits at known places."""
    random = np.random.default_rng(seed)

    def ticks(low, high):
        return int(random.integers(low * HOUR // tick, high * HOUR // tick + 1)) * tick

    def hours():
        opens = ticks(5, 12)
        windows = [(opens, opens + ticks(1, 4))]
        if random.random() < 0.4:
            windows.append((windows[0][1] + 2 * HOUR, windows[0][1] + ticks(3, 6)))
        if random.random() < 0.2:
            return OpeningHours(tuple((a + DAY_S, b + DAY_S) for a, b in windows))
        return OpeningHours(tuple(windows), daily=True)

    size = 1 + int(random.integers(1, stops + 1))
    drive_s, audit_s, audits = np.zeros((size, size), int), np.zeros((size, size), int), []
    for leg in pairwise([*range(size), 0]):
        drive_s[leg] = ticks(1, 6)
        if random.random() < 0.3:
            audit_s[leg] = ticks(1, 2)
            audits.append(Audit(leg, ticks(0, drive_s[leg] // HOUR), int(audit_s[leg])))
    rules = {"max_work_s": ticks(7, 10), "daily_rest_s": ticks(9, 11)}
    if random.random() < 0.8:
        rules |= {"max_driving_s": ticks(3, 5), "break_s": HOUR}
    if random.random() < 0.5:
        rules |= {"meal_after_s": ticks(5, 6), "meal_s": HOUR}
    rules = DriverRules(**rules | {"day_starts_at_shift": bool(random.random() < 0.5)} | driver)
    problem = Problem(
        drive_s=drive_s,
        distance_m=drive_s,
        audit_s=audit_s,
        audits=tuple(audits),
        demand=np.zeros(size),
        service_s=[0, *(ticks(0, 2) for _ in range(1, size))],
        opening_hours={c: hours() for c in range(1, size) if random.random() < 0.8},
        vehicles=[VehicleType(count=1, capacity=(1,), shift_start_s=ticks(0, 9), driver=rules)],
    )
    return problem, Route(0, tuple(range(1, size)))


def assert_legal(problem, route):
    """Follows the visits alone, as a labour inspector would."""
    vehicle = problem.vehicles[0]
    rules, visits = vehicle.driver, timetable(problem, route).visits
    spans, pauses = [], [pause for visit in visits for pause in visit.pauses]
    for here, there in pairwise(visits):
        placed = problem.profiles[0].audits_on.get((here.place, there.place), [])
        for audit, (arrival, start) in zip(placed, there.audits, strict=True):
            spans += [(arrival, start, "wait"), (start, start + audit.audit_s, "work")]
        spans += [(there.arrival_s, there.start_s, "wait")]
        spans += [(there.start_s, there.departure_s, "work")]
        hours = problem.hours[there.place]
        assert next(hours.from_(there.start_s))[0] <= there.start_s
    spans += [(p.start_s, p.start_s + p.duration_s, p.purpose) for p in pauses]
    least = {"driving": rules.break_s, "meal": rules.meal_s, "daily": rules.daily_rest_s}
    for pause in pauses:
        start, end = pause.start_s, pause.start_s + pause.duration_s
        assert pause.duration_s >= least.get(pause.purpose, rules.weekly_rest_s)
        assert not any(a < end and start < b for a, b, doing in spans if doing == "work")
    marks = sorted({visits[0].departure_s, *(time for span in spans for time in span[:2])})
    worked = driven = since_meal = all_driven = 0
    days, shift = 1, vehicle.shift_start_s * rules.day_starts_at_shift
    assert marks[0] >= vehicle.shift_start_s
    assert marks[0] % DAY_S >= shift
    for start, end in pairwise(marks):
        doing = [what for a, b, what in spans if a <= start < b][-1:] or ["drive"]
        if doing[0] in ("daily", "weekly"):
            worked, driven, since_meal = 0, 0, 0
            days = 1 + days * (doing == ["daily"])
            assert end % DAY_S >= shift
        elif doing[0] in ("driving", "meal"):
            driven, since_meal = 0, since_meal * (doing == ["driving"])
        else:
            clock = np.arange(start, end) % DAY_S
            at_night = ((clock >= 22 * HOUR) | (clock < 5 * HOUR)).sum()
            worked += end - start + at_night * (3600 / rules.night_hour_s - 1)
            since_meal += end - start
            driven += (end - start) * (doing == ["drive"])
            all_driven += (end - start) * (doing == ["drive"])
        assert worked <= rules.max_work_s + 1e-6
        assert driven <= rules.max_driving_s
        assert since_meal <= rules.meal_after_s
        assert days <= rules.max_days
    assert all_driven == sum(problem.drive_s[a.place, b.place] for a, b in pairwise(visits))


@pytest.mark.parametrize("seed", range(50))
def test_it_is_legal_and_no_schedule_on_a_grid_is_shorter(seed):
    """Only with a day that starts at 23:59:59, between its ticks, can the grid do worse."""
    problem, route = random_route(seed)
    best = shortest_on_grid(duty_of(problem, route), TICK, days=6)
    found = timetable(problem, route)
    if violations_of(problem, route):
        assert best is None
        return
    assert_legal(problem, route)
    ours = (found.duration_s, found.days[-1].end_s)
    if all(day.start_s % TICK == 0 for day in found.days):
        assert ours == best
    else:
        assert best is None or ours <= best


@pytest.mark.parametrize("seed", range(25))
def test_long_routes_keep_the_night_hours_and_the_weekly_rest(seed):
    week = {"night_hour_s": 3150, "max_days": 3, "weekly_rest_s": 35 * HOUR}
    problem, route = random_route(seed, tick=60, stops=8, **week)
    daily = {client: hours for client, hours in problem.opening_hours.items() if hours.daily}
    problem = replace(problem, opening_hours=daily, slack_s=900)
    assert violations_of(problem, route) == ()
    assert_legal(problem, route)


def length(problem, route):
    return NEVER if violations_of(problem, route) else timetable(problem, route).duration_s


@pytest.mark.parametrize("seed", range(60))
def test_a_quicker_leg_or_an_earlier_shift_is_never_worse(seed):
    problem, route = random_route(seed, tick=60, stops=6)
    before, vehicle = length(problem, route), problem.vehicles[0]
    earlier = replace(vehicle, shift_start_s=vehicle.shift_start_s // 2)
    assert length(replace(problem, vehicles=[earlier]), route) <= before
    halved = tuple(replace(audit, audit_s=audit.audit_s // 2) for audit in problem.audits)
    assert length(replace(problem, audit_s=problem.audit_s // 2, audits=halved), route) <= before
    sooner = tuple(replace(audit, driven_s=audit.driven_s * 9 // 10) for audit in problem.audits)
    quicker = replace(problem, drive_s=problem.drive_s * 9 // 10, audits=sooner)
    assert length(quicker, route) <= before


@pytest.mark.parametrize("seed", range(60))
def test_not_knowing_where_the_audits_fall_errs_on_the_safe_side(seed):
    problem, route = random_route(seed, tick=60, stops=6)
    assert length(problem, route) <= length(replace(problem, audits=()), route)

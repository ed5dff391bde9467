"""The pauses on a plan's roads, audited against the driver rules without the referee's help."""

import numpy as np
import pytest

import pipeline
from tests.scenes import write_workspace

DRIVING_S, BREAK_S, WORK_S, REST_S = 2 * 3600, 20 * 60, 5 * 3600, 8 * 3600
RULES = "{ max_driving_hours = 2, break_minutes = 20, max_work_hours = 5, daily_rest_hours = 8 }"


def activities(route):
    """Everything but driving, as start, end and kind, in order."""
    spans = [(r.start_s, r.start_s + r.duration_s, r.kind) for r in route.rests]
    spans += [(stop.start_s, stop.departure_s, "work") for stop in route.stops]
    spans += [(s.start_s - s.wait_s, s.start_s, "wait") for s in route.stops if s.wait_s]
    for crossing in route.crossings:
        start, end = crossing.arrival_s, crossing.arrival_s + crossing.audit_s
        for rest in (r for r in route.rests if start <= r.start_s < end):
            spans.append((start, rest.start_s, "work"))
            start, end = rest.start_s + rest.duration_s, end + rest.duration_s
        spans.append((start, end, "work"))
    return sorted(spans)


@pytest.mark.parametrize("seed", range(8))
def test_no_driver_passes_a_limit_and_every_second_is_accounted_for(tmp_path, seed):
    random = np.random.default_rng(seed)
    clients = [
        (n, "", random.uniform(2, 29), 0, 3, "08:00", "17:00", random.integers(90))
        for n in range(9)
    ]
    extra = f"roads.default_speed_kmh = {random.integers(3, 9)}\ndriver = {RULES}"
    config = write_workspace(tmp_path, clients, extra, "capacity = 9\nmax_trips = 3")
    (route,) = pipeline.plan(config, solvers=["sisr"]).routes
    now, rested, driven, worked, drive_s = route.stops[0].departure_s, False, 0, 0, 0
    for start, end, kind in activities(route):
        assert start >= now
        is_night = kind == "wait" and rested and start == now
        drive_s, driven, worked = (total + start - now for total in (drive_s, driven, worked))
        worked += (end - start) * (kind in ("work", "wait") and not is_night)
        assert driven <= DRIVING_S
        assert worked <= WORK_S
        driven *= kind == "work" or end - start < BREAK_S
        worked *= kind != "daily" or end - start < REST_S
        now, rested = end, kind == "daily"
    assert drive_s == route.totals.drive_s
    assert {rest.kind for rest in route.rests} == {"break", "daily"}

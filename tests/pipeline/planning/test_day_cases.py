"""Each folder of tests/cases/day, which release 0.1.0 planned badly."""

import datetime
import shutil
from pathlib import Path

import pytest

import pipeline
from tests.pipeline.planning.direct import (
    DAY,
    HOUR,
    MONDAY,
    assert_lawful,
    day_starts,
    ids,
    planned,
    scored,
)

PRESET = 'preset = "brazil"'
NO_MEAL = f"{PRESET}\nmeal_minutes = 0"
FIRST_FOUR = f'{NO_MEAL}\nday_starts = "any"'
BRAZIL = (5.5 * HOUR, 30 * 60, 10 * HOUR, 11 * HOUR, 6 * HOUR)


@pytest.fixture
def case(tmp_path):
    """A copy of a case, with a line of its settings replaced."""

    def copy(name, old="", new=""):
        shutil.copytree(
            Path(__file__).parents[2] / "cases/day" / name, tmp_path, dirs_exist_ok=True
        )
        config = tmp_path / "divisa.toml"
        assert old in config.read_text()
        config.write_text(config.read_text().replace(old, new, 1))
        return config

    return copy


def test_a_city_day_takes_one_day(case):
    plan = planned(case("city-day-takes-four-days"))
    assert (plan.served, plan.nights) == (60, 0)
    for route in plan.routes:
        assert route.return_s < DAY
        assert_lawful(route, *BRAZIL)


def test_a_rest_lasts_until_the_driver_can_work(case):
    """B opens at 08:00. From there it is 15 minutes, 5 h to C and 15 more, and no break is due."""
    (route,) = planned(case("rest-not-stretched", PRESET, NO_MEAL)).routes
    assert route.return_s <= DAY + 14.75 * HOUR + 60
    assert (route.nights, route.totals.wait_s) == (1, 0)


@pytest.mark.parametrize("name", ["rest-not-stretched/night", "driver-week"])
def test_no_day_starts_before_the_shift(case, name):
    (route,) = planned(case(name)).routes
    assert route.nights >= 3
    assert min(start % DAY for start in day_starts(route)) >= 6 * HOUR
    assert_lawful(route, *BRAZIL)


def test_the_departure_is_chosen_so_that_no_day_is_lost(case):
    """Just over 20 h of work need two rests, so 42 h at least. Leaving at 11:00 gives 43.5 h."""
    (route,) = planned(case("late-start-loses-a-day", PRESET, FIRST_FOUR)).routes
    assert 42 * HOUR <= route.totals.duration_s <= 43.5 * HOUR + 60


def test_a_client_is_not_impossible_if_some_schedule_serves_it(case):
    plan = planned(case("late-start-loses-a-day/called-impossible", PRESET, FIRST_FOUR))
    assert ids(plan) == [["FAR"]]


def test_waiting_that_is_paid_is_searched_with(case):
    config = case("waiting-is-free", "fixed_cost", "cost_per_wait_hour = 60\nfixed_cost")
    known = scored(config, config.with_name("better.csv")).totals
    assert known.cost == pytest.approx(3131, abs=1)
    assert planned(config).totals.cost <= known.cost


def test_a_day_of_over_six_hours_has_a_meal(case):
    (route,) = planned(case("driver-no-pause")).routes
    assert [(rest.kind, rest.purpose, rest.duration_s) for rest in route.rests] == [
        ("break", "meal", HOUR)
    ]
    assert_lawful(route, *BRAZIL)


@pytest.mark.parametrize("carry_over", [False, True])
def test_the_next_day_knows_that_the_truck_is_away(case, carry_over):
    config = case("driver-week", "[solve]", f"[solve]\ncarry_over = {str(carry_over).lower()}")
    (first,) = pipeline.plan(config, date=MONDAY).routes
    second = planned(config, MONDAY + datetime.timedelta(1))
    assert any("truck 1 is away until" in note for note in second.notes)
    ready_s = first.return_s - DAY + 11 * HOUR
    assert (second.routes[0].departure_s >= ready_s) == carry_over


def test_uneven_work_is_named_and_can_be_shared_out(case):
    kinds = {warning.kind for warning in planned(case("unbalanced")).warnings}
    assert kinds == {"unbalanced", "long_day"}
    plan = planned(case("unbalanced", "[solve]", "[solve]\nbalance = 0.2"))
    work_s = [route.totals.duration_s for route in plan.routes]
    assert (plan.unserved, plan.warnings) == ((), ())
    assert max(work_s) <= 1.2 * sum(work_s) / len(work_s)


def test_a_tie_goes_to_the_cheaper_truck(case):
    assert [route.vehicle for route in planned(case("big-truck-on-a-tie")).routes] == ["van 1"]


@pytest.mark.parametrize("name", ["", "/matrix", "/no-direct-way"])
def test_a_client_is_reached_by_way_of_another(case, name):
    plan = planned(case(f"alone-not-searched{name}"))
    assert (len(plan.routes), plan.unserved) == (1, ())


def test_each_address_is_visited_once(case):
    (route,) = planned(case("same-address-twice")).routes
    visited = [stop.name for stop in route.clients if not stop.same_visit]
    assert len(visited) == len(set(visited)) == 8
    assert route.totals.distance_m == pytest.approx(80_000, rel=0.01)


def test_a_visit_has_its_minutes_once(case):
    config = case("same-address-twice/service-repeats")
    orders = config.with_name("clients.csv")
    orders.write_text(orders.read_text().replace("service_minutes", "visit_minutes"))
    (route,) = planned(config).routes
    assert (len(route.clients), route.totals.service_s) == (12, 20 * 60)

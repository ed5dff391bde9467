"""Windows, closed days and the prices of time, on one road with the depot at km 1."""

import datetime

import pytest

import pipeline
from geodata.errors import InputError
from pipeline.planning.routes.reasons import why_impossible
from pipeline.planning.screening import impossible_orders
from tests.pipeline.planning.direct import DAY, HOUR, MONDAY, case_of, ids, planned, scene, scored
from tests.scenes import degrees

WINDOW = ("demand", "window")
SUNDAY = MONDAY - datetime.timedelta(1)
SLEEPS = "driver = { max_work_hours = 10, daily_rest_hours = 11 }"
FROM_SIX = 'capacity = 10\nshift_start = "06:00"'


def test_a_truck_that_misses_the_morning_comes_after_lunch(tmp_path):
    clients = [("a", "", 11, 0, 1, "08:00-12:00, 14:00-18:00")]
    config = scene(tmp_path, clients, WINDOW, vehicles='capacity = 1\nshift_start = "11:55"')
    (stop,) = planned(config).routes[0].clients
    assert (stop.start_s, stop.wait_s, stop.due_s) == (14 * HOUR, 0, 18 * HOUR)
    assert stop.windows == ((8 * HOUR, 12 * HOUR), (14 * HOUR, 18 * HOUR))


@pytest.mark.parametrize("window", ["08:00-17:00", ""])
def test_a_closed_day_is_waited_out_only_by_drivers_who_sleep(tmp_path, window):
    clients, columns = [("a", "", 11, 0, 1, window, "Mon-Sat")], (*WINDOW, "weekdays")
    (stop,) = planned(scene(tmp_path, clients, columns, SLEEPS), SUNDAY).routes[0].clients
    assert stop.start_s // DAY == 1
    (left_out,) = planned(scene(tmp_path, clients, columns), SUNDAY).unserved
    assert left_out.reason == "Impossible, because it is closed on Sun 9 Mar 2031."
    assert ids(planned(scene(tmp_path, clients, columns), MONDAY)) == [["a"]]


def test_a_holiday_closes_the_clients_of_its_state(tmp_path):
    """9 July is São Paulo's own."""
    config = scene(tmp_path, [("a", "", 5, 0, 1), ("b", "", 15, 0, 1)], ("demand",))
    zones = config.with_name("zones.geojson")
    zones.write_text(zones.read_text().replace('"A"', '"MG"').replace('"B"', '"SP"'))
    config.write_text('clients.holidays = "BR"\n' + config.read_text())
    plan = planned(config, datetime.date(2031, 7, 9))
    assert (ids(plan), "Constitutionalist" in plan.unserved[0].reason) == ([["a"]], True)
    config.write_text(config.read_text().replace('"BR"', '"Atlantis"'))
    with pytest.raises(InputError, match=r"clients\.holidays: 'Atlantis' is no country"):
        planned(config)


@pytest.mark.parametrize(("margin", "served"), [(20, True), (21, False)])
def test_a_margin_is_a_rule(tmp_path, margin, served):
    """The truck is there at 06:10."""
    extra = f"solve.margin_minutes = {margin}"
    plan = planned(scene(tmp_path, [("a", "", 11, 0, 1, "05:00-06:30")], WINDOW, extra, FROM_SIX))
    assert [stop.slack_s for route in plan.routes for stop in route.clients] == [1200] * served
    assert all("1 min too late to keep a margin" in each.reason for each in plan.unserved)


def test_slack_is_kept_where_waiting_is_free_and_its_lack_is_named(tmp_path):
    clients = [("a", "", 11, 0, 1, "06:00-08:00"), ("b", "", 12, 0, 1, "12:00-13:00")]
    plan = planned(scene(tmp_path, clients, WINDOW, vehicles=FROM_SIX))
    assert plan.routes[0].clients[0].slack_s == 15 * 60
    assert [(each.kind, each.stop) for each in plan.warnings] == [("long_wait", "b")]
    plan = planned(scene(tmp_path, clients, WINDOW, 'objective = "duration"', FROM_SIX))
    assert plan.totals.cost == (10 + 240 + 11) * 60
    assert {(each.kind, each.stop) for each in plan.warnings} == {
        ("long_wait", "b"),
        ("no_slack", "a"),
    }


@pytest.mark.parametrize(("most", "cost"), [(5, 20 + 5 * 3), (4, 0)])
def test_a_soft_window_is_missed_at_its_price_up_to_its_most(tmp_path, most, cost):
    extra = f'objective = "cost"\nclients.max_late_minutes = {most}\nclients.late_price = 3'
    clients, truck = [("a", "", 11, 0, 1, "05:00-06:05")], f"{FROM_SIX}\ncost_per_km = 1"
    plan = planned(scene(tmp_path, clients, WINDOW, extra, truck))
    assert plan.totals.cost == pytest.approx(cost)
    assert [each.amount_s for each in plan.warnings if each.kind == "late"] == [300] * bool(cost)


def test_nights_and_overtime_are_paid(tmp_path):
    """At 2 km/h, 10 h out fill the first day, and 10 h back the second: 2 h over on each."""
    extra = f'objective = "cost"\nroads.default_speed_kmh = 2\n{SLEEPS}'
    truck = f"{FROM_SIX}\ncost_per_hour = 10\ncost_per_night = 100\ncost_per_overtime_hour = 5"
    config = scene(tmp_path, [("a", "Inn", 21, 0, 1)], ("demand",), extra, truck)
    plan = planned(config)
    assert (plan.totals.nights, plan.totals.overtime_s) == (1, 4 * HOUR)
    assert plan.totals.cost == pytest.approx(20 * 10 + 100 + 4 * 5)
    assert [rest.place for rest in plan.routes[0].rests] == ["Inn"]
    assert scored(config, "vehicle,client\ntruck,a\n").totals == plan.totals


@pytest.mark.parametrize(("charged", "trucks"), [("true", 2), ("false", 1)])
def test_a_night_is_worth_a_second_truck_unless_it_is_free(tmp_path, charged, trucks):
    clients = [("a", "", 11, 0, 1, 360), ("b", "", 12, 0, 1, 360)]
    extra = f"{SLEEPS}\nsolve.charge_nights = {charged}"
    plan = planned(scene(tmp_path, clients, ("demand", "service_minutes"), extra))
    assert (len(plan.routes), plan.totals.cost) == (trucks, plan.totals.travel_s)
    assert ("night_near_home" in {each.kind for each in plan.warnings}) == (trucks == 1)


def test_a_long_trip_has_its_weekly_rest(tmp_path):
    """At 1 km/h, the 48 km take eight days of six hours."""
    extra = 'roads.default_speed_kmh = 1\ndriver = { preset = "brazil", max_work_hours = 6 }'
    (route,) = planned(scene(tmp_path, [("a", "", 25, 0, 1)], ("demand",), extra, FROM_SIX)).routes
    (weekly,) = (rest for rest in route.rests if rest.purpose == "weekly")
    assert (weekly.kind, weekly.duration_s >= 35 * HOUR) == ("daily", True)


def test_a_truck_at_home_goes_before_one_that_is_still_out(tmp_path):
    """Monday's trip ends at 12:20 on Tuesday."""
    clients, columns = [("a", "", 11, 0, 1, 30 * 60)], ("demand", "service_minutes")
    config = scene(tmp_path, clients, columns, "solve.carry_over = true", f"count = 2\n{FROM_SIX}")
    pipeline.plan(config, date=MONDAY)
    tuesday = MONDAY + datetime.timedelta(1)
    assert [(r.vehicle, r.departure_s) for r in planned(config, tuesday).routes] == [
        ("truck 2", 6 * HOUR)
    ]
    (route,) = scored(config, "vehicle,client\ntruck 1,a\n", tuesday).routes
    config.write_text(config.read_text().replace("count = 2", "count = 1"))
    assert planned(config, tuesday).routes[0].departure_s == 12 * HOUR + 20 * 60
    config.write_text(config.read_text() + 'shift_end = "12:00"')
    assert "no truck that may take it is available" in planned(config, tuesday).unserved[0].reason
    (broken, *_) = scored(config, "vehicle,client\ntruck 1,a\n", tuesday).violations
    assert broken.message == f"{route} is away on an earlier plan until after its shift"


@pytest.mark.parametrize("driver", ["", 'driver = "brazil"'])
def test_screening_finds_the_orders_that_timing_each_would(tmp_path, driver):
    clients = [(n, "", 2 + n / 2, 0, 1 + n % 11, f"06:00-{8 + n % 3 * 4}:00") for n in range(55)]
    truck = f"{FROM_SIX}\nmax_duration_hours = 9\nmax_distance_km = 50"
    extra = f"roads.default_speed_kmh = 5\n{driver}"
    _, case = case_of(scene(tmp_path, clients, WINDOW, extra, truck))
    each = {place: why for place in case.ends if (why := why_impossible(case, place))}
    assert dict(impossible_orders(case)) == each
    assert 10 < len(each) < 45


def with_a_post(folder, clients, hours, vehicles):
    """It stands on the border at km 10, and takes half an hour."""
    config = scene(folder, clients, WINDOW, 'borders.posts = "posts.csv"', vehicles)
    lon, lat = degrees((10, 0))
    (folder / "posts.csv").write_text(f"name,lon,lat,minutes,hours\nGate,{lon},{lat},30,{hours}\n")
    return config


def test_a_route_waits_for_a_post_and_is_warned_of_a_crossing_with_none(tmp_path):
    clients = [("a", "", 5, 0, 1, "06:00-06:10"), ("c", "", 25, 0, 1, "")]
    plan = planned(with_a_post(tmp_path, clients, "08:00-18:00", FROM_SIX))
    first = plan.routes[0].crossings[0]
    assert (first.post, first.arrival_s, first.wait_s > HOUR) == ("Gate", 8 * HOUR, True)
    (warning,) = (each for each in plan.warnings if each.kind == "off_post")
    assert "B-C, C-B" in warning.message
    assert "only_at_posts" in warning.message


def test_routes_that_a_shut_post_breaks_are_repaired(tmp_path):
    """b is due before a, but the post keeps any truck from it until 08:35, too late to be at a."""
    clients = [("a", "", 9, 0, 1, "08:00-08:40"), ("b", "", 15, 0, 1, "06:00-08:36")]
    plan = planned(with_a_post(tmp_path, clients, "08:00-18:00", f"count = 2\n{FROM_SIX}"))
    assert plan.unserved == ()
    assert all(stop.slack_s >= 0 for route in plan.routes for stop in route.clients)
    plan = planned(with_a_post(tmp_path, clients, "09:00-18:00", f"count = 2\n{FROM_SIX}"))
    assert ids(plan) == [["a"]]
    assert "truck starts 59 min after its window ends at 08:36" in plan.unserved[0].reason

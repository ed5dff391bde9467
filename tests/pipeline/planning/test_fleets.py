"""Fleets and driver rules, from the config to plan.json; see `write_workspace` for the scene."""

import pytest

from tests.scenes import degrees, write_workspace


def stops_by_type(found):
    return {r["vehicle_type"]: [stop["id"] for stop in r["stops"]] for r in found["routes"]}


def fleet(**types):
    return "\n[[vehicles]]\n".join(f'name = "{name}"\n{fields}' for name, fields in types.items())


def test_each_depot_serves_its_own_side_of_the_borders(plan):
    lon, lat = degrees((29, 0))
    found = plan(
        extra=f'[[depots]]\nname = "East"\nlat = {lat}\nlon = {lon}',
        vehicles=fleet(west='capacity = 9\ndepot = "Base"', east='capacity = 9\ndepot = "East"'),
    )
    assert stops_by_type(found) == {"west": ["Base", "a", "Base"], "east": ["East", "c", "East"]}


def test_the_cheapest_truck_goes_and_every_cost_is_counted(plan):
    """48 km, 4 audits and 2.8 h. The van would cost 10 + 48 x 5 + 4 x 7.50 = 280."""
    found = plan(
        extra='objective = "cost"\nborders.audit_fee = 7.5',
        vehicles=fleet(
            van="capacity = 9\nfixed_cost = 10\ncost_per_km = 5",
            lorry="capacity = 9\nfixed_cost = 100\ncost_per_km = 1.25\ncost_per_hour = 20",
        ),
    )
    assert list(stops_by_type(found)) == ["lorry"]
    assert found["totals"]["cost"] == pytest.approx(100 + 48 * 1.25 + 2.8 * 20 + 4 * 7.5, abs=0.005)
    assert {attempt["totals"]["cost"] for attempt in found["attempts"]} == {found["totals"]["cost"]}


def test_volume_fills_a_truck_before_weight_does(plan):
    found = plan(
        clients=[("a", "", 5, 0, 10, 0.6), ("b", "", 6, 0, 10, 0.45)],
        columns=("kg", "m3"),
        vehicles="count = 2\ncapacity = { kg = 900, m3 = 1 }",
    )
    assert [route["load"] for route in found["routes"]] == [
        {"kg": 10, "m3": 0.6},
        {"kg": 10, "m3": 0.45},
    ]


def test_a_second_trip_leaves_when_it_is_loaded_and_released(plan):
    (route,) = plan(
        clients=[("a", "", 5, 0, 8, "06:04", ""), ("b", "", 6, 0, 8, "", "07:00")],
        columns=("demand", "window_end", "release_time"),
        vehicles='capacity = 10\nmax_trips = 2\nreload_minutes = 20\nshift_start = "06:00"',
    )["routes"]
    times = [(s["id"], s["arrival_s"] / 60, s["departure_s"] / 60) for s in route["stops"][1:]]
    assert times == [("a", 364, 364), ("Base", 368, 420), ("b", 425, 425), ("Base", 430, 430)]


def test_a_truck_that_need_not_return_ends_at_its_last_client(plan):
    found = plan(vehicles="capacity = 10\nreturns = false")
    assert stops_by_type(found) == {"truck": ["Base", "a", "c"]}
    assert (found["totals"]["distance_m"], found["totals"]["crossings"]) == (24_000, 2)


@pytest.mark.parametrize(
    ("limit", "reason"),
    [
        ("max_distance_km = 40", "8.0 km over its 40 km"),
        ("max_duration_hours = 2", "48 min more than its 2 h"),
        ('forbidden_zones = ["C"]', "may not serve the zone C"),
    ],
)
def test_a_limit_leaves_the_far_client_out_and_says_so(plan, limit, reason):
    (client,) = plan(vehicles=f"capacity = 10\n{limit}", status=3)["unserved"]
    assert (client["id"], client["cause"]) == ("c", "impossible")
    assert reason in client["reason"]


def test_only_a_truck_with_the_skills_serves_a_client(plan):
    found = plan(
        clients=[("a", "", 5, 0, "Cold"), ("b", "", 6, 0, "cold, crane")],
        columns=("skills",),
        vehicles=fleet(dry="capacity = 9", reefer='capacity = 9\nskills = ["cold"]'),
        status=3,
    )
    assert stops_by_type(found) == {"reefer": ["Base", "a", "Base"]}
    assert "reefer lacks the skill crane" in found["unserved"][0]["reason"]


def test_priority_decides_who_is_left_out(plan):
    clients = [("a", "", 5, 0, 6, ""), ("c", "", 25, 0, 6, 3)]
    found = plan(
        clients=clients, columns=("demand", "priority"), vehicles="capacity = 10", status=3
    )
    assert [client["id"] for client in found["unserved"]] == ["a"]


def test_the_brazil_preset_gives_each_day_a_meal(plan):
    """At 3 km/h the client is 8 h and two audits away, and opens from 08:00 to 17:00.

    The 18 h of work need two days. Each has a meal, which is its break too, and 11 h part them.
    """
    found = plan(
        clients=[("c", "", 25, 0, 1, "08:00", "17:00")],
        extra='roads.default_speed_kmh = 3\ndriver.preset = "brazil"',
        vehicles='capacity = 9\nshift_start = "06:00"',
    )
    (route,) = found["routes"]
    rests = [(r["kind"], r["purpose"], r["duration_s"] / 3600) for r in route["rests"]]
    assert rests == [("break", "meal", 1), ("daily", "daily", 11), ("break", "meal", 1)]
    assert (route["return_s"] - route["departure_s"], route["nights"]) == (31 * 3600, 1)
    assert found["totals"]["rest_s"] == 13 * 3600


def test_opening_hours_apply_on_the_day_of_arrival_and_the_preset_can_be_adjusted(plan):
    """Four hours of work a day, and 9 h to the client: it is served as it opens on the third."""
    (route,) = plan(
        clients=[("c", "", 25, 0, 1, "08:00", "17:00")],
        extra='roads.default_speed_kmh = 3\ndriver = { preset = "brazil", max_work_hours = 4 }',
        vehicles='capacity = 9\nshift_start = "06:00"',
    )["routes"]
    assert route["stops"][1]["start_s"] == (48 + 8) * 3600


@pytest.mark.parametrize(
    ("scene", "message"),
    [
        ({"extra": "driver.max_work_hours = 8"}, "needs both max_work_hours and daily_rest_hours"),
        ({"extra": 'objective = "cost"'}, "needs a cost_per_km or cost_per_hour"),
        ({"vehicles": 'capacity = 9\nforbidden_zones = ["D"]'}, "there is no zone 'D'"),
        ({"vehicles": 'capacity = 9\ndepot = "Bass"'}, "Did you mean 'Base'?"),
        ({"extra": "solve.aco.alfa = 1"}, "has no 'alfa'"),
    ],
)
def test_a_fleet_that_makes_no_sense_is_refused(divisa, tmp_path, scene, message):
    assert message in divisa("plan", write_workspace(tmp_path, **scene), status=2).output

"""Roads, posts and own matrices, from the settings to the published plan."""

import csv
import json

import numpy as np
import pytest
import shapely

from tests.maps import Map
from tests.overpass import serving
from tests.scenes import box, degrees, kilometres, write_layer, write_workbook, write_workspace


def edit(config, old, new):
    text = config.read_text(encoding="utf-8")
    assert old in text
    config.write_text(text.replace(old, new), encoding="utf-8")
    return config


def write_roads(folder, *lines):
    write_layer(folder / "roads.geojson", [({}, shapely.LineString(degrees(x))) for x in lines])


def cached(folder, kind):
    return len(list(folder.glob(f".divisa/cache/{kind}-*")))


@pytest.fixture
def matrix(divisa, tmp_path):
    def run(config, *options):
        divisa("matrix", config, "--out", tmp_path / "m.npz", *options)
        return dict(np.load(tmp_path / "m.npz"))

    return run


@pytest.fixture
def planned(divisa, tmp_path):
    def run(config, status=0):
        said = divisa("plan", config, "--solver", "ga", "--out", tmp_path / "out", status=status)
        return json.loads((tmp_path / "out/plan.json").read_text(encoding="utf-8")), said.output

    return run


def test_the_graph_is_ordered_once_whatever_the_audits_stops_zones_or_speeds(matrix, tmp_path):
    extra = """scenarios.slow.borders.default_minutes = 90
scenarios.crawl.roads.default_speed_kmh = 30"""
    config = write_workspace(tmp_path, extra=extra)
    assert matrix(config)["audit_s"][0, 2] == 3600
    assert matrix(config, "--scenario", "slow")["audit_s"][0, 2] == 10_800
    assert cached(tmp_path, "StopNetwork") == 1
    assert matrix(config, "--scenario", "crawl")["drive_s"][0, 2] == 24 * 120
    write_workspace(tmp_path, [("b", "Other", 15, 0, 1)])
    write_layer(tmp_path / "zones.geojson", [({"UF": "A"}, box(-5, 35))])
    assert matrix(config)["audit_s"][0, 1] == 0
    assert cached(tmp_path, "Ordering") == 1


def test_the_trucks_size_comes_from_the_settings(matrix, tmp_path):
    extra = "roads.default_speed_kmh = 60\nscenarios.tall.roads.truck.height_m = 4.4"
    config = edit(write_workspace(tmp_path, extra=extra), "roads.geojson", "roads.osm")
    land = Map()
    land.way((1, 0), (5, 0), maxheight="4.2")
    land.blocks((1, 0), (1, 1), (5, 1), (5, 0), (30, 0))
    land.write(tmp_path / "roads.osm")
    assert matrix(config)["distance_m"][0, 1] == 4000
    assert matrix(config, "--scenario", "tall")["distance_m"][0, 1] == 6000


@pytest.mark.parametrize("most_tabulated", [0, 100])
def test_a_detour_that_spares_two_audits_is_reported_on_its_leg(
    planned, tmp_path, monkeypatch, most_tabulated
):
    """The highway cuts through a bulge of B; the bypass is 8 km longer."""
    monkeypatch.setattr("pipeline.workspace.routing._MOST_TABULATED", most_tabulated)
    config = write_workspace(tmp_path, [("c", "Far", 25, 0, 1)], "solve.baseline = false")
    bulge = box(12, 18, -3, 3)
    write_layer(tmp_path / "zones.geojson", [({"UF": "B"}, bulge), ({"UF": "A"}, box(-5, 35))])
    write_roads(tmp_path, [(0, 0), (30, 0)], [(10, 0), (10, 4), (20, 4), (20, 0)])
    plan, said = planned(config)
    each = {"distance_m": 8000, "drive_s": 480, "spared_audit_s": 3600, "spared_crossings": 2}
    assert plan["routes"][0]["detours"] == [{"before_stop": n} | each for n in (1, 2)]
    assert "Detours on 2 legs: 16.0 km more and 16 min more at the wheel, to spare 2 h" in said
    assert "Detour: 8.0 km more" in (tmp_path / "out/index.html").read_text(encoding="utf-8")
    with (tmp_path / "out/stops.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file, delimiter=";"))
    assert [(row["detour_km"], row["spared_minutes"]) for row in rows[:2]] == [
        ("0", "0"),
        ("8", "60"),
    ]


def test_only_at_posts_leaves_out_a_client_behind_an_unmanned_border(planned, tmp_path):
    clients = [("b", "Behind a post", 15, 0, 1), ("c", "Far", 25, 0, 1)]
    extra = 'borders.posts = "posts.csv"\nborders.only_at_posts = true'
    config, (lon, lat) = write_workspace(tmp_path, clients, extra), degrees((11, 0))
    for minutes in (12, 20):  # an edit of the file must not be hidden by the cache
        (tmp_path / "posts.csv").write_text(f"name,lon,lat,minutes\n<Goiana>,{lon},{lat},{minutes}")
        plan, _ = planned(config, status=3)
        audits = [(each["post"], each["audit_s"]) for each in plan["routes"][0]["crossings"]]
        assert audits == [("<Goiana>", 60 * minutes)] * 2
    assert "or one with no post" in plan["unserved"][0]["reason"]
    assert "at &lt;Goiana&gt;" in (tmp_path / "out/index.html").read_text(encoding="utf-8")


KM = [["", "Base", "a", "c"], ["Base", 0, 10, 50], ["a", 12, 0, 30], ["c", 45, 90, 0]]


def test_an_own_matrix_of_km_stands_in_for_roads_under_the_endpoint_rule(planned, matrix, tmp_path):
    config = write_workspace(tmp_path, extra='matrix.km = "km.xlsx"\nroads.default_speed_kmh = 30')
    write_workbook(tmp_path / "km.xlsx", Plan1=KM)
    found = matrix(config)
    assert found["distance_m"].tolist() == [[1000 * km for km in row[1:]] for row in KM[1:]]
    assert found["crossings"][0].tolist() == [0, 0, 1]
    plan, said = planned(config)
    (route,) = plan["routes"]
    assert [stop["id"] for stop in route["stops"]] == ["Base", "a", "c", "Base"]
    assert (plan["totals"]["drive_s"], plan["totals"]["audit_s"]) == (85 * 120, 3600)
    # Zone C begins three quarters of the way from a to c, a leg of an hour.
    assert route["crossings"][0]["arrival_s"] == (20 + 45) * 60
    assert plan["own_matrix"] and "your own matrix" in said


def test_km_and_minutes_from_one_long_table(matrix, divisa, tmp_path):
    extra = 'matrix = { km = "m.csv", minutes = "m.csv" }'
    config = write_workspace(tmp_path, [("a", "Near", 5, 0, 1)], extra)
    (tmp_path / "m.csv").write_text("from,to,km,minutes\nBase,a,7,20\n")
    found = matrix(config)
    assert (found["distance_m"][1, 0], found["drive_s"][1, 0]) == (7000, 1200)
    (tmp_path / "m.csv").write_text(",Base,a\nBase,0,7\na,7,0\n")
    assert "cannot hold both km and minutes" in divisa("check", config, status=2).output


@pytest.mark.parametrize(
    ("extra", "fault"),
    [
        ("borders.only_at_posts = true", 'needs posts = "FILE"'),
        ('borders.posts = "p.csv"\nroads.source = "straight"', "borders.posts: need roads"),
        ("matrix = {}", "needs a file of km"),
        ("roads.truck.weigth_t = 9", "Did you mean 'weight_t'"),
        ("roads.speeds = { a = 50 }", "set both speeds and class_column"),
        ("roads.exclude = 'Planejada'", "should be a table"),
        ("zones.admin_level = 4", "applies to OpenStreetMap files only"),
    ],
)
def test_settings_that_cannot_work_are_explained(divisa, tmp_path, extra, fault):
    assert fault in divisa("check", write_workspace(tmp_path, extra=extra), status=2).output


def test_check_says_what_looks_wrong(divisa, tmp_path):
    clients = [
        ("1", "Hill farm", 5, 3, 1),
        ("2", "By the island", 15, 0.8, 1),
        ("3", "On the island", 25, 20, 1),
        ("4", "Beyond the zones", 38, 0, 1),
        ("5", "Swapped", *kilometres(degrees((6, 0.1))[::-1]), 1),
    ]
    config = write_workspace(tmp_path, clients)
    write_roads(tmp_path, [(0, 0), (40, 0)], [(14, 0.9), (16, 0.9)], [(24, 20), (26, 20)])
    strips = {"A": box(-5, 10), "B": box(10, 35), "Noronha": box(60, 70)}
    write_layer(tmp_path / "zones.geojson", [({"UF": n}, shape) for n, shape in strips.items()])
    lines = divisa("check", config).output.splitlines()
    for name, complaint in {
        "Hill farm (3.0 km)": "Far from a road",
        "By the island": "so a farther one is used",
        "On the island": "cut off, like an island",
        "Beyond the zones (B)": "In no zone",
        "Swapped": "latitude and longitude look swapped",
        "Noronha": "No road crosses the border",
    }.items():
        assert sum(name in line and complaint in line for line in lines) == 1


def test_swapped_coordinates_are_noticed_with_no_roads_too(divisa, tmp_path):
    clients = [("1", "Fine", 5, 0, 1), ("2", "Odd", *kilometres(degrees((6, 1))[::-1]), 1)]
    config = write_workspace(tmp_path, clients, 'roads.source = "straight"')
    assert "Latitude and longitude look swapped: Odd." in divisa("check", config).output


def test_a_download_is_cached_resumed_and_not_stretched_by_a_swapped_stop(divisa, matrix, tmp_path):
    land = Map()
    land.blocks((0, 0), (150, 0), (300, 0))
    clients = [("c", "Far", 290, 0, 1), ("s", "Odd", *kilometres(degrees((6, 1))[::-1]), 1)]
    with serving(land) as server:
        extra = f"""roads.source = "overpass"
roads.overpass_url = "{server.url}"
scenarios.light.roads.truck.weight_t = 3"""
        config = write_workspace(tmp_path, clients, extra)
        server.script = [None, None, "remark"]
        failed = divisa("matrix", config, "--out", tmp_path / "m.npz", status=1)
        assert "incomplete" in failed.output
        assert not (tmp_path / "m.npz").exists()
        assert matrix(config)["distance_m"][0].tolist() == [0, 289_000, -1]
        matrix(config, "--scenario", "light")
        assert len(server.paths) == len(list(tmp_path.glob(".divisa/downloads-1/*.gz"))) + 1 < 12

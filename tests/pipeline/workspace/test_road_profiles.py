"""Each type of vehicle's own roads, prices and audits, from the settings to its matrix."""

import datetime
import os
import time

import pytest

from geodata.errors import InputError
from geodata.roads.overpass_client import DownloadError
from pipeline.storage import store
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import Workspace
from tests.maps import Map
from tests.overpass import serving
from tests.scenes import box, degrees, write_bypass, write_layer, write_workspace

FRIDAY = datetime.date(2027, 1, 8)


def fleet(*types):
    return "\n[[vehicles]]\n".join(
        f'name = "t{n}"\ncapacity = 10\n{t}' for n, t in enumerate(types)
    )


def terrain_of(config, date=FRIDAY):
    return Terrain.of(Workspace.open(config).day(date))


def by_type(terrain, figure="distance_m", leg=(0, 1)):
    return [getattr(terrain.profiles[at].matrix().value, figure)[leg] for at in terrain.profile_of]


def town(folder, *types, client=(9, 0), **tags):
    """From the depot at km 1 to km 9: by a street with these tags, or 4 km more by the ring."""
    clients, extra = [("a", "Shop", *client, 1)], "roads.default_speed_kmh = 60"
    config = write_workspace(folder, clients, extra, fleet(*types))
    config.write_text(config.read_text().replace("roads.geojson", "roads.osm"))
    land = Map()
    land.blocks((1, 0), (2, 0), (2, 2), (8, 2), (8, 0), (9, 0), highway="tertiary")
    land.way((2, 0), (8, 0), highway="tertiary", name="Rua Direita", **tags)
    land.write(folder / "roads.osm")
    write_layer(folder / "centre.geojson", [({}, box(4, 6, -1, 1))])
    return config


def test_a_van_takes_its_own_roads_and_like_trucks_share_a_matrix(tmp_path):
    types = "", "truck = { weight_t = 3 }", "truck.weight_t = 20", "truck.max_speed_kmh = 30"
    terrain = terrain_of(town(tmp_path, *types, maxweight="7.5"))
    assert terrain.profile_of == (0, 1, 0, 2)
    assert by_type(terrain) == [12_000, 8000, 12_000, 12_000]
    assert by_type(terrain, "drive_s") == [720, 480, 720, 1440]
    assert len(list(tmp_path.glob(".divisa/cache/Ordering-*"))) == 1


def test_a_ban_closes_the_road_only_to_types_whose_whole_shift_it_covers(tmp_path):
    types = [
        f'shift_start = "{a}:00"\nshift_end = "{b}:00"' for a, b in ((6, 18), (4, 18), (22, 4))
    ]
    config = town(tmp_path, *types, hgv__conditional="no @ (Mo-Fr 05:00-21:00)")
    terrain = terrain_of(config)
    assert by_type(terrain) == [12_000, 8000, 8000]
    assert by_type(terrain_of(config, FRIDAY + datetime.timedelta(1))) == [8000] * 3
    (stretch,) = terrain.profiles[1].router().leg(0, 1).bans
    assert (stretch.road, stretch.hours) == ("Rua Direita", "Mo-Fr 05:00-21:00")
    assert (stretch.start_s, stretch.end_s) == pytest.approx((60, 420), abs=0.1)
    assert [stretch.holds(FRIDAY, 60 * at, 60 * at + 360) for at in (240, 297)] == [False, True]


@pytest.mark.parametrize(
    ("client", "metres"), [((9, 0), [8000, 12_000, 12_000]), ((5, 0), [4000, 4000, -1])]
)
def test_areas_are_entered_only_for_a_stop_or_not_at_all(tmp_path, client, metres):
    types = "", 'truck.avoid_areas = "centre.geojson"', 'truck.forbidden_areas = ["centre.geojson"]'
    terrain = terrain_of(town(tmp_path, *types, client=client))
    assert by_type(terrain) == metres
    assert ("forbidden_areas" in str(terrain.profiles[2].matrix().value.unreachable)) == (
        -1 in metres
    )


def test_an_area_over_the_depot_or_over_every_road_is_explained(tmp_path):
    config = town(tmp_path, 'truck.forbidden_areas = "centre.geojson"')
    for area, fault in ((box(0, 1.5), "Base.*forbidden_areas"), (box(0, 99), "leave it no road")):
        write_layer(tmp_path / "centre.geojson", [({}, area)])
        with pytest.raises(InputError, match=fault):
            terrain_of(config)


def test_each_objective_and_each_types_prices_choose_the_road(tmp_path):
    """The bypass adds 20 km and 20 minutes, and spares an audit of 30 minutes."""
    types = [
        f"cost_per_hour = {hour}\ncost_per_km = {km}"
        for hour, km in ((60, 1), (60, 0.1), (120, 2.02))
    ]
    for extra, km in {
        'objective = "cost"': [24, 44, 24],
        'objective = "cost"\nborders.audit_fee = 15': [44, 44, 24],
        'objective = "time"': [44, 44, 44],
        'objective = "distance"': [24, 24, 24],
    }.items():
        terrain = terrain_of(write_bypass(tmp_path, extra, vehicles=fleet(*types)))
        assert by_type(terrain) == [1000 * each for each in km]
        if extra == 'objective = "cost"':
            assert terrain.profile_of == (0, 1, 0)


@pytest.mark.parametrize(
    ("extra", "km", "minutes"),
    [
        ("", 44, 30),
        ("borders.empty_minutes = 5", 24, 10),
        ('borders.rules = [{ to = "A", empty_minutes = 2 }]', 44, 2),
        ('borders.empty_minutes = 5\nborders.rules = [{ to = "A", minutes = 0 }]', 24, 5),
        ('borders.empty_minutes = 5\nborders.rules = [{ to = "B", closed = true }]', 44, 5),
        ('borders.empty_minutes = 5\nroads.source = "straight"\nroads.detour_factor = 1', 24, 10),
        ('borders.empty_minutes = 5\nborders.method = "endpoints"', 24, 5),
    ],
)
def test_an_empty_truck_has_its_own_audits_and_its_own_road_home(tmp_path, extra, km, minutes):
    terrain = terrain_of(write_bypass(tmp_path, extra))
    matrix, home = terrain.matrix().value, terrain.router().passages(1, 0)
    assert (matrix.distance_m[1, 0], matrix.audit_s[1, 0]) == (1000 * km, 60 * minutes)
    assert sum(passage.audit_s for passage in home if passage.empty) == 60 * minutes
    assert matrix.audit_s[0, 1] >= 1800


def test_only_a_type_that_may_collect_is_taken_to_come_home_loaded(tmp_path):
    clients, columns = [("c", "Far", 25, 0, 4, 2, "crates")], ("demand", "pickup", "skills")
    types = fleet("", 'skills = ["Crates"]')
    terrain = terrain_of(
        write_workspace(tmp_path, clients, "borders.empty_minutes = 5", types, columns)
    )
    assert by_type(terrain, "audit_s", (1, 0)) == [600, 3600]
    assert terrain.notes()[-1].endswith("audited as if loaded: t1.")


def with_post(folder, columns, cells, extra=""):
    config, (lon, lat) = (
        write_workspace(folder, extra=f'borders.posts = "p.csv"\n{extra}'),
        degrees((10, 0)),
    )
    (folder / "p.csv").write_text(f"name,lon,lat,{columns}\nGoiana,{lon},{lat},{cells}", "utf-8")
    return terrain_of(config)


@pytest.mark.parametrize(
    ("cells", "extra", "minutes"),
    [
        ("50,", "", 50),
        ("50,", "borders.empty_minutes = 5", 5),
        ("3,", "borders.empty_minutes = 5", 3),
        ("50,9", "", 9),
    ],
)
def test_a_posts_time_for_an_empty_truck(tmp_path, cells, extra, minutes):
    router = with_post(tmp_path, "minutes,empty_minutes", cells, extra).router()
    assert router.passages(2, 0)[-1].audit_s == 60 * minutes


@pytest.mark.parametrize(
    ("columns", "cells"), [("Horário", "6h às 22h"), ("opens,closes", "6:00,22:00")]
)
def test_a_passage_has_its_posts_hours_or_is_away_from_all_posts(tmp_path, columns, cells):
    manned, other = with_post(tmp_path, columns, cells).router().passages(0, 2)
    assert manned.hours.windows(FRIDAY, 1) == [(6 * 3600, 22 * 3600)]
    assert (manned.away_from_posts, other.away_from_posts, other.hours) == (False, True, None)


@pytest.mark.parametrize(
    ("columns", "cells", "fault"),
    [
        ("hours", "mornings", "row 2.*'mornings' gives no opening hours"),
        ("opens", "6:00", "row 2.*closing time"),
    ],
)
def test_hours_that_cannot_be_read_are_named(tmp_path, columns, cells, fault):
    with pytest.raises(InputError, match=fault):
        with_post(tmp_path, columns, cells).matrix()


def test_new_stops_reuse_the_graph_even_on_a_dip_that_was_forgiven(tmp_path):
    dip = box(10, 10.3)
    for clients, crossings in (([], 0), ([("d", "On the dip", 10.1, 0, 1)], 2)):
        config = write_workspace(tmp_path, [("c", "Far", 25, 0, 1), *clients])
        write_layer(tmp_path / "zones.geojson", [({"UF": "B"}, dip), ({"UF": "A"}, box(-5, 35))])
        assert terrain_of(config).matrix().value.crossings[0, 1] == crossings
    assert len(list(tmp_path.glob(".divisa/cache/RoadGraph-*"))) == 1


def test_a_pair_with_no_way_in_an_own_matrix_goes_by_other_stops(tmp_path):
    clients = [("b", "B", 15, 0, 1), ("c", "C", 25, 0, 1), ("z", "Z", 5, 0, 1)]
    config = write_workspace(tmp_path, clients, 'matrix.km = "km.csv"')
    (tmp_path / "km.csv").write_text(
        ",Base,b,c,z\nBase,0,10,x,x\nb,11,0,20,x\nc,x,22,0,x\nz,x,x,x,0"
    )
    terrain = terrain_of(config)
    matrix, leg = terrain.matrix().value, terrain.router().leg(0, 2)
    assert (matrix.distance_m[0, 2], matrix.distance_m[2, 0], matrix.crossings[0, 2]) == (
        30_000,
        33_000,
        2,
    )
    assert (leg.driven_s[-1], len(leg.passages), list(matrix.unreachable)) == (1800, 2, [3])


def test_a_download_outlives_an_upgrade_expires_and_serves_on_if_the_server_fails(
    tmp_path, monkeypatch
):
    land = Map()
    land.way((0, 0), (30, 0), highway="tertiary")

    def notes_after(days):
        for file in tmp_path.glob(".divisa/downloads-1/*"):
            os.utime(file, (time.time(), file.stat().st_mtime - days * 86_400))
        return " ".join(terrain_of(config).notes())

    with serving(land) as server:
        extra = f'roads.source = "overpass"\nroads.overpass_url = "{server.url}"'
        config = write_workspace(tmp_path, extra=extra)
        server.script, server.clock = [500], lambda: 3600 * len(server.paths)
        with pytest.raises(DownloadError):
            notes_after(0)
        notes_after(0)
        monkeypatch.setattr(store, "_code_digest", lambda: "another version")
        assert "could not" not in notes_after(29) and len(server.paths) == 2
        server.script = [500]
        assert "could not be downloaded again" in notes_after(2) and len(server.paths) == 3
        assert "could not be downloaded again" in notes_after(0) and len(server.paths) == 3
        assert "could not" not in notes_after(1) and len(server.paths) == 4

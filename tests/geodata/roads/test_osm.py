"""OpenStreetMap files and GraphML, read and then driven."""

import bz2
import gzip
from dataclasses import replace

import networkx as nx
import numpy as np
import osmium
import osmnx
import pytest

from geodata.errors import InputError
from geodata.roads.graphs import read_graphml
from geodata.roads.lines import read_lines
from geodata.roads.osm import read_osm
from tests.maps import PLAIN, Map, assert_is_the_square, km_between, router_for, square
from tests.scenes import box, matrix_of, zones_of


@pytest.mark.parametrize("sign", [1, -1], ids=["downloaded", "drawn in an editor"])
@pytest.mark.parametrize("order", [list, reversed], ids=["nodes first", "ways first"])
@pytest.mark.parametrize(
    ("name", "pack"),
    [("a.osm.gz", gzip.compress), ("a.osm.bz2", bz2.compress), ("A.OSM.XML", bytes)],
)
def test_xml_files(tmp_path, sign, order, name, pack):
    (tmp_path / name).write_bytes(pack(square(sign).xml(order).encode()))
    roads = read_osm(tmp_path / name, PLAIN)
    assert_is_the_square(roads)
    assert "OpenStreetMap" in roads.credit


def test_a_way_is_broken_not_bridged_at_a_missing_node(tmp_path):
    town = Map()
    town.way((0, 0), (1, 0), (5, 5), (1, 1), (1, 1), (0, 1), (7, 7))
    del town.nodes[5, 5], town.nodes[7, 7]
    assert town.roads(tmp_path).length_m == pytest.approx([1000, 1000], abs=0.1)


@pytest.mark.parametrize("name", ["campo-grande.osm.gz", "porto-alegre.osm.pbf"])
def test_real_cities_load_with_their_one_way_streets(data, name):
    roads = read_osm(data / "osm" / name, PLAIN)
    one_way = (roads.speed_kmh == 0).any(axis=1)
    assert 0 < one_way.sum() < len(one_way)
    assert np.isfinite(roads.points).all()


def test_a_real_files_primary_roads_have_the_length_that_libosmium_measures(data, tmp_path):
    path, primary = data / "osm" / "liechtenstein.osm.pbf", tmp_path / "primary.osm.pbf"
    expected_m = 0
    with osmium.BackReferenceWriter(primary, path) as writer:
        for way in osmium.FileProcessor(path).with_locations():
            if way.is_way() and way.tags.get("highway") == "primary":
                writer.add(way)
                expected_m += osmium.geom.haversine_distance(way.nodes)
    found_m = read_osm(primary, replace(PLAIN, weight_t=1, height_m=1)).length_m.sum()
    assert found_m == pytest.approx(expected_m, rel=0.003)  # a sphere against the ellipsoid


def shortcut(**tags):
    """From km 0 to km 6: straight on by a road with these tags, or 2 km more by a bypass."""
    town = Map()
    town.blocks((0, 0), (1, 0), (1, 1), (5, 1), (5, 0), (6, 0))
    town.way((1, 0), (3, 0), (5, 0), **tags)
    return town


def there_and_back(town, folder, **truck):
    km = km_between(town.roads(folder, replace(PLAIN, **truck)), (0, 0), (6, 0))
    return km[0][1], km[1][0]


@pytest.mark.parametrize(
    ("tags", "truck", "km"),
    [
        ({}, {}, (6, 6)),
        ({"hgv": "no"}, {}, (8, 8)),
        ({"hgv": "no"}, {"weight_t": 3}, (6, 6)),
        ({"hgv__forward": "no"}, {}, (8, 6)),
        ({"oneway": "-1"}, {}, (8, 6)),
        ({"maxweight": "20"}, {"weight_t": 20}, (6, 6)),
        ({"maxweight": "20"}, {"weight_t": 20.5}, (8, 8)),
        ({"maxheight": "4.2"}, {"height_m": 4.4}, (8, 8)),
        ({"surface": "dirt"}, {}, (8, 8)),
        ({"surface": "dirt"}, {"unpaved_speed_kmh": 50}, (6, 6)),
        ({"surface": "dirt"}, {"unpaved_speed_kmh": 50, "unpaved": False}, (8, 8)),
        ({"hgv": "destination"}, {}, (8, 8)),
    ],
)
def test_the_truck_goes_round_what_it_may_not_or_should_not_drive(tmp_path, tags, truck, km):
    assert there_and_back(shortcut(**tags), tmp_path, **truck) == km


@pytest.mark.parametrize(
    ("tags", "km"),
    [
        ({"barrier": "bollard"}, 8),
        ({"barrier": "bollard", "hgv": "yes"}, 6),
        ({"barrier": "gate"}, 6),
        ({"barrier": "gate", "access": "private"}, 8),
        ({"barrier": "toll_booth"}, 6),
        ({"barrier": "height_restrictor", "maxheight": "2.1"}, 8),
        ({"maxheight": "3"}, 8),
    ],
)
def test_barriers(tmp_path, tags, km):
    town = shortcut()
    town.node((3, 0), **tags)
    assert there_and_back(town, tmp_path) == (km, km)


def test_a_road_is_driven_up_to_its_barrier_from_either_side(tmp_path):
    town = shortcut()
    town.node((3, 0), barrier="block")
    assert km_between(town.roads(tmp_path), (2.9, 0), (3.1, 0))[0][1] == 1.9 + 6 + 1.9


def test_a_road_for_deliveries_serves_its_own_stops_but_spares_no_audit(tmp_path):
    """The bypass dips into zone B. Passing a side street is not leaving the local road."""
    town = shortcut(access="delivery")
    town.way((3, 0), (3, -1))
    zones = zones_of(A=box(-5, 9, -9, 0.5), B=box(-5, 9, 0.5, 9))
    stops = [(0, 0), (6, 0), (4.5, 0)]
    matrix = matrix_of(router_for(town.roads(tmp_path), zones, stops, minutes=600))
    assert matrix.distance_m.round(-1).tolist() == [
        [0, 8000, 4500],
        [8000, 0, 1500],
        [4500, 1500, 0],
    ]
    assert matrix.drive_s[0, 2] == 270


@pytest.mark.parametrize(
    ("tags", "truck", "minutes"),
    [
        ({}, {}, 2 + 4 * 60 / 12),
        ({}, {"ferry_speed_kmh": 24}, 2 + 10),
        ({"duration": "00:45"}, {}, 2 + 45),
        ({"foot": "yes", "motor_vehicle": "yes", "duration": "PT1H"}, {}, 2 + 60),
        ({"foot": "yes"}, {}, None),
        ({"maxweight": "10"}, {}, None),
        ({}, {"ferries": False}, None),
    ],
)
def test_a_ferry_joins_two_banks(tmp_path, tags, truck, minutes):
    river = Map()
    river.way((-1, 0), (1, 0))
    river.way((5, 0), (6, 0))
    river.way((1, 0), (2, 0), (5, 0), highway=None, route="ferry", **tags)
    roads = river.roads(tmp_path, replace(PLAIN, **truck))
    matrix = matrix_of(router_for(roads, zones_of(), [(0, 0), (6, 0)], max_snap_m=500))
    assert matrix.drive_s[0, 1] == (60 * minutes if minutes else -1)


def test_no_stop_joins_a_ferry_in_midstream(tmp_path):
    river = Map()
    river.way((0, 0), (1, 0), (1, 2))
    river.way((1, 0), (9, 0), highway=None, route="ferry")
    assert km_between(river.roads(tmp_path), (0, 0), (3, 1))[0][1] == 1 + 1 + 2


def test_a_table_of_speeds_must_name_real_classes(tmp_path):
    with pytest.raises(InputError, match=r"'primry' is not a class.*mean 'primary'"):
        square().roads(tmp_path, replace(PLAIN, speeds={"primry": 50}))


@pytest.mark.parametrize("nodes", [[], [(0, 0), (1, 0)]])
def test_a_file_with_nothing_to_drive_says_so(tmp_path, nodes):
    town = Map()
    town.blocks(*nodes, hgv="no")
    with pytest.raises(InputError, match="holds no road that the truck may drive"):
        town.roads(tmp_path)


@pytest.mark.parametrize("projected", [False, True])
def test_graphml_saved_by_osmnx(tmp_path, projected):
    graph = osmnx.graph_from_xml(square().write(tmp_path / "town.osm"), simplify=False)
    nx.set_edge_attributes(graph, 1000.0, "length")  # osmnx measures on a sphere
    osmnx.save_graphml(osmnx.project_graph(graph) if projected else graph, tmp_path / "a.graphml")
    roads = read_graphml(tmp_path / "a.graphml", PLAIN)
    assert_is_the_square(roads)
    assert len(roads.tail) == 4


@pytest.mark.parametrize(
    ("name", "read"), [("a.osm.pbf", read_osm), ("a.graphml", read_graphml), ("a.gpkg", read_lines)]
)
def test_a_damaged_file_is_named(tmp_path, name, read):
    (tmp_path / name).write_bytes(b"not what its name says")
    with pytest.raises(InputError, match=f"{name}: cannot be read"):
        read(tmp_path / name, PLAIN)


def test_a_download_that_was_cut_short_is_refused(data, tmp_path):
    whole = (data / "osm" / "liechtenstein.osm.pbf").read_bytes()
    (tmp_path / "a.osm.pbf").write_bytes(whole[: len(whole) * 9 // 10])
    with pytest.raises(InputError, match="Download it again"):
        read_osm(tmp_path / "a.osm.pbf", PLAIN)

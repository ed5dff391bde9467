"""The time that signals, signs and turns take. A residential kilometre takes 144 s."""

from dataclasses import replace

import numpy as np
import pytest

from geodata.roads import tags
from geodata.roads.delays import GIVE_WAY_S, HUMP_S, SIGNAL_S, STOP_S, TOLL_BOOTH_S, TURN_S
from geodata.roads.profile import Profile
from tests.maps import Map, router_for
from tests.scenes import matrix_of, zones_of

TRUCK = Profile()


def seconds(town, folder, *stops, profile=TRUCK):
    return matrix_of(router_for(town.roads(folder, profile), zones_of(), stops)).drive_s


def street(**node):
    town = Map()
    town.way((0, 0), (1, 0), (2, 0), highway="residential")
    town.node((1, 0), **node)
    return town


@pytest.mark.parametrize(
    ("node", "delays_s"),
    [
        ({"highway": "crossing", "motor_vehicle": "no"}, (0, 0)),
        ({"highway": "traffic_signals"}, (SIGNAL_S, SIGNAL_S)),
        ({"highway": "traffic_signals", "traffic_signals:direction": "backward"}, (0, SIGNAL_S)),
        ({"highway": "stop", "direction": "forward"}, (STOP_S, 0)),
        ({"traffic_calming": "hump"}, (HUMP_S, HUMP_S)),
        ({"traffic_calming": "island"}, (0, 0)),
        ({"barrier": "toll_booth"}, (TOLL_BOOTH_S, TOLL_BOOTH_S)),
        ({"barrier": "toll_booth", "maxheight": "5"}, (TOLL_BOOTH_S, TOLL_BOOTH_S)),
    ],
)
def test_a_node_holds_up_those_who_pass_it(tmp_path, node, delays_s):
    found = seconds(street(**node), tmp_path, (0, 0), (2, 0), (0.5, 0))
    assert (found[0, 1] - 288, found[1, 0] - 288) == delays_s
    assert found[0, 2] == 72


def test_the_signals_around_one_junction_count_once(tmp_path):
    town = Map()
    town.way((-1, 0), (-0.01, 0), (0, 0), (0.01, 0), (1, 0), highway="residential")
    town.way((0, -1), (0, 0), (0, 1), highway="residential")
    (
        town.node((-0.01, 0), highway="traffic_signals"),
        town.node((0.01, 0), highway="traffic_signals"),
    )
    assert seconds(town, tmp_path, (-1, 0), (1, 0))[0, 1] == 288 + SIGNAL_S


@pytest.mark.parametrize(("sign", "delay_s"), [({}, GIVE_WAY_S), ({"highway": "stop"}, STOP_S)])
def test_a_side_street_gives_way_and_turns_and_the_main_road_does_neither(tmp_path, sign, delay_s):
    town = Map()
    town.way((-1, 0), (0, 0), (1, 0), highway="tertiary")  # 90 s a kilometre
    town.way((0, 0), (0, 1), highway="residential")
    town.node((0, 0), **sign)
    found = seconds(town, tmp_path, (-1, 0), (1, 0), (0, 1))
    assert (found[0, 1], found[0, 2], found[2, 0]) == (180, 234 + TURN_S, 234 + TURN_S + delay_s)


@pytest.mark.parametrize(
    ("road_class", "is_huge", "block_s", "turn_s"),
    [
        ("residential", False, 144, TURN_S),
        ("residential", True, 144, 0),
        ("secondary", False, 72, TURN_S),
        ("secondary", True, 72, TURN_S),
    ],
)
def test_across_a_grid_a_truck_turns_once(
    tmp_path, monkeypatch, road_class, is_huge, block_s, turn_s
):
    if is_huge:
        monkeypatch.setattr("geodata.roads.delays.MOST_JUNCTIONS", 9)
    town, stops = Map(), np.array([(x, y) for x in range(1, 5) for y in range(1, 5)])
    for line in range(6):
        town.way(*((line, n) for n in range(6)), highway=road_class)
        town.way(*((n, line) for n in range(6)), highway=road_class)
    apart = np.abs(stops[:, None] - stops)
    expected = block_s * apart.sum(axis=2) + turn_s * apart.all(axis=2)
    assert (seconds(town, tmp_path, *stops) == expected).all()


@pytest.mark.parametrize(
    ("way", "kmh"),
    [
        ({"highway": "residential", "maxspeed": "40"}, 36),
        ({"highway": "primary", "maxspeed": "60"}, 57),
        ({"highway": "primary", "maxspeed": "80"}, 80),
        ({"highway": "primary", "maxspeed": "80", "smoothness": "very_bad"}, 20),
        ({"highway": "road"}, 25),
    ],
)
def test_town_streets_are_driven_below_their_limit(way, kmh):
    assert tags.read_way(way, TRUCK).forward_kmh == pytest.approx(kmh)


@pytest.mark.parametrize(
    ("changes", "expected_s"),
    [
        ({"time_factor": 2}, 2 * (288 + SIGNAL_S)),
        ({"time_factor": 2, "speeds": {"residential": 36}}, 200),
        ({"time_factor": 2, "default_speed_kmh": 36}, 200),
        ({"time_factor": 0.5, "max_speed_kmh": 36}, 200 + SIGNAL_S / 2),
    ],
)
def test_one_factor_scales_our_estimates_and_leaves_stated_speeds(tmp_path, changes, expected_s):
    town, profile = street(highway="traffic_signals"), replace(TRUCK, **changes)
    assert seconds(town, tmp_path, (0, 0), (2, 0), profile=profile)[0, 1] == expected_s

"""Where a truck stops, and where it may turn round."""

import heapq
from dataclasses import replace

import numpy as np
import pytest

from geodata.roads.turns import TURNING_ROUND_S
from tests.maps import PLAIN, Map, km_between, router_for
from tests.scenes import kilometres, matrix_of, zones_of

LARGE = replace(PLAIN, kerbside=1)


@pytest.mark.parametrize(
    ("tags", "km"),
    [
        ({}, 1 + 2 + 0.04),
        ({"bridge": "no"}, 1 + 2 + 0.04),
        ({"highway": "motorway", "oneway": "no"}, 0.9 + 2 + 0.06),
        ({"highway": "motorway_link"}, 2.96),
        ({"motorroad": "yes"}, 2.96),
        ({"tunnel": "yes"}, 2.96),
        ({"bridge": "viaduct"}, 2.96),
    ],
)
def test_a_shop_is_served_from_its_street_if_no_truck_may_stop_on_the_nearer_road(
    tmp_path, tags, km
):
    town = Map()
    town.blocks((0, 0), (0, 0.9), (0, 1))
    town.way((0, 0.9), (4, 0.9), highway="residential")
    town.way((0, 1), (4, 1), **tags)
    assert km_between(town.roads(tmp_path), (0, 0), (2, 0.96))[0][1] == pytest.approx(km)


def test_a_stop_with_only_a_motorway_in_reach_is_told_why(tmp_path):
    town = Map()
    town.way((0, 0), (1, 0))
    town.way((1, 0), (30, 0), highway="motorway", oneway="no")
    router = router_for(town.roads(tmp_path), zones_of(), [(0, 0), (20, 0.1)])
    assert "no truck may stop on the motorways" in router.stranded[1]


def estate(way, gate):
    """A drive of 2 km cuts off a bend of 8 km."""
    town = Map()
    town.blocks((-1, 0), (0, 0), (0, 3), (2, 3), (2, 0), (3, 0))
    town.way((0, 0), (0.1, 0), (1.9, 0), (2, 0), **way)
    town.node((0.1, 0), **gate), town.node((1.9, 0), **gate)
    return town


@pytest.mark.parametrize(
    ("way", "gate"),
    [
        ({"access": "private"}, {}),
        ({"motor_vehicle": "permit"}, {}),
        ({}, {"barrier": "gate", "access": "private"}),
        ({}, {"barrier": "lift_gate", "locked": "yes"}),
        ({}, {"barrier": "gate", "access": "destination"}),
        ({}, {"ford": "yes"}),
    ],
)
def test_a_private_drive_leads_to_its_own_client_and_to_nobody_else(tmp_path, way, gate):
    """Not even a stop at its very mouth sets out along it."""
    km = km_between(estate(way, gate).roads(tmp_path), (-1, 0), (1, 0.01), (3, 0), (0, 0))
    assert (km[0][1], km[0][2], km[3][2]) == (2.01, 10, 9)


@pytest.mark.parametrize(
    "node",
    [
        {"access": "no"},
        {"hgv": "no"},
        {"barrier": "gate", "access": "no"},
        {"barrier": "block", "access": "private"},
        {"maxweight:conditional": "10 @ (length>10)"},
    ],
)
def test_a_closed_node_lets_nobody_by(tmp_path, node):
    router = router_for(
        estate({}, node).roads(tmp_path), zones_of(), [(-1, 0), (1, 0)], max_snap_m=99
    )
    assert "cut off" in router.stranded[1]


def test_a_street_for_deliveries_is_preferred_to_a_private_way_in(tmp_path):
    town = estate({"access": "destination"}, {})
    town.way((-1, 0), (0.1, -0.1), (0.1, 0), access="private", maxspeed="90")
    assert km_between(town.roads(tmp_path), (-1, 0), (1, 0))[0][1] == 2


def test_a_shop_is_not_served_from_its_neighbours_drive(tmp_path):
    town = Map()
    town.blocks((0, 0), (1, 0), (2, 0))
    town.way((2, 0), (2, 0.03), (1, 0.03), access="private")
    assert km_between(town.roads(tmp_path), (0, 0), (1.2, 0.02))[0][1] == 1.22


def highway(**tags):
    """It is mapped in pieces, with a side street of 100 m at km 5, and ends at km 9."""
    town = Map()
    town.blocks((0, 0), (2, 0), (3, 0), (5, 0), (9, 0), **tags)
    town.way((5, 0), (5, 0.1), highway="residential")
    return town


@pytest.mark.parametrize(
    ("tags", "truck", "stop", "km"),
    [
        ({}, {}, (1, -0.02), (1.02, 9.22)),
        ({}, {}, (1, 0.02), (9.22, 1.02)),
        ({}, {"kerbside": -1}, (1, 0.02), (1.02, 9.22)),
        ({}, {}, (2, -0.02), (2.02, 8.22)),
        ({}, {}, (5, -0.02), (5.02, 5.02)),
        ({}, {}, (1, -0.2), (1.2, 1.2)),
        ({}, {"weight_t": 3.5}, (1, -0.02), (1.02, 1.02)),
        ({}, {"length_m": 7}, (1, -0.02), (1.02, 1.02)),
        ({"highway": "tertiary"}, {}, (1, -0.02), (1.02, 1.02)),
        ({"highway": "tertiary", "lanes": "4"}, {}, (1, -0.02), (1.02, 9.22)),
    ],
)
def test_a_large_truck_keeps_to_the_kerb_and_turns_in_a_side_street(
    tmp_path, tags, truck, stop, km
):
    found = km_between(highway(**tags).roads(tmp_path, replace(LARGE, **truck)), (0, 0), stop)
    assert (found[0][1], found[1][0]) == km


def test_it_turns_on_the_road_rather_than_drive_on_for_hours(tmp_path):
    town = Map()
    town.blocks((0, 0), (2, 0), (200, 0))
    router = router_for(town.roads(tmp_path, LARGE), zones_of(), [(0, 0), (1, 0)])
    assert matrix_of(router).drive_s[1, 0] == 3 * 60 + TURNING_ROUND_S


@pytest.mark.parametrize("seed", range(8))
def test_random_towns_against_a_search_over_streets(tmp_path, seed):
    """Stops lie partway along blocks of 1 km. The reference remembers the last block."""
    random, town, exits, is_main = np.random.default_rng(seed), Map(), {}, {}
    for x, y, dx in np.ndindex(6, 6, 2):
        a, b = (x, y), (x + dx, y + 1 - dx)
        if max(b) < 6 and (not dx or y == 0 or random.random() < 0.6):
            is_main[a, b] = is_main[b, a] = random.random() < 0.6
            town.way(a, b, highway="primary" if is_main[a, b] else "residential")
            exits.setdefault(a, []).append(b), exits.setdefault(b, []).append(a)
    blocks = sorted(is_main)
    stops = [(*blocks[n], random.uniform(0.1, 0.9)) for n in random.choice(len(blocks), 25)]

    def ways(a, b, share):
        return [(a, b, share)] + [(b, a, 1 - share)] * (not is_main[a, b])

    def minutes(origin, goal):
        entered, queue = {}, [(1 - share, a, b) for a, b, share in ways(*origin)]
        heapq.heapify(queue)
        while queue:
            spent, last, here = heapq.heappop(queue)
            for to in exits[here]:
                is_barred = to == last and is_main[here, to] and len(exits[here]) > 1
                if not is_barred and (here, to) not in entered:
                    entered[here, to] = spent
                    heapq.heappush(queue, (spent + 1, here, to))
        along = [t - s for *o, s in ways(*origin) for *g, t in ways(*goal) if o == g and t >= s]
        return min(along + [entered.get((a, b), 999) + share for a, b, share in ways(*goal)])

    def on_its_right(a, b, share):
        east, north = np.subtract(b, a)
        return np.add(a, (share * east + 0.01 * north, share * north - 0.01 * east))

    places = [(0, 0), *(on_its_right(*stop) for stop in stops)]
    router = router_for(town.roads(tmp_path, LARGE), zones_of(), places)
    found = matrix_of(router).distance_m[1:, 1:] / 1000
    for i, j in np.argwhere(~np.eye(len(stops), dtype=bool)):
        assert found[i, j] == pytest.approx(minutes(stops[i], stops[j]) + 0.02, abs=0.002)
    for j in range(1, len(stops)):
        leg = router.leg(1, j + 1)
        drawn = np.hypot(*np.diff(kilometres(leg.points), axis=0).T).sum()
        assert (drawn, leg.driven_s[-1] / 60) == pytest.approx((found[0, j],) * 2, abs=0.002)

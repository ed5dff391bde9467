import numpy as np
import pytest

from tests.maps import router_for
from tests.scenes import box, kilometres, matrix_of, roads_of, zones_of

NONE = zones_of()
HIGHWAY = [(0, 0), (30, 0)]


def test_stops_join_the_middle_of_an_edge_by_an_access_leg():
    router = router_for(roads_of(HIGHWAY), NONE, [(10, 1), (14, -2)])
    assert matrix_of(router).distance_m.tolist() == [[0, 7000], [7000, 0]]
    corners = np.unique(kilometres(router.leg(0, 1).points).round(6), axis=0)
    assert corners.tolist() == [[10, 0], [10, 1], [14, -2], [14, 0]]


def test_two_orders_at_one_place_are_no_distance_apart():
    matrix = matrix_of(router_for(roads_of(HIGHWAY), NONE, [(0, 0), (9, 2), (9, 2), (9, 2.001)]))
    assert matrix.distance_m[1, 2] == matrix.drive_s[2, 1] == 0
    assert matrix.distance_m[1, 3] > 0


def test_a_stop_behind_on_a_one_way_street_takes_the_whole_loop():
    ring = roads_of([(0, 0), (10, 0), (10, 5), (0, 5), (0, 0)], speeds={0: (60, 0)})
    matrix = matrix_of(router_for(ring, NONE, [(2, 0), (6, 0)]))
    assert matrix.distance_m.tolist() == [[0, 4000], [26_000, 0]]


def test_the_faster_road_wins_and_its_distance_is_reported():
    roads = roads_of([(0, 0), (6, 0)], [(0, 0), (3, 4), (6, 0)], speeds={0: (20, 90)})
    matrix = matrix_of(router_for(roads, NONE, [(0, 0), (6, 0)]))
    assert matrix.distance_m.tolist() == [[0, 10_000], [6000, 0]]
    assert matrix.drive_s.tolist() == [[0, 600], [240, 0]]


def test_a_one_way_dead_end_is_passed_over_for_a_road_with_a_way_back():
    roads = roads_of([(0, 0), (10, 0), (30, 0)], [(10, 0), (10, 3)], speeds={1: (60, 0)})
    matrix = matrix_of(router_for(roads, NONE, [(0, 0), (11, 2)]))
    assert matrix.distance_m.tolist() == [[0, 13_000], [13_000, 0]]


def test_the_depots_own_network_is_used_even_if_another_is_larger():
    roads = roads_of([(0, 0), (8, 0)], [(0, 20), (90, 20)])
    matrix = matrix_of(router_for(roads, NONE, [(0, 0), (5, 0), (5, 20)]))
    assert matrix.distance_m[0].tolist() == [0, 5000, -1]
    assert "cut off" in matrix.unreachable[2]


def test_a_stop_beyond_the_limit_is_named_and_has_no_paths():
    matrix = matrix_of(router_for(roads_of(HIGHWAY), NONE, [(0, 0), (9, 5.1), (9, 4.9)]))
    assert list(matrix.unreachable) == [1]
    assert "5.1 km away" in matrix.unreachable[1]
    assert matrix.drive_s[1].tolist() == matrix.drive_s[:, 1].tolist() == [-1, 0, -1]


def test_swapped_coordinates_are_pointed_out():
    swapped = kilometres([0.0, 10.1])
    router = router_for(roads_of(HIGHWAY), NONE, [(0, 0), swapped])
    assert "look swapped" in router.stranded[1]


# The border runs along y = 1. A's road is at y = 0, and B's at y = 5; they join at x = 0.
BANKS = zones_of(A=box(-5, 35, -50, 1), B=box(-5, 35, 1, 50))
TWO_BANKS = roads_of([(30, 0), (0, 0), (0, 5), (30, 5)])


def test_a_road_in_the_stops_own_zone_beats_a_nearer_one_across_the_line():
    matrix = matrix_of(router_for(TWO_BANKS, BANKS, [(20, 5), (10, 1.5)]))
    assert (matrix.distance_m[0, 1], matrix.crossings[0, 1]) == (13_500, 0)


def test_an_access_leg_over_the_line_is_audited_at_the_line():
    router = router_for(TWO_BANKS, BANKS, [(20, 0), (10, 1.2)], max_snap_m=2000)
    matrix = matrix_of(router)
    assert matrix.crossings.tolist() == [[0, 1], [1, 0]]
    assert matrix.distance_m[0, 1] == 11_200
    for leg in (router.leg(0, 1), router.leg(1, 0)):
        assert kilometres(leg.passages[0].point) == pytest.approx([10, 1])

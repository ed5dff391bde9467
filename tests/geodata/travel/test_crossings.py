"""What counts as a crossing. Every figure follows from the scene: a kilometre takes a minute."""

import numpy as np
import pytest
import shapely

from geodata.errors import InputError
from geodata.inputs.borders import CLOSED, BorderRule, audit_table
from geodata.travel.endpoint_router import EndpointRouter
from geodata.travel.straight_router import StraightRouter
from tests.maps import router_for
from tests.scenes import box, degrees, kilometres, matrix_of, roads_of, zones_of

STRIPS = zones_of(A=box(-5, 10), B=box(10, 20), C=box(20, 35))
HIGHWAY = [(0, 0), (30, 0)]


@pytest.fixture(params=["road", "straight"])
def along(request):
    """A router for stops on one straight line, by road or with none: the rules are the same."""

    def build(zones, stops, minutes=30, rules=(), tolerance_m=500):
        if request.param == "road":
            roads = roads_of(HIGHWAY)
            return router_for(roads, zones, stops, minutes, rules, tolerance_m=tolerance_m)
        audits = audit_table(zones.names, minutes, rules)
        options = {"speed_kmh": 60, "detour_factor": 1, "tolerance_m": tolerance_m}
        return StraightRouter(zones, degrees(stops), audits, **options)

    return build


def test_a_third_zone_on_the_way_is_audited(along):
    matrix = matrix_of(along(STRIPS, [(1, 0), (25, 0)]))
    assert matrix.crossings.tolist() == [[0, 2], [2, 0]]
    assert matrix.audit_s[0, 1] == 2 * 1800
    assert matrix.drive_s[0, 1] == 24 * 60
    assert matrix.distance_m[0, 1] == 24_000


def test_a_crossing_has_a_direction_a_place_and_a_time(along):
    leg = along(STRIPS, [(1, 0), (25, 0)], rules=[BorderRule("B", "A", 5)]).leg(1, 0)
    assert [(p.origin, p.destination, p.audit_s) for p in leg.passages] == [
        (2, 1, 1800),
        (1, 0, 300),
    ]
    places = kilometres([passage.point for passage in leg.passages])
    assert places == pytest.approx(np.array([(20, 0), (10, 0)]), abs=1e-6)
    assert [passage.drive_s for passage in leg.passages] == pytest.approx([5 * 60, 15 * 60])


def test_leaving_and_reentering_a_zone_is_two_crossings(along):
    zones = zones_of(A=box(-5, 10) | box(20, 35), B=box(10, 20))
    assert matrix_of(along(zones, [(1, 0), (25, 0)])).crossings[0, 1] == 2


def test_a_gap_between_two_zones_is_one_crossing_where_the_second_begins(along):
    router = along(zones_of(A=box(-5, 10), B=box(13, 35)), [(1, 0), (25, 0)])
    assert matrix_of(router).crossings.tolist() == [[0, 1], [1, 0]]
    assert kilometres(router.leg(0, 1).passages[0].point)[0] == pytest.approx(13)
    assert kilometres(router.leg(1, 0).passages[0].point)[0] == pytest.approx(10)


def test_a_gap_inside_one_zone_is_no_crossing(along):
    zones = zones_of(A=box(-5, 10) | box(13, 35), B=box(40, 50))
    assert not matrix_of(along(zones, [(1, 0), (25, 0)])).crossings.any()


def test_a_stop_in_a_gap_does_not_let_a_route_skip_the_audit(along):
    matrix = matrix_of(along(zones_of(A=box(-5, 10), B=box(15, 35)), [(1, 0), (11, 0), (25, 0)]))
    assert (matrix.crossings[0, 1], matrix.crossings[1, 2]) == (0, 1)


def test_where_zones_overlap_the_first_wins(along):
    router = along(zones_of(A=box(-5, 15), B=box(10, 35)), [(1, 0), (12, 0), (25, 0)])
    assert matrix_of(router).crossings.tolist() == [[0, 0, 1], [0, 0, 1], [1, 1, 0]]
    assert kilometres(router.leg(2, 0).passages[0].point)[0] == pytest.approx(15)


def teeth(*spans, beyond=None):
    """Zone B bites into zone A over these stretches of the highway."""
    bites = shapely.union_all([box(west, east, -1, 50) for west, east in spans])
    bites = bites | box(beyond, 35) if beyond else bites
    return zones_of(A=box(-5, 35) - bites, B=bites)


@pytest.mark.parametrize(("tolerance_m", "crossings"), [(500, 0), (301, 0), (299, 20), (0, 20)])
def test_weaving_is_forgiven_below_the_tolerance(along, tolerance_m, crossings):
    """Ten dips of 300 m, with only 100 m of the home zone between them."""
    zones = teeth(*((10 + 0.4 * n, 10.3 + 0.4 * n) for n in range(10)))
    matrix = matrix_of(along(zones, [(1, 0), (25, 0)], tolerance_m=tolerance_m))
    # Under 300 m the dips count, and the short returns between them are forgiven instead.
    assert matrix.crossings[0, 1] == (2 if 100 < tolerance_m < 300 else crossings)


def test_weaving_into_the_next_zone_is_one_crossing(along):
    zones = teeth((10, 10.2), (10.4, 10.6), (10.8, 11), beyond=11.2)
    assert matrix_of(along(zones, [(1, 0), (25, 0)])).crossings.tolist() == [[0, 1], [1, 0]]


def test_a_short_piece_between_two_other_zones_counts(along):
    zones = zones_of(A=box(-5, 10), B=box(10, 10.1), C=box(10.1, 35))
    assert matrix_of(along(zones, [(1, 0), (25, 0)])).crossings[0, 1] == 2


def test_a_dip_with_slivers_on_both_sides_is_still_weaving(along):
    zones = zones_of(A=box(-5, 10) | box(10.4, 35), B=box(10.1, 10.3))
    assert not matrix_of(along(zones, [(1, 0), (25, 0)])).crossings.any()


def test_a_road_along_an_outline_is_inside_it(along):
    zones = zones_of(A=box(-5, 10, 0, 9), B=box(10, 20, 0, 9), C=box(20, 35, 0, 9))
    assert matrix_of(along(zones, [(1, 0), (25, 0)])).crossings.tolist() == [[0, 2], [2, 0]]


def test_a_closed_border_leaves_no_path_that_way_only(along):
    matrix = matrix_of(along(STRIPS, [(1, 0), (25, 0)], rules=[BorderRule("C", "B", None)]))
    for values in (matrix.drive_s, matrix.audit_s, matrix.distance_m, matrix.crossings):
        assert values[0, 1] > 0
        assert values[1, 0] == -1
    assert "back to the depot: a closed border" in matrix.unreachable[1]


def test_a_dip_that_holds_a_stop_counts_for_through_traffic_too():
    router = router_for(roads_of(HIGHWAY), teeth((10, 10.3)), [(1, 0), (10.1, 0), (25, 0)])
    assert matrix_of(router).crossings.tolist() == [[0, 1, 2], [1, 0, 1], [2, 1, 0]]


def test_a_junction_in_no_zone_remembers_where_the_truck_came_from():
    """Three roads meet on land in no zone; two of them lead into A."""
    zones = zones_of(A=box(-5, 5), B=box(15, 35))
    roads = roads_of([(0, 0), (10, 0)], [(0, 8), (10, 0)], [(10, 0), (30, 0)])
    matrix = matrix_of(router_for(roads, zones, [(0, 0), (0, 8), (30, 0)]))
    assert matrix.crossings.tolist() == [[0, 0, 1], [0, 0, 1], [1, 1, 0]]


# The highway cuts through a bulge of B. A bypass, 8 km longer, stays in A.
BULGE = zones_of(A=box(-5, 35) - box(12, 18, -3, 3), B=box(12, 18, -3, 3))
WITH_BYPASS = roads_of([(0, 0), (10, 0), (20, 0), (30, 0)], [(10, 0), (10, 4), (20, 4), (20, 0)])


@pytest.mark.parametrize(("minutes", "km", "crossings"), [(3.9, 30, 2), (4.1, 38, 0)])
def test_the_path_detours_once_that_is_quicker_than_the_audits(minutes, km, crossings):
    router = router_for(WITH_BYPASS, BULGE, [(0, 0), (30, 0)], minutes)
    matrix = matrix_of(router)
    assert (matrix.distance_m[0, 1], matrix.crossings[0, 1]) == (1000 * km, crossings)
    assert shapely.LineString(kilometres(router.leg(0, 1).points)).length == pytest.approx(km)


def test_a_closed_border_is_driven_round():
    router = router_for(WITH_BYPASS, BULGE, [(0, 0), (30, 0)], 0, [BorderRule("*", "B", None)])
    assert matrix_of(router).distance_m[0, 1] == 38_000


def test_a_truck_that_ignores_borders_pays_them_all_the_same():
    matrix = matrix_of(router_for(WITH_BYPASS, BULGE, [(0, 0), (30, 0)], 60, avoid_audits=False))
    assert (matrix.distance_m[0, 1], matrix.audit_s[0, 1]) == (30_000, 7200)


@pytest.mark.parametrize("side", [1, -1])
def test_of_equal_paths_the_one_with_fewer_crossings_wins(side):
    roads = roads_of([(0, 0), (10, 4), (20, 0)], [(0, 0), (10, -4), (20, 0)])
    patch = box(7, 13, *sorted([side, 9 * side]))
    zones = zones_of(A=box(-5, 35) - patch, B=patch)
    assert not matrix_of(router_for(roads, zones, [(0, 0), (20, 0)], minutes=0)).crossings.any()


def test_the_endpoint_rule_sees_only_the_two_stops():
    stops = [(1, 0), (25, 0), (5, 0)]
    audits = audit_table(STRIPS.names, 30, [BorderRule("A", "C", 7)])
    router = EndpointRouter(router_for(roads_of(HIGHWAY), STRIPS, stops, minutes=0), audits)
    matrix = matrix_of(router)
    assert matrix.crossings.tolist() == [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    assert matrix.audit_s[:2, :2].tolist() == [[0, 420], [1800, 0]]
    (passage,) = router.leg(0, 1).passages
    assert (passage.origin, passage.destination, passage.audit_s) == (0, 2, 420)


def test_a_named_pair_beats_a_wildcard_and_the_later_of_equals_wins():
    rules = [
        BorderRule("A", "B", 1),
        BorderRule("*", "B", 2),
        BorderRule("C", "*", None),
        BorderRule("*", "*", 4),
    ]
    table = audit_table(["A", "B", "C"], 9, rules)
    assert table[:3, :3].tolist() == [[0, 60, 240], [240, 0, 240], [CLOSED, CLOSED, 0]]


def test_a_rule_for_an_unknown_zone_is_an_error():
    with pytest.raises(InputError, match=r"rule 1: there is no zone 'pb'\. Did you mean 'PB'"):
        audit_table(["PE", "PB"], 9, [BorderRule("*", "pb", 1)])


def test_the_detour_factor_stretches_time_and_distance():
    options = {"speed_kmh": 30, "detour_factor": 1.5, "tolerance_m": 0}
    router = StraightRouter(zones_of(), degrees([(0, 0), (3, 4)]), audit_table([], 0), **options)
    matrix = matrix_of(router)
    assert (matrix.distance_m[0, 1], matrix.drive_s[0, 1], matrix.crossings[0, 1]) == (7500, 900, 0)

"""Roads that are only an estimate: access legs stand for roads, and neighbours have one between."""

import pytest

from geodata.inputs.borders import audit_table
from geodata.roads.profile import Profile
from geodata.travel.built_in import brazils_roads
from geodata.travel.matrix import DISTANCE_M
from geodata.travel.neighbours import NeighbourRouter
from geodata.travel.straight_router import StraightRouter
from tests.maps import router_for
from tests.scenes import box, degrees, kilometres, matrix_of, roads_of, zones_of

HIGHWAY = roads_of([(0, 0), (200, 0)])


def estimated(zones, *stops):
    by_road = router_for(HIGHWAY, zones, stops, max_snap_m=10**6, detour_factor=1.5)
    options = {"speed_kmh": 60, "detour_factor": 1.5, "tolerance_m": 500}
    straight = StraightRouter(zones, degrees(stops), audit_table(zones.names, 30), **options)
    return NeighbourRouter(by_road, straight)


def test_a_town_off_the_highway_has_a_longer_leg_and_its_neighbour_a_direct_one():
    router = estimated(zones_of(), (0, 0), (100, 40), (130, 40), (199, 10))
    km = matrix_of(router).distance_m / 1000
    assert (km[0, 1], km[1, 2], km[1, 3]) == pytest.approx((160, 45, 60 + 99 + 15), abs=0.01)
    assert len(router.leg(1, 2).points) == 2
    assert [router.figures(1, to)[DISTANCE_M] / 1000 for to in (2, 3)] == [km[1, 2], km[1, 3]]


def test_every_line_on_an_access_leg_is_charged():
    zones = zones_of(A=box(-5, 205, -9, 10), B=box(-5, 205, 10, 20), C=box(-5, 205, 20, 50))
    router = estimated(zones, (0, 0), (100, 40))
    assert matrix_of(router).audit_s.tolist() == [[0, 3600], [3600, 0]]
    there, back = router.passages(0, 1), router.passages(1, 0)
    assert [(p.origin, p.destination) for p in there + back] == [(0, 1), (1, 2), (2, 1), (1, 0)]
    assert [kilometres(p.point)[1] for p in there] == pytest.approx([10, 20])
    assert [p.drive_s / 60 for p in there + back] == pytest.approx([115, 130, 30, 45], abs=0.01)


def test_the_built_in_roads_take_the_users_speeds_and_say_what_they_are():
    roads = brazils_roads(Profile(speeds={"highway": 72}, time_factor=2))
    assert roads.speed_kmh.max() == 72
    assert "estimate" in roads.notes[0]

"""Two roads cross from A to B at km 10: the highway, and a byway 4 km north and 8 km longer."""

import pytest

from geodata.errors import InputError
from geodata.inputs.borders import BorderRule
from geodata.inputs.posts import Post, Posts, read_posts
from tests.maps import router_for
from tests.scenes import box, degrees, matrix_of, roads_of, zones_of

ZONES = zones_of(A=box(-5, 10), B=box(10, 35))
ROADS = roads_of([(0, 0), (5, 0), (15, 0), (20, 0)], [(5, 0), (5, 4), (15, 4), (15, 0)])


def post(at, minutes=None, name="Post", **sides):
    lon, lat = degrees(at)
    audit_s = None if minutes is None else 60 * minutes
    return Post(name=name, lon=lon, lat=lat, audit_s=audit_s, **sides)


def router(*places, only=False, rules=(), roads=ROADS, zones=ZONES):
    return router_for(roads, zones, [(0, 0), (20, 0)], 30, rules, Posts(places, 5000, only))


def both_ways(router):
    """The kilometres and the minutes of audit, there and back."""
    matrix = matrix_of(router)
    return [(matrix.distance_m[leg] / 1000, matrix.audit_s[leg] / 60) for leg in ((0, 1), (1, 0))]


@pytest.mark.parametrize(
    ("places", "only", "expected"),
    [
        ([post((10, 0), 5)], False, (20, 5)),
        ([post((13, 0), 37)], False, (20, 37)),
        ([post((10, 0), 39)], False, (28, 30)),
        ([post((10, 4), 0)], False, (28, 0)),
        ([post((10, 4), 25)], False, (20, 30)),
        ([post((10, 4), 90)], True, (28, 90)),
        ([post((10, 4))], True, (28, 30)),
        ([post((12, 0), 1), post((11, 0), 2)], False, (20, 2)),
    ],
)
def test_a_post_sets_the_time_of_its_nearest_crossing_alone(places, only, expected):
    assert both_ways(router(*places, only=only)) == [expected, expected]


def test_a_post_may_hold_in_one_direction_and_then_beats_a_general_one():
    found = both_ways(router(post((10, 0), 9), post((12, 0), 3, destination=1)))
    assert found == [(20, 3), (20, 9)]


def test_a_post_mans_both_carriageways_and_both_sides_of_a_gap():
    ring = roads_of([(0, 0), (20, 0), (20, 0.05), (0, 0.05), (0, 0)], speeds={0: (60, 0)})
    gapped = zones_of(A=box(-5, 9), B=box(11, 35))
    matrix = matrix_of(router(post((12, 0), 7), only=True, roads=ring, zones=gapped))
    assert matrix.audit_s.tolist() == [[0, 420], [420, 0]]


def test_a_post_opens_no_closed_border():
    matrix = matrix_of(router(post((10, 0), 5), rules=[BorderRule("A", "B", None)]))
    assert matrix.audit_s.tolist() == [[0, -1], [300, 0]]


def test_a_crossing_carries_its_posts_name_and_a_post_far_from_any_is_named():
    found = router(post((10, 0), 5, "Goiana"), post((16, 0), 5, "Inland"))
    assert [passage.post for passage in found.leg(0, 1).passages] == ["Goiana"]
    assert found.metric.charges.idle_posts == ["Inland"]


def test_a_table_of_posts_as_a_brazilian_excel_saves_it(tmp_path):
    text = "Posto;Latitude;Longitude;Minutos;Para\nSão José;-7,5012;-35,0;12,5;B\n;-8;-36;;*\n"
    (tmp_path / "p.csv").write_bytes(text.encode("cp1252"))
    assert read_posts(tmp_path / "p.csv", "AB") == (
        Post(name="São José", lon=-35, lat=-7.5012, audit_s=750, destination=1),
        Post(name="post 2", lon=-36, lat=-8),
    )


def test_every_bad_cell_of_the_posts_is_reported(tmp_path):
    (tmp_path / "p.csv").write_text("lat,lon,minutes,to\n-7,-35,soon,PB\n-7,-35,5,pe\n")
    with pytest.raises(InputError) as caught:
        read_posts(tmp_path / "p.csv", ["PE", "PB"])
    first, second = caught.value.problems
    assert "row 2, column 'minutes': 'soon' is not a number" in first
    assert second.endswith("row 3, column 'to': 'pe' is not a zone. Did you mean 'PE'?")

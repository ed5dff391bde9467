"""Layers of lines, read and then driven."""

from dataclasses import replace

import geopandas as gpd
import pytest
import shapely

from geodata.errors import InputError
from geodata.roads.lines import LineOptions, read_lines
from tests.maps import PLAIN, assert_is_the_square, km_between
from tests.scenes import degrees, write_layer


def line(*points):
    return shapely.LineString(degrees(points))


@pytest.fixture
def read(tmp_path):
    """Reads lines, each alone or in a pair after its columns."""

    def run(*rows, profile=PLAIN, **options):
        features = [row if isinstance(row, tuple) else ({}, row) for row in rows]
        path = write_layer(tmp_path / "r.geojson", features)
        return read_lines(path, profile, LineOptions(**options))

    return run


def test_a_line_layer_in_another_crs(tmp_path):
    columns = {"VEL": [75, None], "oneway": ["yes", None]}
    lines = [line((0, 0), (1, 0)), line((1, 0), (1, 1), (0, 1), (0, 0))]
    gpd.GeoDataFrame(columns, geometry=lines, crs=4326).to_crs(32632).to_file(tmp_path / "r.shp")
    assert_is_the_square(read_lines(tmp_path / "r.shp", PLAIN, LineOptions(speed_column="VEL")))


def test_lines_meet_at_shared_points_but_not_where_they_merely_cross(read):
    roads = read(line((0, 0), (10, 0), (20, 0)), line((10, 0), (10, 9)), line((15, -9), (15, 9)))
    assert km_between(roads, (0, 0), (10, 9), (15, -9))[0] == [0, 19, None]


@pytest.mark.parametrize(
    ("gap_m", "join_m", "km"),
    [(0, 10, 19), (8, 10, 19), (-5, 10, 19.01), (12, 10, None), (12, 15, 19), (0, 0, None)],
)
def test_a_line_that_ends_on_or_near_the_middle_of_another_joins_it(read, gap_m, join_m, km):
    roads = read(line((0, 0), (20, 0)), line((10, 9), (10, gap_m / 1000)), join_m=join_m)
    assert km_between(roads, (0, 0), (10, 9))[0][1] == km


def test_a_gap_between_two_ends_is_closed_and_reported(read):
    roads = read(line((0, 0), (10, 0)), line((10.005, 0), (20, 0)))
    assert km_between(roads, (0, 0), (20, 0)) == [[0, 20], [20, 0]]
    assert roads.notes == ("Lines that end on another, or within 10 m of it, were joined: 1.",)


def test_two_lines_that_end_together_on_a_third_join_it(read):
    roads = read(line((0, 0), (20, 0)), line((10, 9), (10, 0)), line((10, 0), (10, -9)))
    assert km_between(roads, (0, 0), (10, -9))[0][1] == 19


def test_carriageways_drawn_in_pieces_stay_apart(read):
    ring = [(0, 0), (5, 0), (10, 0), (10, 0.008), (5, 0.008), (0, 0.008), (0, 0)]
    roads = read(*(({"oneway": "yes"}, line(*ring[n : n + 2])) for n in range(6)))
    assert km_between(roads, (4, 0), (4, 0.008))[0][1] == 12.01


CLASSED = [
    ({"surface": "Pavimentado", "kmh": 100}, line((0, 0), (1, 0))),
    ({"surface": "Pavimentado", "kmh": None}, line((1, 0), (2, 0))),
    ({"surface": "Leito natural", "kmh": 0}, line((2, 0), (3, 0))),
    ({"surface": "Planejada", "kmh": None}, line((3, 0), (4, 0))),
]


@pytest.mark.parametrize(("cap", "speeds"), [(None, [100, 80, 25, 60]), (70, [70, 70, 25, 60])])
def test_a_lines_own_speed_beats_that_of_its_class_and_then_the_default(read, cap, speeds):
    profile = replace(PLAIN, speeds={"pavimentado": 80, "Leito natural": 25}, max_speed_kmh=cap)
    roads = read(*CLASSED, profile=profile, speed_column="kmh", class_column="surface")
    assert roads.speed_kmh[:, 0].tolist() == speeds


@pytest.mark.parametrize(
    ("options", "km"),
    [
        ({"exclude": {"surface": ["planejada"]}}, 3),
        ({"only": {"SURFACE": ["Pavimentado"]}}, 2),
        ({"only": {"surface": ["Pavimentado"]}, "exclude": {"kmh": ["100"]}}, 1),
    ],
)
def test_a_filter_drops_lines(read, options, km):
    assert read(*CLASSED, **options).length_m.sum() == pytest.approx(1000 * km)


def test_a_value_that_no_line_has_is_pointed_out(read):
    (note,) = read(*CLASSED, exclude={"surface": ["Planejado"]}).notes
    assert note == "roads.exclude: no line has 'Planejado' in surface. Did you mean 'Planejada'?"
    with pytest.raises(InputError, match=r"roads\.only leaves none of its lines"):
        read(*CLASSED, only={"surface": ["Asphalt"]})


def test_a_stated_length_is_shared_out_along_the_line(read):
    roads = read(({"m": 15_000}, line((0, 0), (10, 0))), length_column="m")
    assert km_between(roads, (0, 0), (4, 0))[0][1] == 6


@pytest.mark.parametrize(
    ("columns", "fault"),
    [
        ({"oneway": "north"}, "'north' is not a direction"),
        ({"speed_kmh": "fast"}, "'fast' is not a number"),
        ({"speed_kmh": 600}, "'600' is not a speed"),
    ],
)
def test_a_bad_cell_is_not_guessed_at_and_keeps_its_number_under_a_filter(read, columns, fault):
    rows = [({"use": "no"}, line((0, 1), (1, 1))), (columns | {"use": "yes"}, line((0, 0), (1, 0)))]
    with pytest.raises(InputError, match=f"feature 2, column '{next(iter(columns))}': {fault}"):
        read(*rows, only={"use": ["yes"]})


def test_brazils_planned_highways_can_be_left_out(data):
    path, planned = data / "brazil/br_roads_5880.shp", {"REVESTIMEN": ["Planejada"]}
    frame = gpd.read_file(path)
    expected_m = frame[frame["REVESTIMEN"] == "Planejada"].length.sum()
    whole, built = (
        read_lines(path, PLAIN, LineOptions(exclude=each, join_m=0)) for each in ({}, planned)
    )
    assert whole.length_m.sum() - built.length_m.sum() == pytest.approx(expected_m, rel=0.02)

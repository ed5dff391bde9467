import geopandas as gpd
import pytest
import shapely

from geodata.errors import InputError
from geodata.files.tables import Layout
from geodata.inputs.zone_files import read_zones
from geodata.inputs.zones import NO_ZONE
from tests.maps import Map
from tests.scenes import box, degrees, write_layer


def read_one(path, name=None, **options):
    return read_zones([path], [name] if name else [], **options)


def two_states(crs=4326):
    frame = gpd.GeoDataFrame({"UF": ["Piauí", "Ceará"]}, geometry=[box(0, 9), box(9, 20)], crs=4326)
    return frame.to_crs(crs)


@pytest.mark.parametrize("name", ["z.gpkg", "z.shp", "z.geojson", "z.fgb", "z.parquet"])
@pytest.mark.parametrize("crs", [4326, 32632, 3857])
def test_any_layer_in_any_crs(tmp_path, name, crs):
    frame = two_states(crs)
    (frame.to_parquet if name == "z.parquet" else frame.to_file)(tmp_path / name)
    zones = read_one(tmp_path / name, "UF")
    *inside, outside = zones.locate(degrees([(8.9, 0), (9.1, 0), (21, 0)]))
    assert [zones.names[zone] for zone in inside] == ["Piauí", "Ceará"]
    assert outside == NO_ZONE


@pytest.mark.parametrize("encoding", ["utf-8", "ISO-8859-1"])
def test_a_shapefile_without_a_code_page_keeps_its_accents(tmp_path, encoding):
    two_states().to_file(tmp_path / "z.shp", encoding=encoding)
    (tmp_path / "z.cpg").unlink(missing_ok=True)
    assert read_one(tmp_path / "z.shp", "UF").names == ("Piauí", "Ceará")


def test_a_missing_crs_must_be_stated(tmp_path):
    two_states(32632).to_file(tmp_path / "z.shp")
    (tmp_path / "z.prj").unlink()
    with pytest.raises(InputError, match="which coordinate system"):
        read_one(tmp_path / "z.shp", "UF")
    assert read_one(tmp_path / "z.shp", "UF", layout=Layout(crs="EPSG:32632")).locate(
        degrees([(10, 0)])
    ) == [1]


def test_a_bow_tie_is_repaired_with_both_halves_and_reported(tmp_path):
    bow_tie = shapely.Polygon(degrees([(0, 0), (10, 10), (10, 0), (0, 10)]))
    zones = read_one(write_layer(tmp_path / "z.geojson", [({"name": "A"}, bow_tie)]))
    assert zones.locate(degrees([(1, 5), (9, 5), (5, 1)])).tolist() == [0, 0, NO_ZONE]
    assert zones.notes == ("Repaired invalid outlines in z.geojson: A.",)


def test_rows_with_one_name_are_one_zone(tmp_path):
    rows = [({"code": 26}, box(0, 1)), ({"code": 25}, box(1, 2)), ({"code": 26}, box(2, 3))]
    zones = read_one(write_layer(tmp_path / "z.geojson", rows), "code")
    assert zones.names == ("26", "25")
    assert zones.locate(degrees([(2.5, 0)])) == [0]


def test_mistakes_name_their_remedy(tmp_path):
    for layer in ("states", "regions"):
        two_states().to_file(tmp_path / "z.gpkg", layer=layer)
    with pytest.raises(InputError, match=r"several layers of polygons \(states, regions\)"):
        read_one(tmp_path / "z.gpkg", "UF")
    with pytest.raises(InputError, match=r"no column 'UFs'\. Did you mean 'UF'"):
        read_one(tmp_path / "z.gpkg", "UFs", layout=Layout(layer="states"))
    with pytest.raises(InputError, match="holds no polygons"):
        read_one(write_layer(tmp_path / "p.geojson", [({}, shapely.Point(1, 1))]))


def test_several_files_join_by_name_each_with_its_own_column_or_none(tmp_path):
    paths = [
        write_layer(tmp_path / "a.geojson", [({"UF": "PE", "n": 1}, box(0, 1))]),
        write_layer(
            tmp_path / "b.geojson", [({"sigla": "PE"}, box(2, 3)), ({"sigla": "PB"}, box(3, 4))]
        ),
        write_layer(tmp_path / "AL.geojson", [({}, box(4, 5))]),
    ]
    zones = read_zones(paths, ["UF", "sigla"])
    assert zones.names == ("PE", "PB", "AL")
    assert zones.locate(degrees([(0.5, 0), (2.5, 0), (3.5, 0), (4.5, 0)])).tolist() == [0, 0, 1, 2]


@pytest.fixture
def boundaries(tmp_path):
    """A state with a hole, which a second fills; a town; and a state cut off by the extract."""
    land = Map()
    halves = [[(0, 0), (9, 0), (9, 9)], [(9, 9), (0, 9), (0, 0)]]
    outer = [("outer", "way", land.way(*half, highway=None)) for half in halves]
    hole = land.way((4, 4), (6, 4), (6, 6), (4, 6), (4, 4), highway=None)
    for name, level, members in (
        ("Goiás", "4", [*outer, ("inner", "way", hole)]),
        ("Distrito Federal", "4", [("outer", "way", hole)]),
        ("Brasília", "8", [("outer", "way", hole)]),
        ("Bahia", "4", [outer[0], ("outer", "way", 999)]),
    ):
        about = {"name": name, "ref": name[0], "admin_level": level}
        land.relation(members, {"type": "boundary", "boundary": "administrative"} | about)
    return land.write(tmp_path / "land.osm")


def test_zones_from_an_osm_file_by_level(boundaries):
    zones = read_one(boundaries, admin_level=4)
    assert zones.names == ("Distrito Federal", "Goiás")
    assert zones.locate(degrees([(5, 5), (1, 1), (10, 1)])).tolist() == [0, 1, NO_ZONE]
    assert zones.notes == ("Not whole or not named in land.osm, so left out: Bahia.",)
    assert read_one(boundaries, "ref", admin_level=8).names == ("B",)


@pytest.mark.parametrize("level", [None, 6])
def test_a_missing_or_wrong_level_lists_those_that_the_file_has(boundaries, level):
    with pytest.raises(InputError, match=r"admin_level.*counts: 4 \(2\), 8 \(1\)"):
        read_one(boundaries, admin_level=level)

import geopandas as gpd
import pytest
import shapely

from geodata.errors import InputError
from geodata.zones import NO_ZONE, read_zones
from tests.scenes import box, degrees, write_layer


def two_states(crs=4326):
    frame = gpd.GeoDataFrame({"UF": ["Piauí", "Ceará"]}, geometry=[box(0, 9), box(9, 20)], crs=4326)
    return frame.to_crs(crs)


@pytest.mark.parametrize("name", ["z.gpkg", "z.shp", "z.geojson", "z.fgb", "z.parquet"])
@pytest.mark.parametrize("crs", [4326, 32632, 3857])
def test_any_layer_in_any_crs(tmp_path, name, crs):
    frame = two_states(crs)
    (frame.to_parquet if name == "z.parquet" else frame.to_file)(tmp_path / name)
    zones = read_zones(tmp_path / name, "UF")
    *inside, outside = zones.locate(degrees([(8.9, 0), (9.1, 0), (21, 0)]))
    assert [zones.names[zone] for zone in inside] == ["Piauí", "Ceará"]
    assert outside == NO_ZONE


@pytest.mark.parametrize("encoding", ["utf-8", "ISO-8859-1"])
def test_a_shapefile_without_a_code_page_keeps_its_accents(tmp_path, encoding):
    two_states().to_file(tmp_path / "z.shp", encoding=encoding)
    (tmp_path / "z.cpg").unlink(missing_ok=True)
    assert read_zones(tmp_path / "z.shp", "UF").names == ("Piauí", "Ceará")


def test_a_missing_crs_must_be_stated(tmp_path):
    two_states(32632).to_file(tmp_path / "z.shp")
    (tmp_path / "z.prj").unlink()
    with pytest.raises(InputError, match="which coordinate system"):
        read_zones(tmp_path / "z.shp", "UF")
    assert read_zones(tmp_path / "z.shp", "UF", crs="EPSG:32632").locate(degrees([(10, 0)])) == [1]


def test_a_bow_tie_is_repaired_with_both_halves_and_reported(tmp_path):
    bow_tie = shapely.Polygon(degrees([(0, 0), (10, 10), (10, 0), (0, 10)]))
    zones = read_zones(write_layer(tmp_path / "z.geojson", [({"name": "A"}, bow_tie)]))
    assert zones.locate(degrees([(1, 5), (9, 5), (5, 1)])).tolist() == [0, 0, NO_ZONE]
    assert zones.notes == ("Repaired invalid outlines in z.geojson: A.",)


def test_rows_with_one_name_are_one_zone(tmp_path):
    rows = [({"code": 26}, box(0, 1)), ({"code": 25}, box(1, 2)), ({"code": 26}, box(2, 3))]
    zones = read_zones(write_layer(tmp_path / "z.geojson", rows), "code")
    assert zones.names == ("26", "25")
    assert zones.locate(degrees([(2.5, 0)])) == [0]


def test_mistakes_name_their_remedy(tmp_path):
    for layer in ("states", "regions"):
        two_states().to_file(tmp_path / "z.gpkg", layer=layer)
    with pytest.raises(InputError, match=r"several layers of polygons \(states, regions\)"):
        read_zones(tmp_path / "z.gpkg", "UF")
    with pytest.raises(InputError, match=r"no column 'UFs'\. Did you mean 'UF'"):
        read_zones(tmp_path / "z.gpkg", "UFs", layer="states")
    with pytest.raises(InputError, match="holds no polygons"):
        read_zones(write_layer(tmp_path / "p.geojson", [({}, shapely.Point(1, 1))]))

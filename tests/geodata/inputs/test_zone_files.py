import shutil

import geopandas as gpd
import numpy as np
import pytest
import shapely

from geodata.errors import InputError
from geodata.files.tables import Layout
from geodata.inputs.zone_files import brazilian_states, read_zones


def write(path, west, **columns):
    path.parent.mkdir(parents=True, exist_ok=True)
    shape = shapely.box(west, -9, west + 1, -8)
    gpd.GeoDataFrame({n: [v] for n, v in columns.items()}, geometry=[shape], crs=4326).to_file(path)


def test_a_folder_of_mixed_files(tmp_path):
    """Each names its zone as it can. Points are no zones, and a zip's copy counts once."""
    folder = tmp_path / "estados"
    write(folder / "a.geojson", -36, name="PE", area=1)
    write(folder / "PB.gpkg", -37, codigo=25, area=1)
    write(tmp_path / "packed" / "al.shp", -38, nome="AL")
    shutil.make_archive(folder / "al", "zip", tmp_path / "packed")
    shutil.make_archive(folder / "a", "zip", tmp_path / "packed")
    gpd.GeoDataFrame(geometry=[shapely.Point(0, 0)], crs=4326).to_file(folder / "posts.geojson")
    (folder / "readme.txt").write_text("three states")
    zones = read_zones([folder])
    points = np.array([[-35.5, -8.5], [-36.5, -8.5], [-37.5, -8.5]])
    assert [zones.names[zone] for zone in zones.locate(points)] == ["PE", "PB", "AL"]
    assert len(zones.names) == 3


def test_a_folder_for_each_state_and_a_filter(tmp_path):
    for west, (state, region) in enumerate([("PE", "NE"), ("PB", "NE"), ("MG", "SE")], -40):
        write(tmp_path / state / "limite.shp", west, UF=state, regiao=region)
    zones = read_zones([tmp_path], ["UF"], Layout(only={"regiao": ["ne"]}))
    assert zones.names == ("PB", "PE")


def test_a_damaged_file_in_a_folder_is_not_passed_over(tmp_path):
    write(tmp_path / "a.geojson", -36, name="PE")
    (tmp_path / "b.geojson").write_text("{")
    with pytest.raises(InputError, match=r"b\.geojson: is not whole JSON"):
        read_zones([tmp_path])


def test_the_built_in_states():
    zones = brazilian_states(Layout())
    caruaru_and_manaus = np.array([[-35.97, -8.28], [-60.02, -3.10]])
    assert [zones.names[zone] for zone in zones.locate(caruaru_and_manaus)] == ["PE", "AM"]
    assert len(zones.names) == 27
    assert brazilian_states(Layout(only={"UF": ["pe", "PB"]})).names == ("PB", "PE")

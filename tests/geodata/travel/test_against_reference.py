"""The compiled matrices against an independent, slow reference."""

import geopandas as gpd
import numpy as np
import pytest
import shapely

from benchmarks import cases
from geodata.inputs.borders import BorderRule
from geodata.travel.matrix import coordinates
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import Workspace
from tests import reference
from tests.maps import router_for
from tests.scenes import box, degrees, matrix_of, roads_of, zones_of


def stacked(matrix):
    return np.array([matrix.drive_s, matrix.audit_s, matrix.distance_m, matrix.crossings])


@pytest.mark.parametrize("seed", range(20))
def test_random_grids_with_gaps_overlaps_and_rules(seed):
    random = np.random.default_rng(seed)
    corners = 5 * np.indices((7, 7)).transpose(1, 2, 0) + random.uniform(-1, 1, (7, 7, 2))
    lines = [
        grid[i, j : j + 2]
        for grid in (corners, corners.swapaxes(0, 1))
        for i, j in np.ndindex(7, 6)
    ]
    shapes = {
        name: box(*(np.array([x, x + 17, y, y + 17]) + random.uniform(-3, 2, 4)))
        for name, (x, y) in zip("ABCD", [(-2, -2), (16, -2), (-2, 16), (16, 16)], strict=True)
    }
    minutes = {
        (a, b): None if random.random() < 0.2 else int(random.integers(0, 25))
        for a in shapes
        for b in shapes
        if a != b
    }
    stops = [
        np.add(home, random.uniform(2, 8, 2)) for home in [(0, 0), (20, 0), (0, 20), (20, 20)] * 2
    ]
    rules = [BorderRule(*pair, value) for pair, value in minutes.items()]
    router = router_for(roads_of(*lines), zones_of(**shapes), stops, rules=rules, tolerance_m=0)

    def audit_s(a, b):
        return 0 if a == b else minutes[a, b] and 60 * minutes[a, b]

    expected = reference.matrices(
        [shapely.LineString(degrees(line)) for line in lines],
        shapes,
        degrees(stops),
        audit_s,
        speed_kmh=60,
        max_snap_m=5000,
        tolerance_m=0,
    )
    assert np.abs(stacked(matrix_of(router)) - expected).max() <= 0.51


def test_brazils_highways_with_200_towns(data, tmp_path):
    terrain = Terrain.of(Workspace.open(cases.brazil(tmp_path)).day())
    found = stacked(terrain.matrix().value)
    states = gpd.read_file(data / "brazil/uf.shp").to_crs(4326)
    expected = reference.matrices(
        gpd.read_file(data / "brazil/br_roads_5880.shp").to_crs(4326).geometry,
        dict(zip(states["UF_05"], states.geometry, strict=True)),
        coordinates(terrain.places),
        lambda a, b: 3600 * (a != b),
        speed_kmh=60,
        max_snap_m=60_000,
        tolerance_m=500,
    )
    assert (found[3] == expected[3]).all()
    assert np.abs(found - expected).max() <= 1

"""The workspaces of tests/cases/roads, each with the way that a driver could really take."""

import shutil
from pathlib import Path

import pytest

from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import Workspace

CASES = Path(__file__).parents[2] / "cases" / "roads"


def matrix_of(case, folder):
    shutil.copytree(CASES / case, folder, dirs_exist_ok=True)
    return Terrain.of(Workspace.open(folder).day()).matrix().value


@pytest.mark.parametrize(
    ("case", "km"),
    [
        ("snap-motorway-tunnel", 1.3),
        ("private-drive", 3.6),
        ("conditional-truck-ban", 16.6),
        ("conditional-truck-ban/by-hour", 16.6),
        ("via-way-u-turn", 8.1),
        ("u-turn-at-stop", 10.2),
    ],
)
def test_there_and_back(tmp_path, case, km):
    assert matrix_of(case, tmp_path).distance_m.sum() / 1000 == pytest.approx(km, abs=0.06)


def test_an_avenue_with_a_signal_every_150_m_is_not_driven_at_its_limit(tmp_path):
    """3 km at 95% of 60 km/h, twenty signals of 4 s, and 5 m to the door."""
    drive_s = matrix_of("town-eta", tmp_path).drive_s[0, 1]
    assert drive_s == pytest.approx(3 * 3600 / 57 + 20 * 4, abs=2)


def test_central_porto_alegre_is_slower_than_the_45_kmh_of_its_limits(data, tmp_path):
    shutil.copy(data / "osm/porto-alegre.osm.pbf", tmp_path)
    matrix = matrix_of("town-eta/real", tmp_path)
    assert not matrix.unreachable
    assert 20 < 3.6 * matrix.distance_m.sum() / matrix.drive_s.sum() < 40

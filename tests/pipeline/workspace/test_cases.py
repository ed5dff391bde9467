"""Files as companies keep them, each in a workspace of its own."""

import shutil
from pathlib import Path

import pytest

from pipeline.planning.checking import check
from pipeline.workspace import inputs
from pipeline.workspace.workspace import Workspace

CASES = Path(__file__).parents[2] / "cases" / "files"


@pytest.fixture
def opened(tmp_path):
    """The day of a case, and its check, which must pass."""

    def open_case(name, clients=""):
        config = shutil.copytree(CASES / name, tmp_path / name) / "divisa.toml"
        text = config.read_text("utf-8").replace("[clients]", f"[clients]\n{clients}")
        config.write_text(text, "utf-8")
        workspace = Workspace.open(config)
        report = check(workspace, workspace.day())
        assert not report.problems
        return workspace.day(), report

    return open_case


@pytest.mark.parametrize(
    ("case", "field", "expected"),
    [
        ("carga-is-load-number", "demand", [(2000,), (1800,), (1200,)]),
        ("small-minutes-read-as-hours", "windows", [((0, 1200),), ((600, 1440),)]),
        ("windows-in-minutes", "windows", [((28_800, 43_200),), ((32_400, 61_200),)]),
        ("address-or-town-only", "state", ["PE", "PB"]),
        ("address-or-town-only", "located_by", ["town", "town"]),
        ("qualified-lat-lon", "lat", [-8.05, -7.23]),
        ("no-row-filter", "id", ["C1", "C2"]),
        ("capacity-heading", "demand", [(0, 900)] * 3),
    ],
)
def test_orders(opened, case, field, expected):
    _, report = opened(case)
    assert [getattr(client, field) for client in report.orders.clients] == expected


@pytest.mark.parametrize(
    ("case", "field", "expected"),
    [
        ("unavailable-trucks-used", "name", ["BBB2B22", "CCC3C33"]),
        ("capacity-heading", "capacity", [{"cx": 150, "kg": 3000}]),
        ("fleet-rows-without-names", "name", ["1", "2"]),
        ("fleet-stray-row", "name", ["AAA1A11"]),
        ("one-column-two-fields", "depot", ["V1", "V2"]),
    ],
)
def test_fleets(opened, case, field, expected):
    day, _ = opened(case)
    assert [getattr(vehicle, field) for vehicle in day.settings.vehicles] == expected


@pytest.mark.parametrize(
    ("case", "kind", "words"),
    [
        ("far-outlier-no-note", "warnings", "Misplaced"),
        ("fleet-stray-row", "notes", "passed over: row 3"),
        ("unavailable-trucks-used", "notes", "not used: AAA1A11"),
        ("capacity-heading", "warnings", "capacity in cx"),
    ],
)
def test_what_the_check_says(opened, case, kind, words):
    assert words in " ".join(getattr(opened(case)[1], kind))


def test_orders_and_places_apart(opened):
    _, report = opened("orders-and-places-apart", 'places = "places.csv"')
    told = [(c.id, c.name, c.lat, c.demand) for c in report.orders.clients]
    assert told == [
        ("O1", "Posto Aurora", -8.05, (20,)),
        ("O2", "Posto Aurora", -8.05, (35,)),
        ("O3", "Posto Lume", -7.23, (10,)),
    ]


def test_a_folder_of_zones(opened):
    day, _ = opened("zones-folder")
    assert inputs.load_zones(day).value.names == ("norte", "sul")

import datetime
from xml.etree import ElementTree

import geopandas as gpd
import openpyxl

NAMES = ["=1+1", "+55 81", "-x", "@SUM(A1)", "<r>Açu & Cia</r>"]


def test_every_export_opens_in_another_reader_with_names_as_text(plan, divisa, tmp_path):
    clients = [(f"00{n}", name, 2 + n, 0, 1.5) for n, name in enumerate(NAMES)]
    plan(
        "--date",
        "2031-03-04",
        "--solver",
        "sisr",
        clients=clients,
        vehicles='capacity = 9\nname = "../=x"',
    )
    out = tmp_path / "out"
    headings, *rows = openpyxl.load_workbook(out / "plan.xlsx")["stops"].iter_rows()
    cells = [dict(zip((cell.value for cell in headings), row, strict=True)) for row in rows[1:-1]]
    assert sorted((row["id"].value, row["name"].value) for row in cells) == [c[:2] for c in clients]
    assert {row[column].data_type for row in cells for column in ("id", "name")} == {"s"}
    assert {(row["demand"].value, row["start"].value.date()) for row in cells} == {
        (1.5, datetime.date(2031, 3, 4))
    }
    assert set(gpd.read_file(out / "stops.geojson")["name"]) == {"Base", *NAMES}
    assert set(gpd.read_file(out / "routes.gpx", layer="waypoints")["name"]) == set(NAMES)
    assert len(ElementTree.parse(out / "drivers/x-1.gpx").findall(".//{*}trk")) == 1
    for routes in ("plan.xlsx", "stops.csv"):
        assert "No rule is broken" in divisa("evaluate", tmp_path, out / routes).output


def test_planning_into_a_folder_again_keeps_the_old_plan_and_the_users_files(plan, tmp_path):
    plan("--solver", "sisr", vehicles="count = 2\ncapacity = 5")
    out = tmp_path / "out"
    before = (out / "plan.json").read_bytes()
    (out / "mine.txt").write_text("mine")
    plan("--solver", "sisr")
    assert (out / "earlier/1/plan.json").read_bytes() == before
    assert (out / "earlier/1/drivers/truck-2.html").exists()
    assert not (out / "drivers/truck-2.html").exists()
    assert (out / "mine.txt").read_text() == "mine"


def test_a_users_file_with_the_name_of_an_export_is_kept(plan, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/routes.csv").write_text("mine")
    plan("--solver", "sisr")
    assert (tmp_path / "out/earlier/1/routes.csv").read_text() == "mine"

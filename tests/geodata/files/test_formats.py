"""Workbooks and map layers as they are really saved, and files that try to lead elsewhere."""

import datetime
import json
import sqlite3
import threading
import zipfile
from contextlib import closing
from http.server import BaseHTTPRequestHandler, HTTPServer

import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely
import xlwt

from geodata import InputError, limits
from geodata.files.tables import Layout
from geodata.inputs.client_files import read_clients
from geodata.inputs.zone_files import read_zones
from tests.scenes import write_workbook

SQUARE = shapely.box(-36, -9, -35, -8)
KML = """<?xml version="1.0" encoding="UTF-8"?><kml xmlns="http://www.opengis.net/kml/2.2">
<Document><Folder><name>A</name><Folder><name>Same</name>{}</Folder></Folder>
<Folder><name>Same</name>{}</Folder></Document></kml>"""
PLACEMARK = """<Placemark><name>{}</name><ExtendedData><Data name="Peso"><value>2,5</value></Data>
</ExtendedData><Point><coordinates> -35.5, -8.5,0 </coordinates></Point></Placemark>"""


def states(crs=4326):
    return gpd.GeoDataFrame({"nome": ["Paraíba"]}, geometry=[SQUARE], crs=4326).to_crs(crs)


def zipped(path, **members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def assert_is_paraiba(zones):
    assert zones.names == ("Paraíba",)
    assert zones.shapes[0].bounds == pytest.approx(SQUARE.bounds, abs=0.01)


def test_a_workbook_with_a_cover_a_title_typed_times_padded_ids_and_totals(tmp_path):
    rows = [
        ["Entregas"],
        [],
        ["Código", "Lat", "Long", "Peso", "Início da janela", "Fim da janela"],
        [7, -8.054, -34.881, 1.125, datetime.time(22), 0.25],
        [8, "-8,054", "-34,881", "2,5", None, datetime.timedelta(hours=30)],
        ["Total", None, None, "=SUM(D4:D5)"],
    ]
    book = openpyxl.load_workbook(write_workbook(tmp_path / "c.xlsx", Capa=[["Notas"]], Dia=rows))
    book["Dia"]["A4"].number_format = "000"
    book["Dia"].merge_cells("E4:E5")
    book.save(tmp_path / "c.xlsx")
    found = [
        (c.id, c.lat, c.demand[0], c.window_start_s / 3600, c.window_end_s / 3600)
        for c in read_clients(tmp_path / "c.xlsx").clients
    ]
    assert found == [("007", -8.054, 1.125, 22, 30), ("8", -8.054, 2.5, 22, 30)]


@pytest.mark.parametrize("cell", ["#N/A", "=1+1"])
def test_a_cell_with_no_result_is_not_taken_for_blank(tmp_path, cell):
    path = write_workbook(tmp_path / "c.xlsx", S=[["lat", "lon", "service"], [-8, -35, cell]])
    with pytest.raises(InputError, match=r"row 2, column 'service': .* no result"):
        read_clients(path)


@pytest.mark.parametrize("suffix", ["ods", "xls"])
def test_other_workbooks_with_the_data_on_a_later_sheet(tmp_path, suffix):
    path, rows = tmp_path / f"c.{suffix}", [["id", "lat", "lon"], ["007", -8.5, -35.5]]
    if suffix == "ods":
        with pd.ExcelWriter(path) as book:
            for name, cells in (("Capa", [["Notas"]]), ("Dia", rows)):
                pd.DataFrame(cells).to_excel(book, sheet_name=name, header=False, index=False)
    else:
        book = xlwt.Workbook()
        book.add_sheet("Capa").write(0, 0, "Notas")
        sheet = book.add_sheet("Dia")
        for row, column in np.ndindex(2, 3):
            sheet.write(row, column, rows[row][column])
        book.save(path)
    (client,) = read_clients(path).clients
    assert (client.id, client.lat, client.lon) == ("007", -8.5, -35.5)


def test_a_stray_cell_far_away_is_refused_before_room_is_made_for_it(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "lat", "x"
    book.save(tmp_path / "c.xlsx")
    with pytest.raises(InputError, match="near cell XFD1048576"):
        read_clients(tmp_path / "c.xlsx")


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "shp", "fgb", "parquet", "kml"])
def test_each_format_of_layer(tmp_path, suffix):
    frame, path = states(4326 if suffix == "kml" else 5880), tmp_path / f"uf.{suffix}"
    if suffix == "parquet":
        frame.to_parquet(path)
    else:
        frame.to_file(path, driver="KML" if suffix == "kml" else None)
    assert path.is_file()
    assert_is_paraiba(read_zones([path], ["nome"]))


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_zipped_shapefile_in_a_folder_with_no_cpg_and_no_prj(tmp_path, encoding):
    states().to_file(tmp_path / "uf.shp", encoding=encoding)
    parts = {
        f"../mapa/UF.{s.upper()}": (tmp_path / f"uf.{s}").read_bytes()
        for s in ("shp", "shx", "dbf")
    }
    zones = read_zones([zipped(tmp_path / "uf.zip", **parts, **{"__MACOSX/._UF.SHP": "x"})])
    assert_is_paraiba(zones)
    assert "taken as WGS 84" in zones.notes[0]


def test_a_projected_shapefile_with_no_prj_needs_its_system_stated(tmp_path):
    states(5880).to_file(tmp_path / "uf.shp")
    (tmp_path / "uf.prj").unlink()
    with pytest.raises(InputError, match="State it with the `crs` setting"):
        read_zones([tmp_path / "uf.shp"])
    assert_is_paraiba(read_zones([tmp_path / "uf.shp"], layout=Layout(crs="EPSG:5880")))


def test_a_kmz_gives_the_places_of_all_its_folders(tmp_path):
    text = KML.format(PLACEMARK.format("Açu"), PLACEMARK.format("Icó"))
    clients = read_clients(zipped(tmp_path / "c.kmz", **{"doc.kml": text})).clients
    assert [(c.name, c.lat, c.demand) for c in clients] == [
        ("Açu", -8.5, (2.5,)),
        ("Icó", -8.5, (2.5,)),
    ]


def test_limits_on_unzipped_size_and_vertices(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNZIPPED_MB", 1)
    for name in ("big.zip", "big.kmz", "big.xlsx"):
        with pytest.raises(InputError, match="MB once unzipped"):
            read_clients(zipped(tmp_path / name, **{"a.kml": " " * 2_000_000}))
    monkeypatch.setattr(limits, "ZONE_VERTICES", 100)
    states(5880).to_file(tmp_path / "uf.gpkg")  # its 440 km would get a vertex each
    with pytest.raises(InputError, match="over 100 vertices"):
        read_zones([tmp_path / "uf.gpkg"])


def test_no_file_leads_to_another_file_or_an_address(tmp_path):
    asked = []

    class Recorder(BaseHTTPRequestHandler):
        def parse_request(self):
            asked.append(self.raw_requestline)
            return False

    states().to_file(tmp_path / "other.geojson")
    with HTTPServer(("127.0.0.1", 0), Recorder) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url, files = f"http://127.0.0.1:{server.server_port}/x", {}
        for n, source in enumerate((tmp_path / "other.geojson", f"/vsicurl/{url}")):
            layer = f'<OGRVRTLayer name="other"><SrcDataSource>{source}</SrcDataSource>'
            vrt = f"<OGRVRTDataSource>{layer}</OGRVRTLayer></OGRVRTDataSource>"
            files |= {f"{n}.{s}": vrt for s in ("vrt", "geojson", "gpkg", "shp", "kml", "parquet")}
        link = {"crs": {"type": "link", "properties": {"href": url}}}
        files["link.geojson"] = json.dumps(json.loads(states().to_json()) | link)
        files["link.kml"] = KML.format(
            f"<NetworkLink><Link><href>{url}</href></Link></NetworkLink>", ""
        )
        files["entity.kml"] = f'<!DOCTYPE kml [<!ENTITY x SYSTEM "{url}">]><kml>&x;</kml>'
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        zipped(tmp_path / "vrt.zip", **{"a.geojson": files["1.vrt"]})
        states().to_file(tmp_path / "virtual.gpkg")
        with closing(sqlite3.connect(tmp_path / "virtual.gpkg")) as database:
            database.executescript(
                "PRAGMA writable_schema = ON;"
                "INSERT INTO sqlite_master VALUES ('table', 'v', 'v', 0, "
                f"'CREATE VIRTUAL TABLE v USING VirtualOGR(\"{url}\")')"
            )
        for name in (*files, "vrt.zip", "virtual.gpkg"):
            with pytest.raises(InputError):
                read_zones([tmp_path / name])
        server.shutdown()
    assert asked == []


def test_an_ods_that_repeats_a_cell_without_end_is_refused(tmp_path):
    row = '<table:table-row table:number-rows-repeated="1000000">'
    cell = '<table:table-cell table:number-columns-repeated="90" office:value="1"/>'
    with pytest.raises(InputError, match="over 40,000,000 cells"):
        read_clients(zipped(tmp_path / "c.ods", **{"content.xml": row + cell}))


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("a.kml", "<orders><order/></orders>", "a.kml: is XML, but not KML."),
        (
            "a.geojson",
            '{"type": "FeatureCollection", "features": [], "crs": {"type": "link"}}',
            "a.geojson: links to its coordinate system",
        ),
    ],
)
def test_a_file_that_is_well_formed_but_no_use_says_why(tmp_path, name, text, said):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError) as refusal:
        read_clients(tmp_path / name)
    assert str(refusal.value).startswith(said)

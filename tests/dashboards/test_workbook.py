"""The workbook's sheets for people, read back by another library. See `two_days` for the route."""

import datetime
import io

import openpyxl
import pytest

from pipeline.site.contents import data_files
from tests.dashboards.plans import one_long_day, two_days


@pytest.fixture(scope="module")
def book():
    return openpyxl.load_workbook(io.BytesIO(data_files(two_days())["plan.xlsx"]))


def rows(sheet):
    _, headings, *cells = sheet.iter_rows(values_only=True)
    return [dict(zip(headings, row, strict=True)) for row in cells]


def test_programs_find_their_tables_first(book):
    assert book.active.title == "stops"
    assert book.sheetnames == [
        *("stops", "routes", "audits"),
        *("Summary", "Itinerary", "Loading", "Borders", "On no route"),
    ]


def test_every_sheet_prints_one_page_wide_on_a4_under_its_headings(book):
    for sheet in book:
        setup, fits = sheet.page_setup, sheet.sheet_properties.pageSetUpPr.fitToPage
        assert (setup.paperSize, fits, setup.fitToWidth or 1, setup.fitToHeight) == (9, True, 1, 0)
        assert sheet.print_title_rows.startswith("$1:")
        assert sheet.auto_filter.ref
        assert sheet.freeze_panes


def test_the_itinerary_has_each_order_beside_its_time_and_window(book):
    first, bar = (row for row in rows(book["Itinerary"]) if row["Order"] in ("a", "c"))
    assert first["Start"] == datetime.datetime(2031, 3, 3, 8)
    assert first["Window"] == "Mon\u2013Fri 08:00\u201312:00, 14:00\u201318:00"
    assert (bar["Delivery (kg)"], bar["Pickup (kg)"], bar["Notes"]) == (500, 80, "=Portão 2")
    assert "f" not in {cell.data_type for sheet in book for row in sheet.rows for cell in row}


def test_loading_borders_and_carriers_have_their_own_sheets(book):
    assert [row["Order"] for row in rows(book["Loading"])] == ["s", "c", "b", "a"]
    assert rows(book["Borders"])[0]["On board"] == "Invoices 1003, 1005"
    carried, left_out, *_ = rows(book["On no route"])
    assert (carried["Carrier's price"], left_out["Why"]) == (1150, "Too heavy.")


def test_the_csv_tells_of_pickups_and_parts_after_its_old_columns():
    lines = data_files(two_days())["stops.csv"].decode("utf-8-sig").splitlines()
    assert lines[0].endswith(";reason;action;pickup_peso;part_amount")
    assert lines[4].endswith(";both;80;")
    assert lines[7].endswith(";delivery;0;2000")
    assert lines[-1].startswith(";;carrier;f;Longe;")


def test_a_long_itinerary_prints_upright_and_an_event_runs_on_over_the_empty_cells(book):
    long = openpyxl.load_workbook(io.BytesIO(data_files(one_long_day(40))["plan.xlsx"]))
    assert long["Itinerary"].page_setup.orientation == "portrait"
    (night,) = (c for row in book["Itinerary"].rows for c in row if "Daily rest" in str(c.value))
    assert not night.alignment.wrap_text
    assert book["stops"].print_area.startswith("'stops'!$A$1:$L$")

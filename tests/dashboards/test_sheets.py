"""The driver's sheet, on a phone and on paper. See `two_days` for the route."""

import re
import shutil
import subprocess

import pytest
from playwright.sync_api import expect

from dashboards.plans.navigation import phone_links
from dashboards.plans.page import driver_sheet
from geodata.results.plan import Violation
from tests.dashboards.plans import one_long_day, two_days

SHEET = "drivers/truck-1.html"


def test_a_sheet_goes_day_by_day_with_where_the_driver_sleeps(show):
    page = show(two_days(), SHEET)
    expect(page.locator("article > header")).to_contain_text(
        "Leaves Mon 06:00, back Tue 13:00 · 31.0 h away · 1 night"
    )
    first, second = page.locator(".day").all()
    expect(first.locator("li").last).to_have_text(
        "16:30 Daily rest of 13 h 30 at Moinho · until Tue 06:00"
    )
    expect(second.locator("header")).to_contain_text("Day 2 of 2 · Tue 4 Mar 2031")
    expect(second.locator("header")).to_contain_text("Set off at 06:00, from Moinho.")


def test_two_orders_at_one_door_are_one_stop(show):
    page = show(two_days(), SHEET)
    expect(page.locator(".pin.stop")).to_have_text(list("12345"))
    door = page.locator(".client-row").first
    expect(door.locator(".task")).to_have_text(
        ["Deliver 1200 kg Invoice 1001 · Order a", "Deliver 300 kg Invoice 1002 · Order b"]
    )
    expect(door).to_contain_text("Rua do Sol, 12, Toritama/PE")
    expect(door.locator(".when")).to_have_text(
        "open Mon\u2013Fri 08:00\u201312:00, 14:00\u201318:00 · done by 09:00"
    )
    expect(door.get_by_role("link", name="(81) 3000-0001")).to_have_attribute(
        "href", "tel:8130000001"
    )


def test_pickups_pairs_and_parts_say_what_to_do(show):
    expect(show(two_days(), SHEET).locator(".task b")).to_contain_text(
        [
            "Deliver 500 kg · Collect 80 kg",
            "Collect 100 kg for Padaria",
            "Deliver 100 kg from Moinho",
            "Deliver 2000 kg · part 1 of 2",
        ]
    )


def test_a_guessed_place_is_marked_and_found_by_its_address(show):
    page = show(two_days(), SHEET)
    expect(page.locator(".client-row").nth(1)).to_contain_text("placed by town only")
    guessed, exact = (
        page.get_by_role("link", name=f"Waze to {name}").get_attribute("href")
        for name in ("Bar do Açude", "Mercado Sol")
    )
    assert "?q=S%C3%ADtio%20A%C3%A7ude%20%26%20Cia%2C%20Queimadas%2FPB&" in guessed
    assert "?ll=-8.000000,-36.060000&" in exact


def test_the_last_delivery_is_loaded_first_and_a_pair_is_not_loaded(show):
    page = show(two_days(), SHEET)
    expect(page.locator(".loading tbody tr")).to_have_text(
        [
            "5 Atacado part 1 of 2 1005 2000 kg",
            "2 Bar do Açude 1003 500 kg",
            "1 Mercado Sol 1002 300 kg",
            "1 Mercado Sol 1001 1200 kg",
            "Total4000 kg",
        ]
    )


def test_each_border_lists_the_invoices_then_on_board(show):
    """On the way out the first door is served, and the pair is not yet fetched."""
    out, back = show(two_days(), SHEET).locator(".audit-row").all()
    expect(out.locator(".papers")).to_have_text("On board: Invoices 1003, 1005")
    expect(back.locator(".papers")).to_have_text(
        "On board: Invoice 1005 · Returns from Bar do Açude"
    )
    expect(out).to_contain_text("after waiting 30 min for the post to open")


@pytest.mark.parametrize(
    ("cell", "links"),
    [
        ("+55 (81) 93000-0001", ["tel:+5581930000001"]),
        ("3000-0001 ou 3000.0002 (Ana)", ["tel:30000001", "tel:30000002"]),
        ("81 3000-0001 81 3000-0002", ["tel:8130000001", "tel:8130000002"]),
        ("+423 236 00 00", ["tel:+4232360000"]),
        ("ramal 12", []),
    ],
)
def test_each_number_in_a_cell_of_telephones_is_a_link(cell, links):
    pieces = phone_links(cell)
    assert "".join(text for text, _ in pieces) == cell
    assert [link for _, link in pieces if link] == links


@pytest.mark.parametrize("count", [14, 15, 16, 17, 18, 40])
def test_no_printed_page_has_a_line_alone_or_lacks_its_heading(show, tmp_path, count):
    """About 16 of these stops fill the first page."""
    if not shutil.which("pdftotext"):
        pytest.skip("needs poppler's pdftotext on PATH")
    show(one_long_day(count), SHEET).pdf(path=tmp_path / "sheet.pdf", prefer_css_page_size=True)
    command = ["pdftotext", "-layout", tmp_path / "sheet.pdf", "-"]
    pages = subprocess.check_output(command, encoding="utf-8").split("\f")[:-1]
    for text in pages:
        rows = re.findall(r"(?m)^ *\d\d:\d\d ", text)
        assert text.count("Portão lateral") == text.count("Chamar no balcão")
        assert not rows or (len(rows) > 1 and "Mon 3 Mar 2031" in text and "truck 1" in text)
        assert text.count("Loja") >= 1
    assert sum(text.count("Signature") for text in pages) == count


@pytest.mark.parametrize("width", [390, 1440])
def test_axe_finds_nothing_on_a_sheet(show, page, faults_of, width):
    page.set_viewport_size({"width": width, "height": 900})
    assert faults_of(show(two_days("pt-BR"), SHEET)) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_a_broken_rule_is_on_the_page_and_on_its_own_trucks_sheet(show):
    broken = {"rule": "capacity", "stop": None, "amount": 1, "message": "<b>too heavy"}
    violations = (Violation(vehicle="truck 1", **broken), Violation(vehicle=None, **broken))
    plan = two_days().model_copy(update={"solver": "given", "violations": violations})
    page = show(plan)
    assert page.locator("#violations li").all_inner_texts() == ["<b>too heavy."] * 2
    assert page.locator(".heading .alarm").inner_text() == "1 rule broken"
    assert not page.get_by_role("heading", name="Solvers").count()
    page.set_content(driver_sheet(plan, "truck 1", "own"))
    assert page.locator(".alarm").all_inner_texts() == ["<b>too heavy."]
    assert page.locator("[download]").get_attribute("href") == "../own.gpx"
    keys = [task.get_attribute("data-stop") for task in page.locator(".task").all()]
    assert keys == ["a", "b", "c", "p pickup", "p", "s 1/2"]

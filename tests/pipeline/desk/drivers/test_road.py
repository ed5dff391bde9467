"""Drivers' links and marks, a breakdown and the next day's offers, at a desk on loopback.

One road with the depot at km 1. Truck 1 serves a, b and c, and truck 2 serves d and e.
"""

import datetime
import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from pipeline.assets.dispatching import publish_routes
from pipeline.desk.access.addresses import Address
from pipeline.desk.access.serving import serving
from pipeline.workspace.change_record import Arrangement, TruckRoute
from pipeline.workspace.changes import read_record
from pipeline.workspace.day_orders import load_orders
from pipeline.workspace.workspace import Day, Workspace
from tests.pipeline.desk.access.asking import BEARER, TOKEN, ask
from tests.pipeline.planning.direct import MONDAY, scene

DAY, TUESDAY = f"/api/days/{MONDAY}", MONDAY + datetime.timedelta(1)
HOSTILE = '<img src=x onerror="alert(1)">'
NAMES = {"a": "Armazém", "b": HOSTILE, "c": "Casa", "d": "Drogaria", "e": "Empório"}


def publish(folder, *routes):
    workspace = Workspace.open(folder)
    given = [
        TruckRoute(vehicle=f"truck {number}", vehicle_type="truck", trips=[tuple(stops)])
        for number, stops in enumerate(routes, 1)
    ]
    publish_routes(workspace, workspace.day(MONDAY), Arrangement(routes=given), "Ana")


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    clients = [(id_, name, 5 * n, 0, 2, 10) for n, (id_, name) in enumerate(NAMES.items(), 1)]
    fleet = 'count = 2\ncapacity = 10\nshift_start = "08:00"'
    folder = tmp_path_factory.mktemp("published")
    publish(scene(folder, clients, ("demand", "service_minutes"), "", fleet), "abc", "de")
    return folder


@pytest.fixture
def desk(published, tmp_path):
    shutil.copytree(published, tmp_path, dirs_exist_ok=True)
    with serving(tmp_path, Address(port=0), TOKEN) as served:
        yield served


def links(desk, **body):
    return [
        urlsplit(each["url"]).path for each in ask(desk, "POST", f"{DAY}/links", BEARER, body).json
    ]


def mark(desk, link, stop, state="done", **more):
    return ask(desk, "POST", f"{link}/marks", body=[{"stop": stop, "state": state, **more}])


def states(desk):
    return {stop: each.state for stop, each in read_record(desk.desk.day(MONDAY)).marks.items()}


def test_a_link_opens_only_its_own_route_of_its_own_day(desk):
    first, second = links(desk)
    assert links(desk) == [first, second] and len(first.rpartition("/")[2]) >= 24
    for path in (first, f"{first}/route.gpx"):
        text = ask(desk, "GET", path).text
        assert ("Armazém" in text, "Drogaria" in text, HOSTILE in text) == (True, False, False)
    mark(desk, second, "e")
    refused = mark(desk, first, "d", id="7").json
    assert (refused["refused"], refused["marks"], states(desk)) == (["7"], {}, {"e": "done"})
    for wrong in (
        first[:-1],
        first.swapcase().replace("/D/", "/d/"),
        first.replace("-10/", "-11/"),
    ):
        assert (ask(desk, "GET", wrong).status, mark(desk, wrong, "a").status) == (404, 404)
    as_a_token = {"Authorization": f"Bearer {first.rpartition('/')[2]}"}
    assert ask(desk, "GET", f"{DAY}/plan", as_a_token).status == 401


def test_a_link_ends_when_it_is_replaced_or_a_day_after_its_truck_is_due_back(desk, monkeypatch):
    """Truck 2 is back at 09:08."""
    first, second = links(desk)
    renewed = links(desk, renew=["truck 1"])
    assert renewed[1] == second
    assert [ask(desk, "GET", link).status for link in (first, *renewed)] == [404, 200, 200]
    for minute, status in ((7, 200), (9, 404)):
        moment = datetime.datetime.combine(TUESDAY, datetime.time(9, minute)).astimezone()
        monkeypatch.setattr(Day, "now", lambda _, moment=moment: moment)
        assert mark(desk, second, "d").status == status


def test_a_mark_counts_once_in_the_order_in_which_it_was_made_and_clashes_with_no_edit(desk):
    first, _ = links(desk)
    version = ask(desk, "GET", f"{DAY}/draft", BEARER).json["version"]
    mark(desk, first, "a", id="1")
    mark(desk, first, "a", "open", id="2", age_s=30)
    mark(desk, first, "a", id="1")
    ask(desk, "POST", f"{DAY}/marks", BEARER, {"stop": "b", "state": "failed"})
    mark(desk, first, "b", age_s=3600)
    assert states(desk) == {"b": "failed"}
    assert ask(desk, "GET", f"{DAY}/draft", BEARER).json["version"] == version


def test_a_stop_that_was_handed_on_while_its_driver_had_no_signal_can_still_be_reported(desk):
    first, _ = links(desk)
    publish(desk.desk.folder, "ab", "cde")
    assert (mark(desk, first, "c").json["refused"], states(desk)) == ([], {"c": "done"})


def test_no_link_can_fill_the_record(desk):
    first, _ = links(desk)
    marks = [{"stop": "a", "state": "done"}] * 100
    assert [ask(desk, "POST", f"{first}/marks", body=marks).status for _ in "123"] == [
        200,
        200,
        429,
    ]
    assert ask(desk, "POST", f"{first}/marks", body=marks * 2).status == 422


def test_a_breakdown_that_cannot_be_planned_leaves_no_trace(desk):
    def refusal(**told):
        reply = ask(desk, "POST", f"{DAY}/breakdown", BEARER, {"vehicle": "truck 1"} | told)
        return reply.status == 422 and reply.json["problems"][0]

    assert "no route for 'truck 9'" in refusal(vehicle="truck 9")
    assert "d is not on that truck" in refusal(stop="d")
    assert "is not a time" in refusal(time="soon")
    assert "Say where it stands" in refusal(address=" ")
    orders = desk.desk.folder / "clients.csv"
    orders.write_text("".join(orders.read_text("utf-8").splitlines(True)[:2]), "utf-8")
    assert "no longer has this plan's orders" in refusal()
    assert read_record(desk.desk.day(MONDAY)).revision == 1


def test_a_failed_order_is_offered_until_a_day_takes_or_declines_it(desk):
    """By then the order file is another day's, in which the id `a` is a new order."""
    first, second = links(desk)
    mark(desk, first, "a", "failed", reason="closed")
    mark(desk, second, "d", "failed")
    orders = desk.desk.folder / "clients.csv"
    orders.write_text(orders.read_text("utf-8").replace(",2,10", ",3,10"), "utf-8")
    tuesday, offered = desk.desk.day(TUESDAY), f"/api/days/{TUESDAY}/undelivered"
    assert "2 orders of earlier days were not delivered" in " ".join(load_orders(tuesday).notes)
    a, d = ask(desk, "GET", offered, BEARER).json
    assert (a["stop"], a["reason"], a["order"]["name"]) == ("a", "closed", "Armazém")
    assert ask(desk, "POST", offered, BEARER, {"do": "add", "orders": [a]}).status == 200
    assert ask(desk, "POST", offered, BEARER, {"do": "add", "orders": [a]}).status == 422
    ask(desk, "POST", offered, BEARER, {"do": "decline", "orders": [d]})
    ordered = {c.id: (c.demand, c.service_s) for c in load_orders(tuesday).clients}
    assert (ordered["a"], ordered["a (10/03)"], len(ordered)) == (((3,), 600), ((2,), 600), 6)
    assert ask(desk, "GET", offered.replace("-11/", "-12/"), BEARER).json == []


def test_marks_made_with_no_signal_survive_closing_the_page_and_are_sent_later(desk, browser):
    context = browser.new_context(viewport={"width": 390, "height": 800})
    phone, (first, _) = context.new_page(), links(desk)
    phone.on("pageerror", lambda error: pytest.fail(str(error)))
    phone.goto(desk.url + first)
    phone.get_by_role("button", name="Done").first.click()
    expect(phone.locator("#status")).to_have_text("1 of 3 marked Up to date")
    kept = "caches.open('divisa-sheets').then((cache) => cache.keys()).then((all) => all.length)"
    assert any(phone.evaluate(kept) > 8 or phone.wait_for_timeout(100) for _ in range(200))
    context.set_offline(True)
    phone.get_by_role("button", name="Failed").first.click()
    phone.get_by_role("button", name="It was closed").click()
    phone.goto("about:blank")  # closing it outright would give it a moment's signal
    phone.close()
    phone = context.new_page()
    phone.goto(desk.url + first)
    expect(phone.locator("#status")).to_contain_text("2 of 3 marked No signal. 1 mark is waiting")
    assert states(desk) == {"a": "done"}
    context.set_offline(False)
    expect(phone.locator("#signal")).to_have_text("Up to date", timeout=20_000)
    assert states(desk) == {"a": "done", "b": "failed"}
    context.close()


def test_a_dispatcher_hands_out_links_and_plans_the_rest_of_the_day(desk, page):
    page.set_default_timeout(120_000)
    page.goto(f"{desk.url}/days/{MONDAY}/road?token={TOKEN}")
    page.get_by_role("button", name="Drivers' links").click()
    expect(page.get_by_role("img", name="QR code for truck 2")).to_be_visible()
    second = page.get_by_role("textbox", name="truck 2").input_value()
    page.keyboard.press("Escape")
    page.locator("summary", has_text="truck 1").click()
    page.get_by_label("Armazém").select_option("done")
    expect(page.locator(".lede")).to_have_text("1 done, 0 failed, 4 to go")
    page.get_by_label(HOSTILE).select_option("failed")
    expect(page.locator(".lede")).to_have_text("1 done, 1 failed, 3 to go")
    page.get_by_role("button", name="Report a breakdown").click()
    page.get_by_label("Since when?").fill("08:30")
    page.get_by_role("button", name="Plan the rest of the day").click()
    page.wait_for_url("**/routes")
    draft = ask(desk, "GET", f"{DAY}/draft", BEARER).json
    stops = [[row["id"] for row in truck["rows"] if row["id"]] for truck in draft["trucks"]]
    assert (stops[0], stops[1][0], sorted(stops[1])) == (["a", "b"], "d", ["c", "c pickup", *"de"])
    assert "broken down" not in ask(desk, "GET", urlsplit(second).path).text
    page.goto(f"{desk.url}/days/{MONDAY}/road")
    page.get_by_role("button", name="Take the breakdown back").click()
    expect(page.locator(".pending")).to_have_count(0)
    assert ask(desk, "GET", f"{DAY}/draft", BEARER).json["status"] == "published"
    page.goto(f"{desk.url}/days/{TUESDAY}/road")
    page.get_by_role("button", name="Add to this day").click()
    expect(page.locator("#toast")).to_contain_text("1 order was added")

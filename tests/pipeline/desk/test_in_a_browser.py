"""A dispatcher's steps in Chromium. The road and its figures are those of desks.py."""

import json
import tomllib

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from pipeline.desk.access.addresses import Address
from pipeline.desk.access.serving import serving
from tests.geodata.inputs.orders.test_invoices import invoice
from tests.pipeline.desk.access.asking import TOKEN
from tests.pipeline.desk.desks import ORDERS, published_routes, routes, table_of
from tests.scenes import degrees

HOSTILE = "<img src=x onerror=alert(1)>"
PATIENCE_MS = 120_000


@pytest.fixture
def sign_in(browser):
    """Opens pages that may raise no error, and ask for nothing beyond their desk."""
    contexts, complaints = [], []
    expect.set_options(timeout=PATIENCE_MS)

    def open_page(served, path, **device):
        contexts.append(
            browser.new_context(**{"viewport": {"width": 1280, "height": 900}} | device)
        )
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE_MS)
        near, refused = (served.url, "data:", "blob:"), "Failed to load resource"
        page.on("console", lambda said: refused in said.text or complaints.append(said.text))
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("dialog", lambda dialog: complaints.append(dialog.message))
        page.on("request", lambda asked: asked.url.startswith(near) or complaints.append(asked.url))
        contexts[-1].request.get(f"{served.url}/?token={TOKEN}", max_redirects=0)
        page.goto(served.url + path)
        return page

    yield open_page
    for context in contexts:
        context.close()
    expect.set_options(timeout=None)
    assert complaints == []


@pytest.fixture
def editor(desk_day, sign_in):
    """Ana, Bia and Caio on the first truck, and Davi on the second."""
    desk_day.upload()
    desk_day.arrange("abc", "d")
    page = sign_in(desk_day.served, f"/days/{desk_day.date}/routes")
    expect(page.locator("#map [data-visit]")).to_have_count(4)
    return page


def drop(page, name, content):
    page.set_input_files("#file", {"name": name, "mimeType": "text/plain", "buffer": content})


def row(page, name):
    return page.locator(".visit", has_text=name)


def truck(page, number):
    return page.locator(f'[data-truck="truck {number}"]')


def centre(locator, down=0.5):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] * down


def pin(page, name):
    return centre(page.locator(f'#map [title^="{name}"] .pin'))


def drag(page, *points):
    page.mouse.move(*points[0])
    page.mouse.down()
    for point in points[1:]:
        page.mouse.move(*point, steps=3)
    page.mouse.up()


def settled(page, day):
    """The stored routes, once the page has nothing left to send and has drawn its map."""
    page.wait_for_selector("body:not(.saving)")
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
    return routes(day.draft)


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)
        page.wait_for_selector("body:not(.saving)")


def faults_of(page):
    found = Axe().run(page).response["violations"]
    return [(each["id"], each["nodes"][0]["html"][:150]) for each in found]


def test_an_empty_folder_becomes_a_workspace_in_portuguese(tmp_path, sign_in):
    with serving(tmp_path, Address(port=0), TOKEN) as served:
        page = sign_in(served, "/")
        page.fill("[name=depot]", "Nowhereville/PE")
        page.select_option("[name=language]", "pt-BR")
        expect(page.locator("html")).to_have_attribute("lang", "pt-BR")
        page.fill("[name=trucks]", "4")
        page.fill("[name=capacity]", "9.000")
        page.click("button.primary")
        expect(page.locator(".problems")).to_contain_text("Nowhereville")
        page.fill("[name=depot]", "Caruaru/PE")
        page.click("button.primary")
        page.wait_for_url("**/orders")
        files = [
            {"name": f"{n}.xml", "mimeType": "text/xml", "buffer": invoice(n).encode()}
            for n in (1, 2)
        ]
        page.set_input_files("#file", files)
        expect(page.locator("#count")).to_have_text("2 pedidos")

        before = served.desk.config.read_text(encoding="utf-8")
        page.click("nav a[href$=settings]")
        page.fill("[name=count]", "5")
        with page.expect_navigation():
            page.click("button.primary")
    after = served.desk.config.read_text(encoding="utf-8")
    assert after == before.replace("count = 4", "count = 5") != before
    assert tomllib.loads(after)["vehicles"][0]["capacity"] == 9000


def test_columns_bad_rows_and_pins_lead_to_a_plan_that_is_stopped_early(desk_day, sign_in):
    """Left alone, the search would take ten minutes."""
    config = desk_day.served.desk.config
    config.write_text(config.read_text().replace("iterations = 300", "time_limit_s = 600"))
    page = sign_in(desk_day.served, f"/days/{desk_day.date}")
    orders = [*ORDERS[:3], ("d", HOSTILE, 900, 4), ("e", "Eva", 6, "lots")]
    drop(page, "day.csv", table_of(orders).replace(b"lon,", b"K1,"))
    expect(page.locator("#plan")).to_be_disabled()
    page.get_by_label("What K1 is taken for").select_option(label="Longitude")
    expect(page.locator("#bad-rows")).to_contain_text("row 6, column 'demand': 'lots'")
    page.check("#lenient")

    page.locator(".spot", has_text=HOSTILE).click()
    lon, lat = degrees((14, 0))
    page.get_by_label("Latitude and longitude").fill(f"{lat:.6f}, {lon:.6f}")
    page.keyboard.press("Enter")
    expect(page.locator("#map .pinned")).to_be_visible()
    assert faults_of(page) == []
    page.locator("#map").scroll_into_view_if_needed()
    x, y = centre(page.locator("#map .pinned"))
    with page.expect_response("**/pins"):
        drag(page, (x, y), (x + 15, y))
    (kept,) = json.loads(config.with_name("divisa.pins.json").read_text())["pins"].values()
    assert lon < kept["lon"] < lon + 0.1

    page.click("#plan")
    expect(page.locator("#run")).to_contain_text("Solving")
    page.get_by_role("button", name="Stop and keep the best").click()
    page.wait_for_url("**/routes")
    expect(page.locator("#status")).to_have_text("Published")
    assert sorted("".join(published_routes(desk_day.ask("GET", "plan")).values())) == list("abcd")


def test_stops_are_dragged_in_the_list_and_on_the_map(editor, desk_day):
    page = editor
    truck(page, 1).locator(".heading").click()
    drag(page, centre(row(page, "Caio")), centre(row(page, "Ana"), 0.2))
    assert settled(page, desk_day) == {"truck 1": "cab", "truck 2": "d"}
    expect(truck(page, 1).locator(".heading")).to_contain_text("18.0 km")  # 7 + 5 + 2 + 4

    drag(page, centre(row(page, "Ana")), centre(truck(page, 3)))
    assert settled(page, desk_day) == {"truck 1": "cb", "truck 2": "d", "truck 3": "a"}
    drag(page, pin(page, "Bia"), pin(page, "Davi"))
    assert settled(page, desk_day) == {"truck 1": "c", "truck 2": "db", "truck 3": "a"}

    page.get_by_role("button", name="Lasso").click()
    (left, y), (right, _) = pin(page, "Ana"), pin(page, "Caio")
    left, right = left - 25, right + 25
    drag(page, (left, y - 40), (right, y - 40), (right, y + 40), (left, y + 40))
    expect(page.locator("#chosen")).to_have_text("3 stops")
    drag(page, pin(page, "Caio"), (pin(page, "Davi")[0] - 60, y))  # on the only line there
    assert sorted(settled(page, desk_day)["truck 2"]) == list("abcd|")  # 13 need two trips
    expect(truck(page, 2)).to_contain_text("Reloads at Base")
    assert faults_of(page) == []


def test_a_finger_drags_a_stop_by_its_pin(desk_day, sign_in):
    desk_day.upload()
    desk_day.arrange("abc", "d")
    phone = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
    page = sign_in(desk_day.served, f"/days/{desk_day.date}/routes", **phone)
    truck(page, 1).locator(".heading").tap()
    row(page, "Bia").evaluate("row => row.scrollIntoView({ block: 'center' })")
    start, end = centre(row(page, "Ana").locator(".grip")), centre(row(page, "Bia"), 0.8)
    touch = page.context.new_cdp_session(page)
    for kind, points in (("Start", [start]), ("Move", [end]), ("End", [])):
        fingers = [{"x": x, "y": y} for x, y in points]
        touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": fingers})
    expect(page.locator("#toast")).to_contain_text("Ana is now on truck 1, at 00:06.")
    assert settled(page, desk_day)["truck 1"] == "bac"
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_everything_is_done_by_keyboard_too(editor, desk_day):
    page = editor
    truck(page, 1).locator(".heading").focus()
    press(page, "ArrowRight", "r")
    assert settled(page, desk_day)["truck 1"] == "cba"
    press(page, "ArrowDown", "Alt+ArrowDown", "Alt+ArrowDown", "t")
    assert settled(page, desk_day)["truck 1"] == "ba|c"
    press(page, "m", "ArrowDown", "Tab", "ArrowDown", "Tab", "Tab", "Enter")
    assert settled(page, desk_day) == {"truck 1": "ba", "truck 2": "cd"}
    expect(row(page, "Caio")).to_be_focused()
    press(page, "Delete")
    expect(page.locator("#waiting")).to_contain_text("Caio")
    press(page, "b", "l", "Control+z", "Control+y")
    assert "c" in settled(page, desk_day)["truck 2"] and desk_day.draft["locked_stops"] == ["c"]

    press(page, "/", *"ana", "Enter", "o")
    assert [order["id"] for order in desk_day.draft["waiting"]] == ["a", "b"]
    lon, lat = degrees((4, 0))
    press(page, "n")
    for text, key in ((HOSTILE, "Tab"), (f"{lat:.5f}, {lon:.5f}", "Tab"), ("1", "Enter")):
        page.keyboard.insert_text(text)
        page.keyboard.press(key)
    expect(page.locator("#trucks")).to_contain_text(HOSTILE)
    press(page, "i")
    expect(page.locator("#toast")).to_contain_text("the solvers' routes")
    improved = settled(page, desk_day)
    assert "truck 1" not in improved and "c" in improved["truck 2"]
    assert not desk_day.draft["waiting"]


def test_the_later_of_two_people_is_told_and_loses_nothing(editor, desk_day):
    page = editor
    truck(page, 1).locator(".heading").click()
    row(page, "Caio").click()
    page.get_by_role("button", name="Move to…").click()
    page.select_option("#moving [name=truck]", "truck 3")
    desk_day.edit("reverse", truck="truck 1")
    page.get_by_role("button", name="Move", exact=True).click()
    expect(page.locator("#held")).to_contain_text(
        "API changed this day meanwhile (Reverse truck 1)"
    )
    assert settled(page, desk_day)["truck 1"] == "cba"
    page.get_by_role("button", name="Make it now").click()
    assert settled(page, desk_day) == {"truck 1": "ba", "truck 2": "d", "truck 3": "c"}


def test_broken_rules_are_published_only_once_confirmed(editor, desk_day):
    page = editor
    desk_day.run("draft/publish")
    desk_day.edit("move", stops="d", truck="truck 1", spot={"id": "c", "side": "after"})
    desk_day.ask("POST", "draft/publish", {"version": desk_day.draft["version"]}, 422)
    page.reload()
    page.get_by_role("button", name="Publish…").click()
    first, second = page.locator("#review .driver").nth(0), page.locator("#review .driver").nth(1)
    expect(first).to_contain_text("Takes Davi from truck 2, at 00:44.")
    expect(first).to_contain_text("Finishes at 01:28, not 00:14.")
    expect(second).to_contain_text("Has no route any more.")
    publish = page.get_by_role("button", name="Publish", exact=True)
    publish.click()
    expect(page.locator("#publishing")).to_be_visible()
    page.check("[name=confirmed]")
    publish.click()
    expect(page.locator("#status")).to_have_text("Published")
    assert published_routes(desk_day.ask("GET", "plan")) == {"truck 1": "abcd"}
    page.get_by_label("More").click()
    page.get_by_role("link", name="Open the published plan").click()
    expect(page.locator("aside")).to_contain_text("over its capacity of 10")


def test_a_what_if_opens_its_study(desk_day, sign_in):
    """Closing B to C cuts Eva off. Davi's two audits then take two hours each."""
    desk_day.upload(table_of([*ORDERS, ("e", "Eva", 25, 1)]))
    settings = desk_day.served.desk.config.read_bytes()
    page = sign_in(desk_day.served, f"/days/{desk_day.date}/whatif")
    page.get_by_role("button", name="Study it").click()
    expect(page.locator(".problems")).to_contain_text("Change something")
    page.select_option("[name=one]", "B")
    page.select_option("[name=other]", "C")
    page.fill("[name=audit_minutes]", "120")
    page.fill("[name='trucks:truck']", "2")
    page.get_by_role("button", name="Study it").click()
    page.wait_for_url("**/site/whatif/**")
    expect(page.locator("body")).to_contain_text("B-C closed + audits of 120 min + 2 x truck")
    _, asked = page.request.get(f"{page.url}whatif.json").json()["scenarios"]
    assert (asked["unserved"], asked["totals"]["audit_s"]) == (["e"], 2 * 7200)
    assert desk_day.served.desk.config.read_bytes() == settings


def test_on_a_crowded_map_a_dot_is_dragged_like_a_pin(desk_day, sign_in):
    """Beyond 150 stops, those of a closed truck are drawn as dots. Davi is the furthest east."""
    crowd = [(f"n{number}", "Near", 2 + number / 100, 0.01) for number in range(160)]
    desk_day.upload(table_of([*crowd, *ORDERS[2:]]))
    stops = [{"id": order[0]} for order in crowd]
    desk_day.arrange("c", "d").edit("move", stops=stops, truck="truck 1", spot={"id": "c"})
    page = sign_in(desk_day.served, f"/days/{desk_day.date}/routes")
    page.wait_for_selector("#map .route-line", state="attached")
    expect(page.locator("#map [data-visit]")).to_have_count(0)
    frame = page.locator("#map").bounding_box()
    x, y = frame["x"] + frame["width"], centre(page.locator("#map .depot"))[1]
    while "Davi" not in (page.get_attribute("#map", "title") or ""):
        page.mouse.move(x := x - 10, y)
        assert x > frame["x"]
    drag(page, (x, y), centre(truck(page, 3)))
    assert settled(page, desk_day)["truck 3"] == "d"

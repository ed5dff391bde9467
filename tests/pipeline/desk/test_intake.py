"""Uploads, columns, pins and settings, through the API."""

import http.client
import tomllib
from urllib.parse import quote

import pytest

from geodata import limits
from geodata.errors import InputError
from pipeline.desk.access.addresses import Address
from pipeline.desk.access.serving import serving
from pipeline.settings.config_file.editing import with_changes
from tests.pipeline.desk.access.asking import BEARER, TOKEN, ask
from tests.pipeline.desk.desks import ORDERS, DeskDay, routes, table_of
from tests.scenes import degrees, write_workbook, write_workspace


def files_in(folder):
    found = (file for file in folder.rglob("*") if file.is_file() and ".divisa" not in file.parts)
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in found}


def test_an_upload_keeps_what_it_replaces_in_any_format(desk_day, tmp_path):
    folder, date = desk_day.served.desk.folder, desk_day.date
    assert desk_day.upload()["file"] == f"orders/{date}.csv"
    rows = [["id", "lon", "lat", "demand"], ["x", *degrees((4, 0)), 1]]
    survey = desk_day.upload(write_workbook(tmp_path / "a.xlsx", day=rows).read_bytes(), "Dia.XLSX")
    assert (survey["file"], survey["orders"]) == (f"orders/{date}.xlsx", 1)
    assert (folder / survey["replaced"][0]).read_bytes() == table_of()
    assert desk_day.upload()["replaced"] == [f"replaced/orders/{date}~1.xlsx"]
    assert [file.name for file in folder.glob(f"orders/{date}*")] == [f"{date}.csv"]


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("../divisa.csv", b"id", "is not a file's name"),
        ("C:\\orders.csv", b"id", "is not a file's name"),
        ("divisa.toml", b"id", "must end in"),
        ("orders.csv", b"", "is empty"),
        ("orders.xlsx", b"PK\x03\x04cut", "damaged"),
        ("orders.xml", b"<nfeProc>", "orders.xml"),
        ("orders.csv", b"id,lat,lon\n" + b"1,0,10\n" * (limits.CLIENTS + 1), "12,000 rows"),
    ],
    ids=lambda value: str(value)[:14],
)
def test_a_refused_upload_changes_nothing(desk_day, name, content, said):
    desk_day.upload()
    before = files_in(desk_day.served.desk.folder)
    assert said in desk_day.upload(content, quote(name), 422)["problems"][0]
    assert files_in(desk_day.served.desk.folder) == before


@pytest.mark.parametrize("is_declared", [True, False])
def test_a_file_over_the_limit_is_refused_before_it_has_all_come(desk_day, is_declared):
    connection = http.client.HTTPConnection("127.0.0.1", desk_day.served.port, timeout=60)
    connection.putrequest("PUT", f"/api/days/{desk_day.date}/orders?name=big.xml")
    connection.putheader("Authorization", BEARER["Authorization"])
    size = limits.INVOICE_MB * 10**6 + 1
    connection.putheader(
        *(("Content-Length", size) if is_declared else ("Transfer-Encoding", "chunked"))
    )
    connection.endheaders(b"" if is_declared else b"%x\r\n%s\r\n" % (size, b" " * size))
    reply = connection.getresponse()
    assert (reply.status, b"over 10 MB" in reply.read()) == (413, True)
    connection.close()
    assert not list(desk_day.served.desk.folder.glob(".divisa/desk/upload-*"))


def test_unknown_headings_can_be_given_their_fields(desk_day):
    survey = desk_day.upload(table_of().replace(b"lon,lat", b"K1,K2"))
    assert not survey["can_plan"] and survey["problems"]
    desk_day.ask("POST", "orders/columns", {"heading": "K1", "field": "lon"})
    survey = desk_day.ask("POST", "orders/columns", {"heading": "K2", "field": "lat"})
    assert (survey["can_plan"], survey["orders"]) == (True, 4)
    survey = desk_day.ask("POST", "orders/columns", {"heading": "name", "field": None})
    assert {c["heading"]: c["fields"] for c in survey["columns"]}["name"] == []
    desk_day.ask("POST", "orders/columns", {"heading": "K2", "field": "path"}, 422)
    assert desk_day.ask("DELETE", "orders/columns")["problems"]


def test_one_of_two_sheets_can_be_chosen(desk_day, tmp_path):
    rows = [["id", "lon", "lat", "demand"], ["x", *degrees((4, 0)), 1], ["y", *degrees((5, 0)), 1]]
    book = write_workbook(tmp_path / "a.xlsx", north=rows[:2], south=rows).read_bytes()
    assert desk_day.upload(book, "a.xlsx")["sheets"] == ["north", "south"]
    assert desk_day.ask("POST", "orders/sheet", {"sheet": "south"})["orders"] == 2


def test_a_pin_beats_the_files_coordinates_on_every_day(desk_day):
    """Davi is typed 900 km out, and is really at km 9: 16 km there and back."""
    wrong = table_of([*ORDERS[:3], ("d", "Davi", 900, 4)])
    spot = desk_day.upload(wrong)["places"][0]
    assert (spot["name"], spot["doubt"]) == ("Davi", "suspect")
    pin = {"place": spot["place"], "at": degrees((9, 0))[::-1].tolist()}
    assert desk_day.ask("POST", "orders/pins", pin)["places"][0]["doubt"] == "pinned"
    later = DeskDay(desk_day.served, "2027-01-04")
    later.upload(wrong.replace(b"\nd,", b"\nz,"))
    assert later.arrange("z").draft["totals"]["distance_m"] == pytest.approx(16_000, abs=5)
    survey = desk_day.ask("POST", "orders/pins", pin | {"at": None})
    assert survey["places"][0]["doubt"] == "suspect"


def test_one_file_for_all_days_becomes_one_for_each(tmp_path):
    with serving(write_workspace(tmp_path), Address(port=0), TOKEN) as served:
        day = DeskDay(served, "2026-03-02")
        rows = [["id", "lon", "lat", "demand"], ["x", *degrees((4, 0)), 1]]
        book = write_workbook(tmp_path / "a.xlsx", day=rows).read_bytes()
        assert day.upload(book, "a.xlsx")["file"] == "clients.xlsx"
        day.arrange("x").ask("POST", "orders/by-day")
        DeskDay(served, "2026-03-03").upload()
        assert routes(day.draft) == {"truck 1": "x"}


def test_the_form_changes_trucks_and_depots(desk_day):
    van = {"name": 'van "1\\a.csv', "count": 2, "capacity": {"demand": 4}}
    changes = {"depots": [{"was": "Base", "address": "0.0, 10.02"}], "audit_minutes": 12.5}
    changes["vehicles"] = [{"was": "truck", "remove": True}, van]
    form = desk_day.ask("PATCH", "/api/settings", changes)
    assert [{name: each[name] for name in van} for each in form["vehicles"]] == [van]
    base = desk_day.served.desk.workspace().base
    assert (base.depots[0].lon, base.borders.default_minutes) == (10.02, 12.5)


@pytest.mark.parametrize(
    "changes",
    [
        {"vehicles": [{"was": "truck", "count": -1}]},
        {"vehicles": [{"was": "truck", "remove": True}]},
        {"window": "whenever"},
        {"clients": {"path": "../other.csv"}},
        {"nightly": {"webhook": "http://127.0.0.1:9/"}},
    ],
)
def test_bad_or_foreign_settings_are_refused(desk_day, changes):
    before = desk_day.served.desk.config.read_bytes()
    desk_day.ask("PATCH", "/api/settings", changes, 422)
    assert desk_day.served.desk.config.read_bytes() == before


def test_only_published_files_are_served_as_the_site(desk_day):
    for path in ("/site/../divisa.toml", "/site/%2e%2e/divisa.toml", "/static/../app.py"):
        assert ask(desk_day.served, "GET", path, BEARER).status in (401, 404)


SETTINGS = """# Ours
clients.path = "data\\new.csv"  # from the ERP

[borders]
# asked in March
default_minutes = 45  # on average

[[vehicles]]  # the old ones
count = 2

# the end
"""


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_changes_keep_comments_and_line_endings(ending):
    changes = {
        ("language",): "es",
        ("borders", "default_minutes"): 60.0,
        ("clients", "columns", "demand"): "Peso (kg)",
        ("vehicles", 1): {"capacity": {"m³": 1.5}},
        ("solve", "seed"): 3,
        ("roads", "path"): None,
    }
    text = with_changes(SETTINGS.replace("\n", ending), changes)
    assert tomllib.loads(text) == {
        "language": "es",
        "clients": {"path": "data/new.csv", "columns": {"demand": "Peso (kg)"}},
        "borders": {"default_minutes": 60},
        "vehicles": [{"count": 2}, {"capacity": {"m³": 1.5}}],
        "solve": {"seed": 3},
    }
    comments = [line[line.index("#") :] for line in SETTINGS.splitlines() if "#" in line]
    assert [line[line.index("#") :] for line in text.splitlines() if "#" in line] == comments
    assert text.count("\n") == text.count(ending)


def test_a_removed_section_leaves_the_next_ones_comments():
    text = (
        "[[vehicles]]\ncount = 1\n[[vehicles]]\ncount = 2\n# by law\n[driver]\npreset = 'brazil'\n"
    )
    assert with_changes(text, {("vehicles", 1): None}) == text.replace(
        "[[vehicles]]\ncount = 2\n", ""
    )


def test_a_change_that_does_not_fit_the_layout_is_refused():
    with pytest.raises(InputError, match="must be changed in the file"):
        with_changes('vehicles = "fleet.csv"\n', {("vehicles", 0, "count"): 2})


def test_an_upload_never_takes_the_place_of_another_input(tmp_path):
    config = write_workspace(tmp_path, extra='clients.places = "clients.xlsx"')
    book = write_workbook(tmp_path / "clients.xlsx", places=[["id", "lon", "lat"], ["a", 10, 0]])
    before = files_in(tmp_path)
    with serving(config, Address(port=0), TOKEN) as served:
        refusal = DeskDay(served, "2026-03-02").upload(book.read_bytes(), "day.xlsx", 422)
    assert "clients.xlsx for something else" in refusal["problems"][0]
    assert files_in(tmp_path) == before

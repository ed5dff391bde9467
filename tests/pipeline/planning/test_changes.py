"""What replan adds to a day stays, on one road with the depot at km 1."""

import datetime
import json

import pytest

from geodata.errors import InputError
from pipeline.workspace import changes
from pipeline.workspace.day_orders import load_orders
from pipeline.workspace.order_lists import read_order_list
from pipeline.workspace.workspace import Workspace
from tests.scenes import degrees, write_workspace

DATE = datetime.date(2031, 3, 4)
COLUMNS = ("demand", "probability")
CLIENTS = [("a", "", 5, 0, 4, 1), ("way", "", 3, 0, 2, 0.5), ("far", "", 9, 0, 4, 0.25)]
NEW = "id,lon,lat,demand\nnew,{},{},1\n".format(*degrees((7, 0)))


def write(folder, clients=CLIENTS, extra=""):
    extra += '\nsolve.solvers = ["sisr"]'
    config = write_workspace(folder, clients, extra, "capacity = 9", COLUMNS)
    return Workspace.open(config).day(DATE)


def record(day, text, revision=None):
    (day.folder / "ordered.csv").write_text(text)
    return changes.record_change(day, read_order_list(day, day.folder / "ordered.csv"), revision)


def ordering(day):
    return {c.id: c.demand[0] for c in load_orders(day).clients if c.probability}


def test_a_replanned_day_is_planned_again_and_scored_with_its_changes(divisa, tmp_path):
    """a and far fill the truck: 16 minutes. `way` takes an extra trip of 4, priced at 30."""
    day = write(tmp_path, extra="uncertain.extra_trip = 30")
    divisa("plan", tmp_path, "--date", DATE)
    (tmp_path / "ordered.csv").write_text(NEW + "way,,,\nfar,,,\n")
    divisa("replan", tmp_path, "--plan", day.home, "--orders", tmp_path / "ordered.csv")
    for routes in ("plan.json", "stops.csv"):
        scored = divisa("evaluate", tmp_path, day.home / routes, "--date", DATE, "--json").stdout
        found = json.loads(scored)
        assert (found["violations"], found["unserved"]) == ([], [])
        assert found["totals"]["cost"] == 60 * (16 + 4 + 30)
    divisa("plan", tmp_path, "--date", DATE)
    again = json.loads((day.home / "plan.json").read_text())
    stops = {s["id"]: s["added"] for route in again["routes"] for s in route["stops"][1:-1]}
    assert stops == {"a": False, "new": True, "way": True, "far": True}
    assert again["origin"]["changes"] == changes.changes_digest(day) is not None


def test_the_record_is_for_one_date_and_can_be_set_aside(tmp_path):
    day = write(tmp_path)
    record(day, NEW)
    assert ordering(day) == {"a": 4, "new": 1}
    assert "new" not in ordering(Workspace.open(tmp_path).day(DATE + datetime.timedelta(1)))
    assert "new" in changes.clear_changes(day).read_text()
    assert ordering(day) == {"a": 4, "way": 2, "far": 4}
    assert (changes.clear_changes(day), changes.changes_digest(day)) == (None, None)


def test_later_corrections_to_the_file_count_unless_the_list_overruled_that_cell(tmp_path):
    record(write(tmp_path), "id,demand\nway,1\nfar,\n")
    day = write(
        tmp_path, [("a", "", 5, 0, 3, 1), ("way", "", 3, 0, 5, 0.5), ("far", "", 9, 0, 2, 0)]
    )
    assert ordering(day) == {"a": 3, "way": 1, "far": 2}
    day = write(tmp_path, CLIENTS[:2])
    assert ordering(day) == {"a": 4, "way": 1}
    assert any("lists far, but the order file no longer" in n for n in load_orders(day).notes)


@pytest.mark.parametrize(("km", "expected"), [(7, {"new": 3}), (20, {"new": 3, "new+": 1})])
def test_an_added_id_that_the_file_gains_is_one_order_only_at_one_place(tmp_path, km, expected):
    record(write(tmp_path), NEW)
    assert ordering(write(tmp_path, [("new", "", km, 0, 3, 1)])) == expected


def test_a_later_list_knows_what_an_earlier_added_and_says_what_it_drops(tmp_path):
    day = write(tmp_path)
    record(day, NEW)
    record(day, "id\nnew\nway\n")
    assert ordering(day) == {"a": 4, "new": 1, "way": 2}
    assert record(day, "id\nway\n").revision == 3
    assert any("no longer lists new" in note for note in load_orders(day).notes)
    with pytest.raises(InputError, match="changed by someone else"):
        record(day, NEW, revision=2)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ('{"format_version": 2}', "Upgrade Divisa"),
        ('{"format_version": 1, "date": "2031-03-04", "changes": [{"kind": "?"}]}', "damaged"),
        ('{"format_ver', "damaged"),
    ],
)
def test_a_record_that_cannot_be_read_is_never_passed_over(tmp_path, text, fault):
    day = write(tmp_path)
    changes.changes_file(day).write_text(text)
    with pytest.raises(InputError, match=rf"clients.2031-03-04.changes.json: .*{fault}"):
        load_orders(day)

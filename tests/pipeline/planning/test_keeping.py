"""A dispatcher's routes and locks, on one road with the depot at km 1 and three trucks of 10."""

import json
from dataclasses import replace

import pytest

from geodata.errors import InputError
from geodata.results.plan import Plan
from pipeline.assets.dispatching import improve, publish_routes
from pipeline.assets.runs import make_plan
from pipeline.nightly.watching import changed_orders
from pipeline.progress import Progress
from pipeline.workspace.change_record import Arrangement, Edit, TruckRoute
from pipeline.workspace.changes import read_record, record_change
from pipeline.workspace.day_orders import load_orders
from pipeline.workspace.order_lists import added_order
from pipeline.workspace.workspace import Workspace
from tests.pipeline.planning.direct import MONDAY, scene

ORDERS = {"a": (5, 2), "b": (10, 2), "c": (15, 2), "d": (20, 2)}


def write(folder, orders=ORDERS, extra="", date=MONDAY):
    clients = [(name, "", km, 0, demand) for name, (km, demand) in orders.items()]
    config = scene(folder, clients, ("demand",), extra, "count = 3\ncapacity = 10")
    workspace = Workspace.open(config)
    return workspace, workspace.day(date or workspace.today)


def arranged(*trips, **locks):
    """Each of `trips` is the next truck's, with a letter for each stop."""
    routes = (
        TruckRoute(vehicle=f"truck {number}", vehicle_type="truck", trips=(tuple(stops),))
        for number, stops in enumerate(trips, 1)
    )
    return Arrangement(routes=tuple(route for route in routes if route.stops), **locks)


def edit(day, arrangement):
    record_change(day, Edit(made_at=day.now(), by="Ana", **dict(arrangement)))


def routes(plan):
    return {route.vehicle: "".join(stop.id for stop in route.clients) for route in plan.routes}


def test_a_routes_file_is_published_as_it_is_and_broken_rules_need_a_yes(divisa, tmp_path):
    """The zigzag 1-20-5-15-1 takes 19 + 15 + 10 + 14 minutes, and carries 2 too much."""
    _, day = write(tmp_path, ORDERS | {"d": (20, 8)})
    (file := tmp_path / "routes.csv").write_text(
        "vehicle,client\ntruck 3,d\ntruck 3,a\ntruck 3,c\n"
    )
    refused = divisa("publish", tmp_path, file, "--date", MONDAY, status=2)
    assert "over its capacity" in refused.output and "--yes" in refused.output
    assert not day.home.exists()
    divisa("publish", tmp_path, file, "--date", MONDAY, "--yes", status=3)
    plan = Plan.read(day.home / "plan.json")
    assert (routes(plan), plan.totals.drive_s) == ({"truck 3": "dac"}, 60 * 58)
    assert [(v.rule, v.vehicle, v.amount) for v in plan.violations] == [("capacity", "truck 3", 2)]
    assert [order.id for order in plan.unserved] == ["b"]
    assert plan.origin.published_by == read_record(day).publication.by != ""
    divisa("plan", tmp_path, "--date", MONDAY, status=3)
    assert routes(Plan.read(day.home / "plan.json")) == {"truck 3": "dac"}
    divisa("plan", tmp_path, "--date", MONDAY, "--afresh")
    assert Plan.read(day.home / "plan.json").violations == ()
    assert read_record(day).publication is None


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("truck 1,a\ntruck 2,a\n", "a is visited 2 times"),
        ("truck 1,z\n", "'z' is not among the orders"),
    ],
)
def test_routes_that_cannot_be_driven_are_refused_even_with_a_yes(divisa, tmp_path, rows, fault):
    _, day = write(tmp_path)
    (file := tmp_path / "routes.csv").write_text(f"vehicle,client\n{rows}")
    assert fault in divisa("publish", tmp_path, file, "--date", MONDAY, "--yes", status=2).output
    assert (day.home.exists(), read_record(day).revision) == (False, 0)


def test_publishing_elsewhere_keeps_any_name_and_binds_nothing(divisa, tmp_path):
    _, day = write(tmp_path)
    (file := tmp_path / "routes.csv").write_text("placa,id\nPEX-1,b\nPEX-1,a\nKZ-2,c\nKZ-2,d\n")
    divisa("publish", tmp_path, file, "--date", MONDAY, "--out", tmp_path / "out")
    assert routes(Plan.read(tmp_path / "out/plan.json")) == {"KZ-2": "cd", "PEX-1": "ba"}
    assert (day.home.exists(), read_record(day).revision) == (False, 0)


def test_later_runs_fit_changes_round_published_routes_or_say_that_they_cannot(tmp_path):
    """`e` lies on the way of both routes, but one is locked. `f` fills a truck by itself."""
    workspace, day = write(tmp_path)
    publish_routes(workspace, day, arranged("d", "cab", locked_routes=("truck 1",)), "Ana")
    later = {"a": (5, 2), "c": (15, 2), "d": (20, 2), "e": (18, 2), "f": (3, 10), "g": (4, 9)}
    plan = make_plan(*write(tmp_path, later))
    assert routes(plan) == {"truck 1": "d", "truck 2": "eca", "truck 3": "f"}
    assert [(order.id, "fits nowhere" in order.reason) for order in plan.unserved] == [("g", True)]
    assert "taken off them: b." in " ".join(plan.notes)
    with pytest.raises(
        InputError, match=r"(?s)stays as it was.*truck 2.*carries 3 over its capacity"
    ):
        make_plan(*write(tmp_path, later | {"a": (5, 9)}))
    with pytest.raises(InputError, match="most of the stops that were sent out"):
        make_plan(*write(tmp_path, {"a": (5, 2), "x": (6, 2)}))
    assert Plan.read(day.home / "plan.json") == plan
    assert "stays as it was" in (day.home.parent / "base~failure.json").read_text()


def test_a_run_keeps_the_locks_and_the_trucks_out_of_an_unpublished_draft(tmp_path):
    """Alone, a solver would put all on one truck. f is locked on no route."""
    workspace, day = write(tmp_path, ORDERS | {"e": (25, 1), "f": (3, 1)})
    locks = {"locked_routes": ("truck 2",), "locked_stops": ("b", "f"), "trucks_out": ("truck 1",)}
    edit(day, arranged("", "da", "b", **locks))
    plan = make_plan(workspace, day)
    assert routes(plan).keys() == {"truck 2", "truck 3"}
    assert (routes(plan)["truck 2"], sorted(routes(plan)["truck 3"])) == ("da", list("bce"))
    assert [(order.id, "dispatcher" in order.reason) for order in plan.unserved] == [("f", True)]
    assert plan.attempts[0].totals == plan.totals
    assert plan.totals.drive_s == 60 * 2 * (19 + 24)


def test_improving_publishes_nothing_and_leaves_a_locked_route_its_fault(tmp_path):
    workspace, day = write(tmp_path, ORDERS | {"a": (5, 9)})
    plan = improve(workspace, day, arranged("ba", "c", "d", locked_routes=("truck 1",)))
    assert sorted(map(sorted, routes(plan).values())) == [["a", "b"], ["c", "d"]]
    assert [each.vehicle for each in plan.violations] == ["truck 1"]
    with pytest.raises(InputError, match="truck 1 cannot serve its locked stops"):
        improve(workspace, day, arranged("ba", "c", "d", locked_stops=("a", "b")))
    assert not day.home.exists()


def test_with_every_truck_locked_or_out_the_other_orders_are_left_out(tmp_path):
    workspace, day = write(tmp_path)
    held = arranged("ba", locked_routes=("truck 1",), trucks_out=("truck 2", "truck 3"))
    plan = improve(workspace, day, held)
    assert (routes(plan), [order.id for order in plan.unserved]) == ({"truck 1": "ba"}, ["c", "d"])


def test_a_run_that_a_lock_overtakes_is_not_published(tmp_path):
    workspace, day = write(tmp_path)

    class Meddling(Progress):
        def step(self, doing, seconds=None):
            if doing == "Drawing the map":
                edit(day, arranged("da", locked_routes=("truck 1",)))
            return super().step(doing, seconds)

    with pytest.raises(InputError, match="locked, published or begun while"):
        make_plan(workspace, day, Meddling())
    assert not day.home.exists()


def test_routes_are_not_published_over_an_edit_that_their_author_has_not_seen(tmp_path):
    workspace, day = write(tmp_path)
    edit(day, arranged("abcd"))
    with pytest.raises(InputError, match="changed by someone else"):
        publish_routes(workspace, day, arranged("dcba"), "Rui", revision=0)
    assert (day.home.exists(), read_record(day).arrangement) == (False, arranged("abcd"))


def test_the_sensor_wakes_for_an_added_order_but_not_for_edits(tmp_path):
    workspace, day = write(tmp_path, extra="nightly.settle_s = 0", date=None)

    def due():
        return changed_orders(workspace, changed_orders(workspace, None, 0)[1], 1)[0]

    publish_routes(workspace, day, arranged("dcba"), "Ana")
    edit(day, arranged("abcd", locked_stops=("a",)))
    assert due() == []
    record_change(day, added_order(day, replace(load_orders(day).clients[0], id="n"), "Ana"))
    assert [date for date, _ in due()] == [day.date]
    assert routes(make_plan(workspace, day))["truck 1"].replace("n", "") == "dcba"
    assert (due(), json.loads((day.home / "summary.json").read_text())["served"]) == ([], 5)

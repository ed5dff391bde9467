"""Breakdowns on one road, with the depot at km 1, a kilometre a minute and stops of 10 minutes.

Trucks leave at 08:00, and moving goods from one to another takes 20 minutes.
"""

import datetime

import pytest

from geodata.errors import InputError
from pipeline.assets.dispatching import plan_the_rest, publish_routes
from pipeline.assets.runs import make_plan
from pipeline.planning.dispatching.breakdowns import breakdown_of
from pipeline.workspace.change_record import Arrangement, TruckRoute
from pipeline.workspace.changes import read_record, record_change, record_marks
from pipeline.workspace.driving_record import Mark
from pipeline.workspace.workspace import Workspace
from tests.pipeline.planning.direct import MONDAY, assert_lawful, scene
from tests.scenes import degrees

ORDERS = {"a": (5, 2), "b": (10, 2), "c": (15, 2), "d": (20, 2), "e": (25, 2)}


def clock(text):
    return 3600 * int(text[:2]) + 60 * int(text[3:])


class Morning:
    """Each of `routes` has a letter for each stop, and a dash for a reload."""

    def __init__(self, folder, *routes, orders=ORDERS, extra="", truck="", shares=()):
        self.folder, self.scene = folder, (extra, truck, len(routes))
        self.write(orders)
        given = [
            TruckRoute(
                vehicle=f"truck {number}",
                vehicle_type="truck",
                trips=[tuple(trip) for trip in route.split("-")],
                shares=shares[number - 1] if shares else (),
            )
            for number, route in enumerate(routes, 1)
        ]
        self.plan = publish_routes(self.workspace, self.day, Arrangement(routes=given), "Ana")

    def write(self, orders):
        extra, truck, count = self.scene
        clients = [(name, "", km, 0, demand, 10) for name, (km, demand) in orders.items()]
        fleet = f'count = {count}\ncapacity = 10\nshift_start = "08:00"\n{truck}'
        extra = f'timezone = "UTC"\n{extra}'
        config = scene(self.folder, clients, ("demand", "service_minutes"), extra, fleet)
        self.workspace = Workspace.open(config)
        self.day = self.workspace.day(MONDAY)

    def mark(self, truck, stop, time, state="done"):
        at = datetime.datetime.fromisoformat(f"{MONDAY}T{time}Z")
        said = {"vehicle": f"truck {truck}", "stop": stop, "state": state}
        record_marks(self.day, [Mark(made_at=at, marked_at=at, by="", id=stop + time, **said)])

    def break_down(self, truck, time, km):
        """Returns each truck's stops with their times, once the new routes are published."""
        where = {"place": km and tuple(degrees((km, 0))), "at_s": clock(time)}
        record = read_record(self.day)
        told = breakdown_of(self.day, self.plan, record, vehicle=f"truck {truck}", by="", **where)
        record_change(self.day, told)
        rest = plan_the_rest(self.workspace, self.day)
        self.plan = publish_routes(self.workspace, self.day, rest, "Ana")
        return {
            int(route.vehicle[-1]): [
                (stop.key, f"{stop.start_s // 3600:02}:{stop.start_s // 60 % 60:02}")
                for stop in route.stops[1:]
            ]
            for route in self.plan.routes
        }


def test_a_truck_on_the_road_fetches_the_goods_after_the_leg_that_it_is_on(tmp_path):
    """Truck 2 left d 15 minutes late. From e it is 15 km to the broken truck, and 5 on to c."""
    morning = Morning(tmp_path, "abc", "de")
    morning.mark(1, "a", "08:14")
    morning.mark(1, "b", "08:29", "failed")
    morning.mark(2, "d", "08:44")
    routes = morning.break_down(1, "08:45", km=10)
    assert routes[1] == [("a", "08:04"), ("b", "08:19")]
    assert routes[2] == [
        *(("d", "08:19"), ("e", "08:49")),
        *(("c pickup", "09:14"), ("c", "09:39"), ("Base", "10:03")),
    ]
    assert (morning.plan.violations, morning.plan.unserved, morning.plan.warnings) == ((), (), ())
    assert make_plan(morning.workspace, morning.day).routes == morning.plan.routes


def test_goods_at_the_depot_go_only_on_a_truck_that_is_there(tmp_path):
    """Truck 1 has room for c, but has left. It does best to go back for it from a."""
    morning = Morning(
        tmp_path, "ab", "c", orders=dict(list(ORDERS.items())[:3]), truck="max_trips = 2"
    )
    routes = morning.break_down(2, "08:01", km=None)
    assert routes.keys() == {1}
    assert routes[1][:2] == [("a", "08:04"), ("Base", "08:18")]
    assert morning.plan.totals.drive_s == 60 * (8 + 28)


def test_a_truck_that_is_home_sets_out_again_no_sooner_than_now(tmp_path):
    """It may make one trip more than its type does. The other stands 11 km from the depot."""
    morning = Morning(tmp_path, "a", "b", orders=dict(list(ORDERS.items())[:2]))
    morning.mark(1, "a", "08:14")
    routes = morning.break_down(2, "11:00", km=12)
    assert routes[1][2:4] == [("b pickup", "11:11"), ("b", "11:33")]


def test_what_a_client_refused_still_fills_the_truck(tmp_path):
    """Truck 2 keeps 6 that d refused, so there is room for b's 4 and not for a's 5."""
    orders = {"a": (5, 5), "b": (10, 4), "d": (20, 6), "e": (25, 1)}
    morning = Morning(tmp_path, "ab", "de", orders=orders)
    morning.mark(2, "d", "08:29", "failed")
    routes = morning.break_down(1, "08:30", km=3)
    assert [stop for stop, _ in routes[2]] == ["d", "e", "b pickup", "b", "Base"]
    assert [order.id for order in morning.plan.unserved] == ["a"]


def test_a_truck_that_will_miss_its_shift_still_delivers_what_it_has(tmp_path):
    """An hour late, truck 2 is home at 10:08, and takes nothing more."""
    morning = Morning(tmp_path, "abc", "de", truck='shift_end = "09:30"')
    for stop, time in (("a", "08:14"), ("b", "08:29")):
        morning.mark(1, stop, time)
    morning.mark(2, "d", "09:29")
    assert morning.break_down(1, "09:29", km=10)[2][1:] == [("e", "09:34"), ("Base", "10:08")]
    assert [(v.rule, v.amount) for v in morning.plan.violations] == [("shift", 38 * 60)]


def test_the_drivers_hours_carry_on_through_two_breakdowns_and_split_orders(tmp_path):
    """e goes in two halves. No driver may drive over 30 minutes without a break of 15."""
    extra = "solve.split_orders = true\ndriver.max_driving_hours = 0.5\ndriver.break_minutes = 15"
    orders = {"a": (5, 2), "d": (20, 2), "e": (25, 8)}
    shares = ((1, 0.5), (1, 0.5), ())
    morning = Morning(tmp_path, "ae", "de", "", orders=orders, extra=extra, shares=shares)
    morning.mark(1, "a", "08:14")
    morning.break_down(1, "08:16", km=7)
    rescuer = next(r for r in morning.plan.routes if any(s.other_end for s in r.stops))
    for stop in rescuer.clients[: 1 + [s.action for s in rescuer.clients].index("pickup")]:
        morning.mark(rescuer.vehicle[-1], stop.key, f"{stop.departure_s // 3600:02}:00")
    routes = morning.break_down(rescuer.vehicle[-1], "12:00", km=9)
    fetched = [time for stops in routes.values() for stop, time in stops if "pickup" in stop]
    assert fetched and min(fetched) >= "12:00"
    assert sum(s.demand["demand"] for r in morning.plan.routes for s in r.clients) == 12
    for route in morning.plan.routes:
        assert_lawful(route, 1800, 900, 10**6, 0)


def test_no_run_moves_the_stops_of_a_plan_that_drivers_have_begun(tmp_path):
    """The new order is on the way of a truck that has left, so another takes it."""
    morning = Morning(tmp_path, "cba", "", orders=dict(list(ORDERS.items())[:3]))
    for record in tmp_path.glob("*.changes.json"):
        record.unlink()  # as if a solver had made that plan
    morning.mark(1, "c", "08:24")
    morning.write(dict(list(ORDERS.items())[:3]) | {"n": (7, 1)})
    plan = morning.plan = make_plan(morning.workspace, morning.day)
    assert [[stop.id for stop in route.clients] for route in plan.routes] == [list("cba"), ["n"]]
    where = {"vehicle": "truck 1", "place": None, "at_s": clock("09:00"), "by": ""}
    record_change(morning.day, breakdown_of(morning.day, plan, read_record(morning.day), **where))
    with pytest.raises(InputError, match="is being planned at the desk"):
        make_plan(morning.workspace, morning.day)

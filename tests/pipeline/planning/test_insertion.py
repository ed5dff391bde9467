"""Putting orders into routes that stay, on one road with the depot at km 1."""

import pytest

from geodata.errors import InputError
from pipeline.planning.routes.insertion import with_orders
from solvers import Route, Solution
from tests.pipeline.planning.direct import case_of, scene
from tests.scenes import degrees


def inserted(config, routes, **options):
    _, case = case_of(config)
    waiting = set(case.problem.clients).difference(*(route.clients for route in routes))
    solution = with_orders(case, Solution(tuple(routes)), sorted(waiting), **options)
    assert case.judge(solution).accepted
    return solution


def test_a_pair_waits_for_the_room_that_a_delivery_makes(tmp_path):
    clients = [("a", "", 9, 0, 10, "", ""), ("p", "", 3, 0, 10, *degrees((5, 0)))]
    config = scene(tmp_path, clients, ("demand", "pickup_lon", "pickup_lat"))
    assert inserted(config, [Route(0, (1,))]).routes == (Route(0, (1, 3, 2)),)


@pytest.mark.parametrize(("amount", "parts"), [(7, [3, 4]), (8, [])])
def test_an_order_fills_the_room_that_is_left_or_stays_out_whole(tmp_path, amount, parts):
    clients = [("a", "", 5, 0, 7), ("b", "", 9, 0, 6), ("c", "", 7, 0, amount)]
    config = scene(tmp_path, clients, ("demand",), "solve.split_orders = true")
    routes = inserted(config, [Route(0, (1,)), Route(0, (2,))]).routes
    assert [r.units[r.clients.index(3)] for r in routes if 3 in r.clients] == parts


@pytest.mark.parametrize(("price", "unserved"), [(7, (2,)), (9, ())])
def test_a_carrier_keeps_an_order_that_would_add_more_than_its_price(tmp_path, price, unserved):
    """Going on from km 5 to km 9 adds 8."""
    clients, truck = [("a", "", 5, 0, 1, ""), ("b", "", 9, 0, 1, price)], "capacity = 9"
    columns = ("demand", "carrier_price")
    config = scene(tmp_path, clients, columns, 'objective = "cost"', f"{truck}\ncost_per_km = 1")
    assert inserted(config, [Route(0, (1,))]).unserved == unserved


def test_an_order_joins_its_group_on_a_trip_of_its_own_if_need_be(tmp_path):
    clients = [("a", "", 3, 0, 9, "x"), ("b", "", 9, 0, 1, ""), ("c", "", 9, 0, 2, "x")]
    trucks = "count = 2\ncapacity = 10\nmax_trips = 2"
    config = scene(tmp_path, clients, ("demand", "together"), vehicles=trucks)
    first, second = inserted(config, [Route(0, (1,)), Route(0, (2,))]).routes
    assert (sorted(first.trips), second.clients) == ([(1,), (3,)], (2,))


def test_standing_routes_with_split_orders_are_refused_by_name(tmp_path):
    clients = [("a", "", 5, 0, 15, 1), ("b", "", 9, 0, 1, 0.5)]
    with pytest.raises(InputError, match="cannot be planned with split orders"):
        case_of(scene(tmp_path, clients, ("demand", "probability"), "solve.split_orders = true"))

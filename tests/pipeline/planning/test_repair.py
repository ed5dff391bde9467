"""Routes that a search made without knowing that the post at km 10 opens only at 08:00.

Trucks leave km 1 from 06:00, and the post takes half an hour. So none reaches km 15 before 08:35,
or is back at km 10 before 09:10. With an open post, it would have been there at 06:44 and 07:19.
"""

from pipeline.planning.case import Case
from pipeline.planning.search.comparison import on_the_true_roads
from pipeline.planning.search.repair import mended
from pipeline.planning.search.solving import Outcome
from solvers import Result, Route, Solution, judge
from tests.pipeline.planning.direct import HOUR, case_of, planned, scene
from tests.scenes import degrees


def with_post(folder, clients, more=(), trucks=1, hours="08:00-18:00", extra=""):
    fleet = f'count = {trucks}\ncapacity = 100\nshift_start = "06:00"'
    columns = ("demand", "window", *more)
    config = scene(folder, clients, columns, f'borders.posts = "posts.csv"\n{extra}', fleet)
    lon, lat = degrees((10, 0))
    (folder / "posts.csv").write_text(f"name,lon,lat,minutes,hours\nGate,{lon},{lat},30,{hours}\n")
    return config


def blind_case(config):
    terrain, case = case_of(config)
    return Case.on(terrain, case.orders)


def broken_route(case, *places):
    """One that holds by the matrices alone, and not on the true roads."""
    solution = Solution((Route(0, places),))
    assert judge(case.problem, solution).accepted
    assert not case.judge(solution).accepted
    return solution


def repair(case, solution):
    result = Result(solution=solution, cost=0, seconds=1, iterations=1, optimal=True)
    result = on_the_true_roads(case, Outcome("sisr", result)).result
    assert case.judge(result.solution).accepted
    return result


def stops(solution):
    return sorted(route.clients for route in solution.routes)


def test_the_near_client_is_served_while_the_post_is_shut_and_the_plan_says_so(tmp_path):
    clients = [("a", "", 5, 0, 1, "06:00-08:00"), ("b", "", 15, 0, 1, "")]
    case = blind_case(with_post(tmp_path, clients))
    result = repair(case, broken_route(case, 2, 1))
    assert stops(result.solution) == [(1, 2)]
    assert result.note == "Its routes were changed to keep the posts' opening hours."
    assert not result.optimal


def test_an_idle_truck_takes_what_no_order_of_stops_can_serve(tmp_path):
    """After a at 08:20, b would be reached at 08:56; after b, a at 09:11."""
    clients = [("a", "", 9, 0, 1, "08:20-08:30"), ("b", "", 15, 0, 1, "06:00-08:40")]
    case = blind_case(with_post(tmp_path, clients, trucks=2))
    assert stops(repair(case, broken_route(case, 2, 1)).solution) == [(1,), (2,)]


def test_with_no_idle_truck_the_less_important_client_is_left_out(tmp_path):
    for kept, dropped in ((1, 2), (2, 1)):
        clients = [
            ("a", "", 9, 0, 1, "08:20-08:30", 5 * (kept == 1)),
            ("b", "", 15, 0, 1, "06:00-08:40", 5 * (kept == 2)),
        ]
        case = blind_case(with_post(tmp_path / str(kept), clients, ["priority"]))
        assert mended(case, broken_route(case, 2, 1)) == Solution((Route(0, (kept,)),), (dropped,))


def test_a_pair_leaves_its_route_at_both_ends(tmp_path):
    """It is picked up at km 4, and due beyond the post at 08:00."""
    clients = [("a", "", 5, 0, 1, "", "", ""), ("b", "", 15, 0, 1, "06:00-08:00", *degrees((4, 0)))]
    case = blind_case(with_post(tmp_path, clients, ["pickup_lon", "pickup_lat"]))
    solution = mended(case, broken_route(case, 3, 1, 2))
    assert (stops(solution), sorted(solution.unserved)) == ([(1,)], [2, 3])


def test_a_route_that_only_waits_at_the_post_is_left_as_it_is(tmp_path):
    case = blind_case(with_post(tmp_path, [("a", "", 5, 0, 1, ""), ("b", "", 15, 0, 1, "")]))
    result = repair(case, Solution((Route(0, (2, 1)),)))
    assert (stops(result.solution), result.note, result.optimal) == ([(2, 1)], None, True)


def test_a_plan_is_repaired_on_a_leg_between_clients_who_are_no_neighbours(tmp_path):
    """The search knows the post only on the depot's legs, and so would cross it after the near 21.

    That spares a loaded audit, but they take 105 minutes, and the post shuts from 07:00 to noon.
    """
    near = [(f"a{n}", "", 3 + n / 10, 0, 1, "", 5) for n in range(21)]
    far = [(f"b{n}", "", 15 + n / 10, 0, 1, "06:00-11:00", 5) for n in range(21)]
    hours, empty = "06:00-07:00 12:00-18:00", "borders.empty_minutes = 0"
    config = with_post(tmp_path, near + far, ["service_minutes"], 1, hours, empty)
    plan = planned(config)
    assert "posts' opening hours" in plan.attempts[0].note
    assert (plan.served, plan.unserved) == (42, ())
    assert all(at.start_s <= 11 * HOUR for at in plan.routes[0].clients if at.id[0] == "b")

import numpy as np

from solvers import Budget, judge, solve
from solvers.ga.fleets import fullest_first, trial_fleets
from solvers.problem import NEVER
from solvers.search.candidate import Draft
from solvers.search.instance import districts, lay_out
from tests.solvers.lines import HOUR, on_a_line, truck


def fleets_of(vehicles, routes, types):
    instance = lay_out(on_a_line(np.arange(10), vehicles)).instance
    return [fleet.tolist() for fleet in trial_fleets(instance, Draft.from_lists(routes, types))]


def test_founders_try_only_the_smaller_fleets_that_could_carry_everything():
    vehicles = [truck(count=2, capacity=(2,)), truck(count=2, capacity=(3,)), truck(capacity=(9,))]
    assert fleets_of(vehicles, [list(range(1, 10))], [2]) == [[2, 2, 1], [2, 2, 0]]


def test_a_truck_fewer_is_tried_where_it_would_save_its_price():
    routes = [[1, 2, 3], [4, 5, 6], [7, 8, 9]]
    assert fleets_of([truck(count=5, price_per_truck=7)], routes, [0, 0, 0]) == [[5], [2]]
    assert fleets_of([truck(count=5)], routes, [0, 0, 0]) == [[5]]


def test_the_emptiest_route_is_given_up_first():
    instance = lay_out(on_a_line(np.arange(7), [truck(count=3)])).instance
    routes = fullest_first(instance, Draft.from_lists([[4], [3, 1, 2], [6, 5]], [0, 0, 0]))
    assert (routes.calls.tolist(), routes.sizes.tolist()) == ([3, 1, 2, 6, 5, 4], [3, 2, 1])


def test_a_trip_grows_into_the_large_truck_that_is_cheaper_than_many_small():
    """Twenty clients at one place need ten vans at 100, or one lorry at 900."""
    vans = truck(count=10, capacity=(2,), fixed_cost=100)
    lorry = truck(capacity=(20,), fixed_cost=900)
    problem = on_a_line([0] + [1] * 20, [vans, lorry], objective="cost")
    assert judge(problem, solve(problem, "ga", Budget(iterations=20_000)).solution).cost == 900


def test_clients_whose_windows_are_a_day_apart_are_not_the_nearest():
    opens = np.array([0, 0, 24, 0]) * HOUR
    windows = {"window_start_s": opens, "window_end_s": [NEVER, *opens[1:] + 3 * HOUR]}
    instance = lay_out(on_a_line([0, 1, 1.1, 1.5], **windows)).instance
    assert instance.neighbours[1].tolist() == [1, 3, 2]


def test_districts_hold_each_client_once_and_keep_towns_apart():
    hours = [0, *(np.arange(24) % 2 * 9 + 1 + np.arange(24) / 100)]
    found = districts(lay_out(on_a_line(hours, [truck(count=3)])).instance, 12)
    assert sorted(sorted(each.tolist()) for each in found) == [
        [*range(1, 25, 2)],
        [*range(2, 25, 2)],
    ]

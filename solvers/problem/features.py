"""The names of a problem's rules, so that a solver can say which of them it does not model."""

from solvers.problem.fleet import DriverRules
from solvers.problem.hours import ALWAYS
from solvers.problem.prices import Prices
from solvers.problem.problem import Problem
from solvers.problem.units import NEVER
from solvers.solution import mark

RELOADS = mark("reloads")
DRIVERS = mark("driver rules")
DAILY = mark("daily windows")
WINDOWS = mark("several windows")
SOFT = mark("soft windows")
POSTS = mark("the opening hours of posts")
RELEASES = mark("release times")
WAITING = mark("the cost of waiting")
OVERTIME = mark("overtime")
VISITS = mark("the minutes of a visit")
MOVES = mark("the price of moving a client")
DISTANCE = mark("limits on distance")
BALANCE = mark("balance")
PICKUPS = mark("pickups")
PAIRS = mark("pairs")
SPLITS = mark("split orders")
CARRIERS = mark("carriers")
STOPS = mark("limits on stops")
SEQUENCE = mark("first and last stops")
TOGETHER = mark("orders that go together")
APART = mark("goods that are kept apart")


def features_of(problem: Problem) -> list[str]:
    """Those beyond trucks, loads, shifts and one window for each client."""
    fleet, hours = [vehicle for vehicle in problem.vehicles if vehicle.count], set(problem.hours)
    prices = [Prices.stated(problem.objective, vehicle) for vehicle in fleet]
    can_wait = hours != {ALWAYS} or problem.release_s.any()
    applies = {
        RELOADS: any(vehicle.max_trips > 1 for vehicle in fleet),
        DRIVERS: any(vehicle.driver != DriverRules() for vehicle in fleet),
        DAILY: any(each.daily for each in hours),
        WINDOWS: any(len(each.windows) > 1 for each in hours),
        SOFT: problem.most_late_s.any(),
        POSTS: any(audit.hours != ALWAYS for each in problem.profiles for audit in each.audits),
        RELEASES: problem.release_s.any(),
        WAITING: can_wait and any(each.idle_s or each.wait_s for each in prices),
        OVERTIME: any(each.overtime_s for each in prices),
        VISITS: problem.visit_s.any(),
        MOVES: problem.move_price,
        DISTANCE: any(vehicle.max_distance_m < NEVER for vehicle in fleet),
        BALANCE: problem.balance is not None,
        PICKUPS: problem.pickup.any(),
        PAIRS: problem.pairs,
        SPLITS: (problem.units > 1).any(),
        CARRIERS: (problem.carrier_price[problem.depots :] >= 0).any(),
        STOPS: any(vehicle.max_stops < NEVER for vehicle in fleet),
        SEQUENCE: problem.first or problem.last or any(vehicle.fixed_start for vehicle in fleet),
        TOGETHER: problem.together,
        APART: problem.apart,
    }
    return [name for name, does in applies.items() if does]

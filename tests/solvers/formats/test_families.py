"""The families with pickups, pairs, split orders and prizes."""

import csv
import math
from itertools import pairwise

import numpy as np
import pytest
import vrplib

from solvers import Route, Solution, judge
from solvers.formats.instances import read_instance
from solvers.formats.vrplib_files import read_benchmark

LI_AND_LIM = """2\t10\t1
0\t0\t0\t0\t0\t100\t0\t0\t0
1\t1\t1\t-4\t0\t50\t2\t2\t0
2\t1\t0\t4\t0\t50\t2\t0\t1
"""
CITY = """NAME: city
LOCATION: Nowhere
TYPE: PDPTW
SIZE: 3
DEPOT: central
ROUTE-TIME: 100
TIME-WINDOW: 50
CAPACITY: 10
NODES
0 -30.1 -51.1 0 0 100 0 0 0
1 -30.2 -51.2 -4 0 50 2 2 0
2 -30.3 -51.3 4 0 50 2 0 1
EDGES
0 1 2
4 0 8
16 32 0
EOF
"""
HEADING = """TYPE: {}
DIMENSION: 3
CAPACITY: 10
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 4
3 3 0
"""
LKH_PAIRS = HEADING.format("PDPTW") + (
    "PICKUP_AND_DELIVERY_SECTION\n1 0 0 100 0 0 0\n2 -4 0 50 2 3 0\n3 4 0 50 2 0 2\n"
)
BOTH_WAYS = (
    "DISTANCE: 0\n"
    + HEADING.format("VRPSPD")
    + ("PICKUP_AND_DELIVERY_SECTION\n1 0 0 9 0 0 0\n2 0 0 9 0 8 1\n3 0 0 9 0 1 8\n")
)
BACKHAULS = HEADING.format("VRPB") + (
    "DEMAND_SECTION\n1 0\n2 0\n3 1\nBACKHAUL_SECTION\n1 0\n2 1\n3 0\n"
)
PRIZES = HEADING.format("PCVRPTW") + "DEMAND_SECTION\n1 0\n2 1\n3 1\nPRIZE_SECTION\n1 0\n2 7\n3 0\n"
SPLIT = "2 10\n25 3\n0 0\n3 4\n3 0\n"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "instance").write_text(text, encoding)
        return read_instance(tmp_path / "instance")

    return read


def broken(instance, *routes):
    solution = Solution(tuple(Route(0, route) for route in routes))
    return {violation.rule for violation in judge(instance.problem, solution).violations}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("text", "cost", "rule"),
    [
        (LI_AND_LIM, 2 + 2**0.5, "pair"),
        (CITY, 2 + 32 + 4, "pair"),
        (LKH_PAIRS, 12, "pair"),
        (BOTH_WAYS, 12, "capacity"),
        (BACKHAULS, 12, "deliveries_first"),
    ],
)
def test_each_family_allows_only_the_way_round_that_keeps_its_rule(
    read, text, cost, rule, encoding
):
    instance = read(text.replace("\n", " \r\n\r\n"), encoding)
    assert broken(instance, (2, 1)) == set()
    assert broken(instance, (1, 2)) == {rule}
    lines = instance.solution_text(Solution((Route(0, (2, 1)),))).splitlines()
    assert lines == ["Route #1: 2 1", f"Cost {round(cost, 4):g}"]


def test_no_route_has_backhauls_alone(read):
    assert broken(read(BACKHAULS), (1,), (2,)) == {"deliveries_first"}


def test_a_prize_forgone_is_a_cost_but_a_client_without_one_is_left_out(read):
    instance, forgoing = read(PRIZES), Solution((Route(0, (2,)),), (1,))
    assert instance.solution_text(forgoing) == "Route #1: 2\nForgone 1\nCost 13\n"
    assert instance.left_out(forgoing) == []
    assert instance.left_out(Solution((), (1, 2))) == [2]


def test_a_split_solution_says_each_part_and_reads_back(read, tmp_path):
    instance, full = read(SPLIT), Route(0, (1,), units=(10,))
    solution = Solution((full, full, Route(0, (1, 2), units=(5, 3))))
    assert judge(instance.problem, solution).accepted
    (path := tmp_path / "split.sol").write_text(instance.solution_text(solution))
    assert instance.read_solution(path) == solution
    written = vrplib.read_solution(path)
    assert (written["routes"], written["cost"]) == ([[1], [1], [1, 2]], 10 + 10 + 12)


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (LI_AND_LIM, "2\t10\t1", "2\t10\t3", "its speed is 3"),
        (LI_AND_LIM, "-4\t0\t50", "-4\t50", "line 3 has 8 values, but must have 9"),
        (LI_AND_LIM, "-4", "-4,0", "line 3 has '-4,0', which is not a number"),
        (LI_AND_LIM, "-4", "-5", "node 1 has a demand of -5 and its partner 4"),
        (LI_AND_LIM, "2\t2\t0", "2\t7\t0", "node 1 is paired with 7"),
        (LI_AND_LIM, "\n2\t1", "\n5\t1", "line 4 has node 5, but 2 comes next"),
        (CITY, "16 32 0\n", "", "2 rows of EDGES"),
        (CITY, "EDGES", "", "no EDGES"),
        (CITY, "NODES", "TOLLS: 3\nNODES", "it uses TOLLS"),
        (BOTH_WAYS, "DISTANCE: 0", "DISTANCE: 50", "it uses DISTANCE"),
        (BOTH_WAYS, "8 1\n", "8\n", "seven numbers"),
        (PRIZES, "2 7", "2 much", "PRIZE has 'much'"),
        (BACKHAULS, "2 1\n", "", "BACKHAUL_SECTION does not have one row for each"),
        (SPLIT, SPLIT, " ", "it is empty"),
        (SPLIT, "3 0\n", "", "8 more numbers; it has 6"),
    ],
)
def test_a_bad_file_is_refused_with_its_fault(read, text, old, new, message):
    with pytest.raises(ValueError, match=message):
        read(text.replace(old, new))


def published(data, family, suffix):
    paths = sorted((data / "benchmarks" / family).glob(f"*{suffix}"))
    assert paths
    for path in paths:
        benchmark = read_benchmark(path)
        solution = benchmark.read_solution(path.with_suffix(".sol"))
        assert judge(benchmark.problem, solution).violations == (), path.name
        assert not benchmark.left_out(solution)
        yield path, solution, benchmark.cost_of(solution)


@pytest.mark.parametrize(("family", "unit"), [("VRPB", 1), ("PCVRPTW", 10)])
def test_published_solutions_score_their_published_costs(data, family, unit):
    for path, _, cost in published(data, family, ".vrp"):
        assert unit * cost == pytest.approx(vrplib.read_solution(path.with_suffix(".sol"))["cost"])


def test_li_and_lims_published_solutions_score_their_lengths(data):
    """Their files give no cost, so it is measured here; four are held to the published table."""
    costs = {}
    for path, solution, cost in published(data, "PDPTW", ".txt"):
        costs[path.stem] = cost
        points = np.loadtxt(path, skiprows=1)[:, 1:3]
        legs = (leg for route in solution.routes for leg in pairwise((0, *route.clients, 0)))
        assert cost == pytest.approx(sum(math.dist(*points[list(leg)]) for leg in legs))
    table = {"lc101": 828.94, "lc204": 590.60, "lr104": 1013.39, "lrc205": 1302.20}
    assert {name: round(costs[name], 2) for name in table} == table


def test_the_cities_published_solutions_score_their_minutes(data):
    costs = {}
    for path, solution, cost in published(data, "PDPTW-cities", ".txt"):
        minutes = np.loadtxt(path.read_text().partition("EDGES")[2].splitlines(), comments="EOF")
        legs = (leg for route in solution.routes for leg in pairwise((0, *route.clients, 0)))
        assert cost == sum(minutes[leg] for leg in legs)
        costs[path.stem] = cost
    assert costs["poa-n100-4"] == 1653  # the best known, with seven trucks


@pytest.mark.parametrize(("family", "suffix"), [("VRPSPD", "vrpspd"), ("SPLIT", "sd")])
def test_the_families_without_published_routes_have_room_for_their_goods(data, family, suffix):
    folder = data / "benchmarks" / family
    for row in csv.DictReader((folder / "best.csv").read_text().splitlines()):
        problem = read_benchmark(folder / f"{row['instance']}.{suffix}").problem
        (fleet,) = problem.vehicles
        assert not problem.timed
        assert problem.demand[1:].all()
        assert problem.pickup.any() == (family == "VRPSPD") != (problem.units > 1).any()
        assert max(problem.demand.sum(), problem.pickup.sum()) <= fleet.count * fleet.capacity[0]

import pytest
import vrplib

from solvers import Route, Solution, judge
from solvers.formats.vrplib_files import read_benchmark

TRIANGLE = """NAME: t
TYPE: CVRP
DIMENSION: 3
EDGE_WEIGHT_TYPE: EUC_2D
CAPACITY: 5
NODE_COORD_SECTION
1 0 0
2 2 2
3 2 0
DEMAND_SECTION
1 0
2 1
3 1
DEPOT_SECTION
1
-1
EOF
"""


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("X/X-n101-k25", 1),
        ("E/E-n13-k4", 1),
        ("VRPTW/RC1_10_1", 1),
        ("HFVRP/X148-HVRP", 1000),
        ("MDVRPTW/PR11A", 1000),
        ("MTVRPTWR/R201R0.25", 10),
    ],
)
def test_each_familys_best_known_solution_scores_its_published_cost(data, tmp_path, name, unit):
    benchmark = read_benchmark(data / f"benchmarks/{name}.vrp")
    published = data / f"benchmarks/{name}.sol"
    solution, cost = benchmark.read_solution(published), vrplib.read_solution(published)["cost"]
    assert judge(benchmark.problem, solution).violations == ()
    assert benchmark.cost_of(solution) == pytest.approx(cost / unit, rel=1e-5)
    (tmp_path / "again.sol").write_text(benchmark.solution_text(solution))
    assert set(benchmark.read_solution(tmp_path / "again.sol").routes) == set(solution.routes)


@pytest.mark.parametrize(
    ("rounding", "diagonal"), [("nearest", 3), ("dimacs", 2.8), ("none", 8**0.5)]
)
def test_each_rounding(tmp_path, rounding, diagonal):
    (tmp_path / "t.vrp").write_text(TRIANGLE)
    cost = read_benchmark(tmp_path / "t.vrp", rounding).cost_of(Solution((Route(0, (1, 2)),)))
    assert cost == pytest.approx(4 + diagonal, rel=1e-12)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("CVRP", "PDPTW", "TYPE PDPTW"),
        ("EUC_2D", "GEO", "has GEO"),
        ("DIMENSION: 3", "DIMENSION: 4", "DIMENSION is 4"),
        ("CAPACITY: 5", "DISTANCE: 9\nCAPACITY: 5", "it uses DISTANCE"),
        ("CAPACITY: 5\n", "", "no CAPACITY"),
    ],
)
def test_what_cannot_be_modelled_is_refused(tmp_path, old, new, message):
    (tmp_path / "t.vrp").write_text(TRIANGLE.replace(old, new))
    with pytest.raises(ValueError, match=message):
        read_benchmark(tmp_path / "t.vrp")

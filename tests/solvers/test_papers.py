"""The papers' presets, and the operators that they and the tuned GA are made of."""

import numpy as np
import pytest

from solvers import Budget, judge, solve
from solvers.aco.trails import Trails
from solvers.formats.vrplib_files import read_benchmark
from solvers.kernel import genes
from solvers.options import PRESETS
from solvers.search.candidate import Draft
from solvers.search.instance import lay_out
from tests.solvers.lines import on_a_line, truck


@pytest.mark.parametrize(
    ("solver", "options", "hers"),
    [
        ("aco", {"preset": "pires-a", "rounds": 1000}, 377.43),
        ("ga", {"preset": "pires", "generations": 1000}, 375.28),
    ],
)
def test_the_best_of_eight_runs_is_within_two_percent_of_pires(data, solver, options, hers):
    benchmark = read_benchmark(data / "benchmarks/E/E-n22-k4.vrp", "none")
    budgets = [Budget(iterations=10**6, seed=seed) for seed in range(8)]
    results = [solve(benchmark.problem, solver, budget, options=options) for budget in budgets]
    assert min(benchmark.cost_of(r.solution) for r in results) == pytest.approx(hers, rel=0.02)
    assert {result.iterations for result in results} == {1000}


def test_one_point_crossover_keeps_a_head_and_each_client_once():
    random, size = np.random.default_rng(0), 12
    parents = np.array([random.permutation(size) for _ in range(2)])
    children, couples = np.zeros((200, size), np.int64), np.tile([0, 1], (200, 1))
    marks, bits = np.zeros(size, np.int64), np.zeros(1, np.uint64)
    genes.cross_at_one_point(children, parents, couples, marks, bits)
    assert (np.sort(children) == np.arange(size)).all()
    assert (children[:, 0] == parents[0, 0]).all()
    assert (children[:, -1] == parents[1, -1]).any()


def test_trails_fade_even_where_the_papers_formula_would_let_them_grow():
    """With routes this short, 0.8 + 80 / L is far above 1."""
    instance = lay_out(on_a_line([0, 1, 2, 3])).instance
    trails, walked = Trails(instance, PRESETS["aco"]["pires-a"]), Draft.from_lists([[1, 2]], [0])
    before = trails.appeal()
    for _ in range(2000):
        trails.update([(3600, walked)], mean_cost=3600)
    change = dict(zip(instance.neighbours[2], trails.appeal()[2] / before[2], strict=True))
    assert change[1] == pytest.approx(1)
    assert change[3] < 1e-15


def test_ants_cope_with_clients_at_one_address():
    problem = on_a_line([0, 1, 1, 1, 2, 2], [truck(capacity=(5,))])
    result = solve(problem, "aco", Budget(iterations=50), options={"preset": "pires-a"})
    assert judge(problem, result.solution).cost == 4 * 3600

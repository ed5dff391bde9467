"""From a file, through the search, to its answer."""

import json

import pytest

from solvers import Budget, judge, solve
from solvers.formats.instances import read_instance
from tests.solvers.formats import test_families as families
from tests.solvers.formats.vroom_requests import random_request, vrooms_answer, with_steps


def answer_to(text, folder):
    (folder / "instance").write_text(text)
    instance = read_instance(folder / "instance")
    solution = solve(
        instance.problem, "sisr", Budget(iterations=500), start=instance.start
    ).solution
    assert judge(instance.problem, solution).violations == ()
    return instance.solution_text(solution)


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        (families.LI_AND_LIM, round(2 + 2**0.5, 4)),
        (families.CITY, 2 + 32 + 4),
        (families.BOTH_WAYS, 3 + 4 + 5),
        (families.BACKHAULS, 3 + 4 + 5),
        (families.PRIZES.replace("2 7", "2 5"), 3 + 3 + 5),
        (families.SPLIT, 10 + 10 + 12),
    ],
)
def test_each_familys_smallest_case_gets_its_optimum(tmp_path, text, cost):
    assert answer_to(text, tmp_path).endswith(f"Cost {cost}\n")


@pytest.mark.parametrize("seed", range(20))
def test_our_routes_are_valid_to_vroom(tmp_path, seed):
    request = random_request(seed)
    ours = json.loads(answer_to(json.dumps(request), tmp_path))
    assert vrooms_answer(with_steps(request, ours), tmp_path)["code"] == 0

import re

import numpy as np
import pytest

from solvers import Budget, DriverRules
from solvers.problem import DAY_S, NEVER
from tests.solvers.lines import on_a_line, truck


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"demand": [0, -1]}, "demand[1, 0] is -1"),
        ({"demand": [0, 0.5]}, "demand[1, 0] is 0.5"),
        ({"demand": [0, 1, 1]}, "demand has shape"),
        ({"demand": [1, 1]}, "depot 0 has a demand"),
        ({"drive_s": [[0, np.nan], [1, 0]]}, "drive_s[0, 1] is nan"),
        ({"drive_s": [[0, -1], [1, 0]]}, "whether there is a path at [0, 1]"),
        ({"window_start_s": [0, 9], "window_end_s": [NEVER, 8]}, "place 1 ends before it starts"),
        ({"daily": [0, 1], "window_end_s": [NEVER, DAY_S]}, "daily window of place 1"),
        ({"objective": "speed"}, "objective is 'speed'"),
        ({"vehicles": [truck(depot=1)]}, "a depot below 1"),
        ({"vehicles": [truck(capacity=(1, 2))]}, "1 whole capacities"),
        ({"vehicles": [truck(), truck(max_trips=0)]}, "type 1 must have at least one trip"),
        ({"vehicles": [truck(barred={0})]}, "only clients among the barred"),
        ({"vehicles": [truck(driver=DriverRules(max_work_s=0))]}, "time to drive and to work"),
    ],
)
def test_a_bad_problem_names_its_fault(fields, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        on_a_line([0, 1], **fields)


def test_a_problem_keeps_a_copy_that_cannot_change():
    drive_s = np.array([[0, 5], [7, 0]], np.int32)
    problem = on_a_line([0, 1], drive_s=drive_s)
    drive_s[0, 1] = 99
    assert problem.drive_s[0, 1] == 5
    with pytest.raises(ValueError, match="read-only"):
        problem.drive_s[0, 1] = 99


@pytest.mark.parametrize(
    "fields", [{"time_limit_s": 0}, {"iterations": 0}, {"threads": 0}, {"seed": -1}]
)
def test_a_bad_budget_names_its_fault(fields):
    with pytest.raises(ValueError, match=next(iter(fields))):
        Budget(**fields)


def test_a_matrix_is_copied_unless_it_is_read_only():
    legs = np.ones((2, 2), np.int32)
    assert not np.shares_memory(on_a_line([0, 1], drive_s=legs).drive_s, legs)
    legs.flags.writeable = False
    assert np.shares_memory(on_a_line([0, 1], drive_s=legs).drive_s, legs)

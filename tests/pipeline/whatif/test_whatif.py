"""Studies of a client 24 km away by two audits, or 44 km by one; see `write_bypass`."""

import json
from itertools import pairwise

import numpy as np
import pytest
from scipy import stats

from tests.scenes import write_bypass, write_workspace

DATE = ("--date", "2031-03-04")


@pytest.fixture
def study(divisa, tmp_path):
    def run(config, *arguments):
        divisa("whatif", config, *DATE, "--out", tmp_path / "study", *arguments)
        found = json.loads((tmp_path / "study/whatif.json").read_text(encoding="utf-8"))
        return found | {"named": {each["name"]: each for each in found["scenarios"]}}

    return run


def crowd(count=40):
    random = np.random.default_rng(0)
    return [(n, "", random.uniform(2, 29), random.uniform(-3, 3), 1 + n % 4) for n in range(count)]


def test_a_sweep_follows_the_lower_of_two_lines_and_finds_where_they_meet(study, tmp_path):
    sweep = study(write_bypass(tmp_path), "--sweep", "0:60")["sweep"]
    for point in sweep:
        best = min(48 + 4 * point["minutes"], 88 + 2 * point["minutes"])
        assert point["totals"]["cost"] == pytest.approx(60 * best, abs=3)
    (tipping,) = (point for point in sweep if point["change"])
    assert (tipping["minutes"], tipping["change"]) == (pytest.approx(20, abs=0.05), "roads")


def test_solver_noise_is_no_effect(study, tmp_path):
    """With 20 steps a solve, two runs on 40 clients would hardly ever agree."""
    extra = "scenarios.same.borders.default_minutes = 30\nscenarios.renamed.map.credit = 'x'"
    config = write_bypass(tmp_path, extra, crowd(), vehicles="count = 14\ncapacity = 10")
    found = study(config, "--sweep", "0:240", "--iterations", 20)
    base = found["named"]["base"]
    for name in ("same", "renamed"):
        assert (found["named"][name]["totals"], found["named"][name]["moved"]) == (
            base["totals"],
            [],
        )
    points = [(point["minutes"], point["totals"]["cost"]) for point in found["sweep"]]
    assert (points[0][0], points[-1][0]) == (0, 240)
    assert all(a[0] < b[0] and a[1] <= b[1] for a, b in pairwise(points))


def test_a_scenario_partition_equal_to_the_base_publishes_the_same_routes(divisa, tmp_path):
    extra = "scenarios.same.borders.default_minutes = 30"
    config = write_bypass(tmp_path, extra, crowd(), vehicles="count = 14\ncapacity = 10")
    plans = []
    for scenario in ("base", "same"):
        divisa("plan", config, *DATE, "--scenario", scenario, "--iterations", 20)
        plans.append(json.loads((tmp_path / f"plans/2031-03-04/{scenario}/plan.json").read_text()))
    assert plans[0]["routes"] == plans[1]["routes"]


def test_keeping_todays_routes_stands_beside_planning_again(study, tmp_path):
    """One truck reaches b at 00:44 and serves it for 10 minutes, then c at 01:34.

    With audits of 50 it is there at 02:14, 14 minutes late; a truck of its own takes 01:34.
    """
    clients = [("b", "", 15, 0, 1, "", "01:10", 10), ("c", "", 25, 0, 1, "", "02:00")]
    found = study(write_bypass(tmp_path, "scenarios.slow.borders.default_minutes = 50", clients))
    slow = found["named"]["slow"]
    assert (found["named"]["base"]["trucks"], slow["trucks"], len(slow["moved"])) == (1, 2, 1)
    assert [(late["id"], late["late_s"]) for late in slow["kept"]["late"]] == [("c", 14 * 60)]


def test_a_closed_border_blocks_todays_routes(study, tmp_path):
    extra = 'scenarios.shut.borders.rules = [{ to = "C", closed = true }]'
    shut = study(write_bypass(tmp_path, extra))["named"]["shut"]
    assert (shut["kept"]["blocked"], shut["unserved"]) == (True, ["c"])


def test_borders_are_ranked_by_what_planning_again_would_save(study, tmp_path):
    """Today takes the bypass, 148 minutes. With one audit lifted, the direct road takes 108."""
    found = study(write_bypass(tmp_path))
    ranked = [("".join(b["zones"]), b["crossings"], b["saving"] / 60) for b in found["borders"]]
    assert ranked == [("AC", 2, 60), ("AB", 0, 40), ("BC", 0, 40)]
    assert found["all_borders"]["saving"] == 100 * 60


def test_the_chance_of_being_on_time_is_that_of_the_gamma_distribution(study, tmp_path):
    """After 24 minutes of driving, two audits of 30 may take 76 together."""
    config = write_workspace(tmp_path, [("c", "", 25, 0, 1, "", "01:40")], "whatif.rank = false")
    (route,) = study(config, "--spread", 0.5)["named"]["base"]["outlook"]
    assert route["stops"][0]["on_time"] == pytest.approx(
        stats.gamma(8, scale=7.5).cdf(76), abs=0.03
    )
    returns = 48 + stats.gamma(16, scale=7.5).ppf([0.1, 0.5, 0.9])
    assert np.array(route["end_s"]) / 60 == pytest.approx(returns, rel=0.03)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--sweep", "240:0"), "from low to high"),
        (("--sweep", "0:1e12"), "from low to high"),
        (("--scenario", "strik"), "Did you mean 'strike'"),
        (("--spread", "-1"), "greater than or equal to 0"),
    ],
)
def test_bad_questions_are_refused(divisa, tmp_path, arguments, message):
    config = write_bypass(tmp_path, "scenarios.strike.borders.default_minutes = 9")
    assert message in divisa("whatif", config, *arguments, status=2).stderr

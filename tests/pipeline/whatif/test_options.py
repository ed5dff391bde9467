"""Fleets, depots, carriers and verdicts, on the roads of `write_workspace` and `write_bypass`."""

from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest

from dashboards import findings
from geodata.errors import InputError
from geodata.language import speaking
from pipeline.planning.routes.assignments import Assignment
from pipeline.progress import Progress
from pipeline.whatif.analysis import Question, make_study
from pipeline.whatif.depots import turned_towards
from pipeline.workspace import day_orders
from pipeline.workspace.workspace import Workspace
from tests.scenes import degrees, write_bypass, write_workspace

ONE_SOLVER = 'solve.solvers = ["sisr"]\nwhatif.rank = false\n'


def study_of(config):
    workspace = Workspace.open(config)
    return make_study(workspace, workspace.day(), Question(), Progress())


def test_each_fleet_is_compared_with_todays(tmp_path):
    """Three full loads need three trucks, and a fourth has nothing to carry."""
    clients = [(name, "", km, 0, 10) for name, km in zip("abc", (3, 5, 9), strict=True)]
    extra = ONE_SOLVER + 'whatif.trucks = "1:4"'
    study = study_of(write_workspace(tmp_path, clients, extra, "count = 3\ncapacity = 10"))
    assert [(f.available, f.trucks, f.more_served, f.is_todays) for f in study.fleets] == [
        (1, 1, -2, False),
        (2, 2, -1, False),
        (3, 3, 0, True),
        (4, 3, 0, False),
    ]
    assert (
        findings.answer(study) == "Every client is served with 3 trucks, and more would not help."
    )


def test_a_depot_beyond_the_borders_saves_their_audits(tmp_path):
    """The far client takes 48 minutes and four audits of 30; from km 23, 4 minutes; from 15, 80."""
    places = [("C", 23), ("B", 15), ("behind", 0)]
    listed = ", ".join(
        f"{{ name = '{n}', lat = 0, lon = {degrees((x, 0))[0]} }}" for n, x in places
    )
    extra = f"{ONE_SOLVER}whatif.depots = [{listed}]"
    study = study_of(write_workspace(tmp_path, [("c", "Far", 25, 0, 4)], extra))
    assert [(d.name, round(d.saving / 60), d.based) for d in study.depots] == [
        ("C", 164, 1),
        ("B", 88, 1),
        ("behind", 0, 0),
    ]


def test_a_round_is_begun_where_the_new_depot_lies_on_it():
    """The depot is halfway from c to d, on a round of the corners of a square."""
    points = np.array([(10, 5), (0, 0), (0, 10), (10, 10), (10, 0)])
    drive_s = (100 * np.linalg.norm(points[:, None] - points, axis=2)).round().astype(int)
    matrix = SimpleNamespace(ids=("new", "a", "b", "c", "d"), drive_s=drive_s)
    best, *_ = turned_towards(matrix, Assignment("truck", (("a", "b", "c", "d"),)), "new")
    assert best.trips == (("d", "a", "b", "c"),)


def test_another_depot_brings_no_more_trucks(tmp_path):
    """One truck cannot serve both ends from their own depots. Moving it only turns its route."""
    extra = ONE_SOLVER + 'whatif.depots = "auto"'
    study = study_of(write_workspace(tmp_path, None, extra, "count = 1\ncapacity = 10"))
    (depot,) = study.depots
    assert (depot.name, depot.zone, depot.trucks) == ("Far", "C", 1)
    assert depot.saving == pytest.approx(8 * 60, abs=2)  # from km 25 to 5 and back, not 1 to 25


def test_places_that_cannot_be_found_are_all_named_before_any_solve(tmp_path):
    extra = ONE_SOLVER + 'whatif.depots = ["Caruarux/PE/x", { name = "half", lat = 1 }]'
    with pytest.raises(InputError) as refusal:
        study_of(write_workspace(tmp_path, extra=extra))
    assert len(refusal.value.problems) == 2
    assert "needs both lat and lon" in refusal.value.problems[1]


def test_long_audits_send_a_far_client_to_the_carrier(tmp_path):
    """At 1 a minute our truck costs 48 and four audits, which passes the carrier's 200 at 38."""
    extra = ONE_SOLVER + 'objective = "cost"\nwhatif.sweep = "0:60"'
    fleet, columns = "capacity = 10\ncost_per_hour = 60", ("demand", "carrier_price")
    study = study_of(
        write_workspace(tmp_path, [("c", "Far", 25, 0, 4, 200)], extra, fleet, columns)
    )
    assert [(spot.id, when) for spot, when in findings.carriers(study)] == [
        ("c", "with audits of 38 min or more")
    ]
    assert not any(point.unserved for point in study.sweep)
    assert study.sweep[-1].totals.cost == 200


def test_a_change_that_saves_under_a_hundredth_is_no_tipping_point(tmp_path):
    """The bypass pays from 20 minutes, but at 20.5 it saves 1 minute of 129."""
    study = study_of(write_bypass(tmp_path, 'whatif = { rank = false, sweep = "0:20.5" }'))
    assert {point.totals.crossings for point in study.sweep} == {4, 2}
    assert not any(point.change for point in study.sweep)


def test_time_away_never_falls_as_audits_lengthen_though_nights_come_and_go(tmp_path):
    clients = [(n, "", 3 * n, 0, 1, "08:00", "12:00", 20) for n in range(1, 10)]
    extra = """objective = "duration"
whatif = { rank = false, sweep = "0:240" }
driver = { max_work_hours = 8, daily_rest_hours = 11 }"""
    study = study_of(write_bypass(tmp_path, extra, clients, vehicles="count = 2\ncapacity = 9"))
    assert study.sweep[0].totals.nights < study.sweep[-1].totals.nights
    assert all(a.totals.cost <= b.totals.cost for a, b in pairwise(study.sweep))


def test_cost_does_not_fall_where_a_longer_audit_ends_the_day_before_its_overtime(tmp_path):
    """A day has 120 minutes of work, and those after 90 cost 10 each. Any minute costs 1.

    Audits of 30 fill the first day: 168 + 300. With 35 the third does not fit in it, so the day
    ends after 99 minutes: 188 + 90. With the shorter audits, a driver could have stopped there too.
    """
    extra = f"""{ONE_SOLVER}objective = "cost"
whatif.sweep = "30:35"
driver = {{ max_work_hours = 2, daily_rest_hours = 11 }}"""
    fleet = (
        "capacity = 10\ncost_per_hour = 60\n"
        "cost_per_overtime_hour = 600\novertime_after_hours = 1.5"
    )
    study = study_of(write_workspace(tmp_path, [("c", "Far", 25, 0, 4)], extra, fleet))
    assert study.scenarios[0].totals.cost == pytest.approx(468, abs=1)
    assert study.sweep[-1].totals.cost == pytest.approx(278, abs=1)
    for shorter, longer in pairwise(study.sweep):
        assert shorter.totals.cost <= longer.totals.cost
        assert shorter.kept_cost <= longer.kept_cost
        assert shorter.totals.audit_s == round(4 * 60 * shorter.minutes)


def test_a_verdict_says_why_the_dearer_plan_is_the_one_to_take(tmp_path):
    """With audits of 50 one truck is late at c. Two take 128 and 188 minutes, where it took 248."""
    clients = [("b", "", 15, 0, 1, "", "01:10", 10), ("c", "", 25, 0, 1, "", "02:00")]
    extra = "whatif.rank = false\nscenarios.slow.borders.default_minutes = 50"
    study = study_of(write_bypass(tmp_path, extra, clients))
    verdict, reason = findings.advice(study.scenarios[1], study)
    assert verdict == "Plan again"
    assert reason.startswith("Today's routes would be late at 1 stop. Putting that right takes")


def test_scenarios_with_the_same_orders_do_not_read_them_again(tmp_path, monkeypatch):
    reads, read = [], day_orders.read_orders
    monkeypatch.setattr(day_orders, "read_orders", lambda day: reads.append(day) or read(day))
    extra = "scenarios.a.borders.default_minutes = 5\nscenarios.b.borders.default_minutes = 9"
    study_of(write_bypass(tmp_path, extra))
    assert len(reads) == 1


def test_a_study_leads_with_what_borders_cost_in_its_own_language(tmp_path):
    """The bypass takes 88 minutes and two audits of 30; with none, the direct road takes 48."""
    study = study_of(write_bypass(tmp_path, 'language = "pt-BR"'))
    with speaking(study.language):
        assert findings.answer(study) == (
            "As divisas custam 1,7 h, ou 68% do plano, que tem 2 fiscalizações somando 1,0 h."
        )

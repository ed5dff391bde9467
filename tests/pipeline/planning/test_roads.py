"""Each type's own roads, and bans by the hour, as a plan shows them."""

import shutil
from pathlib import Path

import pytest

from tests.pipeline.planning.direct import planned, scene, scored
from tests.scenes import write_workspace

BY_HOUR = Path(__file__).parents[2] / "cases/roads/conditional-truck-ban/by-hour"


def test_each_type_is_planned_and_scored_at_its_own_speed(tmp_path):
    """Only the van is at km 11 by 00:15."""
    fleet = """name = "slow"\ncapacity = 10\ntruck.max_speed_kmh = 30
    [[vehicles]]\nname = "van"\ncapacity = 1"""
    clients = [("urgent", "", 11, 0, 1, "00:00-00:15"), ("bulk", "", 11.5, 0, 9, "")]
    config = scene(tmp_path, clients, ("demand", "window"), vehicles=fleet)
    plan = planned(config)
    assert {r.vehicle: r.totals.drive_s for r in plan.routes} == {"slow 1": 2520, "van 1": 1200}
    (late,) = scored(config, "vehicle,client\nslow,urgent\n").violations
    assert (late.rule, late.amount) == ("window", 300)


def test_only_the_way_home_is_audited_as_empty(tmp_path):
    config = write_workspace(tmp_path, [("b", "", 15, 0, 1)], "borders.empty_minutes = 5")
    (route,) = planned(config).routes
    assert [(at.audit_s, at.empty) for at in route.crossings] == [(1800, False), (300, True)]


@pytest.mark.parametrize(("start", "is_named"), [("20:00", True), ("22:00", False)])
def test_a_ban_is_named_only_if_the_truck_is_there_in_its_hours(tmp_path, start, is_named):
    config = shutil.copytree(BY_HOUR, tmp_path / "case") / "divisa.toml"
    config.write_text(config.read_text().replace("06:00", start))
    bans = [each.message for each in planned(config).warnings if each.kind == "road_ban"]
    assert ["05:00-21:00" in message for message in bans] == [True] * is_named

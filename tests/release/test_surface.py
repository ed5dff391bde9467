"""Programs written against release 0.1.0 keep working."""

import json
from pathlib import Path

import pytest

from pipeline.settings.scenario import Settings
from tests.release.surface import REQUIRED, breaks, describe

RELEASED = json.loads(Path(__file__).with_name("surface.json").read_text(encoding="utf-8"))


def test_all_that_was_offered_still_is(workspace):
    assert list(breaks(RELEASED, describe(Settings, workspace))) == []


CALL = {"needs": ["a"], "order": ["a", "b"], "defaults": {"a": REQUIRED, "b": 1}, "offers": ["x"]}


@pytest.mark.parametrize(
    ("change", "is_break"),
    [
        ({"order": ["a", "b", "c"], "defaults": {"a": REQUIRED, "b": 1, "c": 0}}, False),
        ({"needs": [], "defaults": {"a": None, "b": 1}}, False),
        ({"offers": ["y", "x"]}, False),
        ({"needs": ["a", "c"]}, True),
        ({"order": ["a", "c", "b"]}, True),
        ({"defaults": {"a": REQUIRED}}, True),
        ({"defaults": {"a": REQUIRED, "b": 2}}, True),
        ({"offers": ["y"]}, True),
    ],
)
def test_only_an_addition_is_no_break(change, is_break):
    assert any(breaks(CALL, CALL | change)) == is_break


@pytest.mark.parametrize(
    ("date", "status"),
    [("2025-03-12", 0), ("2025-03-13", 2), ("2025-03-11", 3)],
)
def test_exit_statuses(divisa, workspace, date, status):
    """All are served; a latitude is no number; one order is too large for any truck."""
    divisa("plan", workspace, "--date", date, "--out", workspace / "out", status=status)


def test_a_fault_of_the_machine_is_status_1(divisa, workspace, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", fail)
    divisa("plan", workspace, "--date", "2025-03-12", status=1)

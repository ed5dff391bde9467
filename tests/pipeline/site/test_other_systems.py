"""The ways taken on Windows and macOS, forced: no fork, no exchange, and files held open."""

import io
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import pipeline
import pipeline.assets.runs
from geodata import Plan
from pipeline.planning.search import solving
from tests.pipeline.site.test_faults import DATE, on_site, order, shown


@pytest.fixture(autouse=True)
def windows(monkeypatch):
    """Only Divisa's own modules are told so, since the libraries are Linux's."""
    told = SimpleNamespace(**vars(sys) | {"platform": "win32"})
    for name, module in list(sys.modules.items()):
        if name.startswith(("pipeline.", "solvers.")) and hasattr(module, "sys"):
            monkeypatch.setattr(module, "sys", told)
    monkeypatch.delattr(os, "fork")


def hold_open(monkeypatch, held):
    """As Excel does: the file can be read, but neither it nor a folder above it can be moved."""

    def refusing(move):
        def refuse(source, target):
            if held.is_relative_to(source) or held == Path(target):
                raise PermissionError(13, "Access is denied", str(source), None, str(target))
            move(source, target)

        return refuse

    def opening(file, mode="r", *rest, plain=io.open, **named):
        if str(file) == str(held) and mode not in ("r", "rb"):
            raise PermissionError(13, "Permission denied", str(file))
        return plain(file, mode, *rest, **named)

    monkeypatch.setattr(os, "rename", refusing(os.rename))
    monkeypatch.setattr(os, "replace", refusing(os.replace))
    monkeypatch.setattr(io, "open", opening)


def test_a_plan_replaces_the_one_before(tmp_path):
    for name in ("First-", "Second-"):
        pipeline.plan(order(tmp_path, name), date=DATE)
    assert on_site(tmp_path) == ("Second-", ["First-"])
    assert not list((tmp_path / "plans").rglob(".*"))


def test_a_solver_that_raises_leaves_the_others(tmp_path, monkeypatch):
    honest = solving.solve
    monkeypatch.setattr(
        solving,
        "solve",
        lambda p, name, *a, **k: 1 / 0 if name == "ga" else honest(p, name, *a, **k),
    )
    plan = pipeline.plan(order(tmp_path, "First-"), date=DATE, solvers=["ga", "sisr"])
    assert (plan.solver, "division by zero" in plan.attempts[0].error) == ("sisr", True)


@pytest.mark.parametrize(
    ("home", "aside"),
    [(f"plans/{DATE}/base", f"plans/{DATE}/base~unpublished-1"), ("out", "out/unpublished-1")],
)
def test_a_workbook_that_is_open_in_excel(divisa, tmp_path, monkeypatch, home, aside):
    flags = ("--date", DATE, *(("--out", tmp_path / home) if home == "out" else ()))
    divisa("plan", order(tmp_path, "First-"), *flags)
    with monkeypatch.context() as patch:
        hold_open(patch, tmp_path / home / "plan.xlsx")
        said = divisa("plan", order(tmp_path, "Second-"), *flags, status=1).stderr
    for words in (f"{tmp_path / home / 'plan.xlsx'} cannot be replaced", "Close it", aside):
        assert words in said
    assert (shown(tmp_path / home), shown(tmp_path / aside)) == ("First-", "Second-")

    divisa("plan", tmp_path, *flags, "--start-from", tmp_path / aside / "plan.json")
    assert shown(tmp_path / home) == "Second-"
    assert Plan.read(tmp_path / home / "plan.json").started_from.moved == 0


def test_serve_says_where_it_runs(divisa, tmp_path, monkeypatch):
    monkeypatch.setattr("pipeline.cli.commands.service.sys", SimpleNamespace(platform="win32"))
    assert "WSL" in divisa("serve", order(tmp_path, "First-"), status=1).stderr

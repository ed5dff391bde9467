"""Divisa as it is installed: its module, its version, and a folder that cannot be written."""

import importlib
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import divisa as module
from pipeline.numba_cache import find_numba_cache
from tests.release.surface import PACKAGES
from tests.scenes import write_workspace

ROOT = Path(__file__).parent.parent


def test_the_module_hands_on_exactly_the_public_names():
    packages = map(importlib.import_module, PACKAGES)
    public = {name: getattr(package, name) for package in packages for name in package.__all__}
    assert {name: getattr(module, name) for name in module.__all__} == public


def test_the_version(divisa):
    assert divisa("--version").stdout == f"divisa {module.__version__}\n"


def test_the_manuals_examples_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_workspace(Path("divisa-demo"), extra="scenarios.strike.borders.default_minutes = 90")
    text = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    for example in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(example.replace("time_limit_s=5", "iterations=50"), {})
    planned, solved = capsys.readouterr().out.splitlines()
    assert ("truck 1" in planned, "Far" in planned, solved.split()[-1]) == (True, True, "1900")


def test_each_requirement_has_a_lower_bound_and_a_pin_within_its_range():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pins = (line.split("==") for line in (ROOT / "constraints.txt").read_text().split())
    pinned = {canonicalize_name(name): version for name, version in pins}
    for text in (*project["dependencies"], *project["optional-dependencies"]["cluster"]):
        needed = Requirement(text)
        assert ">=" in str(needed.specifier), text
        assert pinned[canonicalize_name(needed.name)] in needed.specifier, text


@pytest.fixture
def nowhere(tmp_path):
    """A folder that not even root can make, since it lies under a file."""
    (tmp_path / "file").touch()
    return str(tmp_path / "file/folder")


def test_a_read_only_install_with_no_home_compiles_into_the_workspace(tmp_path, nowhere):
    for package in PACKAGES:
        skipped = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / package, tmp_path / "install" / package, ignore=skipped)
    for source in list((tmp_path / "install").rglob("__init__.py")):
        source.with_name("__pycache__").touch()
    config = write_workspace(tmp_path / "depot", extra='roads.source = "straight"')
    bare = {"HOME": nowhere, "TMPDIR": nowhere, "PYTHONPATH": str(tmp_path / "install")}
    command = [sys.executable, "-m", "pipeline", "check", config]
    done = subprocess.run(command, env=bare, cwd=tmp_path, capture_output=True, text=True)
    assert "The inputs can be planned." in done.stdout, done.stderr
    assert list(config.parent.glob(".divisa/numba/**/*.nbi"))


@pytest.mark.parametrize(
    ("has_home", "mode", "expected"),
    [
        (True, 0o755, "home/.cache/divisa/numba"),
        (False, 0o755, "divisa-numba-{}"),
        (False, 0o777, "depot/.divisa/numba"),  # others could plant code in the temporary one
    ],
)
def test_the_order_of_the_fallbacks(tmp_path, monkeypatch, nowhere, has_home, mode, expected):
    home = str(tmp_path / "home") if has_home else nowhere
    variables = {"NUMBA_CACHE_DIR": nowhere, "HOME": home, "TMPDIR": str(tmp_path)}
    monkeypatch.setattr(os, "environ", variables)
    monkeypatch.delitem(sys.modules, "numba.core.config", raising=False)
    (temporary := tmp_path / f"divisa-numba-{os.getuid()}").mkdir()
    temporary.chmod(mode)
    find_numba_cache(tmp_path / "depot/divisa.toml")
    assert variables["NUMBA_CACHE_DIR"] == str(tmp_path / expected.format(os.getuid()))

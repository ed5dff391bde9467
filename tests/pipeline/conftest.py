import json

import pytest
from typer.testing import CliRunner

from pipeline.cli import app
from tests.scenes import write_workspace


@pytest.fixture
def divisa():
    """Runs a command, insists on its exit status, and returns its result."""

    def run(*arguments, status=0):
        result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == status, result.output
        assert "Traceback" not in result.output
        return result

    return run


@pytest.fixture
def plan(divisa, tmp_path):
    """Plans a scene, as `write_workspace` takes it, and returns its plan.json."""

    def run(*arguments, status=0, **scene):
        config = write_workspace(tmp_path, **scene)
        divisa("plan", config, "--out", tmp_path / "out", *arguments, status=status)
        return json.loads((tmp_path / "out/plan.json").read_text(encoding="utf-8"))

    return run

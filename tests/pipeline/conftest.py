import pytest
from typer.testing import CliRunner

from pipeline.cli import app


@pytest.fixture
def divisa():
    """Runs a command, insists on its exit status, and returns its result."""

    def run(*arguments, status=0):
        result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == status, result.output
        assert "Traceback" not in result.output
        return result

    return run

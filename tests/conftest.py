import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data():
    """The folder of real data, which is not part of the repository."""
    if not os.environ.get("DIVISA_DATA"):
        pytest.skip("needs real data: set DIVISA_DATA (see docs/benchmarks.md)")
    return Path(os.environ["DIVISA_DATA"]).resolve()


def pytest_sessionfinish(session):
    """Under DIVISA_NO_SKIPS, a skipped test fails the run."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("DIVISA_NO_SKIPS") and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED

import subprocess
import sys

import pytest
from filelock import FileLock, Timeout

from pipeline.planning.search import compiling
from pipeline.planning.search.compiling import compiling_ahead, sole_compiler


@pytest.fixture
def helpers(tmp_path, monkeypatch):
    """Each that is started, on a machine with two cores. It only waits."""
    started, start = [], subprocess.Popen

    def idle(_, **options):
        started.append(start([sys.executable, "-c", "import time; time.sleep(600)"], **options))
        return started[-1]

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(compiling, "cores", lambda: 2)
    monkeypatch.setattr(subprocess, "Popen", idle)
    return started


def test_a_helper_is_started_until_a_run_ends_well_and_never_outlives_it(helpers, monkeypatch):
    with pytest.raises(KeyboardInterrupt), compiling_ahead(True):
        raise KeyboardInterrupt
    for _ in range(2):
        with compiling_ahead(True):
            pass
    assert [helper.poll() is None for helper in helpers] == [False, False]
    monkeypatch.setattr(compiling, "VERSION", "an upgrade")
    with compiling_ahead(True):
        assert len(helpers) == 3


def test_the_helpers_command_works():
    subprocess.run([sys.executable, "-m", compiling.__name__, "plain"], check=True)


def test_each_part_of_the_search_has_one_compiler_at_a_time(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    with sole_compiler("rules-steps"):
        with pytest.raises(Timeout):
            FileLock(tmp_path / "search-rules-steps.lock", timeout=0).acquire()
        with FileLock(tmp_path / "search-rules-loading.lock", timeout=0):
            pass

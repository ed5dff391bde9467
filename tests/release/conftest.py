import shutil
from pathlib import Path

import pytest


@pytest.fixture
def workspace(tmp_path):
    """A copy of the workspace that release 0.1.0 wrote."""
    return shutil.copytree(Path(__file__).with_name("workspace"), tmp_path / "depot")

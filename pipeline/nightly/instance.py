"""The Dagster instance that `divisa serve` keeps in the workspace, with the history of its runs."""

import io
import json
import os
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import dagster as dg

from geodata.language import tr
from pipeline.nightly.definitions import PARTITION_TAG
from pipeline.settings.service import expanded
from pipeline.site.server import LOOPBACK
from pipeline.storage.files import write_text
from pipeline.workspace.workspace import Workspace

HOME = ".dagster"

_DATABASE = "DIVISA_DATABASE_URL"
_WRITTEN = "# Written by `divisa serve` each time that it starts.\n"
_DEFINITIONS = """from pathlib import Path

import pipeline

defs = pipeline.definitions(Path(__file__).parent.parent / {name!r})
"""


def use_instance(workspace: Workspace) -> Path:
    """Point this process and its children at the instance, and return its folder."""
    home = workspace.folder / HOME
    os.environ["DAGSTER_HOME"] = str(home)
    os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
    if workspace.base.cluster:
        _, _, address = expanded(workspace.base.cluster.database).partition("://")
        os.environ[_DATABASE] = f"postgresql+psycopg2://{address}"  # the driver that Dagster has
    return home


def prepare_instance(workspace: Workspace, code_port: int) -> None:
    """Write its settings, bring its history up to this version, and close what was cut short."""
    home = use_instance(workspace)
    location = {"host": LOOPBACK, "port": code_port, "location_name": "divisa"}
    for name, text in {
        "dagster.yaml": json.dumps(_settings(workspace), indent=2),
        "workspace.yaml": json.dumps({"load_from": [{"grpc_server": location}]}),
        "definitions.py": _DEFINITIONS.format(name=workspace.name),
    }.items():
        write_text(home / name, f"{_WRITTEN}{text}\n")
    migrated = home / "version"
    with dg.DagsterInstance.get() as instance:
        if not migrated.exists() or migrated.read_text() != dg.__version__:
            with redirect_stdout(io.StringIO()):
                instance.upgrade()
            write_text(migrated, dg.__version__)
        status = dg.DagsterRunStatus
        going = dg.RunsFilter(statuses=[status.STARTING, status.STARTED, status.CANCELING])
        for run in instance.get_runs(going):
            instance.report_run_failed(run, tr("Divisa was stopped while this run was going."))


def _settings(workspace: Workspace) -> dict[str, Any]:
    one_each = {"key": PARTITION_TAG, "value": {"applyLimitPerUniqueValue": True}, "limit": 1}
    runs = {
        "max_concurrent_runs": workspace.base.nightly.runs_at_once,
        "tag_concurrency_limits": [one_each],
    }
    settings = {
        "telemetry": {"enabled": False},
        "nux": {"enabled": False},
        "concurrency": {"runs": runs},
        "run_retries": {"enabled": True, "max_retries": 1, "retry_on_asset_or_op_failure": False},
        "retention": {"sensor": {"purge_after_days": {"skipped": 1}}},
        "python_logs": {"python_log_level": "INFO"},
    }
    if workspace.base.cluster:
        settings["storage"] = {"postgres": {"postgres_url": {"env": _DATABASE}}}
    return settings

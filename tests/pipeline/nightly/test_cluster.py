"""Celery's executor on real Redis and PostgreSQL, with two workers of which one is killed."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import psycopg2
import pytest
from filelock import FileLock

import pipeline
from geodata import Plan
from tests.pipeline.nightly.services import (
    ask,
    command,
    eventually,
    free_port,
    is_open,
    running,
    runs,
    serving,
)
from tests.scenes import write_workspace

DATES = ("2025-03-03", "2025-04-04")
LAUNCH = """mutation { launchPartitionBackfill(backfillParams: {
    assetSelection: [%s], partitionNames: [%s] }) { __typename } }"""


@pytest.fixture
def services():
    """The addresses of a broker and a database."""
    programs = max(Path("/usr/lib/postgresql").glob("*/bin"), default=None)
    if not (programs and shutil.which("redis-server")):
        pytest.skip("needs Debian's redis-server and postgresql")
    user = {"user": "postgres"} if os.geteuid() == 0 else {}  # PostgreSQL refuses to be root
    with ExitStack() as stack:
        folder, redis, postgres = (
            stack.enter_context(tempfile.TemporaryDirectory()),
            free_port(),
            free_port(),
        )
        quiet = {"cwd": folder, "stdout": subprocess.DEVNULL}
        if user:
            shutil.chown(folder, **user)
        subprocess.run(
            [programs / "initdb", "-U", "divisa", "-A", "trust", "-N", "data"],
            check=True,
            **user,
            **quiet,
        )
        listen = ("-h", "127.0.0.1", "-p", postgres, "-k", "", "-F")
        stack.enter_context(running(programs / "postgres", "-D", "data", *listen, **user, **quiet))
        stack.enter_context(
            running("redis-server", "--bind", "127.0.0.1", "--port", redis, "--save", "", **quiet)
        )
        ready = [programs / "pg_isready", "-q", "-h", "127.0.0.1", "-p", str(postgres)]
        eventually(lambda: is_open(redis) and subprocess.call(ready) == 0)
        yield f"redis://127.0.0.1:{redis}/0", f"postgresql://divisa@127.0.0.1:{postgres}/postgres"


@pytest.mark.long
def test_the_cluster_gets_the_local_plans_though_a_worker_is_killed(
    services, tmp_path, monkeypatch
):
    broker, database = services
    monkeypatch.setenv("THE_DATABASE", database)
    random = np.random.default_rng(0)
    clients = [(n, "", random.uniform(2, 29), random.uniform(-3, 3), 1 + n % 4) for n in range(60)]
    extra = f"""solve.solvers = ["ga", "aco"]
nightly.enabled = false
cluster = {{ broker = "{broker}", database = "${{THE_DATABASE}}", lost_after_s = 30 }}"""
    for folder in ("local", "shared"):
        config = write_workspace(tmp_path / folder, clients, extra, "count = 20\ncapacity = 10")
    local = pipeline.plan(tmp_path / "local")
    assets = (
        pipeline.definitions(config).resolve_job_def("plan_day").asset_layer.executable_asset_keys
    )

    def events(text):
        with psycopg2.connect(database) as connection, connection.cursor() as cursor:
            cursor.execute("SELECT event FROM event_logs WHERE step_key = 'roads'")
            found = [event for (event,) in cursor if text in event]
        connection.close()
        return found

    obstacle = FileLock(config.parent / ".divisa/cache/Roads.lock")  # keeps that step under way
    obstacle.acquire()
    with command("worker", config) as doomed, serving(config) as (_, _, ui), ExitStack() as stack:
        selection = ", ".join(f'{{ path: ["{key.path[0]}"] }}' for key in assets)
        partitions = ", ".join(f'"{date}|base"' for date in DATES)
        assert ask(ui, LAUNCH % (selection, partitions))["__typename"] == "LaunchBackfillSuccess"
        eventually(lambda: events('"STEP_START"'))
        os.killpg(doomed.pid, signal.SIGKILL)
        assert not events('"STEP_SUCCESS"')
        obstacle.release()
        for _ in range(2):
            stack.enter_context(command("worker", config))
        eventually(lambda: [run["status"] for run in runs(ui)] == ["SUCCESS"] * 2)
    assert len(events('"STEP_START"')) > len(DATES)
    for date in DATES:
        assert Plan.read(tmp_path / f"shared/plans/{date}/base/plan.json").routes == local.routes

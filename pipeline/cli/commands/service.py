"""`serve` and `worker`: planning unattended."""

import sys
from contextlib import ExitStack
from pathlib import Path

from geodata.errors import InputError
from geodata.files.values import format_clock
from geodata.language import tr
from pipeline.cli.commands import DONE
from pipeline.cli.commands.shared import open_workspace
from pipeline.cli.terminal import err, out, say
from pipeline.failures import RunError
from pipeline.nightly import instance, serving
from pipeline.workspace.workspace import Workspace


def serve(
    config: Path,
    port: int | None,
    ui_port: int | None,
    desk_at: tuple[str | None, int | None, str | None] | None,
) -> int:
    workspace = open_workspace(config)
    if sys.platform == "win32":
        raise RunError(tr("`divisa serve` needs Linux, macOS or WSL."))
    if workspace.base.cluster:
        from pipeline.nightly.cluster import check_services  # an optional extra

        check_services(workspace.base.cluster)

    def announce(site: str, ui: str) -> None:
        addresses = [tr("Plans:   {address}", address=site), f"Dagster: {ui}", *of_the_desk]
        say(out, [*addresses, " ".join([_schedule(workspace), tr("Press Ctrl-C to stop.")])])

    with ExitStack() as stack:
        of_the_desk = []
        if desk_at:
            from pipeline.cli.commands.desk import running  # slow to import

            of_the_desk = stack.enter_context(running(config, *desk_at))
        say(err, [tr("Starting Dagster.")], "dim")
        serving.serve(workspace, port, ui_port, announce)
    say(err, [tr("Stopped.")], "dim")
    return DONE


def worker(config: Path, steps: int) -> int:
    workspace = open_workspace(config)
    if workspace.base.cluster is None:
        raise InputError(
            tr("{file}: has no [cluster] section, so it needs no worker.", file=workspace.name)
        )
    from pipeline.nightly import cluster  # an optional extra

    cluster.check_services(workspace.base.cluster)
    instance.use_instance(workspace)
    cluster.work(workspace.base.cluster, steps)
    return DONE


def _schedule(workspace: Workspace) -> str:
    if not workspace.base.nightly.enabled:
        return tr("The schedule is off.")
    return tr(
        "Each day at {time} ({zone}) the next day is planned.",
        time=format_clock(workspace.base.nightly.at),
        zone=workspace.timezone,
    )

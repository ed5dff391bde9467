"""Starts Dagster's code server, UI and daemon and the site's server, and stops them together."""

import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from geodata.errors import InputError
from geodata.language import tr
from pipeline.assets.results import SITE_URL
from pipeline.failures import RunError
from pipeline.nightly.instance import prepare_instance, use_instance
from pipeline.site.index import update_index
from pipeline.site.server import LOOPBACK, site_server
from pipeline.storage.files import make_folder
from pipeline.workspace.workspace import Workspace

SITE_PORT, UI_PORT = 8000, 3000

_START_S, _STOP_S = 300, 15
_LARGEST_LOG = 20_000_000


def serve(
    workspace: Workspace,
    port: int | None,
    ui_port: int | None,
    announce: Callable[[str, str], None],
) -> None:
    """Runs until Ctrl-C or SIGTERM. `announce` hears the addresses of the site and of the UI."""
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN or number == signal.SIGINT:
            signal.signal(number, lambda *_: stop.set())
    home = use_instance(workspace)
    make_folder(home)
    with ExitStack() as stack:
        try:
            stack.enter_context(FileLock(home / "serve.lock", timeout=0))
        except Timeout:
            raise InputError(
                tr("{folder}: is being served already.", folder=workspace.folder)
            ) from None
        site = update_index(workspace.day()).parent
        server = stack.enter_context(site_server(site, _free(port, SITE_PORT, "--port")))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        stack.callback(server.shutdown)
        os.environ[SITE_URL] = site_url = f"http://{LOOPBACK}:{server.server_port}/"
        ui_port, code_port = _free(ui_port, UI_PORT, "--ui-port"), _free(0, 0, "")
        prepare_instance(workspace, code_port)
        parts: dict[str, subprocess.Popen] = {}

        def wait(until: Callable[[], bool], seconds: float) -> None:
            deadline = time.monotonic() + seconds
            while not stop.wait(0.2) and not until():
                for name in (name for name, part in parts.items() if part.poll() is not None):
                    raise RunError(
                        tr("A part of Dagster stopped. See {log}.", log=home / f"{name}.log")
                    )
                if time.monotonic() > deadline:
                    raise RunError(tr("Dagster did not start. See the logs in {home}.", home=home))

        for name, (arguments, listens) in _commands(home, code_port, ui_port).items():
            if not stop.is_set():
                parts[name] = stack.enter_context(_running(arguments, home / f"{name}.log"))
                wait(lambda: not listens or _is_open(listens), _START_S)  # noqa: B023
        if not stop.is_set():
            announce(site_url, f"http://{LOOPBACK}:{ui_port}/")
        wait(lambda: False, float("inf"))


def _commands(home: Path, code_port: int, ui_port: int) -> dict[str, tuple[list[str], int]]:
    """The command of each part, and the port that it listens on."""
    code = ["-f", str(home / "definitions.py"), "-d", str(home), "--location-name", "divisa"]
    locations = ["-w", str(home / "workspace.yaml")]

    def at(port: int) -> list[str]:
        return ["-h", LOOPBACK, "-p", str(port)]

    return {
        "code": (["dagster", "code-server", "start", *at(code_port), *code], code_port),
        "daemon": (["dagster-daemon", "run", *locations], 0),
        "webserver": (["dagster-webserver", *at(ui_port), *locations], ui_port),
    }


@contextmanager
def _running(arguments: list[str], log: Path) -> Iterator[subprocess.Popen]:
    """In a process group of its own, so that whatever it started can be stopped with it."""
    if log.exists() and log.stat().st_size > _LARGEST_LOG:
        log.replace(log.with_suffix(".old.log"))
    with log.open("ab") as file:
        part = subprocess.Popen(
            [sys.executable, "-m", "pipeline.nightly.watchdog", *arguments],
            stdin=subprocess.PIPE,
            stdout=file,
            stderr=subprocess.STDOUT,
            cwd=log.parent,
            start_new_session=True,
        )
    try:
        yield part
    finally:
        with suppress(ProcessLookupError, subprocess.TimeoutExpired):
            os.killpg(part.pid, signal.SIGINT)
            part.wait(_STOP_S)
        with suppress(ProcessLookupError):
            os.killpg(part.pid, signal.SIGKILL)
        part.communicate()


def _free(port: int | None, usual: int, flag: str) -> int:
    """The port that is asked for; or else the usual one, or any."""
    for choice in (usual, 0) if port is None else (port,):
        with suppress(OSError, OverflowError), socket.create_server((LOOPBACK, choice)) as probe:
            return int(probe.getsockname()[1])
    raise InputError(
        tr("{flag}: is in use, or not allowed. Choose another port.", flag=f"{flag} {port}")
    )


def _is_open(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0

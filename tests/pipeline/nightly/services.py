"""Real processes on loopback, each stopped by its own id."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import requests

PATIENCE_S = 300


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def is_open(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def eventually(find):
    began = time.monotonic()
    while not (found := find()):
        assert time.monotonic() < began + PATIENCE_S
        time.sleep(0.05 + (time.monotonic() - began) / 50)  # asking often would slow a long wait
    return found


@contextmanager
def running(*command, **options):
    process = subprocess.Popen(list(map(str, command)), start_new_session=True, **options)
    try:
        yield process
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(60)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


def command(*arguments, **options):
    return running(sys.executable, "-m", "pipeline", *arguments, **options)


@contextmanager
def serving(config):
    """Yields the process, and the addresses of the site and of Dagster's UI."""
    ports = ("--port", 0, "--ui-port", 0)
    with command("serve", config, *ports, stdout=subprocess.PIPE, text=True) as process:
        yield process, *(process.stdout.readline().split()[1] for _ in range(2))


def ask(ui, query):
    reply = requests.post(f"{ui}graphql", json={"query": query}, timeout=120).json()
    assert "errors" not in reply, reply
    return next(iter(reply["data"].values()))


def runs(ui):
    return ask(ui, "{ runsOrError { ... on Runs { results { id status } } } }")["results"]

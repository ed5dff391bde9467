"""The desk with its guards, on a server in a thread of this process."""

import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import uvicorn

from geodata.errors import InputError
from geodata.language import tr
from pipeline.desk.access import login
from pipeline.desk.access.addresses import Address, bracketed
from pipeline.desk.access.guard import Guard
from pipeline.desk.access.keys import Keys
from pipeline.desk.app import create_app
from pipeline.desk.drivers import api, pages, phone
from pipeline.desk.state import Desk
from pipeline.failures import RunError

DESK_PORT = 8100

_STOP_S = 5


@dataclass(frozen=True)
class Served:
    url: str  # with no slash at its end
    port: int
    keys: Keys
    desk: Desk


@contextmanager
def serving(config: Path, address: Address, token: str | None = None) -> Iterator[Served]:
    """It answers by the time this yields."""
    app = create_app(config)
    desk: Desk = app.state.desk
    app.state.keys = keys = Keys(desk.folder, address, token)
    for module in (login, api, pages, phone):
        app.include_router(module.router)
    settings = uvicorn.Config(
        Guard(app, keys, desk.language),
        log_level="warning",
        access_log=False,  # addresses hold the token and drivers' keys
        server_header=False,
        proxy_headers=address.url is not None,
        ws="none",
        lifespan="on",
        timeout_graceful_shutdown=_STOP_S,
    )
    server = uvicorn.Server(settings)
    with _listening(address) as listener:
        url = address.origin or _url_of(listener)
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            while thread.is_alive() and not server.started:
                time.sleep(0.01)
            if not server.started:
                raise RunError(tr("The desk could not start."))
            yield Served(url, listener.getsockname()[1], keys, desk)
        finally:
            server.should_exit = True
            thread.join()


def _listening(address: Address) -> socket.socket:
    """On the port that is asked for; or else the usual one, or any."""
    family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
    for port in (DESK_PORT, 0) if address.port is None else (address.port,):
        with suppress(OSError, OverflowError, TypeError):
            return socket.create_server((address.host, port), family=family, backlog=512)
    raise InputError(
        tr(
            "The desk cannot listen on {address}. The port is in use or not allowed, or this "
            "machine has no such address. Choose another.",
            address=f"{bracketed(address.host)}:{address.port or DESK_PORT}",
        )
    )


def _url_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://{socket.gethostname() if host in ('0.0.0.0', '::') else bracketed(host)}:{port}"

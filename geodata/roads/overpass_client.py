"""Asks one Overpass server, through osmnx, and nobody else.

Left alone, osmnx retries a busy server for ever, follows redirects, asks a third party's DNS, and
takes half an answer for a whole. Each reply is therefore vetted before osmnx sees it.
"""

import re
import socket
import threading
import time
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import requests

_BUSY = (429, 504)
_PAUSES_S = (1, 2, 4, 8, 15, 30)
_QUERY_S = 180  # what the server is asked to allow a query


class DownloadError(ConnectionError):
    """The server failed; the input is not at fault."""


class OverpassClient:
    """All its questions together must be answered within `deadline_s`."""

    def __init__(self, url: str, deadline_s: float) -> None:
        self._url = url.rstrip("/").removesuffix("/interpreter")
        self._late = f"it took more than the {deadline_s:g} s of roads.overpass_deadline_s"
        self._ends_at = time.monotonic() + deadline_s

    def ask(self, query: str) -> list[dict[str, Any]]:
        """The elements of a whole answer."""
        from osmnx import _overpass  # slow to import; its public functions drop all relations

        try:
            with _osmnx_settings(
                overpass_url=self._url,
                doh_url_template=None,
                use_cache=False,
                overpass_rate_limit=False,
                requests_timeout=self._left_s(),
                requests_kwargs={"hooks": {"response": self._vet}, "allow_redirects": False},
            ):
                data = OrderedDict(data=f"[out:json][timeout:{_QUERY_S}];{query}")
                answer = _overpass._overpass_request(data)
        except (requests.RequestException, ValueError) as error:
            self._left_s()
            is_cut = isinstance(error, ValueError | requests.exceptions.ChunkedEncodingError)
            cause = "its answer is incomplete, or not JSON" if is_cut else "no connection"
            raise self.failure(cause) from error
        if "remark" in answer or not isinstance(answer.get("elements"), list):
            raise self.failure(f"its answer is incomplete: {answer.get('remark', 'no elements')}")
        return list(answer["elements"])

    def failure(self, cause: str) -> DownloadError:
        return DownloadError(
            f"The download of roads from {self._url} failed ({cause}). What came whole is kept, so "
            'try again later; or set roads.path to a file of roads, or roads.source to "straight".'
        )

    def _left_s(self) -> float:
        if (left_s := self._ends_at - time.monotonic()) <= 0:
            raise self.failure(self._late)
        return left_s

    def _vet(self, reply: requests.Response, **options: Any) -> requests.Response:
        for pause_s in _PAUSES_S:
            if reply.status_code not in _BUSY:
                break
            reply.close()
            pause_s = max(pause_s, self._advised_pause_s(reply))
            if pause_s >= self._left_s():
                raise self.failure(f"it is busy, with status {reply.status_code}, and {self._late}")
            time.sleep(pause_s)
            reply = reply.connection.send(reply.request, **options | {"timeout": self._left_s()})
        if reply.status_code != 200:
            moved = f", to {reply.headers['Location']}" if reply.is_redirect else ""
            raise self.failure(f"it answered {reply.status_code} {reply.reason}{moved}")
        self._receive(reply)
        return reply

    def _advised_pause_s(self, reply: requests.Response) -> int:
        """After a 429, the server's status page says when our next slot is free."""
        if (advice := reply.headers.get("Retry-After", "")).isdecimal():
            return int(advice)
        with suppress(requests.RequestException):
            if reply.status_code == 429:
                status = requests.get(
                    f"{self._url}/status",
                    headers={"User-Agent": reply.request.headers["User-Agent"]},
                    timeout=min(10, self._left_s()),
                    allow_redirects=False,
                    stream=True,
                )
                waits = re.findall(rb"in (\d+) seconds", self._receive(status))
                return min(map(int, waits), default=0)
        return 0

    def _receive(self, reply: requests.Response) -> bytes:
        """A time-out counts from the last byte, so a trickle would never meet it."""
        alarm = threading.Timer(self._left_s(), reply.raw.shutdown)
        alarm.start()
        try:
            return bytes(reply.content)
        finally:
            alarm.cancel()


@contextmanager
def _osmnx_settings(**settings: object) -> Iterator[None]:
    """Change osmnx's global settings for a while, and undo its patching of name look-ups."""
    from osmnx import settings as current

    before = {name: getattr(current, name) for name in settings}
    getaddrinfo = socket.getaddrinfo
    vars(current).update(settings)
    try:
        yield
    finally:
        vars(current).update(before)
        socket.getaddrinfo = getaddrinfo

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
from importlib import metadata
from typing import TYPE_CHECKING, Any

from geodata.language import tr

if TYPE_CHECKING:
    from requests import Response

_BUSY = (429, 503, 504)
_QUERY_S = 180  # what the server is asked to allow a query
# The public server asks for 30 s after a refusal, and takes the same query only thrice in _QUERY_S.
_PAUSES_S = (30, 60, 120, 120)
_REFUSAL = re.compile(rb"Dispatcher_Client::\w+::(duplicate_query|rate_limited|timeout)")


class DownloadError(ConnectionError):
    """The server failed; the input is not at fault."""


class OverpassClient:
    """All its questions together must be answered within `deadline_s`."""

    def __init__(self, url: str, deadline_s: float) -> None:
        self._url = url.rstrip("/").removesuffix("/interpreter")
        self._deadline_s = deadline_s
        self._ends_at = time.monotonic() + deadline_s

    def ask(self, query: str) -> list[dict[str, Any]]:
        """The elements of a whole answer."""
        import requests
        from osmnx import _overpass  # slow to import; its public functions drop all relations

        try:
            with _osmnx_settings(
                overpass_url=self._url,
                http_user_agent=_agent(),
                http_referer=_agent(),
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
            cause = tr("its answer is incomplete, or not JSON") if is_cut else tr("no connection")
            raise self.failure(cause) from error
        if "remark" in answer:
            raise self.failure(tr("its answer is incomplete: {remark}", remark=answer["remark"]))
        if not isinstance(answer.get("elements"), list):
            raise self.failure(tr("its answer is incomplete: it lacks {part}", part="'elements'"))
        return list(answer["elements"])

    def failure(self, cause: str) -> DownloadError:
        return DownloadError(
            tr(
                "The download of roads from {url} failed ({cause}). What came whole is kept, so "
                "try again later; or set roads.path to an OpenStreetMap extract, or roads.source "
                'to "brazil" or "straight".',
                url=self._url,
                cause=cause,
            )
        )

    def _late(self) -> str:
        return tr(
            "it took more than the {seconds:g} s of roads.overpass_deadline_s",
            seconds=self._deadline_s,
        )

    def _left_s(self) -> float:
        if (left_s := self._ends_at - time.monotonic()) <= 0:
            raise self.failure(self._late())
        return left_s

    def _vet(self, reply: "Response", **options: Any) -> "Response":
        for least_s in (*_PAUSES_S, None):
            if not (refusal := self._refusal(reply)):
                return reply
            cause, asked_s = refusal
            if least_s is None:
                break
            if (pause_s := max(least_s, asked_s)) >= self._left_s():
                raise self.failure(f"{cause}; {self._late()}")
            time.sleep(pause_s)
            reply = reply.connection.send(reply.request, **options | {"timeout": self._left_s()})
        raise self.failure(cause)

    def _refusal(self, reply: "Response") -> tuple[str, int] | None:
        """Why a reply is worth asking for again, and after how many seconds. None for an answer."""
        status = tr("it answered {status}", status=f"{reply.status_code} {reply.reason}")
        if reply.status_code not in (200, *_BUSY):
            if reply.is_redirect:
                status = tr("{status}, to {url}", status=status, url=reply.headers["Location"])
            raise self.failure(status)
        body = self._receive(reply)
        refused = body.lstrip()[:1] != b"{" and _REFUSAL.search(body)
        if refused and refused[1] == b"duplicate_query":
            return tr("it refused the query as a duplicate of recent ones"), _QUERY_S
        if reply.status_code != 200:
            return status, self._advised_pause_s(reply)
        return (tr("it is too busy"), 0) if refused else None

    def _advised_pause_s(self, reply: "Response") -> int:
        """After a 429, the server's status page says when our next slot is free."""
        import requests

        if (advice := reply.headers.get("Retry-After", "")).isdecimal():
            return int(advice)
        with suppress(requests.RequestException):
            if reply.status_code == 429:
                status = requests.get(
                    f"{self._url}/status",
                    headers={"User-Agent": _agent()},
                    timeout=min(10, self._left_s()),
                    allow_redirects=False,
                    stream=True,
                )
                waits = re.findall(rb"in (\d+) seconds", self._receive(status))
                return min(map(int, waits), default=0)
        return 0

    def _receive(self, reply: "Response") -> bytes:
        """A time-out counts from the last byte, so a trickle would never meet it."""
        alarm = threading.Timer(self._left_s(), reply.raw.shutdown)
        alarm.start()
        try:
            return bytes(reply.content)
        finally:
            alarm.cancel()


def _agent() -> str:
    with suppress(metadata.PackageNotFoundError):
        return f"Divisa/{metadata.version('divisa')} (truck route planner)"
    return "Divisa (truck route planner)"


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

"""Where the desk listens, and the names under which it may be asked for."""

import ipaddress
import socket
from dataclasses import dataclass
from functools import cached_property
from urllib.parse import urlsplit

from geodata.errors import InputError
from geodata.language import tr

LOOPBACK = "127.0.0.1"

_USUAL_PORTS = {"http": 80, "https": 443}


@dataclass(frozen=True)
class Address:
    """`url` is the one that people use, if a proxy or a name in the DNS stands before the desk."""

    host: str = LOOPBACK
    port: int | None = None
    url: str | None = None

    def __post_init__(self) -> None:
        if self.url is not None and not origin_of(self.url.removesuffix("/")):
            raise InputError(
                tr(
                    "{url} cannot be the desk's address. Give one with no path, such as "
                    "https://desk.example.com.",
                    url=self.url,
                )
            )

    @property
    def is_local(self) -> bool:
        """Whether only this machine can reach the desk."""
        return is_loopback(self.host) and self.url is None

    @cached_property
    def origin(self) -> str | None:
        return origin_of(self.url.removesuffix("/")) if self.url else None

    def answers_to(self, host_header: str, reached_at: str | None) -> bool:
        """Any other name may be a stranger's, pointed at this machine to get round the browser."""
        if not (origin := origin_of(f"http://{host_header}")):
            return False
        name = urlsplit(origin).hostname
        return name in self._names or name == (reached_at or "").removeprefix("::ffff:")

    @cached_property
    def _names(self) -> set[str | None]:
        names: set[str | None] = {"localhost", LOOPBACK, "::1"}
        if not is_loopback(self.host):
            machine = socket.gethostname().lower()
            names |= {self.host.lower(), machine, f"{machine}.local"} - {"0.0.0.0", "::"}
        return names | ({urlsplit(self.origin).hostname} if self.origin else set())


def origin_of(url: str) -> str | None:
    """As a browser would send it; None if there is more to the address than an origin."""
    try:
        parts = urlsplit(url)
        name, port = parts.hostname, parts.port
    except ValueError:
        return None
    is_bare = url.lower() == f"{parts.scheme}://{parts.netloc.lower()}" and "@" not in url
    if not (name and is_bare and parts.scheme in _USUAL_PORTS):
        return None
    suffix = "" if port in (None, _USUAL_PORTS[parts.scheme]) else f":{port}"
    return f"{parts.scheme}://{bracketed(name)}{suffix}"


def bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"

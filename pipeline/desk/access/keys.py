"""What lets someone in: the token, a user's password, or a session that one of those began."""

import hashlib
import hmac
import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from geodata.errors import InputError
from geodata.language import tr
from pipeline.desk.access.addresses import Address
from pipeline.desk.access.throttle import Throttle
from pipeline.desk.access.users import Hashed, find_user, read_users

TOKEN_VARIABLE = "DIVISA_TOKEN"
SESSION_S = 12 * 3600
SHORTEST_TOKEN = 20  # beyond loopback, where anyone may try to guess it

BY_TOKEN, BY_API = "desk", "API"
"""Who is recorded for a browser, and for a program, that came in with the token."""

_HASHES_AT_ONCE = 2  # each takes 32 MB


@dataclass(frozen=True)
class Session:
    user: str
    ends_at: float
    password: Hashed | None  # a change to it ends the session


class Keys:
    """On loopback there is always a token. Beyond it, only one that is given, for programs."""

    def __init__(
        self,
        folder: Path,
        address: Address,
        token: str | None = None,
        clock: Callable[[], float] = time.time,
    ) -> None:
        self.folder, self.address, self.throttle = folder, address, Throttle(clock)
        self.token = token or (secrets.token_urlsafe(24) if address.is_local else None)
        self._clock, self._sessions = clock, dict[bytes, Session]()
        self._hashing = threading.Semaphore(_HASHES_AT_ONCE)
        self._check()

    def is_the_token(self, given: str) -> bool:
        return self.token is not None and hmac.compare_digest(_digest(given), _digest(self.token))

    def session_by_token(self, given: str) -> str | None:
        is_right = self.address.is_local and self.is_the_token(given)
        return self._begin(BY_TOKEN, None) if is_right else None

    def session_by_password(self, name: str, password: str) -> str | None:
        """An unknown name takes as long as a known one."""
        users = read_users(self.folder)
        user = find_user(users, name)
        with self._hashing:
            is_right = (users[user] if user else Hashed(salt="")).matches(password)
        return self._begin(user, users[user]) if user and is_right else None

    def user_of(self, key: str) -> str | None:
        session = self._sessions.get(_digest(key))
        if session is None or session.ends_at <= self._clock():
            return None
        if session.password and read_users(self.folder).get(session.user) != session.password:
            return None
        return session.user

    def end(self, key: str) -> None:
        self._sessions.pop(_digest(key), None)

    def _begin(self, user: str, password: Hashed | None) -> str:
        now, key = self._clock(), secrets.token_urlsafe(32)
        for old, session in list(self._sessions.items()):
            if session.ends_at <= now:
                self._sessions.pop(old, None)
        self._sessions[_digest(key)] = Session(user, now + SESSION_S, password)
        return key

    def _check(self) -> None:
        users = read_users(self.folder)
        if self.address.is_local:
            return
        if not users:
            raise InputError(
                tr(
                    "A desk that other machines can reach needs named users. Add one first, "
                    "with: divisa user {folder} NAME",
                    folder=self.folder,
                )
            )
        if self.token and len(self.token) < SHORTEST_TOKEN:
            raise InputError(
                tr(
                    "{variable} is too short for a desk that other machines can reach. Give it "
                    "at least {least} random characters, or unset it.",
                    variable=TOKEN_VARIABLE,
                    least=SHORTEST_TOKEN,
                )
            )


def _digest(secret: str) -> bytes:
    return hashlib.sha256(secret.encode(errors="replace")).digest()

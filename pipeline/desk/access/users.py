"""The desk's named users. Their file holds a salted scrypt hash of each password."""

import hashlib
import hmac
import json
import secrets
import unicodedata
from pathlib import Path

from pydantic import ValidationError

from geodata.errors import InputError, suggest
from geodata.files.text import read_text
from geodata.files.versions import parse_versioned
from geodata.language import tr
from geodata.results.plan import Record
from pipeline.desk.access.secret_files import write_secret

USERS_FILE = "desk-users.json"
FORMAT_VERSION = 1
SHORTEST_PASSWORD = 10
LONGEST_NAME = 60


class Hashed(Record):
    """The costs are kept with each hash, so that they can rise for new passwords."""

    salt: str
    n: int = 2**15
    r: int = 8
    p: int = 3
    scrypt: str = ""

    @classmethod
    def of(cls, password: str) -> "Hashed":
        salted = cls(salt=secrets.token_hex(16))
        return salted.model_copy(update={"scrypt": salted._hash(password)})

    def matches(self, password: str) -> bool:
        return hmac.compare_digest(self._hash(password).encode(), self.scrypt.encode())

    def _hash(self, password: str) -> str:
        typed = unicodedata.normalize("NFKC", password).encode(errors="replace")
        costs = {"n": self.n, "r": self.r, "p": self.p, "maxmem": 2**28, "dklen": 32}
        return hashlib.scrypt(typed, salt=self.salt.encode(), **costs).hex()


class _File(Record):
    format_version: int = FORMAT_VERSION
    users: dict[str, Hashed]


def read_users(folder: Path) -> dict[str, Hashed]:
    """By name."""
    if not (path := folder / USERS_FILE).exists():
        return {}
    try:
        return _File.model_validate(parse_versioned(path, read_text(path), FORMAT_VERSION)).users
    except (json.JSONDecodeError, ValidationError, KeyError, TypeError) as error:
        raise InputError(
            tr(
                "{file}: is damaged. Restore it, or delete it and add the users again.",
                file=USERS_FILE,
            )
        ) from error


def find_user(users: dict[str, Hashed], typed: str) -> str | None:
    """A phone's keyboard adds capitals and spaces of its own."""
    return next((name for name in users if name_key(name) == name_key(typed)), None)


def name_key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def check_name(name: str) -> None:
    if not (name.strip() and name.isprintable() and len(name) <= LONGEST_NAME):
        raise InputError(
            tr("A user's name needs from 1 to {most} printable characters.", most=LONGEST_NAME)
        )


def set_password(folder: Path, name: str, password: str) -> None:
    """Adds the user if need be."""
    check_name(name)
    if len(password) < SHORTEST_PASSWORD:
        raise InputError(
            tr("A password needs at least {least} characters.", least=SHORTEST_PASSWORD)
        )
    users = read_users(folder)
    _write(folder, users | {find_user(users, name) or name.strip(): Hashed.of(password)})


def remove_user(folder: Path, name: str) -> None:
    users = read_users(folder)
    if (found := find_user(users, name)) is None:
        raise InputError(f"{tr('There is no user {name!r}.', name=name)} {suggest(name, users)}")
    _write(folder, {other: hashed for other, hashed in users.items() if other != found})


def _write(folder: Path, users: dict[str, Hashed]) -> None:
    write_secret(folder / USERS_FILE, _File(users=users).model_dump_json(indent=1))

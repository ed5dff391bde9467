"""Each driver's link, whose random key opens one truck's route of one date for a while."""

import datetime
import hmac
import secrets
from collections.abc import Collection
from pathlib import Path

from pydantic import ValidationError

from geodata.results.plan import Plan, Record, Route
from pipeline.desk.access.secret_files import write_secret
from pipeline.workspace.changes import changes_lock
from pipeline.workspace.workspace import Day

GRACE = datetime.timedelta(hours=24)
"""How long a link lasts after its truck is due back, or after it is made, if that is later."""

_KEY_BYTES = 18


class Link(Record):
    vehicle: str
    key: str
    expires_at: datetime.datetime


class _File(Record):
    format_version: int = 1
    links: tuple[Link, ...] = ()


def links_for(day: Day, plan: Plan, renewed: Collection[str] = ()) -> list[Link]:
    """For each route. A link stays as it is unless it has expired or is to be `renewed`."""
    with changes_lock(day):
        old = {link.vehicle: link for link in _read(day) if link.expires_at > day.now()}
        kept = {name: link for name, link in old.items() if name not in renewed}
        own = {r.vehicle: _link(day, r, kept.get(r.vehicle)) for r in plan.routes}
        if kept | own != old:
            write_secret(_file(day), _File(links=tuple((kept | own).values())).model_dump_json())
    return list(own.values())


def truck_of(day: Day, key: str) -> str | None:
    """None for a key that is wrong, replaced or expired."""
    typed = key.encode(errors="replace")
    matching = [link for link in _read(day) if hmac.compare_digest(link.key.encode(), typed)]
    return next((link.vehicle for link in matching if link.expires_at > day.now()), None)


def _link(day: Day, route: Route, old: Link | None) -> Link:
    now = day.now()
    back_at = now + datetime.timedelta(seconds=route.return_s - day.seconds_at(now))
    if old:
        return old.model_copy(update={"expires_at": max(old.expires_at, back_at + GRACE)})
    key = secrets.token_urlsafe(_KEY_BYTES)
    return Link(vehicle=route.vehicle, key=key, expires_at=max(now, back_at) + GRACE)


def _read(day: Day) -> tuple[Link, ...]:
    """Links that cannot be read open nothing, and new ones take their place."""
    try:
        return _File.model_validate_json(_file(day).read_bytes()).links
    except (FileNotFoundError, ValidationError):
        return ()


def _file(day: Day) -> Path:
    return day.state / "desk" / "links" / f"{day.date}.json"

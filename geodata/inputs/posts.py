"""Audit posts: places with their own audit time, and the crossings that each one mans."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from geodata import earth
from geodata.errors import suggest
from geodata.files.columns import Cells, Column
from geodata.files.places import NAME, read_places
from geodata.files.tables import Layout
from geodata.inputs.borders import ANY, CLOSED

NO_POST = -1

_SAME_CROSSING_M = 150  # the width of a divided highway and its service roads


class Crossings(NamedTuple):
    origin: np.ndarray
    destination: np.ndarray
    points: np.ndarray
    on_road: np.ndarray  # as against on the way between a stop and its road


@dataclass(frozen=True, kw_only=True)
class Post:
    """With no `audit_s`, the border's rule gives the time. With no zone, a side may be any."""

    name: str
    lon: float
    lat: float
    audit_s: int | None = None
    origin: int | None = None
    destination: int | None = None


@dataclass(frozen=True)
class Posts:
    places: tuple[Post, ...] = ()
    reach_m: float = 0
    only: bool = False  # whether every other crossing is closed
    waived: tuple[tuple[int, int], ...] = ()  # the borders at which their own times do not count

    def assign(self, crossings: Crossings) -> tuple[np.ndarray, list[str]]:
        """The post at each crossing, and the names of those that man none.

        Of two posts at one crossing, one that names its zones wins, and then the nearer.
        """
        claims = []
        for number, post in enumerate(self.places):
            named = (post.origin is not None) + (post.destination is not None)
            claims += [(named, -away_m, number, at) for at, away_m in self._manned(post, crossings)]
        post_at = np.full(len(crossings.origin), NO_POST)
        for *_, number, at in sorted(claims):
            post_at[at] = number
        busy = {number for *_, number, _ in claims}
        return post_at, [post.name for n, post in enumerate(self.places) if n not in busy]

    def audit_s(self, crossings: Crossings, post_at: np.ndarray, by_rule: np.ndarray) -> np.ndarray:
        """A post's own time beats the rule's, but opens no border that a rule closes."""
        own = [np.nan if post.audit_s is None else post.audit_s for post in self.places]
        at_post = np.array([*own, CLOSED if self.only else np.nan])[post_at]
        for one, other in self.waived if self.places else ():
            sides = np.isin(crossings.origin, (one, other)) & np.isin(
                crossings.destination, (one, other)
            )
            at_post[sides & (post_at != NO_POST)] = np.nan
        return np.where(np.isnan(at_post) | (by_rule == CLOSED), by_rule, at_post)

    def _manned(self, post: Post, crossings: Crossings) -> list[tuple[int, float]]:
        """The nearest crossing, the nearest one back, and those beside them; with their metres."""
        place = np.array([post.lon, post.lat])
        flat = (crossings.points - place) * earth.local_scale(post.lat)
        away_m = np.hypot(*flat.T)
        fitting = crossings.on_road.copy()
        for zones, zone in (
            (crossings.origin, post.origin),
            (crossings.destination, post.destination),
        ):
            fitting &= zone is None or zones == zone
        in_reach = np.where(fitting & (away_m <= self.reach_m), away_m, np.inf)
        if not np.isfinite(in_reach).any():
            return []
        sides = crossings.origin[in_reach.argmin()], crossings.destination[in_reach.argmin()]
        manned = np.zeros(len(away_m), bool)
        for left, entered in (sides, sides[::-1]):
            alike = (crossings.origin == left) & (crossings.destination == entered)
            nearest = np.where(alike, in_reach, np.inf).argmin()
            if alike[nearest] and np.isfinite(in_reach[nearest]):
                manned |= alike & (np.hypot(*(flat - flat[nearest]).T) <= _SAME_CROSSING_M)
        return [(int(at), float(away_m[at])) for at in np.flatnonzero(manned)]


def read_posts(
    path: Path, zone_names: Sequence[str], layout: Layout | None = None
) -> tuple[Post, ...]:
    """Read a table or a layer of points, or raise one InputError that lists every bad cell."""

    def zone(_: Cells, text: str) -> int | None:
        if text != ANY and text not in zone_names:
            raise ValueError(f"is not a zone. {suggest(text, zone_names)}")
        return None if text == ANY else zone_names.index(text)

    minutes = "minutes minutos min audit_minutes audit tempo tiempo time espera fiscalizacao"
    columns = {
        "name": Column(f"{NAME} post posto puesto posto_fiscal id"),
        "minutes": Column(minutes, Cells.minutes, unit="min"),
        "from": Column("from de origem origen origin", zone),
        "to": Column("to para destino destination", zone),
    }
    rows = read_places(path, columns, layout or Layout(), ("posts", "postos", "puestos"))
    return tuple(
        Post(
            name=str(row.get("name", f"post {number}")),
            lon=row["lon"],
            lat=row["lat"],
            audit_s=round(60 * row["minutes"]) if "minutes" in row else None,
            origin=row.get("from"),
            destination=row.get("to"),
        )
        for number, (_, row) in enumerate(rows.sound(), 1)
    )

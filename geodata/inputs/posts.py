"""Audit posts: places with their own audit time, and the crossings that each one mans."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from geodata import earth
from geodata.errors import BadValue, suggest
from geodata.files.cells import Cells, Column
from geodata.files.columns import Record
from geodata.files.places import NAME, read_places
from geodata.files.tables import Layout
from geodata.files.values import parse_clock
from geodata.inputs.borders import ANY
from geodata.language import mark, tr
from geodata.roads.hours import Hours

NO_POST = -1

_SAME_CROSSING_M = 150  # the width of a divided highway and its service roads
_MINUTES = "minutes minutos min audit_minutes audit tempo tiempo time espera fiscalizacao"
_EMPTY_MINUTES = "empty_minutes empty minutos_vazio tempo_vazio vazio minutos_vacio vacio"
_HOURS = "hours opening_hours horario horarios funcionamento horario_de_funcionamento expediente"


class Crossings(NamedTuple):
    origin: np.ndarray
    destination: np.ndarray
    points: np.ndarray
    in_use: np.ndarray  # as against at a dip into another zone that is forgiven


@dataclass(frozen=True, kw_only=True)
class Post:
    """With no `audit_s`, the border's rule gives the time. With no zone, a side may be any."""

    name: str
    lon: float
    lat: float
    audit_s: int | None = None
    empty_s: int | None = None
    hours: Hours | None = None  # None is always open
    origin: int | None = None
    destination: int | None = None


@dataclass(frozen=True)
class Posts:
    places: tuple[Post, ...] = ()
    reach_m: float = 0
    only: bool = False  # whether every other crossing is closed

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

    def _manned(self, post: Post, crossings: Crossings) -> list[tuple[int, float]]:
        """The nearest crossing, the nearest one back, and those beside them; with their metres."""
        place = np.array([post.lon, post.lat])
        flat = (crossings.points - place) * earth.local_scale(post.lat)
        away_m = np.hypot(*flat.T)
        fitting = crossings.in_use.copy()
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
            raise BadValue(
                mark("{value!r} is not a zone. {hint}"), text, hint=suggest(text, zone_names)
            )
        return None if text == ANY else zone_names.index(text)

    columns = {
        "name": Column(f"{NAME} post posto puesto posto_fiscal id"),
        "empty_minutes": Column(_EMPTY_MINUTES, Cells.minutes, unit="min"),
        "minutes": Column(_MINUTES, Cells.minutes, unit="min"),
        "from": Column("from de origem origen origin", zone),
        "to": Column("to para destino destination", zone),
        "hours": Column(_HOURS, _hours),
        "opens": Column("opens open opening abre abertura apertura", _clock),
        "closes": Column("closes close closing fecha fechamento cierra cierre", _clock),
    }
    sheets = ("posts", "postos", "puestos")
    rows = read_places(path, columns, layout or Layout(), sheets, _check_hours)
    return tuple(
        Post(
            name=str(row.get("name", tr("post {number}", number=number))),
            lon=row["lon"],
            lat=row["lat"],
            audit_s=round(60 * row["minutes"]) if "minutes" in row else None,
            empty_s=round(60 * row["empty_minutes"]) if "empty_minutes" in row else None,
            hours=Hours(f"{row['opens']}-{row['closes']}") if "opens" in row else row.get("hours"),
            origin=row.get("from"),
            destination=row.get("to"),
        )
        for number, (_, row) in enumerate(rows.sound(), 1)
    )


def _hours(_: Cells, text: str) -> Hours:
    try:
        hours = Hours(text)
    except ValueError:
        hours = None
    if hours is None or not hours.ever_hold:
        raise BadValue(
            mark("{value!r} gives no opening hours. Write 06:00-22:00, or Mo-Fr 06:00-22:00."), text
        )
    return hours


def _clock(_: Cells, text: str) -> str:
    minutes = parse_clock(text) // 60
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}"


def _check_hours(where: str, row: Record) -> Iterator[str]:
    if ("opens" in row) != ("closes" in row):
        yield tr("its hours need both an opening and a closing time. Give both, or neither.")
    elif "opens" in row and "hours" in row:
        yield tr("its hours are given twice. Keep either the hours, or the two times.")

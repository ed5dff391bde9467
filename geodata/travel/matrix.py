"""Travel between stops: the matrices, the legs behind them, and what any router must offer."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from geodata.inputs.clients import Place
from geodata.inputs.zones import NO_ZONE
from geodata.language import mark, tr
from geodata.roads.bans import Access, Ban
from geodata.roads.hours import Hours
from geodata.work import Report, silent

NO_PATH = -1
DRIVE_S, AUDIT_S, DISTANCE_M, CROSSINGS = range(4)
CLOSED_BORDER = mark("a closed border is in the way")


@dataclass(frozen=True, kw_only=True)
class Passage:
    """A crossing on a leg, reached after `drive_s` of driving."""

    origin: int
    destination: int
    point: tuple[float, float]
    drive_s: float
    audit_s: int
    post: str | None = None
    at_posts_time: bool = False  # as against the time that the border's rule gives
    hours: Hours | None = None  # of its post; None if there is never a wait for it to open
    away_from_posts: bool = False  # posts are listed, and none of them mans this crossing
    empty: bool = False  # whether the truck has nothing aboard


@dataclass(frozen=True, kw_only=True)
class BannedStretch:
    """A road that is closed at some hours, and driven from `start_s` to `end_s` into a leg."""

    road: str  # its name or number, if it has one
    ban: Ban
    point: tuple[float, float]
    start_s: float
    end_s: float
    has_stop: bool = False  # whether the leg starts or ends on it

    @property
    def hours(self) -> str:
        return self.ban.text

    def holds(self, date: datetime.date, from_s: float, to_s: float) -> bool:
        """Whether it bars a truck that is on it between these seconds from the date's midnight."""
        needed = min(self.ban.best, Access.PRIVATE if self.has_stop else Access.OPEN)
        return bool(self.ban.access_between(date, from_s, to_s).min() < needed)


@dataclass(frozen=True, eq=False)
class Leg:
    """The way from one stop to another, as (lon, lat) points, and its crossings in order."""

    points: np.ndarray
    driven_s: np.ndarray  # the driving done on reaching each point
    passages: tuple[Passage, ...] = ()
    bans: tuple[BannedStretch, ...] = ()

    def point_after(self, drive_s: float) -> tuple[float, float]:
        lon, lat = (float(np.interp(drive_s, self.driven_s, axis)) for axis in self.points.T)
        return lon, lat


class Router(Protocol):
    """Finds the ways between a list of stops, which it knows by their positions in that list."""

    zones: np.ndarray
    """The zone that each stop belongs to."""

    stranded: dict[int, str]
    """The stops that are not on the roads, and why."""

    def table(self, report: Report = silent, columns: int | None = None) -> np.ndarray:
        """Whole numbers by [DRIVE_S to CROSSINGS, from, to], with NO_PATH where there is none.

        With `columns`, it has only the ways to so many of the first stops.
        """

    def leg(self, origin: int, destination: int) -> Leg:
        """The path whose sums stand in the table."""

    def passages(self, origin: int, destination: int) -> tuple[Passage, ...]:
        """That path's crossings, without the work of drawing it."""


@dataclass(frozen=True, eq=False, kw_only=True)
class TravelMatrix:
    """Four whole-number matrices, [from, to], that describe the same paths; or NO_PATH in all."""

    ids: tuple[str, ...]
    drive_s: np.ndarray
    audit_s: np.ndarray
    distance_m: np.ndarray
    crossings: np.ndarray
    zones: tuple[str | None, ...]  # by stop
    unreachable: dict[int, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


def coordinates(places: Sequence[Place]) -> np.ndarray:
    return np.array([(place.lon, place.lat) for place in places]).reshape(-1, 2)


def whole(amounts: np.ndarray) -> np.ndarray:
    """Rounded, but not down to 0: only stops at one place are no time or distance apart."""
    return np.asarray(np.maximum(np.rint(amounts), np.sign(amounts)).astype(np.int32))


def measure(
    router: Router,
    places: Sequence[Place],
    zone_names: Sequence[str],
    depots: int,
    obstacle: str = CLOSED_BORDER,
    report: Report = silent,
) -> TravelMatrix:
    """The matrices between places, of which the first few are the depots."""
    size, matrices = len(places), router.table(report)
    matrices[:, range(size), range(size)] = 0
    return TravelMatrix(
        ids=tuple(place.id for place in places),
        drive_s=matrices[DRIVE_S],
        audit_s=matrices[AUDIT_S],
        distance_m=matrices[DISTANCE_M],
        crossings=matrices[CROSSINGS],
        zones=tuple(None if zone == NO_ZONE else zone_names[zone] for zone in router.zones),
        unreachable=_cut_off(matrices[DRIVE_S] != NO_PATH, depots, tr(obstacle)) | router.stranded,
    )


def _cut_off(has_path: np.ndarray, depots: int, obstacle: str) -> dict[int, str]:
    out, back = has_path[:depots], has_path[:, :depots].T
    return {
        int(stop): tr("no open road leads from it back to the depot: {obstacle}", obstacle=obstacle)
        if out[:, stop].any()
        else tr("no open road leads to it from the depot: {obstacle}", obstacle=obstacle)
        for stop in np.flatnonzero(~(out & back).any(axis=0))
    }

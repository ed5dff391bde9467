"""What an OpenStreetMap way is to a truck. Files, downloads and GraphML are all read here."""

from dataclasses import replace
from typing import NamedTuple

from geodata.roads import access, delays, speeds, spellings
from geodata.roads.access import SIDES, Right, Tags
from geodata.roads.bans import Access, Ban
from geodata.roads.model import FERRY, LOCAL, MAIN, NO_STOPPING, PRIVATE, STATED
from geodata.roads.profile import Profile

CREDIT = "© OpenStreetMap contributors"

CLASSES = tuple(speeds.CLASS_KMH)
MAIN_CLASSES = tuple(name for name in CLASSES if name.removesuffix("_link") in speeds.MAIN_KMH)

KEYS = frozenset(
    (
        *access.KEYS,
        *speeds.KEYS,
        *delays.KEYS,
        *("highway", "area", "service", "oneway", "oneway:hgv", "junction", "lanes"),
        *("route", "duration", "foot", "bicycle", "impassable", "status"),
        *("motorroad", "tunnel", "bridge"),
    )
)
"""Every tag that is read here."""

ACCESS_FLAGS = {Access.BARRED: 0, Access.PRIVATE: PRIVATE, Access.LOCAL: LOCAL, Access.OPEN: 0}

_YARDS = ("parking_aisle", "driveway", "drive-through")
_TOO_ROUGH = ("horrible", "very_horrible", "impassable")
_BUSY_CLASSES = ("motorway", "trunk", "primary", "secondary")
_BUSY_LANES = ("4", "5", "6", "7", "8")
_RANKS = {name: rank for rank, name in enumerate(reversed(speeds.MAIN_KMH), 2)}
_MINOR = ("service", "track", "living_street")


class Way(NamedTuple):
    forward_kmh: float = 0  # 0 where the truck may not drive
    backward_kmh: float = 0
    flags: int = 0
    duration_s: float = 0  # of a ferry's crossing, if stated
    is_guessed: bool = False  # whether its speed comes from no tag
    bans: tuple[Ban | None, ...] = (None, None)


def may_be_road(tags: Tags) -> bool:
    """Whether a way is worth keeping, whatever the settings."""
    return tags.get("highway") in CLASSES or tags.get("route") == "ferry"


def may_hold_up(node: Tags) -> bool:
    """Whether a node is worth keeping, whatever the truck."""
    return access.may_bar(node) or delays.read_halt(node).seconds > 0


def is_for_some_truck(tags: Tags, profile: Profile) -> bool:
    """Whether a light or a heavy one may drive it, sizes aside. Such ways suit a whole fleet."""
    unlimited = {key: value for key, value in tags.items() if not key.startswith("max")}
    trucks = (replace(profile, weight_t=t, height_m=1, width_m=1, length_m=1) for t in (1, 40))
    return any(any(read_way(unlimited, truck)[:2]) for truck in trucks)


def rank_of(tags: Tags) -> int:
    """Where two roads meet, the one of lower rank gives way."""
    road_class = tags.get("highway", "").removesuffix("_link")
    return _RANKS.get(road_class, int(road_class not in _MINOR))


def read_way(tags: Tags, profile: Profile) -> Way:
    if not _is_usable(tags, profile):
        return Way()
    is_ferry, unless_told = tags.get("route") == "ferry", _usual_access(tags, profile)
    rights = [
        access.right_of_way(tags, profile, side, unless_told) if allowed else Right(Access.BARRED)
        for side, allowed in zip(SIDES, _directions(tags, profile), strict=True)
    ]
    limits = [None if is_ferry else speeds.limit_kmh(tags, profile, side) for side in SIDES]
    forward, backward = (
        (profile.ferry_speed_kmh if is_ferry else speeds.speed_kmh(tags, profile, limit))
        * (right.access != Access.BARRED)
        for limit, right in zip(limits, rights, strict=True)
    )
    best = max(right.access for right in rights)
    if tags.get("service") in _YARDS or access.is_ford(tags):
        best = min(best, Access.LOCAL)
    is_guessed = not (any(limits) or is_ferry)
    flags = ACCESS_FLAGS[best] | _kind(tags)
    flags |= STATED * bool(is_guessed and speeds.stated_kmh(tags, profile))
    duration_s = is_ferry and spellings.parse_duration_s(tags.get("duration", ""))
    bans = tuple(right.ban for right in rights)
    return Way(forward, backward, flags, duration_s or 0, is_guessed, bans)


def _kind(tags: Tags) -> int:
    if tags.get("route") == "ferry":
        return FERRY | NO_STOPPING
    road_class = tags["highway"]
    is_busy = road_class in _BUSY_CLASSES or tags.get("lanes") in _BUSY_LANES
    is_clearway = road_class.startswith("motorway") or any(
        tags.get(key, "no") != "no" for key in ("motorroad", "tunnel", "bridge")
    )
    return MAIN * is_busy | NO_STOPPING * is_clearway


def _is_usable(tags: Tags, profile: Profile) -> bool:
    if tags.get("route") == "ferry":
        return profile.ferries
    return (
        tags.get("highway") in CLASSES
        and tags.get("area") != "yes"
        and tags.get("service") != "emergency_access"
        and tags.get("smoothness") not in _TOO_ROUGH
        and tags.get("impassable") != "yes"
        and tags.get("status") != "impassable"
        and (profile.unpaved or not speeds.is_unpaved(tags))
    )


def _usual_access(tags: Tags, profile: Profile) -> Access:
    """A ferry that names only walkers or cyclists is for them alone."""
    if tags.get("route") == "ferry":
        return Access.BARRED if tags.keys() & {"foot", "bicycle"} else Access.OPEN
    is_track = tags["highway"] == "track" and "track" not in profile.speeds
    return Access.BARRED if is_track else Access.OPEN


def _directions(tags: Tags, profile: Profile) -> tuple[bool, bool]:
    is_ring = tags.get("junction") in ("roundabout", "circular")
    implied = tags.get("highway") == "motorway" or is_ring
    stated = tags.get(f"oneway:{access.vehicles(profile)[0]}") or tags.get("oneway")
    return (spellings.parse_oneway(stated) if stated else None) or (True, not implied)

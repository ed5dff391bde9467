"""What OpenStreetMap's tags mean for a truck. Files, downloads and GraphML are all read here."""

import re
from collections.abc import Mapping
from enum import IntEnum
from typing import Literal, NamedTuple

from geodata.roads import spellings
from geodata.roads.model import FERRY, LOCAL
from geodata.roads.profile import Profile

Tags = Mapping[str, str]

CREDIT = "© OpenStreetMap contributors"

_MAIN_KMH = {"motorway": 90, "trunk": 80, "primary": 60, "secondary": 50, "tertiary": 40}
_CLASS_KMH = {
    **_MAIN_KMH,
    **{f"{name}_link": speed / 2 + 5 for name, speed in _MAIN_KMH.items()},
    **{"unclassified": 30, "residential": 25, "living_street": 10, "service": 15, "track": 15},
}
MAIN_CLASSES = tuple(name for name in _CLASS_KMH if name.removesuffix("_link") in _MAIN_KMH)
CLASSES = (*_CLASS_KMH, "road")


class _Access(IntEnum):
    BARRED = 0
    LOCAL = 1  # to and from a stop, but not through
    OPEN = 2


_ACCESS = {
    **dict.fromkeys(("yes", "designated", "permissive", "official", "discouraged"), _Access.OPEN),
    **dict.fromkeys(("destination", "delivery", "customers", "local"), _Access.LOCAL),
    **dict.fromkeys(("no", "private", "permit", "residents", "military"), _Access.BARRED),
    **dict.fromkeys(("agricultural", "forestry", "emergency", "psv", "bus"), _Access.BARRED),
}
_HEAVY_T = 3.5
_ALL_VEHICLES = ("motorcar", "motor_vehicle", "vehicle", "access")  # the most specific first
_WEIGHTS = ("maxweight", "maxweightrating", "maxweightrating:hgv", "maxweight:hgv")
_HEIGHTS, _WIDTHS = ("maxheight", "maxheight:physical"), ("maxwidth", "maxwidth:physical")
_SIDED = ("hgv", "goods", *_ALL_VEHICLES, *_WEIGHTS, *_HEIGHTS, *_WIDTHS, "maxlength")
_IMPLIED_SPEEDS = ("maxspeed:type", "source:maxspeed", "zone:maxspeed")
_SIDES = (":forward", ":backward")

KEYS = (
    *(key + side for key in (*_SIDED, "maxspeed", "maxspeed:hgv") for side in ("", *_SIDES)),
    *(f"{key}:conditional" for key in _WEIGHTS),
    *_IMPLIED_SPEEDS,
    *("highway", "area", "service", "oneway", "oneway:hgv", "junction", "surface", "smoothness"),
    *("route", "duration", "foot", "bicycle", "barrier"),
    *("type", "restriction", "restriction:hgv", "except"),
)
"""Every tag that is read here."""

_OPENING_BARRIERS = (
    *("gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "hampshire_gate"),
    *("toll_booth", "border_control", "checkpoint", "sally_port", "height_restrictor"),
    *("cattle_grid", "entrance", "arch", "chicane", "kerb", "no"),
)
_UNPAVED = re.compile(
    r"unpaved|compacted|gravel|pebblestone|ground|dirt|earth|grass\b|mud|sand|clay|rock|laterite"
)
_WAIVER = re.compile(r"no(ne)?\s*@\W*(destination|delivery)")
_YARDS = ("parking_aisle", "driveway", "drive-through")


class Way(NamedTuple):
    forward_kmh: float = 0  # 0 where the truck may not drive
    backward_kmh: float = 0
    flags: int = 0
    duration_s: float = 0  # of a ferry's crossing, if stated
    is_guessed: bool = False  # whether its speed comes from no tag


def may_be_road(tags: Tags) -> bool:
    """Whether a way is worth keeping, whatever the truck."""
    return tags.get("highway") in CLASSES or tags.get("route") == "ferry"


def read_way(tags: Tags, profile: Profile) -> Way:
    if not _is_usable(tags, profile):
        return Way()
    is_ferry = tags.get("route") == "ferry"
    access = [
        _access(tags, profile, side) if allowed else _Access.BARRED
        for side, allowed in zip(_SIDES, _directions(tags, profile), strict=True)
    ]
    limits = [None if is_ferry else _limit_kmh(tags, profile, side) for side in _SIDES]
    forward, backward = (
        _speed_kmh(tags, profile, limit) * (may != _Access.BARRED)
        for limit, may in zip(limits, access, strict=True)
    )
    is_local = _Access.OPEN not in access or tags.get("service") in _YARDS
    duration_s = is_ferry and spellings.parse_duration_s(tags.get("duration", ""))
    flags = LOCAL * is_local | FERRY * is_ferry
    return Way(forward, backward, flags, duration_s or 0, not (any(limits) or is_ferry))


def blocks(tags: Tags, profile: Profile) -> bool:
    """Whether the truck cannot pass a node. A gate opens unless told; a bollard only if told."""
    stated = _stated_access(tags, profile, "") if "barrier" in tags else _Access.OPEN
    if stated is None:
        stated = _Access.OPEN if tags["barrier"] in _OPENING_BARRIERS else _Access.BARRED
    return _Access.BARRED in (stated, _access_by_size(tags, profile, ""))


def turn_rule(tags: Tags, profile: Profile) -> Literal["no", "only"] | None:
    """Whether a restriction forbids its turn to the truck, or every other turn."""
    vehicles = _vehicles(profile)
    if set(map(str.strip, tags.get("except", "").split(";"))) & {vehicles[0], "motor_vehicle"}:
        return None
    if tags.get("type") not in ("restriction", f"restriction:{vehicles[0]}"):
        return None
    rule = tags.get(f"restriction:{vehicles[0]}", tags.get("restriction", ""))
    if rule.endswith("_on_red"):
        return None
    return "no" if rule.startswith("no_") else "only" if rule.startswith("only_") else None


def _is_usable(tags: Tags, profile: Profile) -> bool:
    stated = _stated_access(tags, profile, "")
    if tags.get("route") == "ferry":  # one that names only walkers or cyclists is for them alone
        return profile.ferries and bool(stated or not tags.keys() & {"foot", "bicycle"})
    if tags.get("highway") == "track" and not (stated or "track" in profile.speeds):
        return False
    return (
        tags.get("highway") in CLASSES
        and tags.get("area") != "yes"
        and tags.get("service") != "emergency_access"
        and tags.get("smoothness") != "impassable"
        and (profile.unpaved or not _is_unpaved(tags))
    )


def _directions(tags: Tags, profile: Profile) -> tuple[bool, bool]:
    implied = tags.get("highway") == "motorway" or tags.get("junction") in (
        "roundabout",
        "circular",
    )
    stated = tags.get(f"oneway:{_vehicles(profile)[0]}") or tags.get("oneway")
    return (spellings.parse_oneway(stated) if stated else None) or (True, not implied)


def _vehicles(profile: Profile) -> tuple[str, ...]:
    return ("hgv" if profile.weight_t > _HEAVY_T else "goods", *_ALL_VEHICLES)


def _access(tags: Tags, profile: Profile, side: str) -> _Access:
    stated = _stated_access(tags, profile, side)
    return min(_Access.OPEN if stated is None else stated, _access_by_size(tags, profile, side))


def _stated_access(tags: Tags, profile: Profile, side: str) -> _Access | None:
    for key in _vehicles(profile):
        values = map(str.strip, _on_side(tags, key, side).split(";"))
        if known := [_ACCESS[value] for value in values if value in _ACCESS]:
            return max(known)
    return None


def _access_by_size(tags: Tags, profile: Profile, side: str) -> _Access:
    sizes = {_HEIGHTS: profile.height_m, _WIDTHS: profile.width_m, ("maxlength",): profile.length_m}
    for keys, metres in sizes.items():
        if any(spellings.parse_metres(_on_side(tags, key, side)) < metres for key in keys):
            return _Access.BARRED
    access = _Access.OPEN
    for key in _WEIGHTS:
        if spellings.parse_tonnes(_on_side(tags, key, side)) < profile.weight_t:
            waiver = _WAIVER.search(tags.get(f"{key}:conditional", ""))
            access = min(access, _Access.LOCAL if waiver else _Access.BARRED)
    return access


def _limit_kmh(tags: Tags, profile: Profile, side: str) -> float | None:
    def parse(text: str) -> float | None:
        return spellings.parse_speed(text, tags.get("highway", ""))

    implied = (tags[key] for key in _IMPLIED_SPEEDS if re.match(r"[A-Z]{2}:", tags.get(key, "")))
    general = parse(_on_side(tags, "maxspeed", side)) or parse(next(implied, ""))
    for_trucks = profile.weight_t > _HEAVY_T and parse(_on_side(tags, "maxspeed:hgv", side))
    return min(filter(None, (general, for_trucks)), default=None)


def _speed_kmh(tags: Tags, profile: Profile, limit_kmh: float | None) -> float:
    if tags.get("route") == "ferry":
        return profile.ferry_speed_kmh
    road_class = tags["highway"]
    if limit_kmh:
        speed = min(limit_kmh, profile.top_speed_kmh)
    else:
        stated = profile.speeds.get(road_class, profile.default_speed_kmh)
        speed = profile.capped(stated or _CLASS_KMH.get(road_class, profile.plain_speed_kmh))
    return min(speed, profile.unpaved_speed_kmh) if _is_unpaved(tags) else speed


def _is_unpaved(tags: Tags) -> bool:
    usual = "unpaved" if tags.get("highway") == "track" else ""
    return bool(_UNPAVED.search(tags.get("surface", usual)))


def _on_side(tags: Tags, key: str, side: str) -> str:
    return tags.get(key + side) or tags.get(key, "")

"""What OpenStreetMap's tags say about a road: whether, which way and how fast a truck drives it."""

import re
from collections.abc import Mapping

CREDIT = "© OpenStreetMap contributors"

MAIN_CLASSES = tuple(
    name + link
    for name in ("motorway", "trunk", "primary", "secondary", "tertiary")
    for link in ("", "_link")
)
CLASSES = (*MAIN_CLASSES, "unclassified", "residential", "living_street", "service", "road")

_ACCESS = ("hgv", "motor_vehicle", "vehicle", "access")  # the most specific first
_BARRED = ("no", "private", "agricultural", "forestry", "emergency", "psv", "bus")
_SPEEDS = ("maxspeed", "maxspeed:forward", "maxspeed:backward", "maxspeed:hgv")
KEYS = ("highway", "area", "service", "oneway", "junction", *_ACCESS, *_SPEEDS)
"""Every tag that is read here."""

_FASTEST_KMH = 200
_KMH_PER_MPH = 1.609344


def is_drivable(tags: Mapping[str, str]) -> bool:
    access = next((tags[key] for key in _ACCESS if key in tags), "yes")
    return (
        tags.get("highway") in CLASSES
        and tags.get("area") != "yes"
        and tags.get("service") != "emergency_access"
        and access not in _BARRED
    )


def speeds_kmh(tags: Mapping[str, str], default_kmh: float) -> tuple[float, float]:
    """The speeds with and against a way's direction; 0 for a direction that is not allowed."""
    oneway = tags.get("oneway", "yes" if implies_oneway(tags) else "no")
    allowed = parse_oneway(oneway) or (True, True)
    forward, backward = (
        _limit_kmh(tags, side) or default_kmh for side in ("maxspeed:forward", "maxspeed:backward")
    )
    return forward * allowed[0], backward * allowed[1]


def implies_oneway(tags: Mapping[str, str]) -> bool:
    return tags.get("highway") == "motorway" or tags.get("junction") in ("roundabout", "circular")


def parse_oneway(text: str) -> tuple[bool, bool] | None:
    """Whether one may drive with and against the line, or None for an unknown value."""
    value = text.strip().casefold()
    if value in ("yes", "true", "1", "f", "ft", "sim"):
        return True, False
    if value in ("-1", "reverse", "t", "tf"):
        return False, True
    if value in ("no", "false", "0", "", "b", "não", "nao", "reversible", "alternating"):
        return True, True
    return None


def parse_speed(text: str) -> float | None:
    """The lowest plausible speed in a value such as `80`, `50;80` or `30 mph`, in km/h."""
    speeds = [
        float(number.replace(",", ".")) * (_KMH_PER_MPH if unit else 1)
        for number, unit in re.findall(r"(?<![\d.,-])(\d+(?:[.,]\d+)?)\s*(mph)?", text)
    ]
    return min((speed for speed in speeds if 1 <= speed <= _FASTEST_KMH), default=None)


def _limit_kmh(tags: Mapping[str, str], side: str) -> float | None:
    general = parse_speed(tags.get(side) or tags.get("maxspeed", ""))
    for_trucks = parse_speed(tags.get("maxspeed:hgv", ""))
    return min(filter(None, (general, for_trucks)), default=None)

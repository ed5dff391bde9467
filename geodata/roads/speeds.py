"""How fast a truck drives on one of OpenStreetMap's roads."""

import re

from geodata.roads import spellings
from geodata.roads.access import SIDES, Tags, on_side
from geodata.roads.conditions import clauses_for
from geodata.roads.profile import Profile

MAIN_KMH = {"motorway": 90, "trunk": 80, "primary": 60, "secondary": 50, "tertiary": 40}
CLASS_KMH = {
    **MAIN_KMH,
    **{f"{name}_link": speed / 2 + 5 for name, speed in MAIN_KMH.items()},
    **{"unclassified": 30, "residential": 25, "living_street": 10, "service": 15, "track": 15},
    "road": 25,
}
AVENUE_SHARE, STREET_SHARE = 0.95, 0.9
"""Of its limit, at which a town's main road or lesser street is driven between two delays."""

_AVENUES = ("trunk", "primary", "secondary")
_TOWN_LIMIT_KMH = 60
_ROUGH_KMH = {"bad": 40, "very_bad": 20}
_IMPLIED = ("maxspeed:type", "source:maxspeed", "zone:maxspeed")
_UNPAVED = re.compile(
    r"unpaved|compacted|gravel|pebblestone|ground|dirt|earth|grass\b|mud|sand|clay|rock|laterite"
)

_POSTED = (key + side for key in ("maxspeed", "maxspeed:hgv") for side in ("", *SIDES))
_LIMITS = frozenset((*_POSTED, *_IMPLIED, "maxspeed:conditional"))
KEYS = (*_LIMITS, "surface", "smoothness")


def limit_kmh(tags: Tags, profile: Profile, side: str) -> float | None:
    if _LIMITS.isdisjoint(tags):
        return None

    def parse(text: str) -> float | None:
        return spellings.parse_speed(text, tags.get("highway", ""))

    implied = (tags[key] for key in _IMPLIED if re.match(r"[A-Z]{2}:", tags.get(key, "")))
    general = parse(on_side(tags, "maxspeed", side)) or parse(next(implied, ""))
    for_trucks = profile.is_heavy and parse(on_side(tags, "maxspeed:hgv", side))
    clauses = clauses_for(tags.get("maxspeed:conditional", ""), profile)
    by_size = (parse(clause.value) for clause in clauses if not clause.hours)
    return min(filter(None, (general, for_trucks, *by_size)), default=None)


def stated_kmh(tags: Tags, profile: Profile) -> float | None:
    """The user's own speed for this road, which counts where it has no limit."""
    return profile.speeds.get(tags.get("highway", ""), profile.default_speed_kmh)


def speed_kmh(tags: Tags, profile: Profile, limit: float | None) -> float:
    """A low limit marks a town. The speeds by class already allow for one."""
    unpaved_kmh = profile.unpaved_speed_kmh if is_unpaved(tags) else spellings.NO_LIMIT
    if not limit and (stated := stated_kmh(tags, profile)):
        return profile.capped(min(stated, unpaved_kmh))
    road_class = tags["highway"]
    speed = limit or CLASS_KMH[road_class]
    if limit and limit <= _TOWN_LIMIT_KMH and not road_class.startswith("motorway"):
        speed *= AVENUE_SHARE if road_class.startswith(_AVENUES) else STREET_SHARE
    rough_kmh = _ROUGH_KMH.get(tags.get("smoothness", ""), spellings.NO_LIMIT)
    return profile.estimated(min(speed, profile.top_speed_kmh, unpaved_kmh, rough_kmh))


def is_unpaved(tags: Tags) -> bool:
    usual = "unpaved" if tags.get("highway") == "track" else ""
    return bool(_UNPAVED.search(tags.get("surface", usual)))

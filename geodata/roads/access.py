"""Whether a truck may use a road, pass a node or make a turn, by OpenStreetMap's tags."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Literal, NamedTuple

from geodata.roads import spellings
from geodata.roads.bans import Access, Ban, Schedule
from geodata.roads.conditions import Clause, clauses_for
from geodata.roads.profile import Profile

Tags = Mapping[str, str]

SIDES = (":forward", ":backward")

_ACCESS = {
    **dict.fromkeys(("yes", "designated", "permissive", "official", "discouraged"), Access.OPEN),
    **dict.fromkeys(("destination", "delivery", "customers", "local"), Access.LOCAL),
    **dict.fromkeys(("private", "permit", "residents"), Access.PRIVATE),
    **dict.fromkeys(("no", "military", "agricultural", "forestry"), Access.BARRED),
    **dict.fromkeys(("emergency", "psv", "bus"), Access.BARRED),
}
_ALL_VEHICLES = ("motorcar", "motor_vehicle", "vehicle", "access")  # the most specific first
_VEHICLES = ("hgv", "goods", *_ALL_VEHICLES)
_LIMITS = {
    **dict.fromkeys(("maxweight", "maxweightrating"), "weight_t"),
    **dict.fromkeys(("maxweight:hgv", "maxweightrating:hgv"), "weight_t"),
    **dict.fromkeys(("maxheight", "maxheight:physical"), "height_m"),
    **dict.fromkeys(("maxwidth", "maxwidth:physical"), "width_m"),
    "maxlength": "length_m",
}
_OPENING_BARRIERS = (
    *("gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "hampshire_gate"),
    *("toll_booth", "border_control", "checkpoint", "sally_port", "height_restrictor"),
    *("cattle_grid", "entrance", "arch", "chicane", "kerb", "no"),
)
_RULES = ("restriction", *(f"restriction:{vehicle}" for vehicle in _VEHICLES[:-1]))

NODE_KEYS = (
    *(key + end for key in (*_VEHICLES, *_LIMITS) for end in ("", ":conditional")),
    *("barrier", "locked", "ford"),
)
RULE_KEYS = tuple(key + end for key in _RULES for end in ("", ":conditional"))
_ENDINGS = [side + end for side in ("", *SIDES) for end in ("", ":conditional")]
_LIMIT_OF = {key + ending: key for key in _LIMITS for ending in _ENDINGS}
_WORDS = frozenset((*_LIMIT_OF, *(key + ending for key in _VEHICLES for ending in _ENDINGS)))
KEYS = (*_WORDS, *NODE_KEYS, *RULE_KEYS, "type", "except")


class Right(NamedTuple):
    """The access at the best of times, and the ban that narrows it at others."""

    access: Access
    ban: Ban | None = None


def right_of_way(tags: Tags, profile: Profile, side: str, unless_told: Access) -> Right:
    if _WORDS.isdisjoint(tags):
        return Right(unless_told)
    schedule = Schedule(unless_told)
    for key in reversed(vehicles(profile)):
        schedule = _amended(schedule, _clauses(tags, key, side, profile), _stated_access)
    schedules = [schedule]
    for key in {_LIMIT_OF[tag] for tag in tags if tag in _LIMIT_OF}:
        by_size = partial(_access_under, key, getattr(profile, _LIMITS[key]))
        schedules.append(
            _amended(Schedule(Access.OPEN), _clauses(tags, key, side, profile), by_size)
        )
    best = min(schedule.best for schedule in schedules)
    timed = [s for s in schedules if min((s.usual, *(access for _, access in s.timed))) < best]
    if not timed:
        return Right(best)
    hours = sorted({hours.text for schedule in timed for hours, _ in schedule.timed})
    mapped = [v for k, v in tags.items() if k.endswith(":conditional") and "@" in v]
    text = "; ".join(hours if all(s.usual >= best for s in timed) else sorted(mapped))
    return Right(best, Ban(text, (Schedule(best), *sorted(timed, key=repr))))


def right_to_pass(node: Tags, profile: Profile) -> Right:
    """A gate opens unless told; a bollard only if told. Who has business there has the key."""
    opens = node.get("barrier", "no") in _OPENING_BARRIERS
    access, ban = right_of_way(node, profile, "", Access.OPEN if opens else Access.BARRED)
    if node.get("locked") == "yes":
        access = min(access, Access.PRIVATE)
    if is_ford(node):
        access = min(access, Access.LOCAL)
    return Right(Access.BARRED if access == Access.PRIVATE and not opens else access, ban)


def may_bar(node: Tags) -> bool:
    """Whether some truck might not pass. The access tags of a crossing are for its footpath."""
    if "barrier" not in node and node.get("highway") in ("crossing", "bus_stop"):
        return False
    told = any(key in node for key in NODE_KEYS if key != "barrier")
    return told or is_ford(node) or node.get("barrier", "no") not in _OPENING_BARRIERS


def is_ford(tags: Tags) -> bool:
    return tags.get("ford", "no") != "no" or tags.get("highway") == "ford"


def turn_rule(tags: Tags, profile: Profile) -> Literal["no", "only"] | None:
    """Whether a restriction forbids its turn to the truck, or every other turn."""
    own = vehicles(profile)[:-1]
    excepted = set(map(str.strip, tags.get("except", "").split(";")))
    keys = ("restriction", *(f"restriction:{vehicle}" for vehicle in reversed(own)))
    if tags.get("type") not in keys or excepted & {own[0], "motor_vehicle", "vehicle"}:
        return None
    clauses = (clause for key in keys for clause in _clauses(tags, key, "", profile))
    rule = ["", *(c.value for c in clauses if not (c.hours or c.when_calling))][-1]
    if rule.endswith("_on_red"):
        return None
    return "no" if rule.startswith("no_") else "only" if rule.startswith("only_") else None


def vehicles(profile: Profile) -> tuple[str, ...]:
    """The keys that speak of the truck, the most specific first."""
    return ("hgv" if profile.is_heavy else "goods", *_ALL_VEHICLES)


def on_side(tags: Tags, key: str, side: str, end: str = "") -> str:
    return tags.get(key + side + end) or tags.get(key + end, "")


def _clauses(tags: Tags, key: str, side: str, profile: Profile) -> Iterator[Clause]:
    if value := on_side(tags, key, side):
        yield Clause(value, None, False)
    if conditional := on_side(tags, key, side, ":conditional"):
        yield from clauses_for(conditional, profile)


def _amended(
    schedule: Schedule, clauses: Iterator[Clause], read: Callable[[str], Access | None]
) -> Schedule:
    """Each clause overrules what went before. One for callers can only let them in."""
    for value, hours, when_calling in clauses:
        access, usual, timed = read(value), schedule.usual, schedule.timed
        if access is None or (when_calling and access < Access.LOCAL):
            continue
        if when_calling:
            access = max(usual, Access.LOCAL)
        if hours:
            schedule = Schedule(usual, ((hours, access), *timed))
        elif when_calling:
            schedule = Schedule(access, tuple((h, max(a, Access.LOCAL)) for h, a in timed))
        else:
            schedule = Schedule(access)
    return schedule


def _stated_access(text: str) -> Access | None:
    values = map(str.strip, text.split(";"))
    return max((_ACCESS[value] for value in values if value in _ACCESS), default=None)


def _access_under(key: str, own: float, limit: str) -> Access:
    parse = spellings.parse_tonnes if _LIMITS[key] == "weight_t" else spellings.parse_metres
    return Access.BARRED if parse(limit) < own else Access.OPEN

"""From an extract of OpenStreetMap to the roads as one truck may drive them.

The edges are those that any truck could use, so that a whole fleet shares one shape of graph.
What this truck may not drive has no speed. A barrier is a pair of edges of no length.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from geodata.errors import InputError, suggest
from geodata.language import tr
from geodata.roads import access, delays, tags
from geodata.roads.bans import Access, Ban
from geodata.roads.extract import Extract
from geodata.roads.model import NO_STOPPING, NONE, Roads, join_ways
from geodata.roads.profile import Profile
from geodata.roads.restrictions import Restrictions
from geodata.roads.runs import ranges


class _Layout(NamedTuple):
    roads: Roads
    way: np.ndarray  # by edge
    node: np.ndarray  # by end; a barrier's own id is only at its middle
    mark: np.ndarray  # by end: which of the nodes' sets of tags is there, or NONE
    barrier: np.ndarray  # by edge: the same, for the edges that stand for a barrier


def roads_for(extract: Extract, profile: Profile, source: str) -> Roads:
    _check_classes(profile)
    ways = [tags.read_way(each, profile) for each in extract.tag_sets]
    layout = _lay_out(extract, ways, profile, source)
    bans: dict[Ban, int] = {}
    roads, is_guessed = _with_ways(layout, extract, ways, bans)
    _put_barriers(roads, layout.barrier, extract, profile, bans)
    if not roads.length_m @ roads.speed_kmh.any(axis=1):
        raise _nothing_to_drive(source)
    halts = [delays.read_halt(each) for each in extract.node_tag_sets]
    ranks = np.array([tags.rank_of(each) for each in extract.tag_sets], np.int8)
    roads = delays.with_delays(
        roads, halts, layout.mark, ranks[extract.tagged[layout.way]], profile
    )
    turns = Restrictions(roads, layout.node, extract.ways[layout.way])
    turns.apply(list(extract.restrictions.values()), profile)
    return replace(
        roads,
        sign=extract.sign[layout.way].astype(np.int32),
        names=extract.signs,
        banned=np.array(turns.banned, np.int64).reshape(-1, 2),
        banned_paths=tuple(turns.banned_paths),
        bans=tuple(bans),
        kerbside=profile.kerbside if profile.is_large else 0,
        credit=tags.CREDIT,
        notes=_notes(roads, is_guessed, turns.passed_over),
    )


def _lay_out(extract: Extract, ways: list[tags.Way], profile: Profile, source: str) -> _Layout:
    way = np.repeat(np.arange(len(extract.ways)), extract.sizes)
    is_road = [
        any(read[:2]) or tags.is_for_some_truck(each, profile)
        for read, each in zip(ways, extract.tag_sets, strict=True)
    ]
    usable = ~np.isnan(extract.points[:, 0]) & np.array(is_road, bool)[extract.tagged[way]]
    entries, run = _stretches(extract.nodes, way, usable)
    if not len(entries):
        raise _nothing_to_drive(source)
    mark = _marks_at(extract, extract.nodes[entries])
    bars = np.array([*map(access.may_bar, extract.node_tag_sets), False])[mark]
    is_first, is_last = np.diff(run, prepend=-1) > 0, np.diff(run, append=run[-1] + 1) > 0
    before, after = bars & ~is_first, bars & ~is_last
    copy = np.repeat(np.arange(len(entries)), 1 + before + after)
    is_middle = np.zeros(len(copy), bool)
    is_middle[np.searchsorted(copy, np.arange(len(entries))) + before] = True
    keys = extract.nodes[entries[copy]]
    keys[~is_middle] = extract.nodes.max() + 1 + np.arange((~is_middle).sum())
    sizes = np.bincount(run[copy])
    points, no_speeds = extract.points[entries[copy]], np.zeros((len(sizes), 2))
    roads, at = join_ways(points, sizes, keys, no_speeds, marked=mark[copy] != NONE)
    tail, head = copy[at].T
    return _Layout(
        roads,
        way=way[entries[tail]],
        node=keys[at].ravel(),
        mark=np.where(is_middle[at], mark[copy[at]], NONE).ravel(),
        barrier=np.where(tail == head, mark[tail], NONE),
    )


def _stretches(
    nodes: np.ndarray, way: np.ndarray, usable: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The entries in unbroken runs of usable ones, and the number of each one's run."""
    joined = usable[:-1] & usable[1:] & (way[:-1] == way[1:])
    repeated = np.append(False, joined & (nodes[:-1] == nodes[1:]))
    first = np.flatnonzero(joined & ~np.append(False, joined)[:-1])
    last = np.flatnonzero(joined & ~np.append(joined, False)[1:]) + 1
    entries, run = ranges(first, last + 1), np.repeat(np.arange(len(first)), last + 1 - first)
    kept = ~repeated[entries]  # a node listed twice is one point
    is_line = np.bincount(run[kept], minlength=len(first)) > 1
    kept &= is_line[run]
    return entries[kept], (is_line.cumsum() - 1)[run[kept]]


def _marks_at(extract: Extract, nodes: np.ndarray) -> np.ndarray:
    ids, tag_sets = extract.marks[np.argsort(extract.marks[:, 0])].T
    place = np.searchsorted(ids, nodes)
    found = np.append(ids, 0)[place] == nodes
    return np.where(found, np.append(tag_sets, NONE)[place], NONE).astype(np.int32)


def _with_ways(
    layout: _Layout, extract: Extract, ways: list[tags.Way], bans: dict[Ban, int]
) -> tuple[Roads, np.ndarray]:
    """The roads with their speeds, flags and bans; and whether each edge's speed is a guess."""
    roads = layout.roads
    kind = extract.tagged[layout.way]
    speeds = np.array([way[:2] for way in ways], float)[kind]
    way_of_entry = np.repeat(np.arange(len(extract.ways)), extract.sizes)
    is_whole = np.bincount(way_of_entry, np.isnan(extract.points[:, 0]))[layout.way] == 0
    duration_s = np.array([way.duration_s for way in ways])[kind]
    timed = (duration_s > 0) & is_whole
    way_m = np.bincount(layout.way, roads.length_m)[layout.way[timed]]
    speeds[timed] = (speeds[timed] > 0) * (3.6 * np.maximum(way_m, 1) / duration_s[timed])[:, None]
    roads = replace(
        roads,
        speed_kmh=speeds,
        flags=np.array([way.flags for way in ways], np.uint8)[kind],
        ban=np.array([[_number(ban, bans) for ban in way.bans] for way in ways], np.int16)[kind],
    )
    return roads, np.array([way.is_guessed for way in ways])[kind]


def _put_barriers(
    roads: Roads, barrier: np.ndarray, extract: Extract, profile: Profile, bans: dict[Ban, int]
) -> None:
    edges = np.flatnonzero(barrier != NONE)
    kinds, kind = np.unique(barrier[edges], return_inverse=True)
    rights = [access.right_to_pass(extract.node_tag_sets[n], profile) for n in kinds.tolist()]
    flags = [tags.ACCESS_FLAGS[right.access] | NO_STOPPING for right in rights]
    roads.flags[edges] |= np.array(flags, np.uint8)[kind]
    roads.speed_kmh[edges] *= np.array([r.access != Access.BARRED for r in rights])[kind, None]
    own = np.array([_number(right.ban, bans) for right in rights], np.int16)[kind, None]
    roads.ban[edges] = np.where(own == NONE, roads.ban[edges], own)


def _number(ban: Ban | None, bans: dict[Ban, int]) -> int:
    return NONE if ban is None else bans.setdefault(ban, len(bans))


def _notes(roads: Roads, is_guessed: np.ndarray, passed_over: int) -> tuple[str, ...]:
    length_m = roads.length_m * roads.speed_kmh.any(axis=1)
    notes = []
    if (share := length_m @ is_guessed / length_m.sum()) >= 0.5:
        notes.append(
            tr(
                "{share:.0%} of the roads have no speed limit on the map, so theirs is assumed.",
                share=share,
            )
        )
    if passed_over:
        notes.append(
            tr(
                "Turn restrictions not applied, as they do not fit their roads: {count:,}.",
                count=passed_over,
            )
        )
    return tuple(notes)


def _nothing_to_drive(source: str) -> InputError:
    return InputError(
        tr("{source}: holds no road that the truck may drive. Check its area.", source=source)
    )


def _check_classes(profile: Profile) -> None:
    if problems := [
        tr(
            "roads.speeds: {name!r} is not a class of road. {hint}",
            name=name,
            hint=suggest(name, tags.CLASSES),
        )
        for name in profile.speeds
        if name not in tags.CLASSES
    ]:
        raise InputError(*problems)

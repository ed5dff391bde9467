"""OpenStreetMap's roads as they come from a file or a download, and as a truck may drive them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from geodata.errors import InputError, suggest
from geodata.roads import tags
from geodata.roads.model import Roads, join_ways, ranges
from geodata.roads.profile import Profile


@dataclass(frozen=True)
class Restriction:
    """A turn restriction. Each member is its role, `n` or `w` for a node or a way, and its id."""

    tags: dict[str, str]
    members: tuple[tuple[str, str, int], ...]

    def ids(self, role: str, kind: str) -> list[int]:
        return [member[2] for member in self.members if member[:2] == (role, kind)]


@dataclass(frozen=True, eq=False, kw_only=True)
class Extract:
    """Ways of `sizes` nodes each. Nothing here depends on the truck."""

    ways: np.ndarray
    sizes: np.ndarray
    tagged: np.ndarray  # by way: which of `tag_sets` it has
    tag_sets: tuple[dict[str, str], ...]
    nodes: np.ndarray
    points: np.ndarray  # by entry of `nodes`; NaN where a clipped file lacks the node
    node_tags: dict[int, dict[str, str]]  # of those that may bar the way
    restrictions: dict[int, Restriction]

    @classmethod
    def merge(cls, parts: Sequence["Extract"]) -> "Extract":
        """A way that is in several parts is taken once, from the first."""
        ways, sizes, nodes, points = (
            np.concatenate([getattr(part, name) for part in parts])
            for name in ("ways", "sizes", "nodes", "points")
        )
        earlier = np.cumsum([0, *(len(part.tag_sets) for part in parts)])
        tagged = np.concatenate([part.tagged + n for part, n in zip(parts, earlier, strict=False)])
        _, kept = np.unique(ways, return_index=True)
        ends = sizes.cumsum()[kept]
        entries = ranges(ends - sizes[kept], ends)
        return cls(
            ways=ways[kept],
            sizes=sizes[kept],
            tagged=tagged[kept],
            tag_sets=tuple(each for part in parts for each in part.tag_sets),
            nodes=nodes[entries],
            points=points[entries],
            node_tags={key: each for part in parts for key, each in part.node_tags.items()},
            restrictions={key: each for part in parts for key, each in part.restrictions.items()},
        )


def roads_for(extract: Extract, profile: Profile, source: str) -> Roads:
    """The roads that a truck may drive, broken at barriers and at nodes that the extract lacks."""
    _check_classes(profile)
    readings = np.array([tags.read_way(each, profile) for each in extract.tag_sets], float)
    by_way = readings.reshape(-1, len(tags.Way._fields))[extract.tagged]
    speeds, (flags, duration_s, is_guessed) = by_way[:, :2], by_way[:, 2:].T
    way = np.repeat(np.arange(len(extract.ways)), extract.sizes)
    known = ~np.isnan(extract.points[:, 0])
    barriers = [node for node, each in extract.node_tags.items() if tags.blocks(each, profile)]
    entries, sizes, keys = _stretches(
        extract.nodes, way, known & (speeds.max(axis=1) > 0)[way], barriers
    )
    if not len(sizes):
        raise InputError(f"{source}: holds no road that the truck may drive. Check its area.")
    stretch_way = way[entries[sizes.cumsum() - 1]]
    roads, end_points = join_ways(extract.points[entries], sizes, keys, speeds[stretch_way])
    end_entries = entries[end_points]
    edge_way = way[end_entries[:, 0]]

    is_whole = np.bincount(way, ~known, len(speeds)) == 0
    timed = ((duration_s > 0) & is_whole)[edge_way]
    way_m = np.bincount(edge_way, roads.length_m)[edge_way[timed]]
    crossing_kmh = 3.6 * np.maximum(way_m, 1) / duration_s[edge_way[timed]]
    roads.speed_kmh[timed] = (roads.speed_kmh[timed] > 0) * crossing_kmh[:, None]

    turns = _Turns(roads, extract.nodes[end_entries].ravel(), extract.ways[edge_way])
    banned = turns.banned_by(list(extract.restrictions.values()), profile)
    guessed = roads.length_m @ is_guessed[edge_way] / max(roads.length_m.sum(), 1e-9)
    notes = [f"{guessed:.0%} of the roads have no speed limit on the map, so theirs is assumed."]
    notes *= bool(guessed >= 0.5)
    if turns.passed_over:
        notes.append(
            f"Turn restrictions not applied, as they pass through a way or do not fit their "
            f"roads: {turns.passed_over:,}."
        )
    flags = flags[edge_way].astype(np.uint8)
    return replace(roads, flags=flags, banned=banned, credit=tags.CREDIT, notes=tuple(notes))


def _check_classes(profile: Profile) -> None:
    if problems := [
        f"roads.speeds: {name!r} is not a class of road. {suggest(name, tags.CLASSES)}"
        for name in profile.speeds
        if name not in tags.CLASSES
    ]:
        raise InputError(*problems)


def _stretches(
    nodes: np.ndarray, way: np.ndarray, usable: np.ndarray, barriers: list[int]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The unbroken runs of usable entries: their entries, their sizes and the keys that join them.

    A barrier ends one run and starts the next, under keys that no other point has.
    """
    joined = usable[:-1] & usable[1:] & (way[:-1] == way[1:])
    repeated = np.append(False, joined & (nodes[:-1] == nodes[1:]))
    barred = np.isin(nodes, barriers)
    first = np.flatnonzero(joined & (barred | ~np.append(False, joined))[:-1])
    last = np.flatnonzero(joined & (barred | ~np.append(joined, False))[1:]) + 1
    entries, run = ranges(first, last + 1), np.repeat(np.arange(len(first)), last + 1 - first)
    kept = ~repeated[entries] | (entries == first[run])  # a node listed twice is one point
    sizes = np.bincount(run[kept], minlength=len(first))
    entries = entries[kept & (sizes > 1)[run]]
    keys = nodes[entries]
    keys[barred[entries]] = nodes.max(initial=0) + 1 + np.arange(barred[entries].sum())
    return entries, sizes[sizes > 1], keys


class _Turns:
    """Finds the ends of edges that restrictions speak of."""

    def __init__(self, roads: Roads, node_of_end: np.ndarray, way_of_edge: np.ndarray) -> None:
        self._roads, self._node_of_end, self._way_of_edge = roads, node_of_end, way_of_edge
        self.passed_over = 0

    def banned_by(self, restrictions: list[Restriction], profile: Profile) -> np.ndarray:
        vias = [node for each in restrictions for node in each.ids("via", "n")]
        ends_at = defaultdict(list)
        for end in np.flatnonzero(np.isin(self._node_of_end, vias)).tolist():
            ends_at[self._node_of_end[end]].append(end)
        banned: list[tuple[int, int]] = []
        for restriction in restrictions:
            rule, via = tags.turn_rule(restriction.tags, profile), restriction.ids("via", "n")
            if rule and len(via) == 1:
                banned += self._bans(restriction, rule, ends_at[via[0]])
            elif rule and restriction.ids("via", "w"):
                self.passed_over += 1
        return np.array(banned, np.int64).reshape(-1, 2)

    def _bans(
        self, restriction: Restriction, rule: str, ends: list[int]
    ) -> Iterator[tuple[int, int]]:
        """Nothing, if the truck cannot make the turn in any case."""
        arrivals = [self._on(way, ends, leaving=False) for way in restriction.ids("from", "w")]
        departures = [self._on(way, ends, leaving=True) for way in restriction.ids("to", "w")]
        if any(len(each) > 1 for each in arrivals + departures):  # a way runs on through the node
            self.passed_over += 1
            return
        coming, going = ([end for each in side for end in each] for side in (arrivals, departures))
        if rule == "only" and going:
            going = [end for end in ends if end not in going]
        for pair in product(coming, going):
            if self._roads.ends[pair[0]] == self._roads.ends[pair[1]]:  # no barrier parts them
                yield pair

    def _on(self, way: int, ends: list[int], leaving: bool) -> list[int]:
        return [
            end
            for end in ends
            if self._way_of_edge[end >> 1] == way
            and self._roads.speed_kmh.flat[end if leaving else end ^ 1]
        ]

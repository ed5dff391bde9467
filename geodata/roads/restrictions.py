"""Finds the edges that turn restrictions speak of."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product

import numpy as np

from geodata.roads import access
from geodata.roads.extract import Restriction
from geodata.roads.model import Roads
from geodata.roads.profile import Profile
from geodata.roads.runs import matches

Path = tuple[int, ...]  # the ends that a truck sets out from, one after another

_LONGEST_PATH = 200


class Restrictions:
    """Gathers the turns that are `banned` at a node, and the `banned_paths` through ways."""

    def __init__(self, roads: Roads, node_of_end: np.ndarray, way_of_edge: np.ndarray) -> None:
        self._roads, self._node_of_end, self._way_of_edge = roads, node_of_end, way_of_edge
        self._ends_at: dict[int, list[int]] = defaultdict(list)  # by junction
        self._ends_of: dict[int, list[int]] = defaultdict(list)  # by way
        self.banned: list[tuple[int, int]] = []
        self.banned_paths: list[Path] = []
        self.passed_over = 0

    def apply(self, restrictions: list[Restriction], profile: Profile) -> None:
        ruled = [
            (each, rule) for each in restrictions if (rule := access.turn_rule(each.tags, profile))
        ]
        self._look_up([way for each, _ in ruled for _, kind, way in each.members if kind == "w"])
        for restriction, rule in ruled:
            if restriction.ids("via", "w"):
                paths = list(self._through_ways(restriction))
            else:
                paths = list(self._through_node(restriction))
            for path in self._all_but(paths) if rule == "only" else paths:
                if len(path) == 2:
                    self.banned.append((path[0] ^ 1, path[1]))
                else:
                    self.banned_paths.append(path)

    def _look_up(self, ways: list[int]) -> None:
        edges = np.flatnonzero(np.isin(self._way_of_edge, ways))
        for edge, way in zip(edges.tolist(), self._way_of_edge[edges].tolist(), strict=True):
            self._ends_of[way] += [2 * edge, 2 * edge + 1]
        junctions = np.unique(self._roads.ends.reshape(-1, 2)[edges])
        place, ends = matches(junctions, self._roads.ends)
        for junction, end in zip(junctions[place].tolist(), ends.tolist(), strict=True):
            self._ends_at[junction].append(end)

    def _through_node(self, restriction: Restriction) -> Iterator[Path]:
        """Nothing, if the truck cannot make the turn in any case."""
        via = restriction.ids("via", "n")

        def at_via(role: str, flip: int) -> list[list[int]]:
            return [
                [
                    end ^ flip
                    for end in self._ends_of[way]
                    if [self._node_of_end[end]] == via and self._is_open(end ^ flip)
                ]
                for way in restriction.ids(role, "w")
            ]

        coming, going = at_via("from", 1), at_via("to", 0)
        if any(len(ends) > 1 for ends in coming + going):  # a way runs on through the node
            self.passed_over += 1
        else:
            yield from product(
                *([end for ends in side for end in ends] for side in (coming, going))
            )

    def _through_ways(self, restriction: Restriction) -> Iterator[Path]:
        """The ways between may be listed in any order, and drawn in either direction."""
        coming, via, going = (set(restriction.ids(role, "w")) for role in ("from", "via", "to"))
        if not all(any(map(self._is_open, self._ends_of[way])) for way in coming | via | going):
            return
        pending: list[Path] = [
            (e,) for way in sorted(coming) for e in self._ends_of[way] if self._is_open(e)
        ]
        found = []
        for path in pending:
            is_through = via <= {self._way_of_edge[end >> 1] for end in path[1:]}
            for end in self._onward(path):
                way, is_new = self._way_of_edge[end >> 1], end not in path and end ^ 1 not in path
                if way in going and is_through:
                    found.append((*path, end))
                elif (
                    way in via and is_new and len(pending) < _LONGEST_PATH + len(self._ends_of[way])
                ):
                    pending.append((*path, end))
        self.passed_over += not found
        yield from found

    def _all_but(self, allowed: list[Path]) -> Iterator[Path]:
        """Every way of leaving these paths, once a truck has come along their first edge."""
        starts = {path[:size] for path in allowed for size in range(1, len(path) + 1)}
        for start in sorted(starts.difference(allowed)):
            yield from (
                path for end in self._onward(start) if (path := (*start, end)) not in starts
            )

    def _onward(self, path: Path) -> list[int]:
        return list(filter(self._is_open, self._ends_at[self._roads.ends[path[-1] ^ 1]]))

    def _is_open(self, end: int) -> bool:
        return bool(self._roads.speed_kmh[end >> 1, end & 1])

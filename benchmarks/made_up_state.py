"""A generated OpenStreetMap file, shaped like a state: a mesh of country roads, and towns.

A fifth of the junctions are in the country. The towns' sizes follow Zipf's law, and their streets
are grids with gaps. There are classes, one-ways, limits, barriers and turn restrictions.
"""

from pathlib import Path
from typing import TextIO

import numpy as np
import osmium

_CORNER = np.array([-46.0, -16.0])
_COUNTRY_STEP, _TOWN_STEP = 0.012, 0.001  # degrees between junctions
_LARGEST_TOWN_SHARE = 0.1
_BLOCKS_PER_WAY = 4


def write_state(path: Path, junctions: int) -> np.ndarray:
    """Write a PBF file with about so many junctions, and return where they are."""
    random = np.random.default_rng(0)
    parts = [path.with_name(f"{kind}.opl") for kind in ("nodes", "ways", "relations")]
    with parts[0].open("w") as nodes, parts[1].open("w") as ways, parts[2].open("w") as relations:
        state = _State(nodes, ways, relations, random)
        side = round((junctions / 5) ** 0.5)
        country = state.mesh(_CORNER, side, _COUNTRY_STEP, is_town=False)
        rank = 0
        while state.junctions < junctions:
            rank += 1
            size = max(8, round((_LARGEST_TOWN_SHARE * junctions / rank) ** 0.5))
            cells = int(size * _TOWN_STEP / _COUNTRY_STEP) + 1
            at = random.integers(0, side - cells, 2)
            town = state.mesh(_CORNER + at * _COUNTRY_STEP, size, _TOWN_STEP, is_town=True)
            for along in range(0, size, 8):  # each avenue runs on into the country
                for place in ((along, 0), (0, along), (along, size - 1), (size - 1, along)):
                    nearest = at + np.rint(np.array(place) * _TOWN_STEP / _COUNTRY_STEP).astype(int)
                    state.way([town[place], country[tuple(nearest)]], "highway=secondary")
    with osmium.SimpleWriter(path, overwrite=True) as writer:
        for part in parts:
            osmium.apply(part, writer)
            part.unlink()
    return np.concatenate(state.places)


class _State:
    def __init__(
        self, nodes: TextIO, ways: TextIO, relations: TextIO, random: np.random.Generator
    ) -> None:
        self._nodes, self._ways, self._relations, self._random = nodes, ways, relations, random
        self._node_count = self._way_count = self._relation_count = self.junctions = 0
        self.places: list[np.ndarray] = []

    def mesh(self, corner: np.ndarray, side: int, step: float, is_town: bool) -> np.ndarray:
        """A square of junctions, with a bend in each block. Returns their ids."""
        random = self._random
        points = np.indices((side, side)).transpose(1, 2, 0) + random.uniform(
            -0.3, 0.3, (side, side, 2)
        )
        self.places.append((corner + step * points).reshape(-1, 2))
        ids = self._write_nodes(corner + step * points, barriers=0)
        ending_at: list[dict[int, int]] = []
        meeting = np.zeros((side, side), int)
        for axis in (0, 1):
            lines, line_ids, uses = (each.swapaxes(0, axis) for each in (points, ids, meeting))
            bends = (lines[:, 1:] + lines[:, :-1]) / 2 + random.uniform(
                -0.1, 0.1, (side, side - 1, 2)
            )
            bend_ids = self._write_nodes(corner + step * bends, barriers=0.0005)
            ending_at.append({})
            for line in range(side):
                tags, kept = self._street(line, side, is_town)
                uses[line, 1:] += kept
                uses[line, :-1] += kept
                self._line(
                    line_ids[line].tolist(), bend_ids[line].tolist(), kept, tags, ending_at[axis]
                )
        self.junctions += int(np.isin(meeting, (1, 3, 4)).sum())
        for via in sorted(ending_at[0].keys() & ending_at[1].keys()):
            if is_town and random.random() < 0.04:
                self._relation_count += 1
                self._relations.write(
                    f"r{self._relation_count} Ttype=restriction,restriction=no_left_turn "
                    f"Mw{ending_at[0][via]}@from,n{via}@via,w{ending_at[1][via]}@to\n"
                )
        return ids

    def way(self, nodes: list[int], tags: str) -> int:
        self._way_count += 1
        self._ways.write(f"w{self._way_count} T{tags} N{','.join(f'n{n}' for n in nodes)}\n")
        return self._way_count

    def _street(self, line: int, side: int, is_town: bool) -> tuple[str, np.ndarray]:
        """A line's tags, and which of its blocks are there."""
        chances = self._random.random(side - 1)
        if line % 8 == 0:
            kinds = (
                ("primary,maxspeed=60", "secondary")
                if is_town
                else ("trunk,maxspeed=110", "tertiary")
            )
            return f"highway={kinds[line % 32 > 0]}", chances >= 0
        if not is_town:
            return "highway=unclassified,surface=unpaved", chances > 0.5
        oneway = ("", "", ",oneway=yes", ",oneway=-1")[line % 8 % 4 * (line // 8 % 3 == 0)]
        return f"highway=residential{oneway}", chances > 0.25

    def _line(
        self,
        ids: list[int],
        bends: list[int],
        kept: np.ndarray,
        tags: str,
        ending_at: dict[int, int],
    ) -> None:
        nodes: list[int] = []
        for block, is_there in enumerate([*kept.tolist(), False]):
            if nodes and (not is_there or block % _BLOCKS_PER_WAY == 0):
                limit = ",maxweight=10" if self._random.random() < 0.003 else ""
                named = f"{tags}{limit},name=Rua%20%{self._way_count % 5000}"
                ending_at[ids[block]] = self.way([*nodes, ids[block]], named)
                nodes = []
            if is_there:
                nodes += [ids[block], bends[block]]

    def _write_nodes(self, points: np.ndarray, barriers: float) -> np.ndarray:
        ids = self._node_count + 1 + np.arange(points.size // 2)
        self._node_count += len(ids)
        barred = self._random.random(len(ids)) < barriers
        rows = zip(ids.tolist(), barred.tolist(), points.reshape(-1, 2).tolist(), strict=True)
        self._nodes.writelines(
            f"n{node} T{'barrier=bollard' * is_barred} x{lon:.7f} y{lat:.7f}\n"
            for node, is_barred, (lon, lat) in rows
        )
        return ids.reshape(points.shape[:-1])

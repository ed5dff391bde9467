"""OpenStreetMap's roads as they come from a file or a download, whatever the truck."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geodata.roads.runs import ranges
from geodata.roads.signs import Signs


@dataclass(frozen=True)
class Restriction:
    """A turn restriction. Each member is its role, `n` or `w` for a node or a way, and its id."""

    tags: dict[str, str]
    members: tuple[tuple[str, str, int], ...]

    def ids(self, role: str, kind: str) -> list[int]:
        return [member[2] for member in self.members if member[:2] == (role, kind)]


@dataclass(frozen=True, eq=False, kw_only=True)
class Extract:
    """Ways of `sizes` nodes each."""

    ways: np.ndarray
    sizes: np.ndarray
    tagged: np.ndarray  # by way: which of `tag_sets` it has
    tag_sets: tuple[dict[str, str], ...]
    sign: np.ndarray  # by way: which of `signs` it has
    signs: Signs
    nodes: np.ndarray
    points: np.ndarray  # by entry of `nodes`; NaN where a clipped file lacks the node
    marks: np.ndarray  # (node that may bar or slow a truck, which of `node_tag_sets` it has)
    node_tag_sets: tuple[dict[str, str], ...]
    restrictions: dict[int, Restriction]

    @classmethod
    def merge(cls, parts: Sequence["Extract"]) -> "Extract":
        """A way that is in several parts is taken once, from the first."""

        def joined(name: str, counts: list | None = None) -> np.ndarray:
            """Numbers that point into a part's own table move up by the earlier tables' sizes."""
            sizes = np.array(counts or [0] * len(parts))
            earlier = zip(parts, sizes.cumsum(axis=0) - sizes, strict=True)
            return np.concatenate([getattr(part, name) + count for part, count in earlier])

        ways, sizes = joined("ways"), joined("sizes")
        _, kept = np.unique(ways, return_index=True)
        ends = sizes.cumsum()[kept]
        entries = ranges(ends - sizes[kept], ends)
        return cls(
            ways=ways[kept],
            sizes=sizes[kept],
            tagged=joined("tagged", [len(part.tag_sets) for part in parts])[kept],
            tag_sets=tuple(each for part in parts for each in part.tag_sets),
            sign=joined("sign", [len(part.signs.rows) - 1 for part in parts])[kept],
            signs=Signs(np.concatenate([part.signs.text for part in parts])),
            nodes=joined("nodes")[entries],
            points=joined("points")[entries],
            marks=joined("marks", [(0, len(part.node_tag_sets)) for part in parts]),
            node_tag_sets=tuple(each for part in parts for each in part.node_tag_sets),
            restrictions={key: each for part in parts for key, each in part.restrictions.items()},
        )

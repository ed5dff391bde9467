"""Finds edges by place, without making a geometry of each of millions."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

_EDGES_PER_BLOCK = 32


@dataclass(frozen=True, eq=False)
class EdgeIndex:
    """Neighbouring edges are packed into blocks, and only the blocks' boxes go into a tree."""

    blocks: np.ndarray  # [block, place in it]: edges, of which the very last may be repeated
    boxes: np.ndarray  # [west or south or east or north, block, place in it]

    @classmethod
    def of(cls, points: np.ndarray, offsets: np.ndarray) -> "EdgeIndex":
        low = np.minimum.reduceat(points, offsets[:-1]).astype(np.float32)
        high = np.maximum.reduceat(points, offsets[:-1]).astype(np.float32)
        count = len(low)
        per_strip = _EDGES_PER_BLOCK * int(np.ceil(np.sqrt(count / _EDGES_PER_BLOCK)))
        strip = np.empty(count)
        strip[np.argsort(low[:, 0])] = np.arange(count) // per_strip
        order = np.argsort(360 * strip + low[:, 1]).astype(np.int32)
        padded = np.pad(order, (0, -count % _EDGES_PER_BLOCK), mode="edge")
        blocks = padded.reshape(-1, _EDGES_PER_BLOCK)
        sides = *np.nextafter(low, -np.inf).T, *np.nextafter(high, np.inf).T
        return cls(blocks, np.array([side[blocks] for side in sides]))

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(
            shapely.box(*self.boxes[:2].min(axis=2), *self.boxes[2:].max(axis=2))
        )

    def meeting(self, low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Every (one of the boxes between these corners, edge whose own box meets it), sorted."""
        box, block = self._tree.query(shapely.box(*low.T, *high.T))
        west, south, east, north = self.boxes[:, block]
        low, high = low[box].T[:, :, None], high[box].T[:, :, None]
        meets = (west <= high[0]) & (south <= high[1]) & (low[0] <= east) & (low[1] <= north)
        row, place = meets.nonzero()
        pairs = distinct((box[row].astype(np.int64) << 32) + self.blocks[block[row], place])
        return pairs >> 32, pairs & 0xFFFFFFFF

    def within(self, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        """The edges whose own boxes meet the box between two corners."""
        return self.meeting(np.array([low]), np.array([high]))[1]

    def around(self, shapes: np.ndarray) -> np.ndarray:
        """Every edge that meets one of these shapes, and some beside them."""
        blocks = self._tree.query(shapes, predicate="intersects")[1]
        return distinct(self.blocks[distinct(blocks)].ravel())


def distinct(numbers: np.ndarray) -> np.ndarray:
    """As np.unique, which hashes whole numbers and so takes many times as long on millions."""
    rising = np.sort(numbers, axis=None)
    return np.asarray(rising[np.append(True, rising[1:] != rising[:-1])[: len(rising)]])

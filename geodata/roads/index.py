"""Finds edges by place, without making a geometry of each of millions."""

import numpy as np
import shapely

_EDGES_PER_BLOCK = 32


class EdgeIndex:
    """Neighbouring edges are packed into blocks, and only the blocks' boxes go into a tree."""

    def __init__(self, points: np.ndarray, offsets: np.ndarray) -> None:
        self._low = np.minimum.reduceat(points, offsets[:-1])
        self._high = np.maximum.reduceat(points, offsets[:-1])
        count = len(self._low)
        per_strip = _EDGES_PER_BLOCK * int(np.ceil(np.sqrt(count / _EDGES_PER_BLOCK)))
        strip = np.empty(count)
        strip[np.argsort(self._low[:, 0])] = np.arange(count) // per_strip
        order = np.argsort(360 * strip + self._low[:, 1])
        padded = np.pad(order, (0, -count % _EDGES_PER_BLOCK), mode="edge")
        self._blocks = padded.reshape(-1, _EDGES_PER_BLOCK)
        low, high = self._low[self._blocks].min(axis=1), self._high[self._blocks].max(axis=1)
        self._tree = shapely.STRtree(shapely.box(*low.T, *high.T))

    def within(self, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        """The edges whose own boxes meet the box between two corners."""
        edges = self._blocks[self._tree.query(shapely.box(*low, *high))].ravel()
        meets = ((self._low[edges] <= high) & (low <= self._high[edges])).all(axis=1)
        return distinct(edges[meets])

    def around(self, shapes: np.ndarray) -> np.ndarray:
        """Every edge that meets one of these shapes, and some beside them."""
        blocks = self._tree.query(shapes, predicate="intersects")[1]
        return distinct(self._blocks[distinct(blocks)].ravel())


def distinct(numbers: np.ndarray) -> np.ndarray:
    """As np.unique, which hashes whole numbers and so takes many times as long on millions."""
    rising = np.sort(numbers, axis=None)
    return np.asarray(rising[np.append(True, rising[1:] != rising[:-1])[: len(rising)]])

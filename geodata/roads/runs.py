"""Work on arrays that hold many runs of values, one after another."""

import numpy as np


def ranges(starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The ranges from each start up to its end, one after another."""
    sizes = ends - starts
    return np.asarray(np.arange(sizes.sum()) + np.repeat(ends - sizes.cumsum(), sizes))


def first_least(values: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Where the least value stands in each of these runs, none of which is empty."""
    starts = sizes.cumsum() - sizes
    least = np.flatnonzero(values == np.repeat(np.minimum.reduceat(values, starts), sizes))
    return np.asarray(least[np.searchsorted(least, starts)])


def matches(wanted: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every (place in `wanted`, place in `values`) with equal numbers, in the order of `wanted`."""
    places = np.flatnonzero(np.isin(values, wanted, kind="table"))
    places = places[np.argsort(values[places], kind="stable")]
    first, last = (np.searchsorted(values[places], wanted, side) for side in ("left", "right"))
    return np.repeat(np.arange(len(wanted)), last - first), places[ranges(first, last)]

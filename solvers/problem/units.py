"""The range of a problem's numbers, and the check that an array keeps to it."""

import numpy as np

NO_PATH = -1
"""The matrix entry for a pair of places with no way from the first to the second."""

NEVER = 1_000_000_000
"""The end of a window or shift that has none. Every time and distance must stay below it."""

MOST_LOAD = 10**14  # the loads of 90,000 clients still add up within 64 bits
DAY_S = 86_400
HIGHEST_PRIORITY = 100


def absent() -> np.ndarray:
    return np.empty(0, np.int32)


def freeze(
    record: object,
    name: str,
    shape: tuple[int, ...],
    lowest: int = 0,
    highest: int = NEVER,
    neutral: int | None = None,
) -> None:
    """Check a field's array, and put a read-only copy in its place. Empty means `neutral`.

    One that is read-only already is shared: 10,000 places make matrices of 400 MB each.
    """
    dtype = np.int32 if highest <= NEVER else np.int64
    values = np.asarray(getattr(record, name))
    if neutral is not None and values.size == 0:
        object.__setattr__(record, name, np.broadcast_to(dtype(neutral), shape))
        return
    if values.shape != shape:
        raise ValueError(f"{name} has shape {values.shape}, but must have {shape}")
    is_whole = values.dtype.kind in "iub" or (values == np.floor(values)).all()
    if not (is_whole and lowest <= values.min() and values.max() <= highest):
        wrong = (values < lowest) | (values > highest) | (values != np.floor(values))
        at = np.argwhere(wrong)[0].tolist()
        raise ValueError(
            f"{name}{at} is {values[tuple(at)]}, "
            f"but must be a whole number from {lowest} to {highest}"
        )
    frozen = np.array(values, dtype, order="C", copy=values.flags.writeable or None)
    frozen.flags.writeable = False
    object.__setattr__(record, name, frozen)

"""What lies behind a shortcut: its arcs, and the sums of their quantities."""

from typing import NamedTuple

import numpy as np

from geodata.compiled import compiled, helper
from geodata.paths.hierarchy import DOWN, UP, Metric

_ARCS_PER_STEP = 64  # a first guess
_BLOCK_BITS = 7  # so that a step's row within its block fits in a byte


class StepSums(NamedTuple):
    """A step's row of `sums` is its `slot`, counted on from the `base` of its block."""

    slot: np.ndarray
    base: np.ndarray
    sums: np.ndarray

    def along(self, steps: np.ndarray, belows: np.ndarray, seed_sums: np.ndarray) -> np.ndarray:
        """The sums for each entry of some labels."""
        sums = np.zeros((len(steps), self.sums.shape[1]))
        _add_steps(steps, belows, self.slot, self.base, self.sums, seed_sums, sums)
        return sums


def arcs_of(metric: Metric, steps: list[int]) -> np.ndarray:
    """The arcs behind some steps, which are given last first."""
    room = _ARCS_PER_STEP * (len(steps) + 1)
    while True:
        pending, arcs = np.empty((2, room), np.int64)
        pending[: len(steps)] = steps
        if (count := _unpack(metric.upper, metric.via, pending, len(steps), arcs)) >= 0:
            return arcs[:count].copy()
        room *= 8


def sum_steps(metric: Metric, carried: np.ndarray, *steps: np.ndarray) -> StepSums:
    """Few of the shortcuts lie on any label's paths, so only these `steps` get sums."""
    slot = np.zeros(len(metric.via) + 1, np.uint8)  # the last is for the entries with no step
    for some in steps:
        slot[some] = 1
    base = np.zeros((len(slot) >> _BLOCK_BITS) + 1, np.int64)
    sums = np.empty((_number_steps(metric.upper, metric.via, slot, base) + 1, carried.shape[1]))
    _add_halves(metric.upper, metric.via, slot, base, carried, sums)
    return StepSums(slot, base, sums)


@helper
def _halves(upper: np.ndarray, via: np.ndarray, step: int) -> tuple[int, int]:
    """The step down to a shortcut's middle, and the step up from there."""
    near = far = np.int64(via[step])
    while upper[far] != upper[step >> 1]:
        far += 1
    down, up = (near, far) if step & 1 == UP else (far, near)
    return 2 * down + DOWN, 2 * up + UP  # type: ignore[return-value]


@compiled
def _unpack(
    upper: np.ndarray, via: np.ndarray, pending: np.ndarray, waiting: int, arcs: np.ndarray
) -> int:
    """Turns a stack of steps into arcs. Returns their number, or -1 if there is no room."""
    count = 0
    while waiting:
        step = pending[waiting - 1]
        if count + waiting >= len(arcs):
            return -1
        if via[step] < 0:
            arcs[count] = ~via[step]
            count, waiting = count + 1, waiting - 1
        else:
            pending[waiting], pending[waiting - 1] = _halves(upper, via, step)
            waiting += 1
    return count


@compiled
def _number_steps(upper: np.ndarray, via: np.ndarray, slot: np.ndarray, base: np.ndarray) -> int:
    """Gives rows to the steps marked in `slot` and those within them, and returns the last."""
    count = 0
    for step in range(len(via) - 1, -1, -1):  # a shortcut's halves come before it
        if not (step + 1) % (1 << _BLOCK_BITS):
            base[step >> _BLOCK_BITS] = count
        if slot[step]:
            count += 1
            slot[step] = count - base[step >> _BLOCK_BITS]
            if via[step] >= 0:
                down, up = _halves(upper, via, step)
                slot[down] = slot[up] = 1
    return count


@compiled
def _add_halves(
    upper: np.ndarray,
    via: np.ndarray,
    slot: np.ndarray,
    base: np.ndarray,
    carried: np.ndarray,
    sums: np.ndarray,
) -> None:
    for step in range(len(via)):
        if not slot[step]:
            continue
        row = base[step >> _BLOCK_BITS] + slot[step]
        if via[step] < 0:
            for which in range(sums.shape[1]):
                sums[row, which] = carried[~via[step], which]
        else:
            down, up = _halves(upper, via, step)
            down, up = base[down >> _BLOCK_BITS] + slot[down], base[up >> _BLOCK_BITS] + slot[up]
            for which in range(sums.shape[1]):
                sums[row, which] = sums[down, which] + sums[up, which]


@compiled
def _add_steps(
    steps: np.ndarray,
    belows: np.ndarray,
    slot: np.ndarray,
    base: np.ndarray,
    step_sums: np.ndarray,
    seed_sums: np.ndarray,
    sums: np.ndarray,
) -> None:
    for entry in range(len(sums) - 1, -1, -1):
        step, below = steps[entry], belows[entry]
        if step >= 0:
            row = base[step >> _BLOCK_BITS] + slot[step]
            for which in range(sums.shape[1]):
                sums[entry, which] = sums[below, which] + step_sums[row, which]
        elif below >= 0:
            for which in range(sums.shape[1]):
                sums[entry, which] = seed_sums[below, which]

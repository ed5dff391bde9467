"""The time lost at signals, signs, humps and toll booths, and in turning at junctions.

A turn's time is shared between the ends of its edges, so that the graph need not tell each way of
arriving from the others. The straightest two ends at a junction are free, and the rest are side
roads. At a crossroads there is a second straight pair, and changing between the two is the turn.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from geodata import earth
from geodata.roads.access import Tags
from geodata.roads.model import MAIN, STATED, Roads
from geodata.roads.profile import Profile

SIGNAL_S, CROSSING_SIGNAL_S, STOP_S, GIVE_WAY_S, HUMP_S, TOLL_BOOTH_S = 4, 2, 4, 1, 3, 45
TURN_S = 3
LIGHT_SHARE = 0.7  # of a truck's delay, for a van

NODE_KEYS = ("highway", "traffic_calming", "railway", "barrier")
KEYS = (*NODE_KEYS, "crossing", "stop", "direction", "traffic_signals:direction")

_HUMPS = ("yes", "hump", "bump", "table", "cushion", "dip", "mini_bumps")
_SAME_JUNCTION_M = 30
_GENTLE_DEGREES, _SQUARE_DEGREES, _STRAIGHT_DEGREES = 25, 70, 45
_DEGREES_PER_RANK = 8  # by which the greater road may bend more, and still be the one straight on
_MOST_ENDS = 8
MOST_JUNCTIONS = 1_500_000
"""In a larger network, turns at minor crossroads are free: timing them takes too much memory."""


class Halt(NamedTuple):
    """What a node holds."""

    seconds: float = 0
    forward: bool = True  # whether it faces those who drive with the way, and against it
    backward: bool = True
    is_signal: bool = False
    is_sign: bool = False  # which, at a junction, is for the lesser roads


def read_halt(node: Tags) -> Halt:
    kind = node.get("highway")
    facing = node.get("traffic_signals:direction") or node.get("direction")
    sides = facing != "backward", facing != "forward"
    if node.get("barrier") == "toll_booth":
        return Halt(TOLL_BOOTH_S)
    if kind == "traffic_signals":
        return Halt(SIGNAL_S, *sides, is_signal=True)
    if node.get("crossing") == "traffic_signals":
        return Halt(CROSSING_SIGNAL_S, is_signal=True)
    if kind in ("stop", "give_way"):
        seconds = STOP_S if kind == "stop" else GIVE_WAY_S
        return Halt(seconds, *sides, is_sign=node.get("stop") != "all")
    if node.get("railway") == "level_crossing":
        return Halt(STOP_S)
    return Halt(HUMP_S * (node.get("traffic_calming") in _HUMPS))


def with_delays(
    roads: Roads, halts: list[Halt], halt_at: np.ndarray, rank: np.ndarray, profile: Profile
) -> Roads:
    """`halt_at` says which of the `halts` is at each end, or is -1. `rank` is by edge."""
    ends, rank = roads.ends, np.repeat(rank, 2)
    degree, top = np.bincount(ends)[ends], np.zeros(roads.junctions, rank.dtype)
    np.maximum.at(top, ends, rank)
    gives_way = (degree > 2) & (rank < top[ends])
    side, axis = _side_roads(roads, rank)
    if roads.junctions > MOST_JUNCTIONS:
        axis &= (np.bincount(ends, roads.ends_with(MAIN)) > 0)[ends]
    halt_s = _halt_s(roads, halts, halt_at, degree, gives_way)
    scale = profile.time_factor * (1 if profile.is_heavy else LIGHT_SHARE)
    timed = scale * ~roads.ends_with(STATED)
    arrive_s = TURN_S * side + np.where(halt_s > 0, halt_s, GIVE_WAY_S * gives_way)
    return replace(
        roads,
        leave_s=(timed * TURN_S * side).astype(np.float32).reshape(-1, 2),
        arrive_s=(timed * arrive_s).astype(np.float32).reshape(-1, 2),
        axis=axis.reshape(-1, 2),
        turn_s=scale * TURN_S,
    )


def _halt_s(
    roads: Roads, halts: list[Halt], halt_at: np.ndarray, degree: np.ndarray, gives_way: np.ndarray
) -> np.ndarray:
    """By end. The signals and signs around one junction hold a truck up once."""
    table = np.array([*halts, Halt()], float)
    at = np.flatnonzero(halt_at >= 0)
    seconds, forward, backward, is_signal, is_sign = table[halt_at[at]].T
    midway, is_near = degree[at] <= 2, roads.length_m[at >> 1] < _SAME_JUNCTION_M
    faces = np.where(at & 1, forward, backward) > 0
    is_past = (is_signal + is_sign > 0) & (forward == backward) & is_near & (degree[at ^ 1] > 2)
    is_past &= roads.speed_kmh[at >> 1].all(axis=1)
    came_from = table[halt_at[at ^ 1]]
    repeats = (is_signal * came_from[:, 3] > 0) & is_near
    has_lesser = np.bincount(roads.ends, gives_way)[roads.ends[at]] > 0
    has_priority = (is_sign > 0) & has_lesser & ~gives_way[at]
    found = np.zeros(len(halt_at), np.float32)
    found[at] = seconds * np.where(midway, faces & ~is_past, ~has_priority)
    found[at] = np.maximum(found[at] - repeats * came_from[:, 0], 0)
    return found


def _side_roads(roads: Roads, rank: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """By end: the share of a turn that it takes to use it, and whether it is on a second axis."""
    side, axis = np.zeros(len(rank), np.float32), np.zeros(len(rank), bool)
    for ends in _junctions_by_size(roads):
        rows, pairs = np.arange(len(ends)), np.array(list(combinations(range(ends.shape[1]), 2)))
        bearing = _bearings(roads, ends)
        bend = _bend(bearing[:, pairs[:, 0]], bearing[:, pairs[:, 1]])
        merit = _DEGREES_PER_RANK * rank[ends][:, pairs].min(axis=2).astype(np.float32) - bend
        through = pairs[merit.argmax(axis=1)]
        is_other = (pairs[None, :, :, None] != through[:, None, None]).all(axis=(2, 3))
        bend[~is_other] = 180
        across = ends[rows[:, None], pairs[bend.argmin(axis=1)]][
            bend.min(axis=1) < _STRAIGHT_DEGREES
        ]
        off = _bend(bearing[:, :, None], bearing[rows[:, None], through][:, None]).min(axis=2)
        side[ends] = ((off - _GENTLE_DEGREES) / (_SQUARE_DEGREES - _GENTLE_DEGREES)).clip(0, 1)
        side[ends[rows[:, None], through]] = 0
        axis[across[side[across].all(axis=1)]] = True  # a slip road beside the way is no crossroads
    side[axis] = 0
    return side, axis


def _junctions_by_size(roads: Roads) -> Iterator[np.ndarray]:
    """[junction, its ends] for those with three ends, then four, and so on."""
    order, sizes = np.argsort(roads.ends, kind="stable"), np.bincount(roads.ends)
    for size in range(3, min(sizes.max(), _MOST_ENDS) + 1):
        yield order[(sizes.cumsum() - size)[sizes == size, None] + np.arange(size)]


def _bearings(roads: Roads, ends: np.ndarray) -> np.ndarray:
    """The degrees at which the edges set out from these ends."""
    here = roads.point_at(ends)
    step = roads.points[here + 1 - 2 * (ends & 1)] - roads.points[here]
    step *= earth.local_scale(roads.points[here, 1])
    return np.asarray(np.degrees(np.arctan2(step[..., 0], step[..., 1])), np.float32)


def _bend(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The degrees that a truck turns, on coming in by one bearing and going out by the other."""
    return np.asarray(np.abs((one - other) % 360 - 180))

"""Draws a path along the roads, and finds the bans by the hour that it meets."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from geodata.roads.model import NONE, Roads
from geodata.roads.runs import ranges
from geodata.travel.matrix import BannedStretch, Leg
from geodata.travel.stop_network import StopNetwork, points_at


def trace(
    roads: Roads, stops: StopNetwork, pair: tuple[int, int], ends: np.ndarray, drive_s: np.ndarray
) -> Leg:
    """The leg that drives away from these ends in turn. Its first and last stop partway."""
    (start, goal), (out_s, back_s) = stops.place[list(pair)], stops.access_s[list(pair)]
    first, last = roads.point_at(ends).astype(float), roads.point_at(ends ^ 1).astype(float)
    first[0], last[-1] = start, goal
    driven = ends != NONE
    first, last, ends = first[driven], last[driven], ends[driven]
    done_s = np.append(out_s, out_s + drive_s.cumsum()[driven])
    points, reached_s = _points(roads, first, last, done_s)
    places = (
        stops.points[[pair[0]]],
        points_at(roads, np.array([start])),
        points,
        stops.points[[pair[1]]],
    )
    return Leg(
        np.concatenate(places),
        np.concatenate([[0, out_s], reached_s, [out_s + drive_s.sum() + back_s]]),
        bans=tuple(_bans(roads, ends, first, done_s)),
    )


def _points(
    roads: Roads, first: np.ndarray, last: np.ndarray, done_s: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each stretch's points after its first, and the driving done on reaching them."""
    counts = np.maximum(
        np.ceil(np.maximum(first, last)) - np.floor(np.minimum(first, last)), 1
    ).astype(int)
    stretch, step = (
        np.repeat(np.arange(len(first)), counts),
        ranges(np.ones_like(counts), counts + 1),
    )
    start, goal = first[stretch], last[stretch]
    onward, back = np.minimum(np.floor(start) + step, goal), np.maximum(np.ceil(start) - step, goal)
    points = points_at(roads, np.append(first[:1], np.where(goal >= start, onward, back)))
    spans = np.hypot(*np.diff(points, axis=0).T) + 1e-15
    shares = spans / np.bincount(stretch, spans)[stretch]
    return points[1:], done_s[0] + (np.diff(done_s)[stretch] * shares).cumsum()


def _bans(
    roads: Roads, ends: np.ndarray, first: np.ndarray, done_s: np.ndarray
) -> Iterator[BannedStretch]:
    bans = roads.ban[ends >> 1, ends & 1]
    for ban, run in groupby(range(len(bans) if (bans != NONE).any() else 0), bans.item):
        if ban != NONE:
            stretches = list(run)
            names = (sign.name or sign.number for sign in roads.signs_of(ends[stretches] >> 1))
            yield BannedStretch(
                road=next(filter(None, names), ""),
                ban=roads.bans[ban],
                point=tuple(points_at(roads, first[stretches[:1]])[0].tolist()),
                start_s=float(done_s[stretches[0]]),
                end_s=float(done_s[stretches[-1] + 1]),
                has_stop=stretches[0] == 0 or stretches[-1] == len(bans) - 1,
            )

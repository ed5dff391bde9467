"""Where on a street a house is: at its number, between its neighbours, or else a guess."""

import math
import re
from collections import defaultdict
from functools import cached_property, lru_cache

import numpy as np

from geodata import earth

_BESIDE_M = 400  # a street's pieces and houses that are farther apart are those of namesakes
_BLOCK_M = 100
_SURE_WITHIN_M = 250  # between the two known houses, for a number between theirs to be no guess


House = tuple[str, np.ndarray]  # its number and its (lon, lat)


_scale_at = lru_cache(earth.local_scale)


class Street:
    """The ways and the numbered houses of one name, that lie together."""

    def __init__(self, name: str, ways: list[np.ndarray], houses: list[House]) -> None:
        self.name = name
        self.points = np.concatenate([*ways, *(point[None] for _, point in houses)])
        self._ways, self._houses = ways, dict(houses[::-1])
        self._all_houses = houses
        self._origin = self.points[0]
        self._scale = _scale_at(round(float(self._origin[1]), 2))

    @cached_property
    def span_m(self) -> float:
        return float(np.hypot(*np.ptp(self.points, axis=0) * self._scale))

    @property
    def middle(self) -> np.ndarray:
        """On the street itself."""
        return self._nearest(self._metres((self.points.min(axis=0) + self.points.max(axis=0)) / 2))

    @cached_property
    def is_numbered_twice(self) -> bool:
        """As a road is that runs through two towns."""
        apart = (
            np.hypot(*(self._houses[n] - point) * self._scale) for n, point in self._all_houses
        )
        return sum(metres > _BESIDE_M for metres in apart) > 1

    def has(self, number: str) -> bool:
        return number in self._houses

    def place(self, number: str, centre: np.ndarray | None) -> tuple[np.ndarray, bool]:
        """The place, and whether it is sure. Give the town's `centre` only in Brazil."""
        if not number:
            return self.middle, False
        digits = re.sub(r"\D", "", number)
        if number in self._houses:
            return self._houses[number], True
        if int(digits) in self._numbers:
            return self._degrees(self._numbers[int(digits)]), True
        if self._numbers and (centre is None or self._is_among_houses(int(digits))):
            return self._among_houses(int(digits))
        if centre is not None and self._ways:
            return self._by_metres(int(digits), centre), False
        return self._among_houses(int(digits)) if self._numbers else (self.middle, False)

    @cached_property
    def _numbers(self) -> dict[int, np.ndarray]:
        """In metres from the origin. `12` stands where `12a` and `12b` do."""
        places = defaultdict(list)
        for number, point in self._houses.items():
            if digits := re.match(r"[0-9]{1,7}", number):
                places[int(digits[0])].append(self._metres(point))
        return {number: np.mean(places[number], axis=0) for number in sorted(places)}

    def _is_among_houses(self, number: int) -> bool:
        return min(self._numbers) - 100 < number < max(self._numbers) + 100

    def _among_houses(self, number: int) -> tuple[np.ndarray, bool]:
        """Between the next numbers on its own side, or else on either; or else at the nearest."""
        side = [each for each in self._numbers if each % 2 == number % 2]
        for known in (side, list(self._numbers)):
            if known and known[0] < number < known[-1]:
                after = int(np.searchsorted(known, number))
                low, high = known[after - 1 : after + 1]
                start, end = self._numbers[low], self._numbers[high]
                point = start + (number - low) / (high - low) * (end - start)
                if np.hypot(*(end - start)) <= _SURE_WITHIN_M:
                    return self._degrees(point), True
                return self._nearest(point), False
        nearest = min(self._numbers, key=lambda each: abs(each - number) + 2 * (each not in side))
        return self._degrees(self._numbers[nearest]), False

    def _by_metres(self, number: int, centre: np.ndarray) -> np.ndarray:
        """Most Brazilian towns number a house by its metres from the end nearer the centre."""
        course, along_m = self._course
        to_first, to_last = np.hypot(*(course[[0, -1]] - self._metres(centre)).T)
        is_reversed = to_last < to_first
        if self._numbers:
            known, place = min(self._numbers.items(), key=lambda pair: abs(pair[0] - number))
            at_m = along_m[np.hypot(*(course - place).T).argmin()]
            is_reversed = abs(along_m[-1] - at_m - known) < abs(at_m - known)
        at_m = along_m[-1] - number if is_reversed else number
        point = np.array([np.interp(at_m, along_m, axis) for axis in course.T])
        return self._nearest(point) if self._ways[1:] else self._degrees(point)

    @cached_property
    def _course(self) -> tuple[np.ndarray, np.ndarray]:
        """One line down the middle of all carriageways and pieces, and the metres along it."""
        course = self._metres(self._ways[0])
        if self._ways[1:]:
            points = self._metres(np.concatenate(self._ways))
            centred = points - points.mean(axis=0)
            (xx, xy), (_, yy) = (centred.T @ centred).tolist()
            heading = math.atan2(2 * xy, xx - yy) / 2  # of the points' main axis
            along = centred @ (math.cos(heading), math.sin(heading))
            block = ((along - along.min()) // _BLOCK_M).astype(int)
            sizes = np.bincount(block)
            sums = np.column_stack([np.bincount(block, axis) for axis in points.T])
            middles = sums[sizes > 0] / sizes[sizes > 0, None]
            course = np.vstack([points[along.argmin()], middles, points[along.argmax()]])
        return course, np.append(0, np.hypot(*(course[1:] - course[:-1]).T).cumsum())

    @cached_property
    def _segments(self) -> tuple[np.ndarray, np.ndarray]:
        """Where each starts, and its span, in metres. With no ways, the houses stand for them."""
        starts = np.concatenate([way[:-1] for way in self._ways] or [self.points])
        ends = np.concatenate([way[1:] for way in self._ways] or [self.points])
        return self._metres(starts), (ends - starts) * self._scale

    def _nearest(self, point: np.ndarray) -> np.ndarray:
        """The (lon, lat) on the street that is nearest to a point in metres."""
        starts, spans = self._segments
        shares = ((point - starts) * spans).sum(axis=1) / ((spans**2).sum(axis=1) + 1e-9)
        feet = starts + shares.clip(0, 1)[:, None] * spans
        return self._degrees(feet[np.hypot(*(feet - point).T).argmin()])

    def _metres(self, points: np.ndarray) -> np.ndarray:
        return np.asarray((points - self._origin) * self._scale)

    def _degrees(self, point: np.ndarray) -> np.ndarray:
        return np.asarray(point / self._scale + self._origin)


def streets_of(name: str, ways: list[np.ndarray], houses: list[House]) -> list[Street]:
    """One for each group that lies apart."""
    if len(ways) + len(houses) == 1:
        return [Street(name, ways, houses)]
    pieces = [*ways, *(point[None] for _, point in houses)]
    return [
        Street(
            name,
            [ways[i] for i in group if i < len(ways)],
            [houses[i - len(ways)] for i in group if i >= len(ways)],
        )
        for group in _groups(pieces)
    ]


def _groups(pieces: list[np.ndarray]) -> list[list[int]]:
    """Of pieces whose boxes are near each other, or near those that are."""
    reach = _BESIDE_M / earth.METRES_PER_DEGREE
    groups: list[tuple[list[float], list[int]]] = []
    for number, piece in enumerate(pieces):
        lons, lats = piece.T.tolist()
        box, members = [min(lons), min(lats), max(lons), max(lats)], [number]
        for group in groups[::-1]:
            other = group[0]
            if all(box[i] - reach < other[i + 2] and other[i] - reach < box[i + 2] for i in (0, 1)):
                groups.remove(group)
                box = [*map(min, box[:2], other[:2]), *map(max, box[2:], other[2:])]
                members = group[1] + members
        groups.append((box, members))
    return [members for _, members in groups]

"""Ways by other clients, which can be shorter than the direct one, or the only one."""

from functools import cache

import numpy as np

from solvers import Problem
from solvers.problem import NO_PATH

_FAR = np.iinfo(np.int64).max // 2


class Shortcuts:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._from = cache(self._search)

    def least(self, profile: int, here: int, there: int) -> tuple[int, int] | None:
        """The least travel time and the least distance by any stops; None if there is no way."""
        backwards = there < self._problem.depots
        source, target = (there, here) if backwards else (here, there)
        travel_s, distance_m = (least[target] for least in self._from(profile, source, backwards))
        return None if travel_s >= _FAR else (int(travel_s), int(distance_m))

    def _search(self, profile: int, source: int, backwards: bool) -> list[np.ndarray]:
        travel = self._problem.profiles[profile]
        matrices = (travel.travel_s, travel.distance_m)
        return [_dijkstra(matrix.T if backwards else matrix, source) for matrix in matrices]


def _dijkstra(matrix: np.ndarray, source: int) -> np.ndarray:
    least, is_open = np.full(len(matrix), _FAR), np.ones(len(matrix), bool)
    least[source] = 0
    while is_open[nearest := np.where(is_open, least, _FAR).argmin()] and least[nearest] < _FAR:
        is_open[nearest], row = False, matrix[nearest].astype(np.int64)
        np.minimum(least, np.where(row == NO_PATH, _FAR, least[nearest] + row), out=least)
    return least

"""What a solver answers."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Route:
    """One truck's trip: an index into `Problem.vehicles`, and its clients in order."""

    vehicle_type: int
    clients: tuple[int, ...]


@dataclass(frozen=True)
class Solution:
    """The routes, and the clients that none of them serves."""

    routes: tuple[Route, ...]
    unserved: tuple[int, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Result:
    """A solver's best solution, with the cost that the solver claims for it and the work done."""

    solution: Solution
    cost: int
    seconds: float
    iterations: int

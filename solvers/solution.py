"""What a solver answers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise


@dataclass(frozen=True)
class Route:
    """One truck's work: an index into `Problem.vehicles`, and its clients in order.

    The truck goes back to its depot to reload before each position of `clients` in `reloads`.
    With split orders, `units` says how many it brings to each client.
    """

    vehicle_type: int
    clients: tuple[int, ...]
    reloads: tuple[int, ...] = ()
    units: tuple[int, ...] = ()

    @property
    def trips(self) -> list[tuple[int, ...]]:
        cuts = (0, *self.reloads, len(self.clients))
        return [self.clients[first:last] for first, last in pairwise(cuts)]

    @classmethod
    def of_trips(cls, vehicle_type: int, trips: Iterable[Sequence[int]]) -> "Route":
        filled = [trip for trip in trips if len(trip)]
        cuts = tuple(accumulate(map(len, filled)))[:-1]
        return cls(vehicle_type, tuple(int(client) for trip in filled for client in trip), cuts)


@dataclass(frozen=True)
class Solution:
    """The routes, and the clients that none of them serves: those left out, or sent by carrier."""

    routes: tuple[Route, ...]
    unserved: tuple[int, ...] = ()


def mark(text: str) -> str:
    """Text that users read, and that the catalogues therefore translate."""
    return text


BOUND_HOLDS = mark("The exact model leaves out {rules}. Its bound still holds.")


@dataclass(frozen=True)
class Note:
    """A sentence, in which `{rules}` stands for a list of names and `{most}` for a number."""

    template: str
    rules: tuple[str, ...] = ()
    most: int = 0

    def __str__(self) -> str:
        return self.template.format(rules=", ".join(self.rules), most=self.most)


@dataclass(frozen=True, kw_only=True)
class Result:
    """A solver's best solution, with the cost that the solver claims for it and the work done."""

    solution: Solution
    cost: int
    seconds: float
    iterations: int
    note: str | None = None  # what the solver could not model, and what was done about it
    bound: float | None = None  # on the stated cost of any solution that serves the same clients
    optimal: bool = False  # whether that is proven of this one
    notes: tuple[Note, ...] = ()  # the sentences of `note`

    def noting(self, *notes: Note) -> "Result":
        every = (*self.notes, *notes)
        return replace(self, notes=every, note=" ".join(map(str, every)) or None)

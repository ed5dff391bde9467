"""How a run tells whoever is waiting what it is doing."""

from collections.abc import Iterator
from contextlib import contextmanager

from geodata.work import Report, silent


class Progress:
    """Says nothing; the terminal has its own kind."""

    @contextmanager
    def step(self, doing: str, seconds: float | None = None) -> Iterator[Report]:
        """A piece of work, perhaps of so many `seconds`. Yields a way to report on it."""
        yield silent

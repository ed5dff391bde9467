"""How a run tells whoever is waiting what it is doing, and hears that they have waited enough."""

from collections.abc import Iterator
from contextlib import contextmanager

from geodata.work import Report, silent


class Progress:
    """Says nothing; the terminal has its own kind, and so has a run that others watch."""

    @contextmanager
    def step(self, doing: str, seconds: float | None = None) -> Iterator[Report]:
        """A piece of work, perhaps of so many `seconds`. Yields a way to report on it."""
        yield silent

    def should_stop(self) -> bool:
        """Whether to end the searches now, and publish the best routes that they have.

        The solvers ask this from forked processes, so the answer cannot come from memory.
        """
        return False

"""How a run tells whoever is waiting what it is doing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Progress:
    """Says nothing; the terminal has its own kind."""

    @contextmanager
    def step(
        self, doing: str, total: int | None = None, seconds: float | None = None
    ) -> Iterator[Callable[[int], None]]:
        """A piece of work of `total` parts or so many `seconds`. Yields a way to report parts."""
        yield lambda done: None

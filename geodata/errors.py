"""The one error that users' input causes."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Input that cannot be used. Each of `problems` names a place, a fault and a remedy."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known word nearest to a mistyped one, or else lists some."""
    by_key = {name.casefold(): name for name in known}
    for nearest in difflib.get_close_matches(word.casefold(), by_key, n=1):
        return f"Did you mean {by_key[nearest]!r}?"
    return f"Choose from: {some_of(by_key.values(), 30)}." if by_key else "There are none."


def some_of(names: Iterable[str], most: int = 5) -> str:
    """A list for a message, cut short if long."""
    listed = list(names)
    more = f" and {len(listed) - most} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + more

"""The errors that users' input causes."""

import difflib
from collections.abc import Iterable

from geodata.language import tr

_LONGEST_QUOTE = 80


class InputError(ValueError):
    """Input that cannot be used. Each of `problems` names a place, a fault and a remedy."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class BadValue(ValueError):
    """A value that cannot be read. Its message is a marked sentence about `{value!r}`."""

    def __init__(self, message: str, value: object, **fields: object) -> None:
        super().__init__(message, value)
        self._fields = fields

    def about(self, value: object) -> str:
        """The sentence, about the whole cell or setting of which a part was being read."""
        shown = value[:_LONGEST_QUOTE] if isinstance(value, str) else value
        return tr(self.args[0], value=shown, **self._fields)

    def __str__(self) -> str:
        return self.about(self.args[1])


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known word nearest to a mistyped one, or else lists some."""
    by_key = {name.casefold(): name for name in known}
    for nearest in difflib.get_close_matches(word.casefold(), by_key, n=1):
        return tr("Did you mean {name!r}?", name=by_key[nearest])
    if not by_key:
        return tr("There are none.")
    return tr("Choose from: {names}.", names=some_of(by_key.values(), 30))


def some_of(names: Iterable[str], most: int = 5) -> str:
    """A list for a message, cut short if long."""
    listed = list(names)
    shown, more = ", ".join(listed[:most]), len(listed) - most
    return tr("{names} and {count} more", names=shown, count=more) if more > 0 else shown

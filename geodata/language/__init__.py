"""Messages, numbers and dates in the user's language."""

from geodata.language.choice import (
    ENGLISH,
    LANGUAGES,
    Language,
    carried,
    current,
    named_in,
    nearest,
    of_machine,
    speaking,
    use,
)
from geodata.language.figures import (
    amount,
    day,
    duration,
    listed,
    money,
    number,
    short_date,
    weekday,
)
from geodata.language.messages import mark, tr, trc, trn

__all__ = [
    "ENGLISH",
    "LANGUAGES",
    "Language",
    "amount",
    "carried",
    "current",
    "day",
    "duration",
    "listed",
    "mark",
    "money",
    "named_in",
    "nearest",
    "number",
    "of_machine",
    "short_date",
    "speaking",
    "tr",
    "trc",
    "trn",
    "use",
    "weekday",
]

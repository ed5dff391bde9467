"""The settings `only` and `exclude`, which choose rows by their values."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache

from geodata.errors import InputError, suggest
from geodata.language import tr

Filter = Mapping[str, Sequence[str]]
"""Values, by the heading of their column."""


@lru_cache(1 << 16)
def value_key(text: str) -> str:
    """A code or label without its case and accents, or what a spreadsheet drops from a number."""
    if re.fullmatch(r"\d+([.,]0)?|\d[\d.]*(/\d{4})?-\d\d?\d?", text := text.strip()):
        return re.sub(r"[.,]0$|\D", "", text).lstrip("0") or "0"
    if re.fullmatch(r"\w\w\.\w{3}\.\w{3}/\w{4}-\d\d", text):  # a CNPJ with letters
        text = re.sub(r"\W", "", text)
    letters = unicodedata.normalize("NFKD", text).casefold()
    return " ".join("".join(each for each in letters if not unicodedata.combining(each)).split())


def choose_rows(
    source: str, count: int, column: Callable[[str, str], list[str]], only: Filter, exclude: Filter
) -> tuple[list[bool], list[str]]:
    """Whether each row is kept, and notes. `column` gives the cells for a heading and setting."""
    kept, notes = [True] * count, []
    for setting, values_by_column in (("only", only), ("exclude", exclude)):
        for heading, values in values_by_column.items():
            cells = column(heading, setting)
            keys, listed = list(map(value_key, cells)), set(map(value_key, values))
            wanted = setting == "only"
            kept = [was and (key in listed) == wanted for was, key in zip(kept, keys, strict=True)]
            notes += [
                tr(
                    "{file}: no row has {value!r} in {heading!r}, which {setting} lists. {hint}",
                    file=source,
                    value=value,
                    heading=heading,
                    setting=setting,
                    hint=suggest(value, sorted(set(cells[:5000]) - {""})),
                )
                for value in values
                if count and value_key(value) not in keys
            ]
    if count and not any(kept):
        fault = tr("{file}: only and exclude leave none of its rows. Check them.", file=source)
        raise InputError(fault, *notes)
    if not all(kept):
        summary = tr(
            "{file}: only and exclude keep {kept:,} of its {count:,} rows.",
            file=source,
            kept=sum(kept),
            count=count,
        )
        notes.append(summary)
    return kept, notes

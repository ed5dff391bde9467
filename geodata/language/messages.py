"""Messages from the gettext catalogues, with their named fields filled in."""

import datetime
import gettext
import io
import string
from functools import cache
from numbers import Real
from pathlib import Path
from typing import Any

from geodata.language.choice import ENGLISH, Language, current
from geodata.language.figures import number, short_date

CATALOGUES = Path(__file__).with_name("catalogues")

KEYWORDS: dict[str, Any] = {"tr": None, "trn": (1, 2), "trc": ((1, "c"), 2), "mark": None}
"""The calls whose arguments are messages, as Babel's extractors take them."""


def tr(message: str, /, **fields: Any) -> str:
    """A message in the current language. Fields are those of `str.format`, and must be named."""
    return fill(translations().gettext(message), fields)


def trn(singular: str, plural: str, count: int, /, **fields: Any) -> str:
    """The message whose grammar suits `count`, which is also one of its fields."""
    return fill(translations().ngettext(singular, plural, int(count)), {"count": count} | fields)


def trc(context: str, message: str, /, **fields: Any) -> str:
    """A message whose English has several meanings, of which `context` tells one."""
    return fill(translations().pgettext(context, message), fields)


def mark(message: str) -> str:
    """Put a constant in the catalogues, for `tr` to translate when it is used."""
    return message


def fill(template: str, fields: dict[str, Any]) -> str:
    """Numbers and dates take the language's form. Text is never changed, nor read as a template."""
    return _FORMATTER.vformat(template, (), fields)


def translations() -> gettext.NullTranslations:
    return _compiled(current())


def catalogue_of(language: Language) -> Path:
    return CATALOGUES / f"{language.replace('-', '_')}.po"


@cache
def _compiled(language: Language) -> gettext.NullTranslations:
    """Compiled in memory, so that the text of a catalogue is the only copy of it."""
    if language == ENGLISH:
        return gettext.NullTranslations()
    from babel.messages import mofile, pofile

    compiled = io.BytesIO()
    with catalogue_of(language).open("rb") as file:
        mofile.write_mo(compiled, pofile.read_po(file))
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)


class _Formatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Real):
            return number(value, format_spec)  # type: ignore[arg-type]
        if type(value) is datetime.date and not format_spec:
            return short_date(value)
        return format(value, format_spec)


_FORMATTER = _Formatter()

"""Messages from the gettext catalogues, with their named fields filled in."""

import datetime
import gettext
import hashlib
import io
import string
from contextlib import suppress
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
    """Compiling takes half a second, so the result is kept beside the text, as Python's own is."""
    if language == ENGLISH:
        return gettext.NullTranslations()
    source = catalogue_of(language)
    text = source.read_bytes()
    kept = source.with_name("__pycache__") / f"{source.stem}.mo"
    stamp = hashlib.sha256(text).digest()  # at the end, so that it also shows the file to be whole
    with suppress(OSError):
        if (compiled := kept.read_bytes()).endswith(stamp):
            return gettext.GNUTranslations(io.BytesIO(compiled))
    compiled = _as_mo(text) + stamp
    with suppress(OSError):
        kept.parent.mkdir(exist_ok=True)
        kept.write_bytes(compiled)
    return gettext.GNUTranslations(io.BytesIO(compiled))


def _as_mo(text: bytes) -> bytes:
    from babel.messages import mofile, pofile

    compiled = io.BytesIO()
    mofile.write_mo(compiled, pofile.read_po(io.BytesIO(text)))
    return compiled.getvalue()


class _Formatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Real):
            return number(value, format_spec)  # type: ignore[arg-type]
        if type(value) is datetime.date and not format_spec:
            return short_date(value)
        return format(value, format_spec)


_FORMATTER = _Formatter()

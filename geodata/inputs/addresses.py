"""The columns that say where a stop is without coordinates, and the address that they make."""

import re
from collections.abc import Mapping
from dataclasses import replace

from geodata.files.cells import Cells, Column, Suits, Words
from geodata.files.columns import Record
from geodata.files.glossary import says
from geodata.files.matching import Columns, Matcher
from geodata.files.places import OF_A_PLACE
from geodata.geocoding.addresses import Address

LOCATING = ("address", "town", "postcode", "ibge_code")
"""The fields of which any one can place a row."""


def _are_words(_: Cells, texts: list[str]) -> bool:
    return 2 * sum(bool(re.search(r"[^\W\d_]{3}", text)) for text in texts) >= len(texts)


def _are_codes(_: Cells, texts: list[str]) -> bool:
    return 2 * sum(bool(re.fullmatch(r"\d{6,7}", text)) for text in texts) >= len(texts)


def _are_states(cells: Cells, texts: list[str]) -> bool:
    """In Spanish, `Estado` also heads an order's status."""
    if not says(cells.heading, "status"):
        return not any(map(str.isdecimal, texts))
    from geodata.geocoding.brazil import state_of

    return 2 * sum(len(text) == 2 or bool(state_of(text)) for text in texts) >= len(texts)


def _part(phrases: str, may: str = "", loose: bool = False, suits: Suits = _are_words) -> Column:
    words = Words(phrases, f"{OF_A_PLACE} depot {may}", loose)
    return Column("", Cells.text, words=words, suits=suits, lenient=True)


def _any(_: Cells, texts: list[str]) -> bool:
    return True


COLUMNS = {
    "ibge_code": _part("ibge town+id", "id town", suits=_are_codes),
    "postcode": _part("postcode", "id number", loose=True, suits=_any),
    "town": _part("town", "name description state", loose=True),
    "state": _part("state", "id name", suits=_are_states),
    "district": _part("district", "name"),
    "complement": _part("complement address+second", "whole", suits=_any),
    "address": _part("street address address+number", "street whole name description", loose=True),
    "number": replace(
        _part("", suits=_any),
        words=Words("house+number address+number street+number number", "house address delivery"),
    ),
}

_OF_AN_ADDRESS = [name for name in COLUMNS if name not in ("address", "complement")]
_DESTINATION = _part("delivery place")


def for_end(columns: Columns, prefix: str, meanings: str) -> dict[str, Column]:
    """The same fields for another place in the row, whose headings have one of `meanings`."""
    return {
        prefix + name: replace(c, names="", guesses="", words=c.words.of(meanings), filled=False)
        for name, c in columns.items()
    }


def choose_address(matcher: Matcher, has_position: bool, prefix: str = "") -> bool:
    """Whether the table has addresses. A bare `Destino` is one only if nothing else places it."""
    found = matcher.found
    if not (prefix or has_position or found.keys() & LOCATING) and matcher.is_open("address"):
        matcher.take("address", matcher.worded(_DESTINATION), lenient=True)
    if f"{prefix}address" not in found and f"{prefix}number" not in matcher.stated:
        found.pop(f"{prefix}number", None)
    return any(prefix + name in found for name in LOCATING)


def take_end(record: Record, prefix: str) -> Record:
    """Move the fields of the row's other place to a record of their own."""
    names = [name for name in record if name.startswith(prefix)]
    return {name.removeprefix(prefix): record.pop(name) for name in names}


def address_in(record: Mapping[str, str], complement: str = "") -> Address:
    """With no town beside it, the address column is taken to hold everything."""
    parts = {name: record[name] for name in _OF_AN_ADDRESS if name in record}
    holds = "text" if parts.keys().isdisjoint(("town", "ibge_code", "number")) else "street"
    if complement:
        parts["number"] = ", ".join(filter(None, (parts.get("number"), complement)))
    return Address(**{holds: record.get("address", "")}, **parts)


def line_of(record: Record) -> str:
    """The address as a driver needs it. A state by itself is none."""
    return address_in(record, record.get("complement", "")).line if can_locate(record) else ""


def can_locate(record: Record) -> bool:
    return not record.keys().isdisjoint(LOCATING)

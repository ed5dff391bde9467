"""Changes single settings in divisa.toml's text, and leaves its comments and layout alone."""

import re
from collections.abc import Mapping
from difflib import SequenceMatcher
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT

from geodata.errors import InputError
from geodata.language import tr
from pipeline.settings.config_file import read_toml, with_paths_as_typed

Key = tuple[str | int, ...]
"""Such as ("vehicles", 0, "count"). The number just past a list's end adds to it."""

Changes = Mapping[Key, Any]
"""In order. None removes a setting."""


def with_changes(text: str, changes: Changes) -> str:
    """The result is read back, so a layout that cannot be kept is refused and never spoilt."""
    expected, is_windows = read_toml(text), "\r\n" in text
    try:
        edited = with_paths_as_typed(text).replace("\r\n", "\n")
        for key, value in changes.items():
            _change(expected, key, value)
            _change(document := tomlkit.parse(edited), key, value)
            after = tomlkit.dumps(document)
            edited = _with_comments_of(edited, after) if value is None else after
        if _filled(read_toml(edited)) == _filled(expected):
            return edited.replace("\n", "\r\n") if is_windows else edited
    except (TOMLKitError, InputError, LookupError, TypeError, ValueError):
        pass
    names = ", ".join(".".join(map(str, key)) for key in changes)
    raise InputError(
        tr("The settings are laid out so that {names} must be changed in the file.", names=names)
    )


def quoted(text: str) -> str:
    """By code, since the settings' reader takes any other backslash for a Windows path's."""
    escaped = re.sub(r'["\\\x00-\x1f\x7f]', lambda found: f"\\u{ord(found[0]):04x}", text)
    return f'"{escaped}"'


def _with_comments_of(before: str, after: str) -> str:
    """To tomlkit, the comments above a section are the last lines of the section before it."""
    old, new = before.splitlines(keepends=True), after.splitlines(keepends=True)
    lines = []
    for kind, first, last, start, end in SequenceMatcher(None, old, new, False).get_opcodes():
        lost = old[first:last] if kind in ("delete", "replace") else ()
        lines += [line for line in lost if line.lstrip().startswith("#")] + new[start:end]
    return "".join(lines)


def _change(table: Any, key: Key, value: Any) -> None:
    first, rest = key[0], key[1:]
    is_there = first < len(table) if isinstance(first, int) else first in table
    if rest and is_there:
        _change(table[first], rest, value)
    elif value is None:
        if is_there:
            del table[first]
    else:
        for name in reversed(rest):
            value = {name: value}
        if type(table) not in (dict, list):
            is_section = isinstance(table, AoT | tomlkit.TOMLDocument)
            value = _as_item(value, is_section)
        if isinstance(first, int) and not is_there:
            table.append(value)
        else:
            table[first] = value


def _as_item(value: Any, is_section: bool = False) -> Any:
    if isinstance(value, dict):
        table = tomlkit.table() if is_section else tomlkit.inline_table()
        table.update({name: _as_item(each) for name, each in value.items()})
        return table.add(tomlkit.nl()) if is_section else table
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return tomlkit.value(quoted(value)) if isinstance(value, str) else value


def _filled(value: Any) -> Any:
    """Without empty tables, which dotted keys cannot write."""
    if not isinstance(value, dict):
        return value
    return {name: inner for name, each in value.items() if (inner := _filled(each)) != {}}

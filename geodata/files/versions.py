"""Divisa's own JSON files, each of which states the version of its format."""

import json
from pathlib import Path
from typing import Any

from geodata.errors import InputError
from geodata.language import tr


def parse_versioned(path: Path, text: str, newest: int) -> Any:
    """A damaged file raises JSONDecodeError, KeyError or TypeError, for its reader to explain."""
    stored = json.loads(text)
    if (version := stored["format_version"]) > newest:
        raise InputError(
            tr(
                "{file}: has format {version}. Upgrade Divisa to open it.",
                file=path.name,
                version=version,
            )
        )
    return stored

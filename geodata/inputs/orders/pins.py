"""The places that someone has put right on a map. A pin beats every other source."""

import datetime
import json
from pathlib import Path

from pydantic import Field, ValidationError

from geodata.errors import InputError
from geodata.files.text import read_text
from geodata.files.versions import parse_versioned
from geodata.language import tr
from geodata.results.plan import Record

FORMAT_VERSION = 1


class Pin(Record):
    lat: float = Field(ge=-90, le=90)
    lon: float = Field(ge=-180, le=180)
    by: str
    made_at: datetime.datetime


class Pins(Record):
    """By a stop's label, so a pin holds on every day on which its name and address recur."""

    format_version: int = FORMAT_VERSION
    pins: dict[str, Pin] = Field(default_factory=dict)


def read_pins(path: Path) -> Pins:
    """None at all if there is no such file."""
    if not path.exists():
        return Pins()
    try:
        return Pins.model_validate(parse_versioned(path, read_text(path), FORMAT_VERSION))
    except (json.JSONDecodeError, ValidationError, KeyError, TypeError) as error:
        fault = tr("{file}: this list of pins is damaged. Restore or delete it.", file=path.name)
        raise InputError(fault) from error

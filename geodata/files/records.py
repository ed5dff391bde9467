"""JSON files, and a list of objects as a table."""

import json
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any

from geodata import limits
from geodata.errors import InputError
from geodata.files import values
from geodata.files.tables import Table
from geodata.files.text import decode, read_bytes
from geodata.language import tr


def read_json(path: Path, hook: Callable[[dict], Any] | None = None) -> tuple[str, Any]:
    text = decode(read_bytes(path, limits.LAYER_MB), path.name)
    try:
        return text, json.loads(text, object_hook=hook)
    except InputError:  # from the hook
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(
            tr("{file}: is not whole JSON ({cause}). Save it again.", file=path.name, cause=error)
        ) from error


def table_of_records(source: str, document: Any, most_rows: int) -> Table:
    """JSON's longest list of objects. Nested objects lend their fields to the row."""
    lists = [document, *(document.values() if isinstance(document, dict) else ())]
    records = max((each for each in lists if isinstance(each, list)), key=len, default=None)
    if records is None or not all(isinstance(record, dict) for record in records):
        raise InputError(
            tr("{file}: is neither GeoJSON nor a list of objects, one for each place.", file=source)
        )
    limits.check(source, len(records), most_rows, "rows")
    flat = [dict(_fields(record)) for record in records]
    headings = list(dict.fromkeys(chain(*flat)))
    rows = [
        (tr("item {number}", number=number), [row.get(heading, "") for heading in headings])
        for number, row in enumerate(flat, 1)
    ]
    return Table(source, headings, rows)


def _fields(record: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """A name that several nested objects share is told apart by theirs, as in `pickup lat`."""
    uses = Counter(key for value in record.values() if isinstance(value, dict) for key in value)
    for name, value in record.items():
        if isinstance(value, dict):
            inner = ((f"{name} {k}" if uses[k] > 1 else k, text) for k, text in _fields(value))
            yield from ((key, text) for key, text in inner if key not in record)
        elif isinstance(value, str | None):
            yield name, (value or "").strip()
        else:
            yield name, values.Figure(json.dumps(value))

"""A JSON list of objects, as a table."""

import json
from collections.abc import Iterator
from itertools import chain
from typing import Any

from geodata import limits
from geodata.errors import InputError
from geodata.files import values
from geodata.files.tables import Table


def table_of_records(source: str, document: Any, most_rows: int) -> Table:
    """JSON's longest list of objects. Nested objects lend their fields to the row."""
    lists = [document, *(document.values() if isinstance(document, dict) else ())]
    records = max((each for each in lists if isinstance(each, list)), key=len, default=None)
    if records is None or not all(isinstance(record, dict) for record in records):
        raise InputError(f"{source}: is neither GeoJSON nor a list of objects, one for each place.")
    limits.check(source, len(records), most_rows, "rows", "Split it by depot or by day")
    flat = [dict(_fields(record)) for record in records]
    headings = list(dict.fromkeys(chain(*flat)))
    rows = [(f"item {n}", [row.get(h, "") for h in headings]) for n, row in enumerate(flat, 1)]
    return Table(source, headings, rows)


def _fields(record: dict[str, Any]) -> Iterator[tuple[str, str]]:
    for name, value in record.items():
        if isinstance(value, dict):
            yield from ((key, text) for key, text in _fields(value) if key not in record)
        elif isinstance(value, str | None):
            yield name, (value or "").strip()
        else:
            yield name, values.Figure(json.dumps(value))

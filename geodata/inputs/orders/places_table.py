"""The located places as a table, for people to correct and give back as the table of places."""

import datetime
from collections.abc import Iterable

from geodata.files.columns import Record, Row

KEY = "place"

_AS_LOCATED = "as_located"  # tells a corrected row from one that is still a guess
_HEADINGS = [KEY, "name", "address", "lat", "lon", "located_by", "orders", _AS_LOCATED]
_DIGITS = 6
_LISTED_ORDERS = 20


def write_places(places: Iterable[tuple[str, str, Record]], suffix: str) -> bytes:
    """One row for each key, from (key, order's id, record). Those that need a look come first."""
    from geodata.results.exports import spreadsheets

    records: dict[str, Record] = {}
    orders: dict[str, list[str]] = {}
    for key, order, record in places:
        records.setdefault(key, record)
        orders.setdefault(key, []).append(order)
    doubt = ["", "town", "postcode", "street", "address", "places", "coordinates"]
    rows = [_row(key, record, orders[key]) for key, record in records.items()]
    rows = [_HEADINGS, *sorted(rows, key=lambda row: doubt.index(row[5]))]
    if suffix.lower() == ".xlsx":
        return spreadsheets.workbook(datetime.date.today(), {"places": rows}, ())
    return spreadsheets.csv_text(rows).encode()


def is_ours(headings: list[str]) -> bool:
    return {KEY, "located_by", _AS_LOCATED} <= {*headings}


def is_untouched(headings: list[str], row: Row) -> bool:
    """Whether its coordinates are as they were written."""
    return _stamp(row.record) == row.cells[headings.index(_AS_LOCATED)]


def is_a_guess(headings: list[str], row: Row) -> bool:
    """Someone who finds a guess right can say so, by changing its `located_by`."""
    was_guessed = row.cells[headings.index("located_by")] in ("street", "postcode", "town")
    return "lat" not in row.record or (was_guessed and is_untouched(headings, row))


def _row(key: str, record: Record, orders: list[str]) -> list:
    is_located = "lat" in record
    position = [round(record[axis], _DIGITS) if is_located else "" for axis in ("lat", "lon")]
    located_by = record.get("located_by", "coordinates") if is_located else ""
    about = [str(record.get("name", "")), record["line"]]
    listed = ", ".join(orders[:_LISTED_ORDERS])
    return [key, *about, *position, located_by, listed, _stamp(record)]


def _stamp(record: Record) -> str:
    if "lat" not in record:
        return ""
    return f"lat {record['lat']:.{_DIGITS}f} lon {record['lon']:.{_DIGITS}f}"

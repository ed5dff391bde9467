"""Gives each end of each order its place, from the best source that has one."""

from collections.abc import Iterator

from geodata.files.cells import BLANKS
from geodata.files.columns import Record, Row, RowFault, in_column, located
from geodata.files.filters import value_key
from geodata.files.headings import heading_key
from geodata.geocoding.addresses import Location, Unlocated
from geodata.inputs import addresses
from geodata.inputs.locating import first_few
from geodata.inputs.orders.fields import PICKUP
from geodata.inputs.orders.joining import Stop
from geodata.inputs.orders.measures import pickup_of
from geodata.inputs.orders.table import OrderTable
from geodata.language import tr


def place_stops(table: OrderTable) -> list[Stop]:
    """A row's record is left with its `amounts`, and with that of its `pickup_site` if a pair."""
    stops = [stop for row in table.rows.all for stop in _ends(table, row)]
    asked = [stop for stop in stops if not _stays_put(table, stop)]
    for places in table.places:
        places.fill(asked, table.rows)
        table.notes += places.notes
        table.warnings += first_few(places.warnings)
    locator, records = table.options.locator, [stop.record for stop in asked]
    remarks: dict[str, str] = {}
    pins = {value_key(label): at for label, at in table.options.pins.items()}
    for stop, answer in zip(asked, locator.locate(records), strict=True):
        if pins and (pin := pins.get(value_key(stop.label))):
            stop.record.update(lat=pin[0], lon=pin[1], located_by="places", is_pinned=True)
        elif isinstance(answer, Location):
            remarks |= {
                note: _about(table, stop, note) for note in answer.notes if note not in remarks
            }
        elif "lat" not in stop.record and (answer or not stop.row.faults):
            table.rows.fault(stop.row, _why_unplaced(table, stop, answer))
        stop.record["line"] = _line(stop.record)
    doubts = zip(asked, locator.far_from_their_towns(records), strict=True)
    table.warnings += first_few([_about(table, stop, doubt) for stop, doubt in doubts if doubt])
    table.notes += first_few(list(remarks.values()))
    return stops


def _line(record: Record) -> str:
    """A driver, and his map, need the town that was found for a code, a slip or a namesake."""
    line = addresses.line_of(record)
    if record.get("located_by") not in ("postcode", "town"):
        return line
    town, _, state = record["found"].rpartition("/")
    if heading_key(town) not in heading_key(line):
        return addresses.line_of(record | {"town": town, "state": state})
    has_state = "state" in record or state.lower() in heading_key(line).split("_")
    return line if has_state else addresses.line_of(record | {"state": state})


def _ends(table: OrderTable, row: Row) -> Iterator[Stop]:
    record, measures = row.record, table.options.measures
    amounts = {m: record.pop(m) for m in (*measures, *map(pickup_of, measures)) if m in record}
    other = addresses.take_end(record, PICKUP)
    record["amounts"] = amounts
    columns = [places.key.orders for places in table.places if places.key]
    key = next((row.cells[at] for at in columns if row.cells[at] not in BLANKS), "")
    if columns and table.matcher.found.get("name") in columns:
        record["key_name"] = record.pop("name", "")  # the table of places may have a better one
    for end in (record, other):
        has_more = addresses.can_locate(end) or bool(key if end is record else end.get("place"))
        if ("lat" in end) != ("lon" in end) and not (has_more or row.faults):
            half = tr("has only one of its two coordinates. Fill in the other.")
            table.rows.fault(row, RowFault(half))
        table.rows.fault(row, *table.file.settle(end, has_more))
    is_pair = "lat" in other or addresses.can_locate(other) or (columns and "place" in other)
    if is_pair and ("lat" in record or addresses.can_locate(record) or key or row.faults):
        record["pickup_site"] = other
        yield Stop(row, other, PICKUP, other.get("place", ""))
    else:  # with only one place, all that the row says of a pickup is about that place
        record.update(other | record | ({"action": "pickup"} if is_pair else {}))
        if is_pair and "place" in other:
            yield Stop(row, record, PICKUP, other["place"])
            return
    yield Stop(row, record, "", key)


def _stays_put(table: OrderTable, stop: Stop) -> bool:
    """On the morning's list, a known client moves only if its row says something new."""
    client = table.known_clients.get(stop.row.record.get("id", ""))
    known = client and (client.pickup_site if stop.prefix else client)
    if known is None or "lat" in stop.record:
        return False
    said, had = (
        set(heading_key(line).split("_"))
        for line in (addresses.line_of(stop.record), known.address)
    )
    return said <= had | {""} or (not known.address and not known.is_approximate)


def _why_unplaced(table: OrderTable, stop: Stop, answer: Unlocated | None) -> str:
    taken = table.rows.taken
    if answer:
        field = {"street": "address", "text": "address"}.get(answer.field, answer.field)
        heading = None if stop.is_joined else taken.get(stop.prefix + field)
        return in_column(heading, answer.reason) if heading else RowFault(answer.reason)
    sources = ", ".join(places.table.source for places in table.places)
    if stop.key and stop.is_joined:
        message = tr("{key!r} has no place in {places}. Give it one.", key=stop.key, places=sources)
    elif stop.key:
        message = tr(
            "{key!r} is not in {places}. Add it there, or correct it.", key=stop.key, places=sources
        )
    elif table.known is not None:
        unsaid = [m for m in table.options.measures if m not in stop.row.record["amounts"]]
        return table.not_known(stop.row.record.get("id", ""), ["lat", "lon", *unsaid])
    else:
        message = tr("has no coordinates and no address. Fill in either, or remove the row.")
    return RowFault(message)


def _about(table: OrderTable, stop: Stop, remark: str) -> str:
    name = stop.record.get("name") or stop.row.record.get("id")
    where = f"{stop.row.where} ({name})" if name else stop.row.where
    return located(table.rows.table, where, RowFault(remark))

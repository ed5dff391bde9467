"""The day's clients, and the morning's list of those who ordered."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from geodata.errors import InputError, some_of
from geodata.files import places
from geodata.files.cells import BLANKS
from geodata.files.columns import Row, RowFault
from geodata.files.tables import Layout
from geodata.files.text import read_text
from geodata.inputs import addresses, locating
from geodata.inputs.clients import DEMAND, Client, Orders, Rejected
from geodata.inputs.orders import windows
from geodata.inputs.orders.building import build_client
from geodata.inputs.orders.invoices import MOST_NAMED
from geodata.inputs.orders.joining import Stop
from geodata.inputs.orders.measures import pickup_of
from geodata.inputs.orders.nfe import VOLUMES
from geodata.inputs.orders.options import OrderOptions
from geodata.inputs.orders.places_table import write_places
from geodata.inputs.orders.placing import place_stops
from geodata.inputs.orders.table import OrderTable
from geodata.language import tr

_RESERVED = "id name service_minutes release_time priority probability skills"


def read_clients(path: Path, options: OrderOptions | None = None) -> Orders:
    """Raises one InputError for every bad cell; or, to `keep_going`, rejects their rows."""
    table = OrderTable(path, options := options or OrderOptions())
    _complete(table)
    unread = table.invoices.unread if table.invoices else []
    faults = [*(row.reason for row in unread), *(f for row in table.rows.all for f in row.faults)]
    if faults and not options.keep_going:
        raise InputError(*faults, *table.rows.doubts)
    clients = [build_client(row.record, options) for row in table.rows.all if not row.faults]
    return _orders(table, clients, (*unread, *_rejected(table, clients)))


def read_ordered(path: Path, known: Orders, options: OrderOptions) -> Orders:
    """Those who ordered. A known client needs only an id; other cells overrule the day's."""
    by_id, layout = {client.id: client for client in known.clients}, options.layout
    if path.suffix.lower() in (".csv", ".txt"):
        lines = list(filter(None, map(str.strip, read_text(path, layout.encoding).splitlines())))
        if lines and by_id.keys() >= set(lines):  # a bare list, with no heading
            return Orders(tuple(replace(by_id[id_], probability=1) for id_ in dict.fromkeys(lines)))
    own = Layout(encoding=layout.encoding, crs=layout.crs, only=layout.only, exclude=layout.exclude)
    table = OrderTable(path, replace(options, layout=own), known)
    _complete(table)
    if table.invoices and table.invoices.unread:
        raise InputError(*(row.reason for row in table.invoices.unread))
    clients = [
        build_client(record | {"probability": 1}, options, by_id.get(record["id"]))
        for _, record in table.rows.sound()
        if record.get("probability") != 0
    ]
    return _orders(table, clients, ())


def located_places(path: Path, options: OrderOptions, suffix: str) -> bytes:
    """A table of every place that the orders name, with those that could not be located."""
    stops = [stop for stop in stops_in(OrderTable(path, options)) if stop.label]
    return write_places(((s.label, s.row.record.get("id", ""), s.record) for s in stops), suffix)


def stops_in(table: OrderTable) -> list[Stop]:
    """Each end of each row, located if it can be."""
    _number(table)
    return place_stops(table)


def reserved_columns() -> set[str]:
    """The names that no measure of capacity may have."""
    return {*_RESERVED.split(), *windows.FIELDS, *places.FIELDS, *addresses.LOCATING}


def _complete(table: OrderTable) -> None:
    """Leave each row with all that its client needs, or with its faults."""
    _number(table)
    _keep_columns(table)
    place_stops(table)
    first: dict[str, str] = {}
    for row in table.rows.all:
        table.rows.fault(row, *_repeats(row, first), *_conflicts(table, row))
    if table.invoices:
        _name_the_unweighed(table)


def _number(table: OrderTable) -> None:
    for number, row in enumerate(table.rows.all if "id" not in table.rows.taken else (), 1):
        row.record.update(id=str(number), is_numbered=True)


def _keep_columns(table: OrderTable) -> None:
    rows, kept = table.rows, list(table.options.keep)
    kept += [VOLUMES] * bool(table.invoices and VOLUMES not in rows.taken.values())
    indexes = {name: alike[0] for name in kept if (alike := rows.table.alike(name))}
    rows.also_used += [rows.table.headings[index] for index in indexes.values()]
    for row in rows.all if indexes else ():
        cells = {name: str(row.cells[index]) for name, index in indexes.items()}
        row.record["extra"] = {name: cell for name, cell in cells.items() if cell not in BLANKS}


def _repeats(row: Row, first: dict[str, str]) -> Iterator[str]:
    ids = [row.record["id"]] if "id" in row.record else []
    ids += [f"{id_} pickup" for id_ in ids if "pickup_site" in row.record]
    for id_ in ids:
        if id_ in first:
            yield tr(
                "id {id!r} is also in {row}. Give each order its own id, or have the rows "
                'numbered with columns.id = "".',
                id=id_,
                row=first[id_],
            )
            return
        first[id_] = row.where


def _conflicts(table: OrderTable, row: Row) -> Iterator[str]:
    record, options, taken = row.record, table.options, table.rows.taken
    amounts, is_known = record["amounts"], record.get("id") in table.known_clients
    hands_over = any(pickup_of(measure) in amounts for measure in options.measures)
    if table.known is None:
        lacking = [taken[m] for m in options.measures if m in taken and m not in amounts]
        if not amounts and not taken.keys() & {
            *options.measures,
            *map(pickup_of, options.measures),
        }:
            amounts[DEMAND] = 1.0
        elif (lacking or not amounts) and not (hands_over or row.faults or table.invoices):
            yield RowFault(tr("has nothing to deliver or to pick up. Fill in its amounts."))
    elif not (is_known or hands_over or row.faults or table.invoices):
        needed = [m for m in options.measures if m not in options.optional_measures]
        if lacking := [m for m in needed if m not in amounts] or [*options.measures] * (
            not amounts
        ):
            yield table.not_known(record["id"], lacking)
    if "sequence" in record and "vehicle" not in record and not is_known:
        yield RowFault(tr("has a fixed sequence, but no truck. Name the truck that must take it."))
    given = {**options.defaults, **record}
    if given.get("late_price") and not is_known and "max_late_minutes" not in {*given, *taken}:
        yield RowFault(tr("has a price for being late, but no limit. Give it max_late_minutes."))


def _name_the_unweighed(table: OrderTable) -> None:
    """An invoice cannot be mended by hand, and its goods must go all the same."""
    for measure in table.options.measures:
        names = [
            f"{row.record['id']} ({row.where})"
            for row in table.rows.all
            if measure in table.rows.taken
            and not row.faults
            and measure not in row.record["amounts"]
        ]
        warning = tr(
            "{file}: these invoices have no {heading}, and are planned as if it were 0. See that "
            "they fit on their trucks: {names}.",
            file=table.rows.table.source,
            heading=table.rows.taken.get(measure),
            names=some_of(names, MOST_NAMED),
        )
        table.warnings += [warning] * bool(names)


def _rejected(table: OrderTable, clients: list[Client]) -> Iterator[Rejected]:
    ids = {client.id for client in clients}
    for row in (row for row in table.rows.all if row.faults):
        id_ = row.record.get("id", row.where)
        id_ += f" ({row.where})" * (id_ in ids)
        ids.add(id_)
        yield Rejected(id=id_, name=row.record.get("name") or id_, reason=" ".join(row.faults))


def _orders(table: OrderTable, clients: list[Client], rejected: tuple[Rejected, ...]) -> Orders:
    rows, orders = table.rows, Orders(tuple(clients))
    stops = [*clients, *orders.pickup_sites]
    of_columns = rows.table.notes if table.invoices else rows.notes
    far = locating.far_from_the_rest(stops, table.options.locator.depots)
    return replace(
        orders,
        notes=(*_assumed(table), *of_columns, *table.notes, *locating.guesses_among(stops)),
        rejected=rejected,
        columns=rows.taken,
        warnings=(*table.warnings, *far),
        units=table.loads.units,
    )


def _assumed(table: OrderTable) -> Iterator[str]:
    rows, source = table.rows, table.rows.table.source
    if table.known is not None or not rows.all:
        return
    if "id" not in rows.taken:
        yield tr("{file} has no id column, so its rows are numbered from 1.", file=source)
    measures = table.options.measures
    if rows.taken.keys().isdisjoint({*measures, *map(pickup_of, measures)}):
        yield tr("{file} has no demand column, so each client counts 1.", file=source)

"""A morning's list of those who ordered: made into a change, and laid over the order file."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from geodata.errors import InputError, some_of
from geodata.inputs.clients import Client, Orders, Place
from geodata.language import tr
from pipeline.workspace.change_record import AddedOrder, Ordered, OrderList
from pipeline.workspace.changes import changes_file, damaged, read_record
from pipeline.workspace.orders import read_changes, read_orders
from pipeline.workspace.workspace import Day

SAME_PLACE_DEGREES = 0.002

_CLIENT = TypeAdapter(Client)
_Listing = OrderList | AddedOrder


def read_order_list(day: Day, path: Path) -> OrderList:
    """An order that the list before it added needs only its id, like those of the order file."""
    orders, before = read_orders(day), read_record(day).order_list
    in_the_file = {client.id: client for client in orders.clients}
    ordering = lay_over(day, orders, before).clients if before else ()
    added = [client for client in ordering if client.id not in in_the_file]
    listed = read_changes(day, path, replace(orders, clients=(*orders.clients, *added)))
    notes = [*listed.notes, *listed.warnings]
    ids = {client.id for client in listed.clients}
    if dropped := [client.id for client in added if client.id not in ids]:
        notes.append(
            tr(
                "{file} no longer lists {orders}, added by an earlier list. If those orders still "
                "stand, list them again.",
                file=path.name,
                orders=some_of(dropped),
            )
        )
    return OrderList(
        made_at=day.now(),
        source=path.name,
        measures=tuple(day.settings.measures),
        orders=tuple(_entry(client, in_the_file.get(client.id)) for client in listed.clients),
        notes=tuple(notes),
    )


def lay_over(day: Day, orders: Orders, listed: OrderList) -> Orders:
    """Nobody is uncertain any more: those who have not ordered will not."""
    in_the_file = {client.id: client for client in orders.clients}
    clients = {c.id: replace(c, probability=int(c.probability == 1)) for c in orders.clients}
    clients |= {client.id: client for client in _listed(day, listed, in_the_file)}
    return replace(
        orders,
        clients=tuple(clients.values()),
        notes=(*orders.notes, *listed.notes, *_remarks(day, listed, in_the_file)),
        rejected=tuple(row for row in orders.rejected if row.id not in clients),
    )


def added_order(day: Day, client: Client, by: str) -> AddedOrder:
    """The entry that adds an order to a day's record."""
    measures = tuple(day.settings.measures)
    return AddedOrder(made_at=day.now(), by=by, order=_entry(client, None), measures=measures)


def with_added(day: Day, orders: Orders, added: Iterable[AddedOrder]) -> Orders:
    """Once the order file has the same id at the same place, its row counts."""
    known = {client.id: client for client in orders.clients}
    new = (_new(day, each, each.order, known.get(each.order.id)) for each in added)
    clients = known | {client.id: client for client in new}
    rejected = tuple(row for row in orders.rejected if row.id not in clients)
    return replace(orders, clients=tuple(clients.values()), rejected=rejected)


def is_same_place(one: Place, lon: float, lat: float) -> bool:
    return math.dist((one.lon, one.lat), (lon, lat)) < SAME_PLACE_DEGREES


def _entry(client: Client, known: Client | None) -> Ordered:
    """Only what differs is kept, so that later corrections to the file's other cells count."""
    fields = _CLIENT.dump_python(client, mode="json", exclude_defaults=known is None)
    before = _CLIENT.dump_python(known, mode="json") if known else {}
    changed = {name: value for name, value in fields.items() if value != before.get(name, ...)}
    changed.pop("probability", None)
    return Ordered(id=client.id, new=known is None, fields=changed)


def _listed(day: Day, listed: OrderList, in_the_file: dict[str, Client]) -> Iterator[Client]:
    for entry in listed.orders:
        known = in_the_file.get(entry.id)
        if entry.new:
            yield _new(day, listed, entry, known)
        elif known:
            yield _client(day, listed, entry, _CLIENT.dump_python(known, mode="json"))


def _new(day: Day, listed: _Listing, entry: Ordered, known: Client | None) -> Client:
    client = _client(day, listed, entry, {})
    if known and not is_same_place(known, client.lon, client.lat):
        return _renamed(client)  # ids may be mere row numbers
    return replace(known, probability=1) if known else client


def _renamed(client: Client) -> Client:
    site = client.pickup_site
    site = site and replace(site, id=f"{client.id}+ pickup")
    return replace(client, id=f"{client.id}+", pickup_site=site)


def _client(day: Day, listed: _Listing, entry: Ordered, known: dict[str, Any]) -> Client:
    fields = dict(entry.fields)
    try:
        for name in ("demand", "pickup"):
            if fields.get(name):
                fields[name] = _in_the_days_measures(day, listed, fields[name])
        return _CLIENT.validate_python(known | fields | {"probability": 1})
    except (ValidationError, TypeError) as error:
        raise damaged(day) from error


def _in_the_days_measures(day: Day, listed: _Listing, amounts: list[float]) -> list[float]:
    by_measure = dict(zip(listed.measures, amounts, strict=False))
    if lacking := [measure for measure in day.settings.measures if measure not in by_measure]:
        raise InputError(
            tr(
                "{file}: its orders have no amount in {measures}. Run `divisa replan` again with "
                "that column, or set the record aside with `divisa clear`.",
                file=changes_file(day).name,
                measures=", ".join(lacking),
            )
        )
    return [by_measure[measure] for measure in day.settings.measures]


def _remarks(day: Day, listed: OrderList, in_the_file: dict[str, Client]) -> Iterator[str]:
    yield tr(
        "The orders are as {source} listed them on {date} at {time}. {file} keeps that list, and "
        "`divisa clear` sets it aside.",
        source=listed.source,
        date=listed.made_at.date(),
        time=f"{listed.made_at:%H:%M}",
        file=changes_file(day).name,
    )
    if gone := [e.id for e in listed.orders if not e.new and e.id not in in_the_file]:
        yield tr(
            "{source} lists {orders}, but the order file no longer does. They are not planned.",
            source=listed.source,
            orders=some_of(gone),
        )
    if twice := [e.id for e in listed.orders if e.new and e.id in in_the_file]:
        yield tr(
            "{source} added {orders}, which the order file now has too. At the same place, the "
            "file's row counts. At another, both are planned, and the added one's id ends in +.",
            source=listed.source,
            orders=some_of(twice),
        )

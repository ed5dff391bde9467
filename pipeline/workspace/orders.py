"""A day's orders, read from the files that its settings name."""

from dataclasses import replace
from pathlib import Path

from geodata.inputs.client_files import read_clients, read_ordered
from geodata.inputs.clients import Orders
from pipeline.storage.store import digest_of
from pipeline.workspace.workspace import Day


def read_orders(day: Day) -> Orders:
    """The orders as their files have them, before any of the day's changes."""
    clients, measures = day.settings.clients, day.settings.measures
    path, keep_going = day.path(clients.path), clients.bad_rows == "leave_out"
    before = orders_digest(day)
    orders = read_clients(path, measures, clients.layout, day.date, keep_going)
    return replace(orders, digest=before)


def read_changes(day: Day, path: Path, known: Orders) -> Orders:
    """Those who ordered, by the morning's file."""
    return read_ordered(path, known, day.settings.measures, day.settings.clients.layout, day.date)


def order_files(day: Day) -> list[Path]:
    """Every file that the day's orders are read from."""
    return [day.path(day.settings.clients.path)]


def orders_digest(day: Day) -> str:
    """What `Orders.digest` would be if they were read now."""
    return digest_of(day.path(day.settings.clients.path))


def doubts_about(day: Day, orders: Orders) -> list[str]:
    """Signs that a file which could be read is not the day's orders."""
    path, problems = day.path(day.settings.clients.path), []
    if orders_digest(day) != orders.digest:
        problems.append(
            f"{path.name}: changed while it was being read. Plan again once it is whole."
        )
    if len(orders.rejected) > len(orders.clients):
        problems.append(f"{path.name}: most of its rows are bad, so none is planned.")
        problems += [row.reason for row in orders.rejected]
    return problems

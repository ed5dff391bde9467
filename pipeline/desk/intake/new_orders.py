"""An order typed in at the desk. It is read as a row of a file would be."""

import csv
import tempfile
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from geodata.errors import InputError
from geodata.files.tables import Layout
from geodata.inputs.client_files import read_clients
from geodata.inputs.clients import Client
from geodata.language import tr
from pipeline.workspace.changes import changes_lock, record_change
from pipeline.workspace.day_orders import load_orders
from pipeline.workspace.order_lists import added_order
from pipeline.workspace.orders import order_options
from pipeline.workspace.workspace import Day

Short = Annotated[str, Field(max_length=300)]

_FILE = "order.csv"


class NewOrder(BaseModel):
    """`address` may be a town, a CEP, a street with its town, or "lat, lon"."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, str_strip_whitespace=True)

    id: Short = ""
    name: Short = Field(min_length=1)
    address: Short = Field(min_length=1)
    amounts: dict[str, Annotated[float, Field(ge=0, le=1e12)]]  # by measure
    window: Short = ""
    note: Short = ""


def add_order(day: Day, order: NewOrder, by: str) -> Client:
    with changes_lock(day):
        orders = load_orders(day)
        known = {each.id for each in (*orders.clients, *orders.pickup_sites)}
        known |= {row.id for row in orders.rejected}
        id_ = order.id or next(name for n in count(1) if (name := f"+{n}") not in known)
        if id_ in known:
            raise InputError(tr("The day already has an order {id!r}. Give it another.", id=id_))
        client = replace(_read(day, order), id=id_)
        record_change(day, added_order(day, client, by))
    return client


def _read(day: Day, order: NewOrder) -> Client:
    if order.amounts.keys() != set(day.settings.measures):
        raise InputError(
            tr("Give an amount for each of: {names}.", names=", ".join(day.settings.measures))
        )
    row = {"id": "new", **order.model_dump(include={"name", "address", "window", "note"})}
    row |= {measure: f"{amount:f}" for measure, amount in order.amounts.items()}
    layout = Layout(decimal=".", columns={name: name for name in row})
    options = replace(order_options(day), layout=layout, keep=(), places=(), place_key=None)
    with tempfile.TemporaryDirectory() as folder:
        with Path(folder, _FILE).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, quoting=csv.QUOTE_ALL).writerows([row, row.values()])
        try:
            clients = read_clients(Path(folder, _FILE), replace(options, keep_going=False)).clients
        except InputError as error:
            raise InputError(*(_without_its_row(each) for each in error.problems)) from error
    if not clients:
        raise InputError(tr("Give the order a client's name."))
    return clients[0]


def _without_its_row(problem: str) -> str:
    return problem.partition(": ")[2] or problem if problem.startswith(_FILE) else problem

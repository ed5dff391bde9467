"""A date's orders as they now stand, and the trucks that are not there to take them."""

import datetime
from dataclasses import dataclass, replace

from geodata.inputs.clients import Orders
from pipeline.workspace.absences import Absence, absences
from pipeline.workspace.change_record import AddedOrder, Arrangement, ChangeRecord, Publication
from pipeline.workspace.changes import read_record
from pipeline.workspace.order_lists import lay_over, read_order_list, with_added
from pipeline.workspace.orders import read_orders
from pipeline.workspace.workspace import BASE, Day


@dataclass(frozen=True)
class DayOrders(Orders):
    """The order file with the day's changes. With no `date`, every day is a working day."""

    date: datetime.date | None = None
    changes: str | None = None  # the digest of the record that was read
    added: tuple[str, ...] = ()  # the orders that are certain only by that record
    absences: tuple[Absence, ...] = ()
    locks: Arrangement = Arrangement()  # noqa: RUF009 (it is frozen)
    publication: Publication | None = None  # the routes that this run fits its changes round

    @classmethod
    def of(cls, orders: Orders) -> "DayOrders":
        return orders if isinstance(orders, cls) else cls(**vars(orders))

    @property
    def trucks_out(self) -> tuple[str, ...]:
        return (self.publication.arrangement if self.publication else self.locks).trucks_out

    @property
    def held_trucks(self) -> set[str]:
        """Those that no other truck of their type can stand in for."""
        locks, named = self.locks, (route.vehicle for route in self.locks.routes)
        return {*named, *locks.locked_routes, *locks.trucks_out, *self.trucks_out}


def load_orders(day: Day) -> DayOrders:
    """What every plan, check, study and evaluation of the day works on."""
    orders = in_the_file = read_orders(day)
    record = read_record(day).with_change(with_order_list(day).replan_change)
    if record.order_list:
        orders = lay_over(day, orders, record.order_list)
    certain = {client.id for client in in_the_file.clients if client.probability == 1}
    added = tuple(c.id for c in orders.clients if c.probability == 1 and c.id not in certain)
    orders = with_added(day, orders, record.all(AddedOrder))
    locks, publication = what_binds(day, record)
    return DayOrders(
        **vars(orders),
        date=day.date,
        changes=record.digest,
        added=added,
        absences=absences(day),
        locks=locks,
        publication=publication,
    )


def what_binds(day: Day, record: ChangeRecord) -> tuple[Arrangement, Publication | None]:
    """The locks and the published routes that a run must keep. Scenarios only lack the trucks."""
    request = day.request
    if stated := request.given or request.improving:
        return stated.locks(), None
    if day.scenario != BASE:
        return Arrangement(trucks_out=record.arrangement.trucks_out).locks(), None
    return record.arrangement.locks(), None if request.afresh else record.publication


def with_order_list(day: Day) -> Day:
    """A replan's file is read once, so that what is recorded is what was planned."""
    if day.replan is None or day.replan.change:
        return day
    return replace(day, replan=replace(day.replan, change=read_order_list(day, day.replan.orders)))

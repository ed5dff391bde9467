"""A date's orders as they now stand, and the trucks that are not there to take them."""

import datetime
from dataclasses import dataclass, replace

from geodata.inputs.clients import Orders
from pipeline.workspace.absences import Absence, absences
from pipeline.workspace.breakdowns import after_breakdowns
from pipeline.workspace.change_record import AddedOrder, Arrangement, ChangeRecord, Publication
from pipeline.workspace.changes import read_record
from pipeline.workspace.driving_record import Breakdown
from pipeline.workspace.order_lists import lay_over, read_order_list, with_added
from pipeline.workspace.orders import read_orders
from pipeline.workspace.undelivered import notes_on_offers
from pipeline.workspace.workspace import BASE, Day

BEING_DRIVEN = Publication(
    made_at=datetime.datetime.fromtimestamp(0, datetime.UTC), by="", arrangement=Arrangement()
)


@dataclass(frozen=True)
class DayOrders(Orders):
    """The order file with the day's changes. With no `date`, every day is a working day."""

    date: datetime.date | None = None
    changes: str | None = None  # the digest of the record that was read
    added: tuple[str, ...] = ()  # the orders that are certain only by that record
    absences: tuple[Absence, ...] = ()
    locks: Arrangement = Arrangement()  # noqa: RUF009 (it is frozen)
    publication: Publication | None = None  # the routes that this run fits its changes round
    breakdowns: tuple[Breakdown, ...] = ()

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
        broken = (each.vehicle for each in self.breakdowns)
        return {*named, *locks.locked_routes, *locks.trucks_out, *self.trucks_out, *broken}

    @property
    def settled(self) -> set[str]:
        """The stops that were made, or were next, when the last truck broke down."""
        trucks = self.breakdowns[-1].trucks if self.breakdowns else ()
        return {visit.stop for truck in trucks for visit in truck.settled}


def load_orders(day: Day, under_way: bool = True) -> DayOrders:
    """What every plan, check and evaluation works on. A study takes the day as not `under_way`."""
    record = read_record(day).with_change(with_order_list(day).replan_change)
    orders, added = orders_on_record(day, record)
    breakdowns = record.breakdowns if under_way and day.scenario == BASE else ()
    orders = after_breakdowns(orders, breakdowns)
    locks, publication = what_binds(day, record)
    return DayOrders(
        **vars(orders) | {"notes": (*orders.notes, *notes_on_offers(day))},
        date=day.date,
        changes=record.digest,
        added=added,
        absences=absences(day),
        locks=locks,
        publication=publication,
        breakdowns=breakdowns,
    )


def orders_on_record(day: Day, record: ChangeRecord) -> tuple[Orders, tuple[str, ...]]:
    """The file's and the record's; and those that are certain only by a morning's list."""
    orders = in_the_file = read_orders(day)
    if record.order_list:
        orders = lay_over(day, orders, record.order_list)
    certain = {client.id for client in in_the_file.clients if client.probability == 1}
    added = tuple(c.id for c in orders.clients if c.probability == 1 and c.id not in certain)
    return with_added(day, orders, record.all(AddedOrder)), added


def what_binds(day: Day, record: ChangeRecord) -> tuple[Arrangement, Publication | None]:
    """The locks and the published routes that a run must keep. Scenarios only lack the trucks.

    Once a driver has marked a stop, the routes on the site bind as if published by hand.
    """
    request, arrangement = day.request, record.arrangement
    if stated := request.given or request.improving:
        return stated.locks(), None
    if day.scenario != BASE:
        return Arrangement(trucks_out=arrangement.trucks_out).locks(), None
    publication = record.publication or (BEING_DRIVEN if record.marks else None)
    return arrangement.locks(), None if request.afresh else publication


def with_order_list(day: Day) -> Day:
    """A replan's file is read once, so that what is recorded is what was planned."""
    if day.replan is None or day.replan.change:
        return day
    return replace(day, replan=replace(day.replan, change=read_order_list(day, day.replan.orders)))

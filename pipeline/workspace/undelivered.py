"""The orders that earlier days did not deliver, and that are offered to this one."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, replace

from geodata.errors import InputError, some_of
from geodata.language import tr, trn
from geodata.results.plan import Location, Plan
from pipeline.workspace.change_record import AddedOrder, ChangeRecord
from pipeline.workspace.changes import read_record
from pipeline.workspace.driving_record import Declined, Undelivered
from pipeline.workspace.workspace import BASE, Day

DAYS_OFFERED = 14  # a long haul may be out for a week


@dataclass(frozen=True)
class Offer:
    """`order` is as that day's plan has it."""

    source: Undelivered
    order: Location
    reason: str


def offers(day: Day) -> list[Offer]:
    """Those that no day has taken or declined, the oldest first."""
    earlier = _records(day, -DAYS_OFFERED, 0)
    found = [offer for each, record in earlier for offer in _undelivered(each, record)]
    answered = _answered(day) if found else set()
    return [offer for offer in found if offer.source not in answered]


def notes_on_offers(day: Day) -> Iterator[str]:
    if waiting := offers(day):
        yield trn(
            "{count:,} order of an earlier day was not delivered: {orders}. To add it to this "
            "day, open On the road at the desk.",
            "{count:,} orders of earlier days were not delivered: {orders}. To add them to this "
            "day, open On the road at the desk.",
            len(waiting),
            orders=some_of(offer.order.name for offer in waiting),
        )


def _undelivered(day: Day, record: ChangeRecord) -> Iterator[Offer]:
    """Those marked as failed; and after a breakdown, those that no truck could take over."""
    marks = record.marks
    if not (record.breakdowns or any(mark.state == "failed" for mark in marks.values())):
        return
    try:
        plan = Plan.read(day.home / "plan.json")
    except InputError:
        return
    failed = {}
    for stop in (stop for route in plan.routes for stop in route.clients):
        if (mark := marks.get(stop.key)) and mark.state == "failed":
            key = stop.key if stop.part else stop.id
            failed[key] = Offer(Undelivered(date=day.date, stop=key), stop, mark.reason)
    for order in plan.mapped_unserved:
        mark, source = marks.get(order.id), Undelivered(date=day.date, stop=order.id)
        if mark and mark.state == "failed":
            failed[order.id] = Offer(source, order, mark.reason)
        elif record.breakdowns and not mark:
            failed[order.id] = Offer(source, order, tr("Left out after a breakdown"))
    yield from failed.values()


def _answered(day: Day) -> set[Undelivered | None]:
    answered: set[Undelivered | None] = set()
    for _, record in _records(day, -DAYS_OFFERED, DAYS_OFFERED):
        answered |= {each.carries for each in record.all(AddedOrder)}
        answered |= {each.order for each in record.all(Declined)}
    return answered


def _records(day: Day, first: int, end: int) -> Iterator[tuple[Day, ChangeRecord]]:
    """Another day's damaged record is reported when that day is opened, and stops no other."""
    for days in range(first, end):
        other = replace(day, date=day.date + datetime.timedelta(days), scenario=BASE)
        try:
            yield other, read_record(other)
        except InputError:
            continue

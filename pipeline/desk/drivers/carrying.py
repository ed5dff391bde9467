"""Adding an earlier day's undelivered order to this one, or declining it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from geodata.errors import InputError
from geodata.inputs.clients import Client
from geodata.language import tr
from geodata.results.plan import Location, Stop
from pipeline.workspace.changes import changes_lock, read_record, record_change
from pipeline.workspace.day_orders import orders_on_record
from pipeline.workspace.driving_record import Declined, Undelivered
from pipeline.workspace.order_lists import added_order, is_same_place
from pipeline.workspace.undelivered import Offer, offers
from pipeline.workspace.workspace import Day


def answer(day: Day, orders: Sequence[Undelivered], is_taken: bool, by: str) -> list[str]:
    """Returns the ids that the added orders have on this day."""
    with changes_lock(day):
        waiting = {offer.source: offer for offer in offers(day)}
        if not waiting.keys() >= set(orders):
            raise InputError(tr("Someone has already answered for one of those orders."))
        chosen = [waiting[each] for each in dict.fromkeys(orders)]
        if not is_taken:
            for offer in chosen:
                record_change(day, Declined(made_at=day.now(), by=by, order=offer.source))
            return []
        clients = [_carried(day, offer) for offer in chosen]
        for offer, client in zip(chosen, clients, strict=True):
            entry = added_order(day, client, by).model_copy(update={"carries": offer.source})
            record_change(day, entry)
    return [client.id for client in clients]


def _carried(day: Day, offer: Offer) -> Client:
    """Its id gains its date, since ids that are clients' codes come again each day."""
    earlier, planned = replace(day, date=offer.source.date), offer.order
    client = _as_it_was_ordered(earlier, planned) or _as_it_was_planned(day, planned)
    if isinstance(planned, Stop) and planned.part:
        client = replace(client, demand=_amounts(day, planned.demand))
    id_ = f"{offer.source.stop} ({offer.source.date:%d/%m})"
    fetched = read_record(earlier).marks.get(f"{planned.id} pickup")
    site = None if fetched and fetched.state == "done" else client.pickup_site
    client = replace(client, id=id_, pickup_site=site and replace(site, id=f"{id_} pickup"))
    return replace(client, probability=1, release_s=0, sequence=None, group=None)


def _as_it_was_ordered(earlier: Day, planned: Location) -> Client | None:
    """None if that day's file is gone, or has been written over."""
    with suppress(InputError):
        for client in orders_on_record(earlier, read_record(earlier))[0].clients:
            is_a_pickup = client.pickup_site and not any(planned.demand.values())
            site = client.pickup_site if client.pickup_site and is_a_pickup else client
            is_alike = _has_its_goods(earlier, client, planned)
            if (
                client.id == planned.id
                and is_alike
                and is_same_place(site, planned.lon, planned.lat)
            ):
                return client
    return None


def _has_its_goods(day: Day, client: Client, planned: Location) -> bool:
    """The same client may have ordered again under the same id."""
    is_whole = not (isinstance(planned, Stop) and planned.part) and not client.pickup_site
    same_amounts = _amounts(day, planned.demand) == tuple(round(a, 9) for a in client.demand)
    return client.invoices == planned.invoices and (same_amounts or not is_whole)


def _as_it_was_planned(day: Day, planned: Location) -> Client:
    windows = planned.windows
    return Client(
        **planned.model_dump(include={"id", "name", "lon", "lat", "priority", "invoices", "extra"}),
        address=planned.address or "",
        phone=planned.phone or "",
        note=planned.note or "",
        located_by=planned.located_by or "coordinates",  # type: ignore[arg-type]
        demand=_amounts(day, planned.demand),
        pickup=_amounts(day, planned.pickup) if any(planned.pickup.values()) else (),
        window_start_s=planned.window_start_s,
        window_end_s=planned.window_end_s,
        gaps=tuple((one[1], other[0]) for one, other in pairwise(windows)),
        weekdays=planned.open_days or None,
        service_s=planned.departure_s - planned.start_s if isinstance(planned, Stop) else 0,
    )


def _amounts(day: Day, goods: dict[str, float]) -> tuple[float, ...]:
    return tuple(round(goods.get(measure, 0), 9) for measure in day.settings.measures)

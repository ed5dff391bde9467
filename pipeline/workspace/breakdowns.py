"""A day's orders after a breakdown: on board, at the depot, or to be fetched from the road."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from geodata.inputs.clients import Client, Orders, Site
from geodata.language import tr
from pipeline.workspace.driving_record import Breakdown

TRANSFER_S = 20 * 60
"""For moving goods from the broken truck to another."""


def after_breakdowns(orders: Orders, breakdowns: Sequence[Breakdown]) -> Orders:
    """Each changes the orders for good. Only the last knows where the trucks are."""
    if not breakdowns:
        return orders
    clients, fetch_by_s = list(orders.clients), max(each.fetch_by_s for each in breakdowns)
    for breakdown in breakdowns:
        clients = [part for client in clients for part in _in_parts(client, breakdown)]
        clients = [each for c in clients for each in _if_stranded(c, breakdown, fetch_by_s)]
    placed = tuple(_where_its_goods_are(clients, breakdowns[-1]))
    return replace(orders, clients=placed, notes=(*orders.notes, *map(_note, breakdowns)))


def _in_parts(client: Client, breakdown: Breakdown) -> list[Client]:
    return [
        replace(
            client,
            id=part.stop,
            demand=tuple(round(part.share * amount, 9) for amount in client.demand),
            pickup=tuple(round(part.share * amount, 9) for amount in client.pickup),
            may_split=False,
        )
        for part in breakdown.parts
        if part.order == client.id
    ] or [client]


def _if_stranded(client: Client, breakdown: Breakdown, fetch_by_s: int) -> Iterator[Client]:
    """It becomes a pair. A pair cannot also hand over goods, so those get an order of their own."""
    if client.id not in breakdown.stranded or breakdown.place is None:
        yield client
        return
    (lon, lat), name = breakdown.place, tr("{truck}, broken down", truck=breakdown.vehicle)
    site = Site(id=f"{client.id} pickup", name=name, lon=lon, lat=lat, visit_s=TRANSFER_S)
    site = replace(site, window_start_s=breakdown.at_s, window_end_s=fetch_by_s)
    free = replace(client, vehicle=None, sequence=None, position=None, group=None, release_s=0)
    yield replace(free, pickup_site=site, pickup=(), may_split=False)
    if any(client.pickup):
        yield replace(free, id=f"{client.id}+", demand=(0.0,) * len(client.demand), service_s=0)


def _where_its_goods_are(clients: list[Client], breakdown: Breakdown) -> Iterator[Client]:
    settled = {visit.stop: truck.vehicle for truck in breakdown.trucks for visit in truck.settled}
    aboard = {stop: truck.vehicle for truck in breakdown.trucks for stop in truck.aboard}
    for client in clients:
        stops = (client.id, f"{client.id} pickup") if client.pickup_site else (client.id,)
        if truck := next((on[s] for on in (settled, aboard) for s in stops if s in on), None):
            position = None if settled.keys() & stops else client.position
            tied = replace(client, vehicle=truck, position=position, sequence=None)
            yield replace(tied, may_split=False, release_s=0, carrier_price=None)
        elif is_loaded_at_the_depot(client):
            yield replace(client, release_s=max(client.release_s, breakdown.release_s))
        else:
            yield client


def is_loaded_at_the_depot(client: Client) -> bool:
    return client.pickup_site is None and (any(client.demand) or not any(client.pickup))


def _note(breakdown: Breakdown) -> str:
    minutes = breakdown.at_s // 60
    return tr(
        "{truck} broke down at {time}. The rest of the day is planned from where the trucks were "
        "then. Times before that are worked out, and are not those that drivers marked.",
        truck=breakdown.vehicle,
        time=f"{minutes // 60 % 24:02}:{minutes % 60:02}",
    )

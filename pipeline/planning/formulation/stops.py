"""The places that trucks serve, each with the order that it belongs to."""

from dataclasses import dataclass

from geodata.inputs.clients import Client, Orders, Site
from geodata.travel.matrix import TravelMatrix
from pipeline.planning.formulation.calendar import closed_days
from pipeline.planning.formulation.hours import hours_of
from pipeline.settings.scenario import Settings
from pipeline.workspace.day_orders import DayOrders
from solvers.problem import OpeningHours


@dataclass(frozen=True)
class OrderEnd:
    """Where an order is delivered, or where a pair is picked up. With no `hours` it is closed."""

    place: int
    site: Site
    order: Client
    zone: str | None
    hours: OpeningHours | None

    @property
    def is_pickup(self) -> bool:
        """Of a pair."""
        return self.site is not self.order

    @property
    def delivered(self) -> tuple[float, ...]:
        return (0.0,) * len(self.order.demand) if self.is_pickup else self.order.demand

    @property
    def picked_up(self) -> tuple[float, ...]:
        nothing = (0.0,) * len(self.order.demand)
        return self.order.demand if self.is_pickup else self.order.pickup or nothing


def ends_of(settings: Settings, orders: Orders, matrix: TravelMatrix) -> list[OrderEnd]:
    """As the matrices number them, after the depots."""
    sites: list[tuple[Site, Client]] = [(client, client) for client in orders.clients]
    sites += [(client.pickup_site, client) for client in orders.clients if client.pickup_site]
    date, ends = DayOrders.of(orders).date, []
    for place, (site, order) in enumerate(sites, len(settings.bases)):
        zone = matrix.zones[place]
        closed = closed_days(site, zone, date, settings.clients.holidays)
        ends.append(OrderEnd(place, site, order, zone, hours_of(settings, site, closed)))
    return ends

"""Which types of vehicle can share one matrix."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from geodata.inputs.clients import Orders
from geodata.travel.prices import Prices
from pipeline.settings.fleet import VehicleSettings
from pipeline.settings.scenario import Settings


class Needs(NamedTuple):
    """All that one type's matrix depends on."""

    roads: Hashable
    prices: Prices
    returns_loaded: bool

    def are_like(self, other: "Needs") -> bool:
        return self._replace(prices=other.prices) == other and self.prices.is_like(other.prices)


def leaders(needs: Sequence[Needs]) -> list[int]:
    """For each type, the first one whose matrix will do for it."""
    found: list[int] = []
    for number, own in enumerate(needs):
        earlier = (leader for leader in dict.fromkeys(found) if own.are_like(needs[leader]))
        found.append(next(earlier, number))
    return found


def prices_of(settings: Settings, vehicle: VehicleSettings) -> Prices:
    """The objective chooses the road. Under the endpoint rule, no road spares a fee."""
    if settings.objective == "distance":
        return Prices.of(per_hour=0, per_km=1)
    if settings.objective != "cost":
        return Prices()
    fee = settings.borders.audit_fee if settings.borders.method == "path" else 0
    return Prices.of(vehicle.cost_per_hour, vehicle.cost_per_km, fee)


def collecting_types(settings: Settings, orders: Orders) -> tuple[int, ...]:
    """Those that may be given a pickup, and so are not known to come back empty."""
    pickups = {
        (frozenset(map(str.casefold, client.skills)), client.vehicle)
        for client in orders.clients
        if any(client.pickup) or client.pickup_site
    }
    return tuple(
        number
        for number, vehicle in enumerate(settings.vehicles)
        if any(
            skills <= set(map(str.casefold, vehicle.skills))
            and (truck is None or truck == vehicle.name or vehicle.has_truck(truck))
            for skills, truck in pickups
        )
    )

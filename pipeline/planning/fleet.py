"""The day's trucks, in groups whose members can stand in for each other."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from geodata.errors import InputError, some_of, suggest
from geodata.inputs.clients import Client, Orders
from geodata.language import tr
from pipeline.settings.fleet import VehicleSettings
from pipeline.settings.scenario import Settings
from pipeline.workspace.day_orders import DayOrders


@dataclass(frozen=True)
class TruckGroup:
    """One of the Problem's vehicle types: a type's trucks but for some `apart`, or one of those."""

    settings: VehicleSettings
    apart: frozenset[str] = frozenset()
    truck: str | None = None
    ready_s: int = 0  # once it is back from an earlier plan, and its driver has rested
    is_out: bool = False  # taken out of the day by a dispatcher

    @property
    def name(self) -> str:
        return self.truck or self.settings.name

    @property
    def count(self) -> int:
        return 1 if self.truck else self.settings.count - len(self.apart)

    def has(self, truck: str) -> bool:
        if self.truck:
            return truck == self.truck
        return self.settings.has_truck(truck) and truck not in self.apart

    def names(self) -> Iterator[str]:
        """They go on beyond the fleet, for routes that use too many trucks."""
        yield from [self.truck] if self.truck else []
        yield from (n for n in map(self.settings.truck_name, count(1)) if n not in self.apart)

    def answers_to(self, name: str) -> bool:
        return _key(name) in (_key(self.name), _key(self.settings.name))


Fleet = tuple[TruckGroup, ...]


def fleet_of(settings: Settings, orders: Orders) -> Fleet:
    """The settings' types in their order; then each truck that is away, held, or named."""
    day = DayOrders.of(orders)
    away = day.absences if settings.solve.carry_over else ()
    named = _named_trucks(settings.vehicles, orders.clients)
    ready_s = dict.fromkeys((*named, *day.held_trucks), 0)
    ready_s |= {absence.vehicle: absence.ready_s for absence in away}
    types = [
        TruckGroup(vehicle, frozenset(filter(vehicle.has_truck, ready_s)))
        for vehicle in settings.vehicles
    ]
    singles = (
        TruckGroup(group.settings, group.apart, truck, ready_s[truck], truck in day.trucks_out)
        for group in types
        for truck in sorted(group.apart)
    )
    return (*types, *singles)


def groups_for(fleet: Fleet, routes: Sequence[tuple[int, str]]) -> list[int]:
    """The group for each route, given as its type in the settings and its truck's name.

    A route whose name is no truck's takes any truck of its type that is still free.
    """
    own = [
        next(
            (n for n, g in enumerate(fleet) if g.settings is fleet[t].settings and g.has(name)), -1
        )
        for t, name in routes
    ]
    used, groups = Counter(own), []
    for (vehicle_type, _), group in zip(routes, own, strict=True):
        if group < 0:
            alike = (n for n, g in enumerate(fleet) if g.settings is fleet[vehicle_type].settings)
            group = next((n for n in alike if used[n] < fleet[n].count), vehicle_type)
            used[group] += 1
        groups.append(group)
    return groups


def _named_trucks(vehicles: Sequence[VehicleSettings], clients: Iterable[Client]) -> list[str]:
    """The single trucks that orders are tied to."""
    types = {_key(vehicle.name): vehicle for vehicle in vehicles}
    trucks, unknown = [], dict[str, list[str]]()
    for client in clients:
        if client.vehicle and _key(client.vehicle) not in types:
            name, _, number = _key(client.vehicle).rpartition(" ")
            if name in types and types[name].has_truck(truck := f"{types[name].name} {number}"):
                trucks.append(truck)
            else:
                unknown.setdefault(client.vehicle, []).append(client.id)
    known = [v.truck_name(number) for v in vehicles for number in range(1, min(v.count, 99) + 1)]
    if problems := [
        tr(
            "The fleet has no truck {name!r}, which is named by {orders}.",
            name=n,
            orders=some_of(o),
        )
        + f" {suggest(n, known)}"
        for n, o in unknown.items()
    ]:
        raise InputError(*problems)
    return trucks


def _key(name: str) -> str:
    return " ".join(name.casefold().split())

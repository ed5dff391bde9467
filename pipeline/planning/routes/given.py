"""Routes made elsewhere, as the solvers number them."""

import re
from collections.abc import Container
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from geodata.errors import InputError, suggest
from geodata.inputs.given_routes import GivenRoute, GivenStop, read_routes
from geodata.language import tr
from pipeline.planning.case import Case
from pipeline.planning.fleet import groups_for
from pipeline.planning.routes import extra_trips
from pipeline.planning.routes.parts import Call, route_as_given
from solvers import Route, Solution


@dataclass(frozen=True)
class Given:
    """`strangers` are faults: ids that are not in the orders. The last routes may be `extra`."""

    vehicles: tuple[str, ...]
    solution: Solution
    strangers: tuple[str, ...] = ()
    extra: int = 0

    @property
    def own(self) -> int:
        """How many of the routes are the fleet's."""
        return len(self.vehicles) - self.extra

    def without_extra_trips(self) -> "Given":
        own, routes = self.own, self.solution.routes
        unserved = (*self.solution.unserved, *(c for trip in routes[own:] for c in trip.clients))
        return Given(self.vehicles[:own], Solution(routes[:own], unserved), self.strangers)


def read_given(case: Case, path: Path) -> Given:
    reader = _Reader(case, path.name)
    routes = read_routes(path, case.settings.routes.layout)
    hired = [r for r in routes if case.extra_trip is not None and extra_trips.is_name(r.vehicle)]
    own = reader.own([route for route in routes if route not in hired])
    extra = reader.extra(hired)
    if reader.problems:
        raise InputError(*reader.problems)
    named = own | extra
    unserved = set(case.problem.clients).difference(*(route.clients for route in named.values()))
    solution = Solution(tuple(named.values()), tuple(sorted(unserved)))
    return Given(tuple(named), solution, tuple(reader.strangers), len(extra))


class _Reader:
    def __init__(self, case: Case, file: str) -> None:
        self.strangers: list[str] = []
        self.problems: list[str] = []
        self._case, self._file = case, file
        self._clients = {case.matrix.ids[place]: place for place in case.problem.clients}

    def own(self, routes: list[GivenRoute]) -> dict[str, Route]:
        trucks, work = [], []
        for given in routes:
            if (vehicle_type := self._type_of(given)) is None:
                self._refuse_the_type(given)
            elif any(trips := self._trips(given, vehicle_type)):
                trucks.append((vehicle_type, given.vehicle))
                work.append(trips)
        found = map(partial(route_as_given, self._case), groups_for(self._case.fleet, trucks), work)
        return {name: route for (_, name), route in zip(trucks, found, strict=True)}

    def extra(self, routes: list[GivenRoute]) -> dict[str, Route]:
        """A table does not say an extra trip's type, which is then the one that a plan hires."""
        named = {}
        for given in routes:
            if (vehicle_type := self._type_of(given)) is None:
                places = [self._clients[s.id] for s in given.stops if s.id in self._clients]
                hired = extra_trips.hire(self._case, places)
                vehicle_type = hired[0].vehicle_type if hired else 0
            if any(trips := self._trips(given, vehicle_type)):
                named[given.vehicle] = route_as_given(self._case, vehicle_type, trips)
        return named

    def _trips(self, given: GivenRoute, vehicle_type: int) -> list[list[Call]]:
        settings = self._case.settings
        bases = settings.bases_of(settings.vehicles[vehicle_type])
        trips: list[list[Call]] = [[]]
        for stop in given.stops:
            where = f"{self._file}, {stop.where}"
            if not stop.is_depot and (name := _known(stop, self._clients)):
                trips[-1].append((self._end_of(stop, self._clients[name], trips), stop.amount))
            elif stop.is_depot is not False and _known(stop, bases):
                trips.append([])
            elif stop.is_depot or stop.id in settings.bases:
                fault = tr(
                    "{vehicle} is based at {home!r}, not {depot!r}.",
                    vehicle=given.vehicle,
                    home=bases.depot,
                    depot=stop.id,
                )
                self.problems.append(f"{where}: {fault}")
            else:
                fault = tr("{id!r} is not among the orders.", id=stop.id)
                self.strangers.append(f"{where}: {fault}")
        return trips

    def _end_of(self, stop: GivenStop, place: int, trips: list[list[Call]]) -> int:
        """Where a table does not say which end of a pair it means, the pickup comes first."""
        pickup = self._case.problem.partner.get(place)
        if pickup is None or self._case.ends[place].is_pickup:
            return place
        is_fetched = any(pickup == at for trip in trips for at, _ in trip)
        return pickup if stop.action == "pickup" or not (stop.action or is_fetched) else place

    def _type_of(self, given: GivenRoute) -> int | None:
        """By its stated type, or the longest type that starts its name, or as the only type."""
        names = [vehicle.name.casefold() for vehicle in self._case.settings.vehicles]
        name = (given.vehicle_type or given.vehicle).casefold()
        fitting = [n for n in names if re.match(rf"'?{re.escape(n)}(?![^\W\d_])", name)]
        if fitting:
            return names.index(max(fitting, key=len))
        return 0 if len(names) == 1 else None

    def _refuse_the_type(self, given: GivenRoute) -> None:
        fault = tr(
            "{name!r} is no type of vehicle. Start its name with one, or add a "
            "vehicle_type column.",
            name=given.vehicle_type or given.vehicle,
        )
        hint = suggest(given.vehicle, [vehicle.name for vehicle in self._case.settings.vehicles])
        self.problems.append(f"{self._file}: {fault} {hint}")


def _known(stop: GivenStop, names: Container[str]) -> str | None:
    """Our own CSV export puts an apostrophe before an id that looks like a formula."""
    return next((name for name in (stop.id, stop.id.removeprefix("'")) if name in names), None)

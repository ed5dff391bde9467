"""What another depot would save at each of some places, with the same trucks shared out."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from geodata.results.study import Depot
from geodata.travel.matrix import TravelMatrix
from geodata.work import Report, silent
from pipeline.planning.routes.assignments import Assignment, Assignments, assignments_of, fit
from pipeline.settings.fleet import DepotSettings, VehicleSettings
from pipeline.whatif.maps import StudyMaps
from pipeline.whatif.situation import Pool, Situation
from pipeline.workspace.routing import Terrain

_SHARE = 0.5  # of the budget, for each of a place's two solves
_STARTS_TRIED = 3


@dataclass(frozen=True)
class _Trial:
    depot: DepotSettings
    counts: list[int]  # of each type at its own depot, then at this one
    found: Pool


class DepotRanking:
    def __init__(self, base: Situation, pool: Pool, places: list[DepotSettings]) -> None:
        self._base, self._pool, self._places = base, pool, places
        self._trials: list[_Trial] = []

    def explore(self, solver: str, report: Report = silent) -> None:
        for number, depot in enumerate(self._places, 1):
            self._trials.append(self._try(depot, solver))
            report(number / len(self._places))

    def depots(self, maps: StudyMaps) -> list[Depot]:
        return sorted(self._scored(maps), key=lambda depot: (-depot.more_served, -depot.saving))

    def _try(self, depot: DepotSettings, solver: str) -> _Trial:
        """Solve with every truck at both depots, to learn how many each needs; then with those."""
        base, vehicles = self._base, self._base.case.settings.vehicles
        both = self._with_every_truck_at(depot)
        today = assignments_of(base.case, base.best(self._pool))
        found = Pool([_rebased(both, today, depot)])
        both.solve(found, [solver], _SHARE)
        used = Counter(each.vehicle_type for each in assignments_of(both.case, both.best(found)))
        moved = [min(each.count, used[_twin(each, depot).name]) for each in vehicles]
        stay = [each.count - there for each, there in zip(vehicles, moved, strict=True)]
        shared = both.with_counts([*stay, *moved])
        shared.solve(found, [solver], _SHARE, fit(shared.case, found.members[-1])[0])
        return _Trial(depot, [*stay, *moved], found)

    def _with_every_truck_at(self, depot: DepotSettings) -> Situation:
        day, orders = self._base.terrain.day, self._base.case.orders
        settings = day.settings
        twins = [_twin(vehicle, depot) for vehicle in settings.vehicles]
        more = {"depots": [*settings.depots, depot], "vehicles": [*settings.vehicles, *twins]}
        day = replace(day, settings=settings.model_copy(update=more))
        return Situation.of(Terrain.of(day, orders), orders)

    def _scored(self, maps: StudyMaps) -> Iterator[Depot]:
        """A depot that would not help is left unused."""
        base, todays = self._base, self._base.best(self._pool)
        types = {vehicle.name for vehicle in base.case.settings.vehicles}
        for trial in self._trials:
            depot = trial.depot
            situation = self._with_every_truck_at(depot).with_counts(trial.counts)
            best = situation.best(trial.found)
            gain = situation.gain_on(base, best, todays)
            based = sum(a.vehicle_type not in types for a in assignments_of(situation.case, best))
            zone = situation.case.matrix.zones[situation.case.matrix.ids.index(depot.name)]
            if not based or (gain["more_served"], gain["saving"]) <= (0, 0):
                situation, best, based, gain = base, todays, 0, {"saving": 0, "more_served": 0}
            yield Depot(
                **maps.scored(situation, best),
                **gain,
                **depot.model_dump(include={"name", "lon", "lat"}) | {"name": depot.name.strip()},
                zone=zone,
                based=based,
            )


def _twin(vehicle: VehicleSettings, depot: DepotSettings) -> VehicleSettings:
    """The same type of truck, starting and ending at the new depot."""
    name = f"{vehicle.name} ({depot.name.strip()})"
    there = {"depot": depot.name, "end_depot": None, "start": None, "end": None}
    return vehicle.model_copy(update={"name": name, **there})


def _rebased(both: Situation, today: Assignments, depot: DepotSettings) -> Assignments:
    """Today's routes, each from the depot that suits it better."""
    twins = {each.name: _twin(each, depot).name for each in both.case.settings.vehicles}

    def cost(route: Assignment) -> float:
        alone = fit(both.case, [route])[0]
        is_sound = alone.routes and not both.case.violations(alone.routes[0])
        return both.case.totals(alone).cost if is_sound else math.inf

    def cheaper(route: Assignment) -> Assignment:
        moved = replace(route, vehicle_type=twins[route.vehicle_type], vehicle="")
        return min([route, moved, *turned_towards(both.case.matrix, moved, depot.name)], key=cost)

    return tuple(map(cheaper, today))


def turned_towards(matrix: TravelMatrix, route: Assignment, depot: str) -> list[Assignment]:
    """The same round, begun at each of the few stops where a depot lies most nearly on it."""
    if len(route.trips) > 1 or route.shares:
        return []
    (trip,) = route.trips
    home, places = matrix.ids.index(depot), [matrix.ids.index(client) for client in trip]

    def detour_s(start: int) -> int:
        last, first = places[start - 1], places[start]
        legs = matrix.drive_s[[last, home, last], [home, first, first]].tolist()
        return int(legs[0] + legs[1] - legs[2])

    starts = sorted(range(1, len(trip)), key=detour_s)[:_STARTS_TRIED]
    return [replace(route, trips=(trip[start:] + trip[:start],)) for start in starts]

"""One scenario's settings: all the sections, and what must hold between them."""

import zoneinfo
from collections import Counter
from collections.abc import Iterator
from typing import Literal, NamedTuple

from pydantic import (
    Field,
    field_validator,
)

from geodata.errors import suggest
from geodata.language import Language, nearest, tr
from pipeline.settings.borders import BorderSettings
from pipeline.settings.clients import ClientSettings, RouteSettings
from pipeline.settings.driver import DriverSettings
from pipeline.settings.fleet import DepotSettings, VehicleSettings
from pipeline.settings.geocoding import GeocodingSettings
from pipeline.settings.map import MapSettings
from pipeline.settings.roads import MatrixSettings, RoadSettings
from pipeline.settings.section import (
    PlaceSettings,
    Section,
    Text,
)
from pipeline.settings.service import CacheSettings, ClusterSettings, NightlySettings
from pipeline.settings.solve import SolveSettings, UncertainSettings
from pipeline.settings.whatif import WhatIfSettings
from pipeline.settings.zones import ZoneSettings


class Bases(NamedTuple):
    """The names of the places where a truck loads, starts and ends."""

    depot: str
    start: str
    end: str


class Settings(Section):
    """One scenario's settings."""

    timezone: str | None = None
    language: Language = "en"
    currency: Text | None = None
    units: dict[str, Text] = Field(default_factory=dict)  # by measure
    objective: Literal["time", "distance", "cost", "duration"] = "time"
    clients: ClientSettings
    geocoding: GeocodingSettings = GeocodingSettings()
    zones: ZoneSettings | None = None
    roads: RoadSettings = RoadSettings()
    matrix: MatrixSettings | None = None
    borders: BorderSettings = BorderSettings()
    depots: list[DepotSettings] = Field(min_length=1)
    vehicles: list[VehicleSettings] = Field(min_length=1)
    driver: DriverSettings = DriverSettings()
    solve: SolveSettings = SolveSettings()
    routes: RouteSettings = RouteSettings()
    uncertain: UncertainSettings = UncertainSettings()
    whatif: WhatIfSettings = WhatIfSettings()
    map: MapSettings = MapSettings()
    nightly: NightlySettings = NightlySettings()
    cache: CacheSettings = CacheSettings()
    cluster: ClusterSettings | None = None

    @property
    def road_source(self) -> str:
        """A matrix beats any roads. A `source` beats a `path`, so a scenario can switch to one."""
        if self.matrix:
            return "matrix"
        return self.roads.source or ("file" if self.roads.path else "overpass")

    @property
    def measures(self) -> list[str]:
        """The client columns that fill a truck."""
        return list(self.vehicles[0].capacity)

    @property
    def bases(self) -> dict[str, PlaceSettings]:
        """The depots, then the places of their own where trucks start or end, by name."""
        own = {
            f"{vehicle.name} {side}": place
            for vehicle in self.vehicles
            for side, place in (("start", vehicle.start), ("end", vehicle.end))
            if place
        }
        return {**{depot.name: depot for depot in self.depots}, **own}

    @property
    def daily_windows(self) -> bool:
        """Unless told, windows repeat exactly when drivers sleep on the road."""
        return self.clients.windows == "daily" if self.clients.windows else self.drivers_sleep

    @property
    def drivers_sleep(self) -> bool:
        return any(self.driver_of(vehicle).max_work_hours for vehicle in self.vehicles)

    def bases_of(self, vehicle: VehicleSettings) -> Bases:
        depot = vehicle.depot or self.depots[0].name
        return Bases(
            depot,
            f"{vehicle.name} start" if vehicle.start else depot,
            f"{vehicle.name} end" if vehicle.end else vehicle.end_depot or depot,
        )

    def driver_of(self, vehicle: VehicleSettings) -> DriverSettings:
        return vehicle.driver or self.driver

    @field_validator("language", mode="before")
    @classmethod
    def _as_the_catalogues_spell_it(cls, tag: object) -> object:
        return (isinstance(tag, str) and nearest(tag)) or tag

    @field_validator("timezone")
    @classmethod
    def _timezone_exists(cls, name: str) -> str:
        try:
            zoneinfo.ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            known = sorted(zoneinfo.available_timezones())
            raise ValueError(f"{tr('is not a time zone.')} {suggest(name, known)}") from None
        return name

    def conflicts(self) -> list[str]:
        """What is wrong between settings that are each right by themselves."""
        found = [*self._names_used_twice(), *self._about_borders()]
        for number, vehicle in enumerate(self.vehicles, 1):
            found += ((f"vehicles[{number}]{key}", why) for key, why in self._about(vehicle))
        if not any(vehicle.count for vehicle in self.vehicles):
            found.append(("vehicles", tr("every count is 0. Give the fleet a truck.")))
        for measure in self.units.keys() - set(self.measures):
            fault = tr("is no measure of the trucks' capacity.")
            found.append((f"units.{measure}", f"{fault} {suggest(measure, self.measures)}"))
        return [f"{setting}: {fault}" for setting, fault in found]

    def _names_used_twice(self) -> Iterator[tuple[str, str]]:
        own = [name for name, place in self.bases.items() if not isinstance(place, DepotSettings)]
        for section, names in (
            ("depots", [*(depot.name for depot in self.depots), *own]),
            ("vehicles", [vehicle.name for vehicle in self.vehicles]),
        ):
            for name in (name for name, uses in Counter(names).items() if uses > 1):
                yield section, tr("two are named {name!r}. Give each its own name.", name=name)

    def _about(self, vehicle: VehicleSettings) -> Iterator[tuple[str, str]]:
        depots = [depot.name for depot in self.depots]
        if vehicle.depot is None and len(depots) > 1:
            yield ".depot", tr("is missing. With several depots, name one.")
        for key, name in ((".depot", vehicle.depot), (".end_depot", vehicle.end_depot)):
            if name is not None and name not in depots:
                yield key, f"{tr('there is no depot {name!r}.', name=name)} {suggest(name, depots)}"
        if vehicle.capacity.keys() != set(self.measures):
            names = ", ".join(self.measures)
            yield ".capacity", tr("must have the first's measures: {names}.", names=names)
        if self.objective == "cost" and not (vehicle.cost_per_km or vehicle.cost_per_hour):
            yield "", tr("needs a cost_per_km or cost_per_hour to minimise cost.")

    def _about_borders(self) -> Iterator[tuple[str, str]]:
        for setting in ("rules", "posts"):
            if getattr(self.borders, setting) and self.zones is None:
                yield f"borders.{setting}", tr("there are no zones. Add a [zones] section.")
        on_roads = self.road_source not in ("straight", "matrix") and self.borders.method == "path"
        if self.borders.posts and not on_roads:
            yield "borders.posts", tr('need roads, and the method "path". Remove them.')

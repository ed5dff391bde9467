"""The settings of divisa.toml, with their defaults and limits."""

import re
import zoneinfo
from collections import Counter
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from dashboards.base_map import Tiles
from geodata.errors import suggest
from geodata.inputs.client_files import reserved_columns
from geodata.inputs.clients import DEMAND
from pipeline.settings.section import (
    Clock,
    FormatSection,
    Minutes,
    Money,
    Section,
    TableSection,
    Text,
)
from pipeline.settings.service import CacheSettings, ClusterSettings, NightlySettings
from pipeline.settings.travel import BorderSettings, MatrixSettings, RoadSettings, ZoneSettings
from solvers import SOLVERS, Budget
from solvers.options import resolve


def _minutes_range(value: object) -> object:
    match = re.fullmatch(r"(\d+(?:\.\d+)?):(\d+(?:\.\d+)?)", str(value).replace(" ", ""))
    if not match or not float(match[1]) + 1 <= float(match[2]) <= 100_000:
        raise ValueError('should be minutes from low to high, at least one apart, such as "0:240"')
    return float(match[1]), float(match[2])


def _by_measure(value: object) -> object:
    return value if isinstance(value, dict) else {DEMAND: value}


Hours = Annotated[float, Field(gt=0, le=100_000)]
Capacity = Annotated[
    dict[str, Annotated[float, Field(gt=0, le=1e12)]],
    BeforeValidator(_by_measure),
    Field(min_length=1),
]


# Lei 13.103/2015 for cargo: 8 hours of work and 2 of overtime.
_BRAZIL = {
    "max_driving_hours": 5.5,
    "break_minutes": 30,
    "max_work_hours": 10,
    "daily_rest_hours": 11,
}


class ClientSettings(TableSection):
    bad_rows: Literal["stop", "leave_out"] = "stop"
    windows: Literal["once", "daily"] | None = None


class DepotSettings(Section):
    name: Text = "depot"
    lat: float = Field(ge=-90, le=90)
    lon: float = Field(ge=-180, le=180)


class DriverSettings(Section):
    """Either rule may be left out. A preset fills in the figures that are not given."""

    preset: Literal["brazil"] | None = None
    max_driving_hours: Hours | None = None
    break_minutes: Minutes | None = None
    max_work_hours: Hours | None = None
    daily_rest_hours: Hours | None = None

    @model_validator(mode="before")
    @classmethod
    def _fill_in_the_preset(cls, given: object) -> object:
        given = {"preset": given} if isinstance(given, str) else given
        is_brazil = isinstance(given, dict) and given.get("preset") == "brazil"
        return _BRAZIL | given if isinstance(given, dict) and is_brazil else given

    @model_validator(mode="after")
    def _each_limit_has_its_pause(self) -> Self:
        for limit, pause in (
            ("max_driving_hours", "break_minutes"),
            ("max_work_hours", "daily_rest_hours"),
        ):
            if (getattr(self, limit) is None) != (getattr(self, pause) is None):
                raise ValueError(f"needs both {limit} and {pause}, or neither")
        if min(self.max_driving_hours or 1, self.max_work_hours or 1) < 0.25:
            raise ValueError("must allow at least a quarter of an hour between pauses")
        return self


class VehicleSettings(Section):
    name: Text = "truck"
    count: int = Field(1, ge=0, le=1_000_000)
    capacity: Capacity
    depot: Text | None = None
    shift_start: Clock = 0
    shift_end: Clock | None = None
    max_duration_hours: Hours | None = None
    max_distance_km: float | None = Field(None, gt=0, le=900_000)
    max_trips: int = Field(1, ge=1)
    reload_minutes: Minutes = 0
    returns: bool = True
    skills: list[Text] = []
    forbidden_zones: list[Text] = []
    driver: DriverSettings | None = None
    fixed_cost: Money = 0
    cost_per_km: Money = 0
    cost_per_hour: Money = 0

    @field_validator("capacity")
    @classmethod
    def _measures_are_free_names(cls, capacity: dict[str, float]) -> dict[str, float]:
        for measure in capacity.keys() & reserved_columns():
            raise ValueError(f"cannot be measured in {measure!r}: that column has another meaning")
        return capacity


class SolveSettings(Section):
    solvers: list[str] = Field(["ga", "aco", "ortools"], min_length=1)
    time_limit_s: float | None = Field(None, gt=0, le=1e7)
    iterations: int | None = Field(None, ge=1, le=10**15)
    seed: int = Field(0, ge=0)
    threads: int = Field(1, ge=1, le=256)
    baseline: bool = True
    start_from: Text | None = None
    warm_start: bool = True
    move_price: Money = 0
    grace_s: float = Field(60, gt=0, le=1e7)
    ga: dict[str, Any] = {}
    aco: dict[str, Any] = {}
    exact: dict[str, Any] = {}

    @property
    def budget(self) -> Budget:
        return Budget(**self.model_dump(include={"time_limit_s", "iterations", "seed", "threads"}))

    def options_of(self, solver: str) -> dict[str, Any]:
        return {"ga": self.ga, "aco": self.aco, "exact": self.exact}.get(solver, {})

    @field_validator("ga", "aco", "exact")
    @classmethod
    def _options_fit_the_solver(cls, given: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        resolve(info.field_name or "", given)
        return given

    @field_validator("solvers")
    @classmethod
    def _solvers_exist(cls, names: list[str]) -> list[str]:
        for name in names:
            if name not in SOLVERS:
                raise ValueError(f"names no solver in {name!r}. {suggest(name, SOLVERS)}")
        return list(dict.fromkeys(names))


class UncertainSettings(Section):
    extra_trip: Money | None = None


class RouteSettings(FormatSection):
    layer: Text | None = None


class WhatIfSettings(Section):
    sweep: Annotated[tuple[float, float], BeforeValidator(_minutes_range)] | None = None
    rank: bool = True


class MapSettings(Section):
    tiles: Text | None = None
    attribution: str = ""
    credit: str = ""

    @field_validator("tiles")
    @classmethod
    def _is_a_tile_address(cls, url: str) -> str:
        return Tiles(url, "").url

    @model_validator(mode="after")
    def _tiles_have_credit(self) -> Self:
        if self.tiles and not self.attribution:
            raise ValueError("needs an attribution for its tiles")
        return self


class Settings(Section):
    """One scenario's settings."""

    timezone: str | None = None
    objective: Literal["time", "distance", "cost"] = "time"
    clients: ClientSettings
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
    def daily_windows(self) -> bool:
        """Unless told, windows repeat exactly when drivers sleep on the road."""
        sleeps = any(self.driver_of(vehicle).max_work_hours for vehicle in self.vehicles)
        return self.clients.windows == "daily" if self.clients.windows else sleeps

    def driver_of(self, vehicle: VehicleSettings) -> DriverSettings:
        return vehicle.driver or self.driver

    @field_validator("timezone")
    @classmethod
    def _timezone_exists(cls, name: str) -> str:
        try:
            zoneinfo.ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            known = sorted(zoneinfo.available_timezones())
            raise ValueError(f"is not a time zone. {suggest(name, known)}") from None
        return name

    def conflicts(self) -> list[str]:
        """What is wrong between settings that are each right by themselves."""
        depots = [depot.name for depot in self.depots]
        problems = [
            f"{section}: two are named {name!r}. Give each its own name."
            for section, names in (
                ("depots", depots),
                ("vehicles", [v.name for v in self.vehicles]),
            )
            for name, uses in Counter(names).items()
            if uses > 1
        ]
        for number, vehicle in enumerate(self.vehicles, 1):
            where = f"vehicles[{number}]"
            if vehicle.depot is None and len(depots) > 1:
                problems.append(f"{where}.depot: is missing. With several depots, name one.")
            if vehicle.depot is not None and vehicle.depot not in depots:
                hint = suggest(vehicle.depot, depots)
                problems.append(f"{where}.depot: there is no depot {vehicle.depot!r}. {hint}")
            if vehicle.capacity.keys() != set(self.measures):
                measures = ", ".join(self.measures)
                problems.append(f"{where}.capacity: must have the first's measures: {measures}.")
            if self.objective == "cost" and not (vehicle.cost_per_km or vehicle.cost_per_hour):
                problems.append(f"{where}: needs a cost_per_km or cost_per_hour to minimise cost.")
        if not any(vehicle.count for vehicle in self.vehicles):
            problems.append("vehicles: every count is 0. Give the fleet a truck.")
        for setting in ("rules", "posts"):
            if getattr(self.borders, setting) and self.zones is None:
                problems.append(f"borders.{setting}: there are no zones. Add a [zones] section.")
        on_roads = self.road_source in ("file", "overpass") and self.borders.method == "path"
        if self.borders.posts and not on_roads:
            problems.append('borders.posts: need roads, and the method "path". Remove them.')
        return problems

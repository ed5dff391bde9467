"""The Plan: what is published, and the format of plan.json.

Times are seconds from midnight of the plan's date. Positions are WGS 84 degrees.
"""

import datetime
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from geodata.errors import InputError
from geodata.tables import read_text

FORMAT_VERSION = 1


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, validate_by_name=True, serialize_by_alias=True)


class Totals(_Record):
    """Sums over a route or a plan. `cost` is in the objective's unit: seconds or metres."""

    drive_s: int = 0
    audit_s: int = 0
    service_s: int = 0
    wait_s: int = 0
    rest_s: int = 0
    distance_m: int = 0
    crossings: int = 0
    cost: float = 0

    @classmethod
    def of(cls, parts: Iterable["Totals"]) -> Self:
        listed = list(parts)
        return cls(**{name: sum(getattr(p, name) for p in listed) for name in cls.model_fields})

    @property
    def travel_s(self) -> int:
        return self.drive_s + self.audit_s


class Location(_Record):
    """A depot or a client. `demand` is by measure of capacity."""

    id: str
    name: str
    lon: float
    lat: float
    zone: str | None = None
    demand: dict[str, float] = {}
    window_start_s: int | None = None
    window_end_s: int | None = None


class Stop(Location):
    kind: Literal["depot", "client"]
    arrival_s: int
    start_s: int
    departure_s: int


class Crossing(_Record):
    origin: str = Field(alias="from")
    destination: str = Field(alias="to")
    lon: float
    lat: float
    arrival_s: int
    audit_s: int
    before_stop: int  # the index, in its route's stops, of the one that comes next


class LineString(_Record):
    type: Literal["LineString"] = "LineString"
    coordinates: tuple[tuple[float, float], ...]


class Route(_Record):
    vehicle: str
    vehicle_type: str
    capacity: dict[str, float]
    load: dict[str, float]
    totals: Totals
    stops: tuple[Stop, ...]
    crossings: tuple[Crossing, ...]
    geometry: LineString

    @property
    def clients(self) -> tuple[Stop, ...]:
        return tuple(stop for stop in self.stops if stop.kind == "client")


class Unserved(Location):
    """`impossible` even with a truck to itself, or else it `did_not_fit` beside the others."""

    cause: Literal["impossible", "did_not_fit"]
    reason: str


class Attempt(_Record):
    """One solver's result as the referee scored it. `error` says why there is none."""

    solver: str
    seconds: float = 0
    iterations: int = 0
    trucks: int | None = None
    unserved: int | None = None
    totals: Totals | None = None
    error: str | None = None


class Baseline(Attempt):
    """A plan made as if audits took no time, then scored with the audits on the roads it drives."""

    late: int = 0  # the windows and shifts that those audits make it miss


class Plan(_Record):
    format_version: int = FORMAT_VERSION
    date: datetime.date
    scenario: str
    solver: str
    objective: str
    totals: Totals
    routes: tuple[Route, ...]
    unserved: tuple[Unserved, ...]
    depots: tuple[Location, ...]
    attempts: tuple[Attempt, ...]
    baseline: Baseline | None = None
    detour_factor: float | None = None  # set when straight lines stood in for roads
    notes: tuple[str, ...] = ()

    @property
    def served(self) -> int:
        return sum(len(route.clients) for route in self.routes)

    @classmethod
    def read(cls, path: str | Path) -> Self:
        """Open a plan.json."""
        try:
            stored = json.loads(read_text(Path(path)))
            if (version := stored["format_version"]) > FORMAT_VERSION:
                raise InputError(f"{path}: has format {version}. Upgrade Divisa to open it.")
            return cls.model_validate(stored)
        except (json.JSONDecodeError, ValidationError, KeyError, TypeError) as error:
            raise InputError(f"{path}: is not a whole Divisa plan ({error}).") from error

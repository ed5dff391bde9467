"""The Plan: what is published, and the format of plan.json.

Times are seconds from midnight of the plan's date. Positions are WGS 84 degrees.
"""

import datetime
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from geodata.errors import InputError
from geodata.files.text import read_text

FORMAT_VERSION = 1


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, validate_by_name=True, serialize_by_alias=True)


class Totals(Record):
    """Sums over a route or a plan. `cost` is in the objective's unit: seconds, metres or money."""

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
        sums = {name: sum(getattr(part, name) for part in listed) for name in cls.model_fields}
        return cls(**sums | {"cost": round(sums["cost"], 6)})

    @property
    def travel_s(self) -> int:
        return self.drive_s + self.audit_s


class Location(Record):
    """A depot or a client. `demand` is by measure of capacity."""

    id: str
    name: str
    lon: float
    lat: float
    zone: str | None = None
    demand: dict[str, float] = {}
    window_start_s: int | None = None
    window_end_s: int | None = None
    priority: int = 0
    probability: float = 1


class Stop(Location):
    kind: Literal["depot", "client"]
    arrival_s: int
    start_s: int
    departure_s: int
    wait_s: int = 0
    added: bool = False  # to the standing routes, in the morning


class Crossing(Record):
    origin: str = Field(alias="from")
    destination: str = Field(alias="to")
    lon: float
    lat: float
    arrival_s: int
    audit_s: int
    before_stop: int  # the index, in its route's stops, of the one that comes next
    post: str | None = None


class Detour(Record):
    """What a leg drives beyond the quickest road, and the audits that this spares it."""

    before_stop: int
    distance_m: int  # negative if the slower road is the shorter
    drive_s: int
    spared_audit_s: int
    spared_crossings: int


class Rest(Record):
    """A driver's break or daily rest, by the road or on arriving at a stop."""

    kind: Literal["break", "daily"]
    lon: float
    lat: float
    start_s: int
    duration_s: int
    before_stop: int


class LineString(Record):
    type: Literal["LineString"] = "LineString"
    coordinates: tuple[tuple[float, float], ...]


class Route(Record):
    vehicle: str
    vehicle_type: str
    capacity: dict[str, float]
    load: dict[str, float]  # over all its trips
    trips: int = 1
    extra: bool = False  # a trip beyond the fleet, whose price is in its cost
    totals: Totals
    stops: tuple[Stop, ...]
    crossings: tuple[Crossing, ...]
    rests: tuple[Rest, ...] = ()
    detours: tuple[Detour, ...] = ()
    geometry: LineString

    @property
    def clients(self) -> tuple[Stop, ...]:
        return tuple(stop for stop in self.stops if stop.kind == "client")


class Unserved(Location):
    """`impossible` even with a truck to itself, or it `did_not_fit` beside the others.

    A `bad_row` could not be read, and has no place.
    """

    lon: float | None = None  # type: ignore[assignment]
    lat: float | None = None  # type: ignore[assignment]
    cause: Literal["impossible", "did_not_fit", "bad_row"]
    reason: str


class Estimate(Record):
    """A mean over mornings, and half the width of its 95% confidence interval."""

    cost: float
    margin: float
    missed: float  # clients who order and fit on no route
    mornings: int | None  # sampled; None if every one was weighed


class Expected(Estimate):
    """What standing routes will cost, beside two simpler ways to plan."""

    ignoring: Estimate | None = None  # the uncertain clients until they order
    skipping: Estimate | None = None  # those who do not order, on routes through all


class Origin(Record):
    """What a plan was made from. `inputs` has the SHA-256 of each file."""

    version: str
    made_at: datetime.datetime
    seed: int
    orders: str  # the SHA-256 of the clients' file
    inputs: dict[str, str]
    settings: dict[str, Any]


class Attempt(Record):
    """One solver's result as the referee scored it. `error` says why there is none."""

    solver: str
    seconds: float = 0
    iterations: int = 0
    trucks: int | None = None
    unserved: int | None = None
    totals: Totals | None = None
    error: str | None = None
    note: str | None = None  # what the solver could not model, and what was done about it
    bound: float | None = None
    optimal: bool = False
    expected: Estimate | None = None


class Late(Record):
    id: str
    name: str
    late_s: int


class StopOutlook(Record):
    id: str
    name: str
    start_s: tuple[int, int, int]
    on_time: float


class Outlook(Record):
    """A route when audit times vary. Times are the 10th, 50th and 90th percentiles."""

    vehicle: str
    end_s: tuple[int, int, int]
    in_shift: float
    stops: tuple[StopOutlook, ...]  # its clients


class Baseline(Attempt):
    """Other routes for the same orders, scored as they are, to compare the plan with."""

    violations: int = 0  # the rules that they break
    late: tuple[Late, ...] = ()
    moved: int | None = None  # the clients that the plan puts on another truck


class Plan(Record):
    format_version: int = FORMAT_VERSION
    date: datetime.date
    scenario: str
    solver: str
    objective: str
    daily_windows: bool = False
    totals: Totals
    routes: tuple[Route, ...]
    unserved: tuple[Unserved, ...]
    depots: tuple[Location, ...]
    attempts: tuple[Attempt, ...]
    bound: float | None = None  # on the cost, or on the expected cost, of serving these clients
    optimal: bool = False
    uncertain: tuple[Location, ...] = ()  # clients who may order, and are on no route
    expected: Expected | None = None
    baseline: Baseline | None = None  # planned as if there were no audits, and scored with them
    started_from: Baseline | None = None
    outlook: tuple[Outlook, ...] = ()  # by route, if audit times have a spread
    detour_factor: float | None = None  # set when straight lines stood in for roads
    own_matrix: bool = False  # whether a user's table did
    notes: tuple[str, ...] = ()
    origin: Origin | None = None

    @property
    def served(self) -> int:
        return sum(len(route.clients) for route in self.routes)

    @property
    def measures(self) -> list[str]:
        """The names of the amounts that clients order."""
        clients = [*(stop for route in self.routes for stop in route.clients), *self.uncertain]
        return next((list(at.demand) for at in (*clients, *self.unserved) if at.demand), [])

    @property
    def mapped_unserved(self) -> list[Unserved]:
        return [client for client in self.unserved if client.lon is not None]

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


class Summary(Record):
    """What an index needs of a plan."""

    format_version: int = FORMAT_VERSION
    objective: str
    totals: Totals
    trucks: int
    served: int
    unserved: int
    origin: Origin | None = None

    @classmethod
    def of(cls, plan: Plan) -> Self:
        return cls(
            objective=plan.objective,
            totals=plan.totals,
            trucks=len(plan.routes),
            served=plan.served,
            unserved=len(plan.unserved),
            origin=plan.origin and plan.origin.model_copy(update={"inputs": {}, "settings": {}}),
        )


class Failure(Record):
    """Why the last attempt at a date and scenario published nothing."""

    format_version: int = FORMAT_VERSION
    failed_at: datetime.datetime
    problems: tuple[str, ...]
    orders: str | None = None  # the SHA-256 of the clients' file that was tried, if known

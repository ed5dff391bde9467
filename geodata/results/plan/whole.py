"""A whole plan, its summary, and what stands in its place when planning fails."""

import datetime
import json
from pathlib import Path
from typing import Any, Self

from pydantic import Field, ValidationError

from geodata.errors import InputError
from geodata.files.text import read_text
from geodata.files.versions import parse_versioned
from geodata.language import tr
from geodata.results.plan.routes import Route, RouteWarning, Violation
from geodata.results.plan.scores import Attempt, Baseline, Expected, Outlook
from geodata.results.plan.stops import ByCarrier, Location, Unserved
from geodata.results.plan.totals import Record, Totals

FORMAT_VERSION = 1


class Origin(Record):
    """What a plan was made from. `inputs` has the SHA-256 of each file."""

    version: str
    made_at: datetime.datetime
    seed: int
    orders: str  # the SHA-256 of the clients' file
    changes: str | None = None  # that of the day's record of changes, if it has one
    published_by: str | None = None  # None for an unattended run
    inputs: dict[str, str]
    settings: dict[str, Any]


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
    estimated_roads: bool = False  # whether the built-in highways did
    by_carrier: tuple[ByCarrier, ...] = ()  # under "cost", their prices are in the totals
    language: str = "en"
    currency: str | None = None
    units: dict[str, str] = Field(default_factory=dict)  # by measure, where they are known
    violations: tuple[Violation, ...] = ()  # only in routes that a dispatcher arranged
    warnings: tuple[RouteWarning, ...] = ()
    notes: tuple[str, ...] = ()
    origin: Origin | None = None

    @property
    def served(self) -> int:
        """The orders on its routes."""
        return len({stop.id for route in self.routes for stop in route.clients})

    @property
    def nights(self) -> int:
        return sum(route.nights for route in self.routes)

    @property
    def measures(self) -> list[str]:
        """The names of the amounts that clients order."""
        clients = [*(stop for route in self.routes for stop in route.clients), *self.uncertain]
        orders = (*clients, *self.unserved, *self.by_carrier)
        return next((list(at.demand) for at in orders if at.demand), [])

    @property
    def mapped_unserved(self) -> list[Unserved]:
        return [client for client in self.unserved if client.lon is not None]

    @classmethod
    def read(cls, path: str | Path) -> Self:
        """Open a plan.json."""
        try:
            text = read_text(file := Path(path))
            return cls.model_validate(parse_versioned(file, text, FORMAT_VERSION))
        except (json.JSONDecodeError, ValidationError, KeyError, TypeError) as error:
            raise InputError(
                tr("{file}: is not a whole Divisa plan ({error}).", file=path, error=str(error))
            ) from error


class Summary(Record):
    """What an index needs of a plan."""

    format_version: int = FORMAT_VERSION
    objective: str
    totals: Totals
    trucks: int
    served: int
    unserved: int
    return_s: int | None = None  # of the last truck
    origin: Origin | None = None

    @classmethod
    def of(cls, plan: Plan) -> Self:
        return cls(
            objective=plan.objective,
            totals=plan.totals,
            trucks=len(plan.routes),
            served=plan.served,
            unserved=len(plan.unserved),
            return_s=max((route.return_s for route in plan.routes), default=0),
            origin=plan.origin and plan.origin.model_copy(update={"inputs": {}, "settings": {}}),
        )


class Failure(Record):
    """Why the last attempt at a date and scenario published nothing."""

    format_version: int = FORMAT_VERSION
    failed_at: datetime.datetime
    problems: tuple[str, ...]
    orders: str | None = None  # the SHA-256 of the clients' file that was tried, if known
    changes: str | None = None  # the same for the day's record of changes

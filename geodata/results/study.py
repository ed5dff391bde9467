"""A what-if Study: what is published, and the format of whatif.json."""

import datetime
from typing import Literal

from geodata.results.plan import Late, Outlook, Record, Totals

FORMAT_VERSION = 1

WORTH_A_CHANGE = 0.01
"""The least share of a plan's cost that is worth other routes."""


class Spot(Record):
    id: str
    name: str
    lon: float
    lat: float
    kind: Literal["depot", "client"]
    zone: str | None = None
    carrier_price: float | None = None


class Sketch(Record):
    """One truck on a map. Its stops index the study's `places`, and its legs the `lines`."""

    vehicle: str
    stops: tuple[int, ...]
    legs: tuple[int, ...]
    audits: tuple[tuple[float, float], ...]


class View(Record):
    """A plan on a map. Each truck has the name of today's truck that it most resembles."""

    routes: tuple[Sketch, ...]
    unserved: tuple[int, ...]
    by_carrier: tuple[int, ...] = ()


class Scored(Record):
    """Routes under some rules. `view` indexes the study's `views`."""

    totals: Totals
    trucks: int
    unserved: tuple[str, ...]
    view: int
    by_carrier: tuple[str, ...] = ()


class Kept(Scored):
    """Today's routes under a scenario's rules. Legs with no road count nothing in the totals."""

    late: tuple[Late, ...]
    violations: tuple[str, ...]
    blocked: bool


class Move(Record):
    """A client who changed truck; None is no truck."""

    id: str
    name: str
    before: str | None
    after: str | None


class Scenario(Scored):
    """The best routes for a scenario, beside today's."""

    name: str
    objective: str
    kept: Kept
    moved: tuple[Move, ...]
    outlook: tuple[Outlook, ...] = ()


class Point(Scored):
    """The best routes at one default audit time. They hold until the next point.

    At a tipping point that is worth acting on, `change` says what differs from the plan of the
    one before, and `gain` is the most that it saves on that plan: None if that breaks a rule.
    """

    minutes: float
    change: Literal["trucks", "order", "roads"] | None = None
    moved: int = 0
    gain: float | None = None
    timed_crossings: int  # those that take the default time
    cost_per_minute: float
    kept_cost: float  # of today's routes, on their best roads
    kept_fits: bool  # whether they still keep every rule


class Border(Record):
    """The audits between two zones, both ways, in today's plan; with no zones, all audits.

    `saving` is in the objective's unit, by planning again if they vanished; None if not tried.
    """

    zones: tuple[str, ...]
    crossings: int
    audit_s: int
    saving: float | None
    more_served: int = 0


class Option(Scored):
    """The best routes with something changed, and what that gains on today's best."""

    saving: float
    more_served: int


class Fleet(Option):
    """With so many trucks `available`. Those added or taken away are of the `vehicle_type`."""

    vehicle_type: str
    available: int
    is_todays: bool


class Depot(Option):
    """With another depot, at which some of the trucks are `based`."""

    name: str
    zone: str | None
    lon: float
    lat: float
    based: int


class Study(Record):
    format_version: int = FORMAT_VERSION
    date: datetime.date
    objective: str
    language: str = "en"
    currency: str | None = None
    default_minutes: float
    today_is_published: bool  # or else today's routes are the study's own best for the base
    scenarios: tuple[Scenario, ...]
    sweep: tuple[Point, ...] = ()
    all_borders: Border | None = None
    borders: tuple[Border, ...] = ()
    fleets: tuple[Fleet, ...] = ()  # the smallest first
    depots: tuple[Depot, ...] = ()  # the best first
    places: tuple[Spot, ...]
    views: tuple[View, ...]
    lines: tuple[tuple[tuple[float, float], ...], ...]
    notes: tuple[str, ...] = ()

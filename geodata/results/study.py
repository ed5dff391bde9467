"""A what-if Study: what is published, and the format of whatif.json."""

import datetime
from typing import Literal

from geodata.results.plan import Late, Outlook, Record, Totals

FORMAT_VERSION = 1


class Spot(Record):
    id: str
    name: str
    lon: float
    lat: float
    kind: Literal["depot", "client"]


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


class Scored(Record):
    """Routes under some rules. `view` indexes the study's `views`."""

    totals: Totals
    trucks: int
    unserved: tuple[str, ...]
    view: int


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

    At a tipping point, `change` says what differs from the point before.
    """

    minutes: float
    change: Literal["trucks", "order", "roads"] | None = None
    moved: int = 0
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


class Study(Record):
    format_version: int = FORMAT_VERSION
    date: datetime.date
    objective: str
    default_minutes: float
    today_is_published: bool  # or else today's routes are the study's own best for the base
    scenarios: tuple[Scenario, ...]
    sweep: tuple[Point, ...] = ()
    all_borders: Border | None = None
    borders: tuple[Border, ...] = ()
    places: tuple[Spot, ...]
    views: tuple[View, ...]
    lines: tuple[tuple[tuple[float, float], ...], ...]
    notes: tuple[str, ...] = ()

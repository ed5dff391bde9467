"""One truck's route: its stops, and what happens on the roads between them."""

from typing import Any, Literal

from pydantic import Field, computed_field, model_validator

from geodata.results.plan.stops import Stop
from geodata.results.plan.totals import Record, Totals


class Crossing(Record):
    origin: str = Field(alias="from")
    destination: str = Field(alias="to")
    lon: float
    lat: float
    arrival_s: int
    audit_s: int
    before_stop: int  # the index, in its route's stops, of the one that comes next
    post: str | None = None
    wait_s: int = 0  # for the post to open, before `arrival_s`, which is when the audit starts
    empty: bool = False  # whether it is audited as a truck with nothing aboard


class Detour(Record):
    """What a leg drives beyond the quickest road, and the audits that this spares it."""

    before_stop: int
    distance_m: int  # negative if the slower road is the shorter
    drive_s: int
    spared_audit_s: int
    spared_crossings: int


class Rest(Record):
    """A driver's pause, by the road or at a stop. A meal is a `break`, a weekly rest `daily`."""

    kind: Literal["break", "daily"]
    purpose: Literal["driving", "meal", "daily", "weekly"]
    lon: float
    lat: float
    start_s: int
    duration_s: int
    before_stop: int
    at_stop: int | None = None  # `before_stop` on arriving, one less after the service
    place: str | None = None  # that stop's name; by the road, the nearest town's, if one is known

    @model_validator(mode="before")
    @classmethod
    def _purpose_follows_the_kind(cls, given: Any) -> Any:
        """Plans of Divisa 0.1.0 have no purpose."""
        if not isinstance(given, dict):
            return given
        return {"purpose": "daily" if given.get("kind") == "daily" else "driving"} | given

    @property
    def end_s(self) -> int:
        return self.start_s + self.duration_s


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

    @computed_field  # type: ignore[prop-decorator]
    @property
    def departure_s(self) -> int:
        return self.stops[0].departure_s

    @computed_field  # type: ignore[prop-decorator]
    @property
    def return_s(self) -> int:
        """When it is back; or, if it does not return, done at its last stop."""
        return self.stops[-1].departure_s

    @computed_field  # type: ignore[prop-decorator]
    @property
    def nights(self) -> int:
        """Plans of Divisa 0.1.0 have none in their totals."""
        return self.totals.nights or sum(rest.kind == "daily" for rest in self.rests)

    def goods_before(self, index: int) -> tuple[Stop, ...]:
        """The stops whose goods are aboard on the leg to the stop at `index`."""
        depots = [at for at, stop in enumerate(self.stops) if stop.kind == "depot"]
        done = self.stops[max(at for at in depots if at < index) + 1 : index]
        ahead = self.stops[index : min((at for at in depots if at >= index), default=None)]
        fetched = {stop.id for stop in done if stop.other_end}
        return (
            *(stop for stop in done if stop.action != "delivery" and not stop.other_end),
            *(s for s in ahead if (s.id in fetched if s.other_end else s.action != "pickup")),
        )


class Violation(Record):
    """A broken rule. `amount` is in seconds, metres, a count, or the measure of capacity."""

    rule: str
    vehicle: str | None
    stop: str | None
    amount: float
    message: str  # a clause, with no full stop


class RouteWarning(Record):
    """What a manager would ask about, though it breaks no rule. `message` is a whole sentence."""

    kind: str  # such as long_day; docs/formats.md lists them
    vehicle: str
    stop: str | None = None  # its id
    amount_s: int = 0
    message: str

"""The settings of depots, trucks and drivers."""

from typing import Annotated, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    field_validator,
    model_validator,
)

from geodata.inputs.client_files import reserved_columns
from geodata.inputs.clients import DEMAND
from pipeline.settings.section import (
    Clock,
    Minutes,
    Money,
    PlaceSettings,
    Section,
    Text,
)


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


class DepotSettings(PlaceSettings):
    name: Text = "depot"


class DriverSettings(Section):
    """Either rule may be left out. A preset fills in the figures that are not given."""

    preset: Literal["brazil"] | None = None
    max_driving_hours: Hours | None = None
    break_minutes: Minutes | None = None
    max_work_hours: Hours | None = None
    daily_rest_hours: Hours | None = None

    @property
    def daily_rest_s(self) -> int:
        return round(3600 * (self.daily_rest_hours or 0))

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
    numbered: bool = True  # False for one truck that goes by its name alone, such as its plate
    capacity: Capacity
    depot: Text | None = None
    end_depot: Text | None = None
    start: PlaceSettings | None = None
    end: PlaceSettings | None = None
    shift_start: Clock = 0
    shift_end: Clock | None = None
    max_duration_hours: Hours | None = None
    max_distance_km: float | None = Field(None, gt=0, le=900_000)
    max_trips: int = Field(1, ge=1)
    reload_minutes: Minutes = 0
    returns: bool = True
    max_stops: int | None = Field(None, ge=1, le=1_000_000)
    deliveries_first: bool = False
    skills: list[Text] = []
    forbidden_zones: list[Text] = []
    driver: DriverSettings | None = None
    fixed_cost: Money = 0
    cost_per_km: Money = 0
    cost_per_hour: Money = 0
    cost_per_wait_hour: Money = 0
    cost_per_night: Money = 0
    cost_per_overtime_hour: Money = 0
    overtime_after_hours: Hours = 8

    def truck_name(self, number: int) -> str:
        return f"{self.name} {number}" if self.numbered or self.count > 1 else self.name

    def has_truck(self, name: str) -> bool:
        """Whether the fleet has a truck of this name, such as `van 3` of at least three vans."""
        digits = name.removeprefix(f"{self.name} ")
        number = int(digits) if digits != name and digits.isdecimal() and len(digits) < 9 else 1
        return 1 <= number <= self.count and name == self.truck_name(number)

    @field_validator("capacity")
    @classmethod
    def _measures_are_free_names(cls, capacity: dict[str, float]) -> dict[str, float]:
        for measure in capacity.keys() & reserved_columns():
            raise ValueError(f"cannot be measured in {measure!r}: that column has another meaning")
        return capacity

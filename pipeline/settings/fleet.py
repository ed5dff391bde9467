"""The settings of depots and trucks."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from geodata.inputs.client_files import reserved_columns
from geodata.inputs.clients import DEMAND
from geodata.language import tr
from pipeline.settings.driver import DriverSettings, Hours
from pipeline.settings.roads import OwnTruck
from pipeline.settings.section import Clock, Minutes, Money, PlaceSettings, Section, Text


def _by_measure(value: object) -> object:
    return value if isinstance(value, dict) else {DEMAND: value}


Capacity = Annotated[
    dict[str, Annotated[float, Field(gt=0, le=1e12)]],
    BeforeValidator(_by_measure),
    Field(min_length=1),
]


class DepotSettings(PlaceSettings):
    name: Text = "depot"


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
    skills: list[Text] = []
    forbidden_zones: list[Text] = []
    truck: OwnTruck | None = None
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
            raise ValueError(
                tr(
                    "cannot be measured in {measure!r}: that column has another meaning",
                    measure=measure,
                )
            )
        return capacity

    @model_validator(mode="after")
    def _it_has_one_end(self) -> Self:
        if sum((self.end is not None, self.end_depot is not None, not self.returns)) > 1:
            raise ValueError(tr("can have only one of end, end_depot and returns = false"))
        return self

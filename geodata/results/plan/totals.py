"""What every stored record shares, and the sums over a route."""

from collections.abc import Iterable
from typing import Self

from pydantic import BaseModel, ConfigDict


class Record(BaseModel):
    model_config = ConfigDict(
        frozen=True, validate_by_name=True, serialize_by_alias=True, defer_build=True
    )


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
    nights: int = 0
    overtime_s: int = 0
    late_s: int = 0  # after windows that are soft

    @classmethod
    def of(cls, parts: Iterable["Totals"]) -> Self:
        listed = list(parts)
        sums = {name: sum(getattr(part, name) for part in listed) for name in cls.model_fields}
        return cls(**sums | {"cost": round(sums["cost"], 6)})

    @property
    def travel_s(self) -> int:
        return self.drive_s + self.audit_s

    @property
    def duration_s(self) -> int:
        """From departure to return."""
        return self.travel_s + self.service_s + self.wait_s + self.rest_s

"""What a truck's time off the wheel adds to the objective."""

from dataclasses import dataclass
from typing import Literal, Self

from solvers.problem.fleet import VehicleType

Objective = Literal["time", "distance", "cost", "duration"]

DURATION_WEIGHT = 100
"""Under "duration", a second away costs this much, and a second of travel one more."""


@dataclass(frozen=True)
class Prices:
    """`idle_s` is all time away but travel, service and reloading. `rest_s` is that of nights."""

    idle_s: float = 0
    wait_s: float = 0
    overtime_s: float = 0
    night: float = 0
    rest_s: float = 0

    @classmethod
    def stated(cls, objective: Objective, vehicle: VehicleType) -> Self:
        """Those that belong in a plan's totals."""
        if objective != "cost":
            return cls(idle_s=DURATION_WEIGHT * (objective == "duration"))
        return cls(
            wait_s=vehicle.cost_per_wait_s,
            overtime_s=vehicle.cost_per_overtime_s,
            night=vehicle.cost_per_night * vehicle.driver.sleeps,
        )

    @property
    def has_waiting(self) -> bool:
        """Whether a needless wait can cost anything."""
        return bool(self.idle_s or self.wait_s or self.overtime_s)


def second_is_worth(objective: Objective, vehicle: VehicleType) -> float:
    """Roughly, for weighing lateness against time away. Distance is taken to pass at 60 km/h."""
    money = vehicle.cost_per_s or vehicle.cost_per_m * 50 / 3 or 1
    return {"time": 1, "distance": 50 / 3, "cost": money, "duration": DURATION_WEIGHT}[objective]

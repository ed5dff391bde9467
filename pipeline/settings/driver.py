"""The settings of drivers' hours."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from geodata.language import tr
from pipeline.settings.section import Minutes, Section

Hours = Annotated[float, Field(gt=0, le=100_000)]

# Lei 13.103/2015 and the CLT, for cargo. docs/drivers.md gives the articles.
_BRAZIL = {
    "max_driving_hours": 5.5,
    "break_minutes": 30,
    "max_work_hours": 10,
    "daily_rest_hours": 11,
    "meal_minutes": 60,
    "day_starts": "shift",
    "night_hour_minutes": 52.5,
    "weekly_rest_hours": 35,
}


class DriverSettings(Section):
    """Any rule may be left out. A preset fills in the figures that are not given."""

    preset: Literal["brazil"] | None = None
    max_driving_hours: Hours | None = None
    break_minutes: Minutes | None = None
    max_work_hours: Hours | None = None
    daily_rest_hours: Hours | None = None
    meal_minutes: float = Field(0, ge=0, le=600)
    meal_after_hours: Hours = 6
    day_starts: Literal["shift", "any"] = "any"
    night_hour_minutes: float = Field(60, ge=30, le=60)
    weekly_rest_hours: float = Field(0, ge=0, le=1000)
    weekly_rest_after_days: int = Field(6, ge=1, le=365)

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
                raise ValueError(
                    tr("needs both {limit} and {pause}, or neither", limit=limit, pause=pause)
                )
        if min(self.max_driving_hours or 1, self.max_work_hours or 1, self.meal_after_hours) < 0.25:
            raise ValueError(tr("must allow at least a quarter of an hour between pauses"))
        if self.max_work_hours is None and (self.weekly_rest_hours or self.night_hour_minutes < 60):
            raise ValueError(
                tr("needs max_work_hours and daily_rest_hours for night hours or a weekly rest")
            )
        return self

"""The settings of the order file, and of files of routes."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from geodata.files.hours import parse_weekdays, parse_windows
from pipeline.settings.section import (
    FormatSection,
    Label,
    Minutes,
    Money,
    Section,
    TableSection,
    Text,
    as_list,
    as_section,
)

_DEFAULTS = {"service_minutes", "visit_minutes", "max_late_minutes", "late_price", "least_part"}


def _joined(value: object) -> object:
    return ", ".join(map(str, value)) if isinstance(value, list) else value


def _windows(text: str) -> str:
    parse_windows(text)
    return text


def _weekdays(text: str) -> str:
    parse_weekdays(text)
    return text


def _both_sides(value: object) -> object:
    return {"orders": value, "places": value} if isinstance(value, str) else value


class PlaceKey(Section):
    orders: Text
    places: Text


class ClientSettings(TableSection):
    bad_rows: Literal["stop", "leave_out"] = "stop"
    windows: Literal["once", "daily"] | None = None
    holidays: Text | None = None
    keep: Annotated[list[Label], BeforeValidator(as_list)] = []
    places: Annotated[
        list[Annotated[TableSection, BeforeValidator(as_section)]], BeforeValidator(as_list)
    ] = []
    place_key: Annotated[PlaceKey | None, BeforeValidator(_both_sides)] = None
    optional_measures: list[Text] = []
    window: Annotated[Text, BeforeValidator(_joined), AfterValidator(_windows)] | None = None
    weekdays: Annotated[Text, BeforeValidator(_joined), AfterValidator(_weekdays)] | None = None
    service_minutes: Minutes | None = None
    visit_minutes: Minutes | None = None
    max_late_minutes: Minutes | None = None
    late_price: Money | None = None
    least_part: float | None = Field(None, gt=0, le=1e12)

    @property
    def defaults(self) -> dict[str, Any]:
        """What stands in for an order's empty cell, by field."""
        defaults = self.model_dump(include=_DEFAULTS, exclude_none=True)
        defaults |= {"window": parse_windows(self.window)} if self.window else {}
        return defaults | ({"weekdays": parse_weekdays(self.weekdays)} if self.weekdays else {})


class RouteSettings(FormatSection):
    layer: Text | None = None

"""The settings of the roads, and of a user's own matrix in their place."""

from dataclasses import fields
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from geodata.inputs.given_matrix import Unit
from geodata.language import tr
from geodata.roads.lines import LineOptions
from geodata.roads.profile import Profile
from pipeline.settings.section import (
    FormatSection,
    LayerSection,
    Section,
    Text,
)

_ACROSS_THE_AMAZON_M = 1_000_000

Speed = Annotated[float, Field(ge=1, le=200)]
Tonnes = Annotated[float, Field(gt=0, le=1000)]
Breadth = Annotated[float, Field(gt=0, le=20)]
Length = Annotated[float, Field(gt=0, le=100)]
Files = Annotated[list[Text], BeforeValidator(lambda x: [x] if isinstance(x, str) else x)]


class TruckSettings(Section):
    weight_t: Tonnes = Profile.weight_t
    height_m: Breadth = Profile.height_m
    width_m: Breadth = Profile.width_m
    length_m: Length = Profile.length_m
    max_speed_kmh: Speed | None = None
    avoid_areas: Files = []
    forbidden_areas: Files = []


class OwnTruck(Section):
    """Where one type of vehicle differs from [roads.truck]."""

    weight_t: Tonnes | None = None
    height_m: Breadth | None = None
    width_m: Breadth | None = None
    length_m: Length | None = None
    max_speed_kmh: Speed | None = None
    avoid_areas: Files | None = None
    forbidden_areas: Files | None = None


class RoadSettings(LayerSection):
    path: Text | None = None
    source: Literal["file", "overpass", "straight", "brazil"] | None = None
    truck: TruckSettings = TruckSettings()
    default_speed_kmh: Speed | None = None
    speeds: dict[str, Speed] = {}
    unpaved: bool = True
    unpaved_speed_kmh: Speed = Profile.unpaved_speed_kmh
    ferries: bool = True
    ferry_speed_kmh: Speed = Profile.ferry_speed_kmh
    time_factor: float = Field(1, ge=0.25, le=4)
    stop_side: Literal["right", "left", "either"] = "right"
    max_snap_m: float = Field(5000, gt=0, le=1_000_000)
    detour_factor: float = Field(1.3, ge=1, le=10)
    overpass_url: str = Field("https://overpass-api.de/api", pattern=r"^https?://")
    overpass_deadline_s: float = Field(900, gt=0, le=86_400)
    download_max_age_days: float = Field(30, gt=0, le=36_500)
    speed_column: Text | None = None
    class_column: Text | None = None
    oneway_column: Text | None = None
    length_column: Text | None = None
    ref_column: Text | None = None
    join_m: float = Field(LineOptions.join_m, ge=0, le=1000)

    @property
    def profile(self) -> Profile:
        names = {field.name for field in fields(Profile)}
        stated = self.model_dump(include=names) | self.truck.model_dump(include=names)
        return Profile(**stated, kerbside={"right": 1, "left": -1, "either": 0}[self.stop_side])

    @property
    def reach_m(self) -> float:
        """How far a stop may be from a road. The built-in highways serve every town."""
        is_unlimited = self.source == "brazil" and "max_snap_m" not in self.model_fields_set
        return _ACROSS_THE_AMAZON_M if is_unlimited else self.max_snap_m

    def for_truck(self, own: OwnTruck | None) -> Self:
        changes = own.model_dump(exclude_none=True) if own else {}
        return self.model_copy(update={"truck": self.truck.model_copy(update=changes)})

    @model_validator(mode="after")
    def _file_has_a_path(self) -> Self:
        if self.source == "file" and not self.path:
            raise ValueError(tr('needs a path when its source is "file"'))
        return self


class MatrixSettings(FormatSection):
    km: Text | None = None
    minutes: Text | None = None
    km_sheet: Text | None = None
    minutes_sheet: Text | None = None

    @property
    def files(self) -> dict[Unit, tuple[str, str | None]]:
        """The file and the sheet of each table."""
        tables: dict[Unit, tuple[str | None, str | None]]
        tables = {"km": (self.km, self.km_sheet), "minutes": (self.minutes, self.minutes_sheet)}
        return {unit: (path, sheet) for unit, (path, sheet) in tables.items() if path}

    @model_validator(mode="after")
    def _has_a_table(self) -> Self:
        if not self.files:
            raise ValueError(
                tr('needs a file of km, of minutes or of both, such as km = "km.xlsx"')
            )
        if (self.km_sheet and not self.km) or (self.minutes_sheet and not self.minutes):
            raise ValueError(tr("names a sheet, but not its file"))
        return self

"""What every section of the settings is made of."""

import datetime
from dataclasses import fields
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from geodata.errors import BadValue
from geodata.files.tables import Layout
from geodata.files.values import parse_clock
from geodata.inputs.clients import LocatedBy, Place
from geodata.language import mark


def _as_text(value: object) -> object:
    return str(value) if type(value) is int else value


def as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


def _seconds(value: object) -> int:
    return parse_clock(
        value.strftime("%H:%M:%S") if isinstance(value, datetime.time) else str(value)
    )


def _known_encoding(name: str) -> str:
    try:
        b"a".decode(name, errors="replace")
    except (LookupError, ValueError):
        raise BadValue(
            mark('{value!r} is not an encoding. Write one such as "cp1252".'), name
        ) from None
    return name


Text = Annotated[str, Field(min_length=1)]
Clock = Annotated[int, BeforeValidator(_seconds)]
Label = Annotated[Text, BeforeValidator(_as_text)]  # a name that may be a number
Labels = Annotated[list[Label], BeforeValidator(as_list), Field(min_length=1)]  # one or several
Money = Annotated[float, Field(ge=0, le=1e9)]
Minutes = Annotated[float, Field(ge=0, le=100_000)]


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, strict=True, allow_inf_nan=False, defer_build=True
    )


class FileSection(Section):
    encoding: Annotated[Text, AfterValidator(_known_encoding)] | None = None
    only: dict[str, Labels] = {}
    exclude: dict[str, Labels] = {}

    @property
    def layout(self) -> Layout:
        return Layout(**self.model_dump(include={field.name for field in fields(Layout)}))


class LayerSection(FileSection):
    layer: Text | None = None
    crs: Text | None = None


class FormatSection(FileSection):
    decimal: Literal[".", ","] | None = None
    columns: dict[str, str] = Field(default_factory=dict)


class TableSection(LayerSection, FormatSection):
    path: Text


class PlaceSettings(Section):
    """A place. One that has an address and no coordinates is given them as the workspace opens."""

    lat: float = Field(ge=-90, le=90)
    lon: float = Field(ge=-180, le=180)
    address: str = ""
    town: str = ""
    state: str = ""
    postcode: Annotated[str, BeforeValidator(_as_text)] = ""
    ibge_code: Annotated[str, BeforeValidator(_as_text)] = ""
    located_by: LocatedBy = "coordinates"

    def place(self, name: str) -> Place:
        known = self.model_dump(include={"lat", "lon", "located_by", "address", "state"})
        return Place(id=name, name=name, **known)


def as_section(value: object) -> object:
    """A path stands for a section that has only that."""
    return {"path": value} if isinstance(value, str) else value

"""What every section of the settings is made of."""

from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field


def _as_text(value: object) -> object:
    return str(value) if type(value) is int else value


def _as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


Text = Annotated[str, Field(min_length=1)]
Label = Annotated[Text, BeforeValidator(_as_text)]  # a name that may be a number
Labels = Annotated[list[Label], BeforeValidator(_as_list), Field(min_length=1)]  # one or several
Money = Annotated[float, Field(ge=0, le=1e9)]
Minutes = Annotated[float, Field(ge=0, le=100_000)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


class LayerSection(Section):
    layer: Text | None = None
    crs: Text | None = None

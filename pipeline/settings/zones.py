"""The settings of the zones, between which trucks are audited."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from geodata.language import tr
from pipeline.settings.section import Label, Labels, LayerSection, as_list


class ZoneSettings(LayerSection):
    """A `source` beats a `path`, so that a scenario can switch to it."""

    source: Literal["file", "brazil"] | None = None
    path: Annotated[list[Label], BeforeValidator(as_list)] = []
    name: Labels = []
    admin_level: int | None = Field(None, ge=1, le=12)

    @model_validator(mode="after")
    def _has_a_source(self) -> Self:
        if not self.path and self.source != "brazil":
            raise ValueError(tr('needs a path, or source = "brazil" for the built-in states'))
        return self

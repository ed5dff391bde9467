"""The settings of the zones, between which trucks are audited."""

from pydantic import Field

from pipeline.settings.section import (
    Labels,
    LayerSection,
)


class ZoneSettings(LayerSection):
    path: Labels
    name: Labels = []
    admin_level: int | None = Field(None, ge=1, le=12)

"""The settings of the map."""

from typing import Self

from pydantic import field_validator, model_validator

from dashboards.maps.tiles import Tiles
from geodata.language import tr
from pipeline.settings.section import Section, Text


class MapSettings(Section):
    tiles: Text | None = None
    attribution: str = ""
    credit: str = ""

    @field_validator("tiles")
    @classmethod
    def _is_a_tile_address(cls, url: str) -> str:
        return Tiles(url, "").url

    @model_validator(mode="after")
    def _tiles_have_credit(self) -> Self:
        if self.tiles and not self.attribution:
            raise ValueError(tr("needs an attribution for its tiles"))
        return self

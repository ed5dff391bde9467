"""The server, if any, that is asked where addresses are."""

from typing import TYPE_CHECKING, Literal

from pydantic import Field

from pipeline.settings.section import Section

if TYPE_CHECKING:
    from geodata.geocoding.server import Server


class GeocodingSettings(Section):
    url: str | None = Field(None, pattern=r"^https?://[^\s/?#]+(/[^\s?#]*)?$")
    kind: Literal["nominatim", "photon"] = "nominatim"
    email: str | None = Field(None, pattern=r"^[!-~]+@[!-~]+$")
    requests_per_minute: float = Field(60, ge=1, le=60_000)
    timeout_s: float = Field(30, gt=0, le=3600)

    def server(self) -> "Server | None":
        if self.url is None:
            return None
        from geodata.geocoding.server import Server

        return Server(**self.model_dump(exclude_none=True))

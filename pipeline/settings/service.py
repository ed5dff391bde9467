"""The settings of running every night. They are read from the base, and shape no plan."""

import os
import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, field_validator

from geodata.errors import InputError
from geodata.language import tr
from pipeline.settings.section import Clock, Section, Text


def _address(*schemes: str) -> AfterValidator:
    def check(text: str) -> str:
        if not re.fullmatch(rf"\$\{{\w+\}}|({'|'.join(schemes)})://\S+", text):
            raise ValueError(
                tr("should start with {scheme}://, or be a ${{VARIABLE}}", scheme=schemes[0])
            )
        return text

    return AfterValidator(check)


def expanded(address: str) -> str:
    """With each ${VARIABLE} filled in, so that no secret need be in the file."""

    def value(name: re.Match[str]) -> str:
        if name[1] not in os.environ:
            raise InputError(
                tr(
                    "The settings use {variable}, which is not set. Set it, or write it out.",
                    variable=name[0],
                )
            )
        return os.environ[name[1]]

    return re.sub(r"\$\{(\w+)\}", value, address)


class NightlySettings(Section):
    enabled: bool = True
    at: Clock = 22 * 3600
    scenarios: list[Text] = []
    watch_orders: bool = True
    settle_s: float = Field(60, ge=0, le=86_400)
    runs_at_once: int = Field(2, ge=1, le=1000)
    webhook: Annotated[str, _address("https", "http")] | None = None
    webhook_format: Literal["json", "slack", "teams", "discord", "google_chat", "telegram"] = "json"
    site_url: str | None = Field(None, pattern=r"^https?://")

    @field_validator("at")
    @classmethod
    def _is_within_a_day(cls, seconds: int) -> int:
        if seconds >= 86_400:
            raise ValueError(tr("should be from 00:00 to 23:59"))
        return seconds - seconds % 60


class CacheSettings(Section):
    max_gb: float = Field(10, gt=0)


class ClusterSettings(Section):
    broker: Annotated[str, _address("redis", "rediss")]
    database: Annotated[str, _address("postgresql")]
    lost_after_s: int = Field(900, ge=5)

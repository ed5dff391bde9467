"""The settings of audits at the borders."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from geodata.language import tr
from pipeline.settings.section import (
    Label,
    Minutes,
    Money,
    Section,
    TableSection,
    as_section,
)


class RuleSettings(Section):
    origin: Label = Field("*", alias="from")
    destination: Label = Field("*", alias="to")
    minutes: Minutes | None = None
    empty_minutes: Minutes | None = None
    closed: bool = False

    @model_validator(mode="after")
    def _is_one_crossing_with_one_effect(self) -> Self:
        if self.closed == (self.minutes is not None or self.empty_minutes is not None):
            raise ValueError(tr("needs either minutes or closed = true, and not both"))
        if self.origin == self.destination != "*":
            raise ValueError(
                tr("leads from {zone!r} to itself, which is no crossing", zone=self.origin)
            )
        return self


class BorderSettings(Section):
    default_minutes: Minutes = 45
    empty_minutes: Minutes | None = None
    spread: float = Field(0, ge=0, le=3)
    audit_fee: Money = 0
    tolerance_m: float = Field(500, ge=0)
    method: Literal["path", "endpoints"] = "path"
    rules: list[RuleSettings] = []
    posts: Annotated[TableSection, BeforeValidator(as_section)] | None = None
    post_reach_m: float = Field(5000, gt=0, le=1_000_000)
    only_at_posts: bool = False

    @field_validator("spread")
    @classmethod
    def _a_tiny_spread_is_none(cls, spread: float) -> float:
        return round(spread, 6)

    @model_validator(mode="after")
    def _some_crossing_is_open(self) -> Self:
        if self.only_at_posts and not self.posts:
            raise ValueError(tr('needs posts = "FILE" for only_at_posts'))
        return self

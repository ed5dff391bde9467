"""The settings of the solvers."""

from typing import Annotated, Any

from pydantic import (
    Field,
    ValidationInfo,
    field_validator,
)

from geodata.errors import suggest
from geodata.language import tr
from pipeline.settings.section import (
    Label,
    Money,
    Section,
    Text,
)
from solvers import SOLVERS, Budget
from solvers.options import resolve

RULES = (
    "carry_over",
    "margin_minutes",
    "balance",
    "charge_nights",
    "split_orders",
    "deliveries_first",
    "incompatible_goods",
)
"""The settings of [solve] that change the Problem, and not only the search."""


class SolveSettings(Section):
    solvers: list[str] = Field(["ga", "aco", "ortools"], min_length=1)
    time_limit_s: float | None = Field(None, gt=0, le=1e7)
    iterations: int | None = Field(None, ge=1, le=10**15)
    seed: int = Field(0, ge=0)
    threads: int = Field(1, ge=1, le=256)
    baseline: bool = True
    start_from: Text | None = None
    warm_start: bool = True
    move_price: Money = 0
    carry_over: bool = False
    margin_minutes: float = Field(0, ge=0, le=1440)
    balance: float | None = Field(None, ge=0, le=10)
    charge_nights: bool = True
    split_orders: bool = False
    deliveries_first: bool = False
    incompatible_goods: list[Annotated[list[Label], Field(min_length=2)]] = Field(
        default_factory=list
    )
    grace_s: float = Field(60, gt=0, le=1e7)
    ga: dict[str, Any] = {}
    aco: dict[str, Any] = {}
    exact: dict[str, Any] = {}

    @property
    def budget(self) -> Budget:
        return Budget(**self.model_dump(include={"time_limit_s", "iterations", "seed", "threads"}))

    def options_of(self, solver: str) -> dict[str, Any]:
        return {"ga": self.ga, "aco": self.aco, "exact": self.exact}.get(solver, {})

    @field_validator("ga", "aco", "exact")
    @classmethod
    def _options_fit_the_solver(cls, given: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        resolve(info.field_name or "", given)
        return given

    @field_validator("solvers")
    @classmethod
    def _solvers_exist(cls, names: list[str]) -> list[str]:
        for name in names:
            if name not in SOLVERS:
                fault = tr("names no solver in {name!r}.", name=name)
                raise ValueError(f"{fault} {suggest(name, SOLVERS)}")
        return list(dict.fromkeys(names))


class UncertainSettings(Section):
    extra_trip: Money | None = None

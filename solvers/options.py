"""The solvers' parameters, and their presets. docs/methods.md explains each."""

from collections.abc import Mapping
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError


class _Options(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


class HybridOptions(_Options):
    """The GA whose children the kernel improves."""

    population: int = Field(16, ge=2, le=1000)
    founder_steps: int = Field(200, ge=1)
    child_steps: int = Field(20, ge=1)
    child_heat: float = Field(0.5, gt=0)


class PermutationOptions(_Options):
    """The papers' GAs, on orders of clients that are cut into trips."""

    population: int = Field(ge=2, le=100_000)
    generations: int = Field(ge=1)
    elites: int = Field(ge=0)
    selection_margin: float = Field(gt=0, le=1)
    crossover: Literal["aex", "one_point"]
    crossover_rate: float = Field(ge=0, le=1)
    mutation: Literal["in_trip", "swap"]
    mutation_rate: float = Field(ge=0, le=1)


class ColonyOptions(_Options):
    improve: bool = True
    ants: int = Field(4, ge=0, le=100_000)  # 0 for one to a place
    rounds: int = Field(0, ge=0)  # 0 for as many as the budget allows
    alpha: float = Field(2, ge=0, le=10)
    beta: float = Field(2, ge=0, le=20)
    sigma: int = Field(3, ge=1)
    rho: float = Field(0.9, gt=0, lt=1)
    theta: float = Field(0, ge=0)
    tau0: float = Field(1e-9, gt=0, le=1e9)
    least_trail: float = Field(0.02, ge=0, le=1)
    candidates: int = Field(100, ge=2, le=100)


class ExactOptions(_Options):
    formulation: Literal["strongest", "two-index", "three-index"] = "strongest"
    mtz: Literal["load", "plain"] = "load"  # this and `visits` are for three indices
    visits: bool = False
    insertion: Literal[1, 2, 3] = 1  # when the L-shaped method adds its optimality cuts


Options = HybridOptions | PermutationOptions | ColonyOptions | ExactOptions

_PIRES_A = ColonyOptions(
    improve=False, ants=0, rounds=10_000, beta=5, rho=0.8, theta=80, tau0=1, least_trail=0
)
PRESETS: dict[str, dict[str, Options]] = {
    "ga": {
        "tuned": HybridOptions(),
        "pires": PermutationOptions(
            population=30,
            generations=10_000,
            elites=2,
            selection_margin=0.3,
            crossover="aex",
            crossover_rate=1,
            mutation="in_trip",
            mutation_rate=1,
        ),
        "medina": PermutationOptions(
            population=1000,
            generations=1000,
            elites=0,
            selection_margin=1,
            crossover="one_point",
            crossover_rate=0.8,
            mutation="swap",
            mutation_rate=0.2,
        ),
    },
    "aco": {
        "tuned": ColonyOptions(),
        "pires-a": _PIRES_A,
        "pires-b": _PIRES_A.model_copy(update={"ants": 10, "beta": 7, "tau0": 0.5}),
    },
    "exact": {
        "tuned": ExactOptions(),
        "moreira": ExactOptions(formulation="two-index"),
        "braga": ExactOptions(formulation="three-index", visits=True),
    },
}


def resolve(solver: str, given: Mapping[str, object]) -> Options:
    """A solver's `preset`, by default "tuned", with the other given parameters changed."""
    changes, presets = dict(given), PRESETS[solver]
    name = changes.pop("preset", "tuned")
    if not isinstance(name, str) or name not in presets:
        raise ValueError(f"has no preset {name!r}. Choose from: {', '.join(presets)}")
    preset = presets[name]
    if unknown := changes.keys() - type(preset).model_fields.keys():
        known = ", ".join(type(preset).model_fields)
        raise ValueError(f"has no {min(unknown)!r} in the preset {name}. Choose from: {known}")
    try:
        return preset.model_validate(preset.model_dump() | changes)
    except ValidationError as error:
        faults = (f"{f['loc'][0]} = {f['input']!r} ({f['msg'].lower()})" for f in error.errors())
        raise ValueError(f"cannot take {', '.join(faults)}") from error

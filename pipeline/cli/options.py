"""The arguments and flags that several commands share."""

import datetime
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option


class Rounding(StrEnum):
    nearest = "nearest"
    dimacs = "dimacs"
    none = "none"


Config = Annotated[Path, Argument(help="A workspace's divisa.toml, or its folder.")]
Date = Annotated[
    datetime.datetime | None,
    Option(formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help="The day to plan; by default, today."),
]
Scenario = Annotated[str, Option(metavar="NAME", help="A scenario of the workspace.")]
Solvers = Annotated[
    list[str] | None,
    Option("--solver", metavar="NAME", help="ga, aco, sisr, ortools or exact. Repeatable."),
]
TimeLimit = Annotated[float | None, Option(metavar="SECONDS", help="The time for each solver.")]
Iterations = Annotated[
    int | None, Option(metavar="N", help="Steps for each solver: unlike a time, this repeats.")
]
Seed = Annotated[int | None, Option(metavar="N", help="The seed of the random choices.")]
Options = Annotated[
    list[str] | None,
    Option("--option", metavar="SOLVER.KEY=VALUE", help="Such as aco.preset=pires-a. Repeatable."),
]
Threads = Annotated[int | None, Option(metavar="N", help="Threads for ga, aco and sisr.")]


def solve_options(*values: object) -> dict[str, object]:
    """The solvers' flags, under the names of their settings."""
    names = ("solvers", "time_limit_s", "iterations", "seed", "threads", "parameters")
    return dict(zip(names, values, strict=True))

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
Routes = Annotated[Path, Argument(help="A CSV of vehicle and client in order, or a plan.json.")]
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
Folder = Annotated[
    Path | None, Option(metavar="DIR", help="By default, plans/DATE/SCENARIO in the workspace.")
]
Depot = Annotated[
    str | None, Option(metavar="PLACE", help='Such as "Caruaru/PE", a CEP, or "-8.28, -35.97".')
]
Trucks = Annotated[int | None, Option(min=1, metavar="N", help="How many trucks there are.")]
Capacity = Annotated[
    str | None, Option(metavar="AMOUNT", help="What each carries, in the orders' unit of weight.")
]
Language = Annotated[
    str | None, Option(metavar="TAG", help="en, pt-BR or es; by default, this machine's.")
]
DeskPort = Annotated[
    int | None, Option(metavar="N", help="The desk's port; by default 8100, if it is free.")
]
DeskHost = Annotated[
    str | None,
    Option(metavar="H", help="Where the desk listens; by default 127.0.0.1. Others need users."),
]
DeskUrl = Annotated[
    str | None, Option(metavar="ADDRESS", help="The desk's address behind a proxy. It needs users.")
]

_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".xml", ".zip", ".parquet")


def holds_orders(path: Path) -> bool:
    """Whether what was named in place of a workspace is a table or invoices."""
    if path.is_dir():
        return not (path / "divisa.toml").exists() and any(path.glob("*.[xX][mM][lL]"))
    return path.suffix.lower() in _TABLES


def starter_flags(*values: object) -> dict[str, object]:
    return dict(zip(("depot", "trucks", "capacity", "language"), values, strict=True))


def solve_options(*values: object) -> dict[str, object]:
    """The solvers' flags, under the names of their settings."""
    names = ("solvers", "time_limit_s", "iterations", "seed", "threads", "parameters")
    return dict(zip(names, values, strict=True))

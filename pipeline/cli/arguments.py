"""The command line's arguments. The work is in `commands`, imported late to keep --help quick."""

import datetime
import io
import sys
from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from types import ModuleType
from typing import Annotated

import typer
from typer import Argument, Option

app = typer.Typer(
    help="Plan delivery routes for fleets that lose time at borders.",
    epilog="Exit status: 0 done; 2 bad input; 3 published with clients left out; 1 anything else.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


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


@app.command()
def demo(
    folder: Annotated[Path, Argument(metavar="[DIR]", help="Where to.")] = Path("divisa-demo"),
) -> None:
    """Write the example workspace, keeping any edits, and plan it."""
    _run(lambda commands: commands.demo(folder))


@app.command()
def init(folder: Annotated[Path, Argument(metavar="DIR", help="Where to.")]) -> None:
    """Write a commented starter workspace."""
    _run(lambda commands: commands.init(folder))


@app.command()
def check(
    config: Config,
    date: Date = None,
    scenario: Scenario = "base",
    as_json: Annotated[bool, Option("--json", help="Print the clients as understood.")] = False,
) -> None:
    """Read every input and report all problems at once."""
    _run(lambda commands: commands.check(config, date and date.date(), scenario, as_json))


@app.command()
def matrix(
    config: Config,
    out: Annotated[Path, Option(metavar="M.npz", help="The file to write.")],
    date: Date = None,
    scenario: Scenario = "base",
) -> None:
    """Write the travel matrices between all stops."""
    _run(lambda commands: commands.matrix(config, date and date.date(), scenario, out))


@app.command()
def plan(
    config: Config,
    date: Date = None,
    scenario: Scenario = "base",
    out: Annotated[
        Path | None, Option(metavar="DIR", help="By default, plans/DATE/SCENARIO in the workspace.")
    ] = None,
    start_from: Annotated[
        Path | None, Option(metavar="ROUTES", help="Improve these routes: a CSV or a plan.json.")
    ] = None,
    solvers: Solvers = None,
    time_limit: TimeLimit = None,
    iterations: Iterations = None,
    seed: Seed = None,
    threads: Threads = None,
    parameters: Options = None,
) -> None:
    """Plan a day's routes, and publish the map and the exports."""
    options = _solve_options(solvers, time_limit, iterations, seed, threads, parameters)
    options["start_from"] = start_from and str(start_from.resolve())
    _run(lambda commands: commands.plan(config, date and date.date(), scenario, out, options))


@app.command()
def replan(
    config: Config,
    plan: Annotated[Path, Option(metavar="PLAN", help="The plan.json with the standing routes.")],
    orders: Annotated[Path, Option(metavar="FILE", help="A table of the ids of all who ordered.")],
    out: Annotated[
        Path | None, Option(metavar="DIR", help="By default, plans/DATE/SCENARIO in the workspace.")
    ] = None,
) -> None:
    """Fit the uncertain clients who did order into a plan's routes."""
    _run(lambda commands: commands.replan(config, plan, orders, out))


@app.command()
def whatif(
    config: Config,
    date: Date = None,
    scenarios: Annotated[
        list[str] | None,
        Option("--scenario", metavar="NAME", help="Repeat it for several; by default, all."),
    ] = None,
    sweep: Annotated[
        str | None, Option(metavar="0:240", help="Vary the default audit time over these minutes.")
    ] = None,
    spread: Annotated[
        float | None, Option(metavar="0.5", help="Simulate queues that vary by this share.")
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="By default, plans/whatif/DATE in the workspace.")
    ] = None,
    solvers: Solvers = None,
    time_limit: TimeLimit = None,
    iterations: Iterations = None,
    seed: Seed = None,
    threads: Threads = None,
    parameters: Options = None,
) -> None:
    """Compare scenarios, rank borders, and sweep the audit time."""
    options = _solve_options(solvers, time_limit, iterations, seed, threads, parameters)
    day = date and date.date()
    _run(
        lambda commands: commands.whatif(config, day, scenarios or [], sweep, spread, out, options)
    )


@app.command()
def evaluate(
    config: Config,
    routes: Annotated[Path, Argument(help="A CSV of vehicle and client in order, or a plan.json.")],
    date: Date = None,
    scenario: Scenario = "base",
    as_json: Annotated[bool, Option("--json", help="Print the result as JSON.")] = False,
) -> None:
    """Score routes made elsewhere, and list each rule that they break."""
    _run(
        lambda commands: commands.evaluate(config, date and date.date(), scenario, routes, as_json)
    )


@app.command()
def solve(
    file: Annotated[Path, Argument(help="A VRPLIB or Solomon instance.")],
    rounding: Annotated[
        Rounding | None,
        Option("--round", help="By default, as in its family's published results."),
    ] = None,
    out: Annotated[Path | None, Option(metavar="X.sol", help="By default, it is printed.")] = None,
    solvers: Solvers = None,
    time_limit: TimeLimit = None,
    iterations: Iterations = None,
    seed: Seed = None,
    threads: Threads = None,
    parameters: Options = None,
) -> None:
    """Solve a VRPLIB or Solomon file, with ga unless told."""
    options = _solve_options(solvers, time_limit, iterations, seed, threads, parameters)
    _run(lambda commands: commands.solve(file, rounding and rounding.value, out, options))


@app.command()
def serve(
    config: Config,
    port: Annotated[int | None, Option(help="The site's; by default 8000, if it is free.")] = None,
    ui_port: Annotated[int | None, Option(help="Dagster's; by default 3000, if free.")] = None,
) -> None:
    """Plan every night, and serve the site and Dagster's UI."""
    _run(lambda commands: commands.serve(config, port, ui_port))


@app.command()
def worker(
    config: Config,
    steps: Annotated[int, Option(min=1, metavar="N", help="The steps to run at a time.")] = 1,
) -> None:
    """Run steps for a workspace that has a [cluster] section."""
    _run(lambda commands: commands.worker(config, steps))


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name that the terminal lacks letters for
    app(prog_name="divisa")


def _solve_options(*values: object) -> dict[str, object]:
    names = ("solvers", "time_limit_s", "iterations", "seed", "threads", "parameters")
    return dict(zip(names, values, strict=True))


def _run(command: Callable[[ModuleType], int]) -> None:
    try:
        from pipeline.cli import commands

        with commands.reporting_errors():
            status = command(commands)
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        status = 1
    raise typer.Exit(status)

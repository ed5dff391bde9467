"""Each command's arguments and help. Its work is in `commands`."""

import datetime
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from pipeline.cli.options import (
    Config,
    Date,
    Iterations,
    Options,
    Rounding,
    Scenario,
    Seed,
    Solvers,
    Threads,
    TimeLimit,
    solve_options,
)
from pipeline.cli.program import app, run


@app.command()
def demo(
    folder: Annotated[Path, Argument(metavar="[DIR]", help="Where to.")] = Path("divisa-demo"),
) -> None:
    """Write the example workspace, keeping any edits, and plan it."""
    run("starting", "demo", folder)


@app.command()
def init(folder: Annotated[Path, Argument(metavar="DIR", help="Where to.")]) -> None:
    """Write a commented starter workspace."""
    run("starting", "init", folder)


@app.command()
def check(
    config: Config,
    date: Date = None,
    scenario: Scenario = "base",
    as_json: Annotated[bool, Option("--json", help="Print the clients as understood.")] = False,
) -> None:
    """Read every input and report all problems at once."""
    run("inputs", "check", config, _day(date), scenario, as_json)


@app.command()
def matrix(
    config: Config,
    out: Annotated[Path, Option(metavar="M.npz", help="The file to write.")],
    date: Date = None,
    scenario: Scenario = "base",
) -> None:
    """Write the travel matrices between all stops."""
    run("matrices", "matrix", config, _day(date), scenario, out)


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
    options = solve_options(solvers, time_limit, iterations, seed, threads, parameters)
    options["start_from"] = start_from and str(start_from.resolve())
    run("planning", "plan", config, _day(date), scenario, out, options)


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
    run("planning", "replan", config, plan, orders, out)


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
    options = solve_options(solvers, time_limit, iterations, seed, threads, parameters)
    sections = {"whatif": {"sweep": sweep}, "borders": {"spread": spread}}
    run("studies", "whatif", config, _day(date), scenarios or [], sections, out, options)


@app.command()
def evaluate(
    config: Config,
    routes: Annotated[Path, Argument(help="A CSV of vehicle and client in order, or a plan.json.")],
    date: Date = None,
    scenario: Scenario = "base",
    as_json: Annotated[bool, Option("--json", help="Print the result as JSON.")] = False,
) -> None:
    """Score routes made elsewhere, and list each rule that they break."""
    run("planning", "evaluate", config, _day(date), scenario, routes, as_json)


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
    options = solve_options(solvers, time_limit, iterations, seed, threads, parameters)
    run("instances", "solve", file, rounding and rounding.value, out, options)


@app.command()
def serve(
    config: Config,
    port: Annotated[int | None, Option(help="The site's; by default 8000, if it is free.")] = None,
    ui_port: Annotated[int | None, Option(help="Dagster's; by default 3000, if free.")] = None,
) -> None:
    """Plan every night, and serve the site and Dagster's UI."""
    run("service", "serve", config, port, ui_port)


@app.command()
def worker(
    config: Config,
    steps: Annotated[int, Option(min=1, metavar="N", help="The steps to run at a time.")] = 1,
) -> None:
    """Run steps for a workspace that has a [cluster] section."""
    run("service", "worker", config, steps)


def _day(date: datetime.datetime | None) -> datetime.date | None:
    return date.date() if date else None

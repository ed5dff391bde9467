"""Each command's arguments and help. Its work is in `commands`."""

import datetime
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from pipeline.cli import options as flag
from pipeline.cli.program import app, run


@app.command()
def demo(
    folder: Annotated[Path, Argument(metavar="[DIR]", help="Where to.")] = Path("divisa-demo"),
) -> None:
    """Write the example workspace, keeping any edits, and plan it."""
    run("starting", "demo", folder)


@app.command()
def init(
    folder: Annotated[Path, Argument(metavar="DIR", help="Where to.")],
    orders: Annotated[
        Path | None, Option(metavar="FILE", help="Your orders, to copy in; by default, a sample.")
    ] = None,
    depot: flag.Depot = None,
    trucks: flag.Trucks = None,
    capacity: flag.Capacity = None,
    language: flag.Language = None,
) -> None:
    """Write a commented starter workspace, on Brazil's states and highways."""
    run("starting", "init", folder, orders, flag.starter_flags(depot, trucks, capacity, language))


@app.command()
def check(
    config: flag.Config,
    date: flag.Date = None,
    scenario: flag.Scenario = "base",
    as_json: Annotated[bool, Option("--json", help="Print the clients as understood.")] = False,
) -> None:
    """Read every input and report all problems at once."""
    run("inputs", "check", config, _day(date), scenario, as_json)


@app.command()
def locate(
    config: flag.Config,
    out: Annotated[Path, Option(metavar="FILE", help="The .xlsx or .csv file to write.")],
    date: flag.Date = None,
    scenario: flag.Scenario = "base",
) -> None:
    """Write where each client was placed, to correct and use as the table of places."""
    run("inputs", "locate", config, _day(date), scenario, out)


@app.command()
def matrix(
    config: flag.Config,
    out: Annotated[Path, Option(metavar="M.npz", help="The file to write.")],
    date: flag.Date = None,
    scenario: flag.Scenario = "base",
) -> None:
    """Write the travel matrices between all stops."""
    run("matrices", "matrix", config, _day(date), scenario, out)


@app.command()
def plan(
    config: Annotated[
        Path,
        Argument(help="A workspace; or, with --depot, a table of orders or NF-e invoices."),
    ],
    depot: flag.Depot = None,
    trucks: flag.Trucks = None,
    capacity: flag.Capacity = None,
    language: flag.Language = None,
    date: flag.Date = None,
    scenario: flag.Scenario = "base",
    out: flag.Folder = None,
    start_from: Annotated[
        Path | None, Option(metavar="ROUTES", help="Improve these routes: a CSV or a plan.json.")
    ] = None,
    afresh: Annotated[
        bool, Option("--afresh", help="Replace routes that were published by hand. Locks stay.")
    ] = False,
    solvers: flag.Solvers = None,
    time_limit: flag.TimeLimit = None,
    iterations: flag.Iterations = None,
    seed: flag.Seed = None,
    threads: flag.Threads = None,
    parameters: flag.Options = None,
) -> None:
    """Plan a day's routes, and publish the map and the exports.

    With no workspace: divisa plan pedidos.xlsx --depot "Caruaru/PE" --trucks 6 --capacity 9000.
    That plan goes to --out, or else to the folder divisa-pedidos.
    """
    options = flag.solve_options(solvers, time_limit, iterations, seed, threads, parameters)
    options["start_from"] = start_from and str(start_from.resolve())
    flags = flag.starter_flags(depot, trucks, capacity, language)
    if flag.holds_orders(config) or any(value is not None for value in flags.values()):
        run("tables", "plan", config, _day(date), scenario, out, options, flags)
    run("planning", "plan", config, _day(date), scenario, out, options, afresh)


@app.command()
def replan(
    config: flag.Config,
    plan: Annotated[Path, Option(metavar="PLAN", help="The plan.json with the standing routes.")],
    orders: Annotated[Path, Option(metavar="FILE", help="A table of the ids of all who ordered.")],
    out: flag.Folder = None,
) -> None:
    """Fit the uncertain clients who did order into a plan's routes."""
    run("planning", "replan", config, plan, orders, out)


@app.command()
def publish(
    config: flag.Config,
    routes: flag.Routes,
    date: flag.Date = None,
    out: flag.Folder = None,
    yes: Annotated[bool, Option("--yes", help="Publish them even if they break rules.")] = False,
) -> None:
    """Publish routes exactly as given. Later runs fit their changes round them."""
    run("dispatching", "publish", config, _day(date), routes, out, yes)


@app.command()
def clear(config: flag.Config, date: flag.Date = None, scenario: flag.Scenario = "base") -> None:
    """Set aside a day's record of changes, such as the orders that replan added."""
    run("changes", "clear", config, _day(date), scenario)


@app.command()
def whatif(
    config: flag.Config,
    date: flag.Date = None,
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
    trucks: Annotated[
        str | None, Option(metavar="4:10", help="Vary the number of trucks over this range.")
    ] = None,
    depots: Annotated[
        list[str] | None,
        Option("--depot", metavar="PLACE", help="A place for another depot, or auto. Repeatable."),
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="By default, plans/whatif/DATE in the workspace.")
    ] = None,
    solvers: flag.Solvers = None,
    time_limit: flag.TimeLimit = None,
    iterations: flag.Iterations = None,
    seed: flag.Seed = None,
    threads: flag.Threads = None,
    parameters: flag.Options = None,
) -> None:
    """Compare scenarios, rank borders, and try other audit times, fleets and depots."""
    options = flag.solve_options(solvers, time_limit, iterations, seed, threads, parameters)
    sections = {
        "whatif": {"sweep": sweep, "trucks": trucks, "depots": depots or None},
        "borders": {"spread": spread},
    }
    run("studies", "whatif", config, _day(date), scenarios or [], sections, out, options)


@app.command()
def evaluate(
    config: flag.Config,
    routes: flag.Routes,
    date: flag.Date = None,
    scenario: flag.Scenario = "base",
    as_json: Annotated[bool, Option("--json", help="Print the result as JSON.")] = False,
) -> None:
    """Score routes made elsewhere, and list each rule that they break."""
    run("planning", "evaluate", config, _day(date), scenario, routes, as_json)


@app.command()
def solve(
    file: Annotated[Path, Argument(help="A benchmark instance, or VROOM's JSON.")],
    rounding: Annotated[
        flag.Rounding | None,
        Option("--round", help="By default, as in its family's published results."),
    ] = None,
    out: Annotated[Path | None, Option(metavar="OUT", help="By default, it is printed.")] = None,
    solvers: flag.Solvers = None,
    time_limit: flag.TimeLimit = None,
    iterations: flag.Iterations = None,
    seed: flag.Seed = None,
    threads: flag.Threads = None,
    parameters: flag.Options = None,
) -> None:
    """Solve a benchmark file or VROOM's JSON, with ga unless told."""
    options = flag.solve_options(solvers, time_limit, iterations, seed, threads, parameters)
    run("instances", "solve", file, rounding and rounding.value, out, options)


@app.command()
def desk(
    config: Annotated[Path, Argument(help="A workspace, or a folder in which to start one.")],
    port: flag.DeskPort = None,
    host: flag.DeskHost = None,
    url: flag.DeskUrl = None,
) -> None:
    """Serve the dispatcher's desk, where a day is loaded, corrected and sent out."""
    run("desk", "desk", config, host, port, url)


@app.command()
def user(
    config: flag.Config,
    name: Annotated[str | None, Argument(help="With none, the users are listed.")] = None,
    remove: Annotated[bool, Option("--remove", help="Remove this user.")] = False,
) -> None:
    """Add a user of the desk, or change a password. It is asked for, or read from a pipe."""
    run("desk", "user", config, name, remove)


@app.command()
def serve(
    config: flag.Config,
    port: Annotated[int | None, Option(help="The site's; by default 8000, if it is free.")] = None,
    ui_port: Annotated[int | None, Option(help="Dagster's; by default 3000, if free.")] = None,
    desk: Annotated[bool, Option("--desk", help="Serve the dispatcher's desk too.")] = False,
    desk_port: flag.DeskPort = None,
    desk_host: flag.DeskHost = None,
    desk_url: flag.DeskUrl = None,
) -> None:
    """Plan every night, and serve the site and Dagster's UI."""
    where = (desk_host, desk_port, desk_url)
    is_asked = desk or any(each is not None for each in where)
    run("service", "serve", config, port, ui_port, where if is_asked else None)


@app.command()
def worker(
    config: flag.Config,
    steps: Annotated[int, Option(min=1, metavar="N", help="The steps to run at a time.")] = 1,
) -> None:
    """Run steps for a workspace that has a [cluster] section."""
    run("service", "worker", config, steps)


def _day(date: datetime.datetime | None) -> datetime.date | None:
    return date.date() if date else None

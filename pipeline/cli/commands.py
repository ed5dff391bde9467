"""What each command does. Each returns its exit status."""

import datetime
import json
import shlex
import sys
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from geodata.errors import InputError
from geodata.files.values import format_clock
from geodata.inputs.clients import DEMAND, Client
from geodata.results.plan import Plan
from pipeline.cli.terminal import (
    TerminalProgress,
    err,
    out,
    print_evaluation,
    print_plan,
    print_study,
    say,
)
from pipeline.failures import RunError
from pipeline.planning import checking, evaluation, solving
from pipeline.settings.solve import SolveSettings
from pipeline.site.publishing import PAGE, PLAN
from pipeline.storage.files import check_target, replacing, write_text
from pipeline.whatif.analysis import Question
from pipeline.workspace.scaffold import write_workspace
from pipeline.workspace.workspace import BASE, CONFIG_NAME, Day, Replan, Workspace, overrule
from solvers.formats.vrplib_files import Rounding, read_benchmark
from solvers.options import PRESETS

DONE, FAILED, BAD_INPUT, LEFT_OUT = 0, 1, 2, 3

_MOST_PROBLEMS = 200


@contextmanager
def reporting_errors() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        say(err, (f"Error: {problem}" for problem in error.problems[:_MOST_PROBLEMS]), "red")
        if len(error.problems) > _MOST_PROBLEMS:
            say(err, [f"And {len(error.problems) - _MOST_PROBLEMS:,} more problems."], "red")
        say(err, getattr(error, "__notes__", ()), "yellow")
        raise SystemExit(BAD_INPUT) from None
    except (RunError, OSError) as error:
        say(err, [*getattr(error, "__notes__", ()), f"Error: {error}"], "red")
        raise SystemExit(FAILED) from None


def demo(folder: Path) -> int:
    if edited := write_workspace("example", folder):
        say(err, [f"Keeping your own {', '.join(edited)} in {folder}."])
    status = plan(folder / CONFIG_NAME, None, BASE, None, {})
    command = shlex.join(
        [sys.argv[0] if Path(sys.argv[0]).name == "divisa" else "divisa", "whatif", str(folder)]
    )
    say(out, [f"To see what the borders cost, and what if audits took longer, run: {command}"])
    return status


def init(folder: Path) -> int:
    config = folder / CONFIG_NAME
    if config.exists():
        raise InputError(f"{config}: is there already, and stays as it is. Choose another folder.")
    if edited := write_workspace("starter", folder):
        say(out, [f"Keeping your own {', '.join(edited)}."])
    say(out, [f"Wrote {config}. Edit it, then run `divisa check` and `divisa plan` on it."])
    return DONE


def check(config: Path, date: datetime.date | None, scenario: str, as_json: bool) -> int:
    workspace = Workspace.open(config)
    day = workspace.day(date, scenario)
    with TerminalProgress().step("Checking the inputs"):
        report = checking.check(workspace, day)
    console = err if as_json else out
    say(console, [*report.found, *(f"Note: {note}" for note in report.notes)])
    say(console, (f"Warning: {warning}" for warning in report.warnings), "yellow")
    if report.problems or report.orders is None:
        raise InputError(*report.problems)
    if as_json:
        clients = [_as_json(client, day.settings.measures) for client in report.orders.clients]
        remarks = {"notes": report.notes, "warnings": report.warnings}
        print(json.dumps({"clients": clients, "columns": report.orders.columns, **remarks}))
    else:
        say(out, ["The inputs can be planned."], "green")
    return DONE


def matrix(config: Path, date: datetime.date | None, scenario: str, target: Path) -> int:
    from pipeline.assets.runs import make_matrix  # Dagster is slow to import

    workspace = Workspace.open(config)
    check_target(target)
    travel = make_matrix(workspace, workspace.day(date, scenario), TerminalProgress())
    with replacing(target) as file:
        np.savez(
            file,
            ids=np.array(travel.ids),
            drive_s=travel.drive_s,
            audit_s=travel.audit_s,
            distance_m=travel.distance_m,
            crossings=travel.crossings,
        )
    say(out, (f"Note: {note}" for note in travel.notes))
    for stop, why in travel.unreachable.items():
        say(out, [f"Warning: {travel.ids[stop]} cannot be reached: {why}."], "yellow")
    say(out, [f"Wrote the matrices between {len(travel.ids):,} stops to {target}"])
    return DONE


def plan(
    config: Path,
    date: datetime.date | None,
    scenario: str,
    folder: Path | None,
    options: dict[str, Any],
) -> int:
    workspace = Workspace.open(config).solving_with(**_with_parameters(options))
    return _plan(workspace, workspace.day(date, scenario, folder))


def replan(config: Path, standing: Path, orders: Path, folder: Path | None) -> int:
    workspace = Workspace.open(config)
    before = Plan.read(standing / PLAN if standing.is_dir() else standing)
    day = workspace.day(before.date, before.scenario, folder)
    return _plan(workspace, replace(day, replan=Replan(before, orders.resolve())))


def _plan(workspace: Workspace, day: Day) -> int:
    from pipeline.assets.runs import make_plan  # Dagster is slow to import

    published = make_plan(workspace, day, TerminalProgress())
    print_plan(published, day.out / PAGE)
    return LEFT_OUT if published.unserved else DONE


def serve(config: Path, port: int | None, ui_port: int | None) -> int:
    from pipeline.nightly import serving  # Dagster is slow to import

    workspace = Workspace.open(config)
    if sys.platform == "win32":
        raise RunError("`divisa serve` needs Linux, macOS or WSL.")
    if workspace.base.cluster:
        from pipeline.nightly.cluster import check_services

        check_services(workspace.base.cluster)
    nightly = workspace.base.nightly
    when = f"Each day at {format_clock(nightly.at)} ({workspace.timezone}) the next day is planned."

    def announce(site: str, ui: str) -> None:
        schedule = when if nightly.enabled else "The schedule is off."
        say(out, [f"Plans:   {site}", f"Dagster: {ui}", f"{schedule} Press Ctrl-C to stop."])

    say(err, ["Starting Dagster."], "dim")
    serving.serve(workspace, port, ui_port, announce)
    say(err, ["Stopped."], "dim")
    return DONE


def worker(config: Path, steps: int) -> int:
    workspace = Workspace.open(config)
    if workspace.base.cluster is None:
        raise InputError(f"{workspace.name}: has no [cluster] section, so it needs no worker.")
    from pipeline.nightly import cluster, instance

    cluster.check_services(workspace.base.cluster)
    instance.use_instance(workspace)
    cluster.work(workspace.base.cluster, steps)
    return DONE


def whatif(
    config: Path,
    date: datetime.date | None,
    scenarios: list[str],
    sweep: str | None,
    spread: float | None,
    folder: Path | None,
    options: dict[str, Any],
) -> int:
    from pipeline.assets.runs import make_whatif  # Dagster is slow to import

    workspace = Workspace.open(config).solving_with(**_with_parameters(options))
    workspace = workspace.changing("whatif", sweep=sweep).changing("borders", spread=spread)
    day = workspace.day(date, BASE, folder)
    question = Question(tuple(scenarios), every_solver=bool(options["solvers"]))
    study = make_whatif(workspace, day, question, TerminalProgress())
    print_study(study, day.study_out / PAGE)
    return LEFT_OUT if study.scenarios[0].unserved else DONE


def evaluate(
    config: Path, date: datetime.date | None, scenario: str, routes: Path, as_json: bool
) -> int:
    from pipeline.assets.runs import make_case  # Dagster is slow to import

    workspace = Workspace.open(config)
    if date is None and routes.suffix.lower() == ".json":
        date = Plan.read(routes).date
    case = make_case(workspace, workspace.day(date, scenario), TerminalProgress())
    scored = evaluation.evaluate(case, evaluation.read_given(case, routes))
    if as_json:
        print(TypeAdapter(evaluation.Evaluation).dump_json(scored).decode())
    else:
        print_evaluation(scored, case.settings.objective)
    return DONE


def solve(
    file: Path, rounding: Rounding | None, target: Path | None, options: dict[str, Any]
) -> int:
    settings = overrule(SolveSettings(solvers=["ga"]), **_with_parameters(options))
    try:
        benchmark = read_benchmark(file, rounding)
    except (OSError, ValueError) as error:
        raise InputError(f"{file}: {getattr(error, 'strerror', error)}.") from error
    if target:
        check_target(target)
    progress, outcomes = TerminalProgress(), []
    for solver in settings.solvers:
        with progress.step(f"Solving with {solver}", seconds=settings.budget.seconds):
            outcome = solving.run_solver(solving.Task(benchmark.problem), solver, settings)
        outcomes.append(outcome := solving.referee(benchmark.problem, outcome))
        cost = outcome.result and f"cost {benchmark.cost_of(outcome.result.solution):.10g}"
        note = f". {outcome.result.note}" if outcome.result and outcome.result.note else ""
        say(err, [f"  {solver}: {cost or outcome.error}{note}"])
    _, best = solving.choose(benchmark.problem, outcomes)
    solution = best.solution
    text = benchmark.solution_text(solution, *solving.proof_of(best, outcomes, best.cost))
    if target:
        write_text(target, text)
        say(out, [f"Cost {benchmark.cost_of(solution):.10g}, written to {target}"])
    else:
        print(text, end="")
    return LEFT_OUT if solution.unserved else DONE


def _with_parameters(options: dict[str, Any]) -> dict[str, Any]:
    """Turn each --option SOLVER.KEY=VALUE into that solver's setting."""
    settings = dict(options)
    for text in settings.pop("parameters", None) or ():
        name, _, value = text.partition("=")
        solver, _, key = name.strip().partition(".")
        if not (key and value):
            raise InputError(f"--option {text}: write SOLVER.KEY=VALUE, such as aco.alpha=2.")
        if solver not in PRESETS:
            raise InputError(f"--option {text}: only {', '.join(PRESETS)} take options.")
        try:
            parsed = tomllib.loads(f"value = {value}")["value"]
        except tomllib.TOMLDecodeError:
            parsed = value.strip()
        settings.setdefault(solver, {})[key] = parsed
    return settings


def _as_json(client: Client, measures: list[str]) -> dict[str, Any]:
    amounts = dict(zip(measures, client.demand, strict=True))
    return vars(client) | {"demand": amounts[DEMAND] if measures == [DEMAND] else amounts}

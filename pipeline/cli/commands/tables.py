"""`plan` for a table of orders that has no workspace."""

import datetime
import tempfile
from pathlib import Path
from typing import Any

from geodata import language
from geodata.errors import InputError
from geodata.files.text import reading
from geodata.language import tr
from pipeline.cli.commands.choices import read_choices
from pipeline.cli.commands.shared import command_line, free_folder, solve_settings
from pipeline.cli.terminal import out, say
from pipeline.starter.choices import (
    AUDIT_MINUTES,
    CLOSES,
    OPENS,
    SERVICE_MINUTES,
    SHIFT_START,
    Choices,
)
from pipeline.starter.settings_text import settings_text
from pipeline.storage.files import write_text
from pipeline.workspace.workspace import CONFIG_NAME, Workspace

_NEEDED = {"depot": '"Caruaru/PE"', "trucks": "6", "capacity": "9000"}


def plan(
    orders: Path,
    date: datetime.date | None,
    scenario: str,
    folder: Path | None,
    options: dict[str, Any],
    flags: dict[str, Any],
) -> int:
    """In a workspace that lasts for this run only, so nothing is left but the plan."""
    choices = read_choices(orders, flags)
    _check(orders, flags)
    from pipeline.cli.commands.planning import plan_day  # slow to import, so after the checks

    keeping = _how_to_keep(orders, choices)
    with tempfile.TemporaryDirectory(prefix="divisa-", ignore_cleanup_errors=True) as scratch:
        workspace = _workspace(Path(scratch), orders, choices)
        workspace = workspace.solving_with(**solve_settings(options))
        day = workspace.day(date, scenario, folder or Path(f"divisa-{orders.resolve().stem}"))
        try:
            status = plan_day(workspace, day)
        except InputError as error:
            error.add_note(
                tr("To change a setting, first make a workspace: {command}", command=keeping)
            )
            raise
    say(out, ["", _assumptions(choices)])
    say(out, [tr("To change any of that, keep this as a workspace: {command}", command=keeping)])
    return status


def _check(orders: Path, flags: dict[str, Any]) -> None:
    if orders.suffix.lower() == ".toml" or (orders / CONFIG_NAME).is_file():
        given = language.listed(f"--{name}" for name, value in flags.items() if value is not None)
        raise InputError(
            tr(
                "{path} is a workspace, which has its own settings. Leave out {flags}, or name a "
                "table of orders in its place.",
                path=orders,
                flags=given,
            )
        )
    with reading(orders):
        orders.stat()
    if missing := [f"--{name} {like}" for name, like in _NEEDED.items() if flags[name] is None]:
        raise InputError(
            tr(
                "To plan {file} with no workspace, give the depot, the number of trucks and what "
                "each carries. Add, for example: {flags}",
                file=orders,
                flags=" ".join(missing),
            )
        )


def _workspace(folder: Path, orders: Path, choices: Choices) -> Workspace:
    """Faults are laid at the flags, since the user has never seen the file."""
    write_text(folder / CONFIG_NAME, settings_text(choices, orders.resolve().as_posix()))
    try:
        return Workspace.open(folder)
    except InputError as error:
        raise InputError(*map(_at_its_flag, error.problems)) from error


def _at_its_flag(problem: str) -> str:
    setting, _, fault = problem.removeprefix(f"{CONFIG_NAME}: ").partition(": ")
    flags = {"depots": "--depot", "vehicles[1].count": "--trucks", "vehicles": "--capacity"}
    return next((f"{flags[key]}: {fault}" for key in flags if setting.startswith(key)), problem)


def _assumptions(choices: Choices) -> str:
    return tr(
        "This plan assumes trucks that carry {capacity} and leave from {start}, Brazil's rules for "
        "drivers, and {audit} minutes at each state line. Unless its row says otherwise, a client "
        "receives from {opens} to {closes}, Monday to Saturday, and takes {service} minutes.",
        opens=OPENS,
        closes=CLOSES,
        capacity=language.amount(choices.capacity),
        start=SHIFT_START,
        audit=AUDIT_MINUTES,
        service=SERVICE_MINUTES,
    )


def _how_to_keep(orders: Path, choices: Choices) -> str:
    return command_line(
        *("init", free_folder(), "--orders", orders),
        *("--depot", choices.depot, "--trucks", choices.trucks),
        *("--capacity", f"{choices.capacity:.12g}"),
        *("--language", choices.language) * (choices.language != language.of_machine()),
    )

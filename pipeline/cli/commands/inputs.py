"""`check` and `locate`: a day's inputs, as they were understood."""

import datetime
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from geodata.errors import InputError
from geodata.inputs.clients import DEMAND, Client
from geodata.language import tr
from pipeline.cli.commands import DONE
from pipeline.cli.commands.shared import open_workspace
from pipeline.cli.terminal import TerminalProgress, err, out, say, say_notes, say_warnings
from pipeline.planning import checking
from pipeline.storage.files import check_target, replacing
from pipeline.workspace.orders import places_table


def check(config: Path, date: datetime.date | None, scenario: str, as_json: bool) -> int:
    workspace = open_workspace(config)
    day = workspace.day(date, scenario)
    with TerminalProgress().step(tr("Checking the inputs")):
        report = checking.check(workspace, day)
    console = err if as_json else out
    say(console, report.found)
    say_notes(console, report.notes)
    say_warnings(console, report.warnings)
    if report.problems or report.orders is None:
        raise InputError(*report.problems)
    if as_json:
        clients = [_as_json(client, day.settings.measures) for client in report.orders.clients]
        remarks = {"notes": report.notes, "warnings": report.warnings}
        print(json.dumps({"clients": clients, "columns": report.orders.columns, **remarks}))
    else:
        say(out, [tr("The inputs can be planned.")], "green")
    return DONE


def locate(config: Path, date: datetime.date | None, scenario: str, target: Path) -> int:
    day = open_workspace(config).day(date, scenario)
    if (suffix := target.suffix.lower()) not in (".xlsx", ".csv"):
        raise InputError(tr("--out {file}: name a file that ends in .xlsx or .csv.", file=target))
    check_target(target)
    if target.exists():  # it may be the table that someone has corrected by hand
        raise InputError(
            tr("{file}: is there already, and stays as it is. Choose another name.", file=target)
        )
    with TerminalProgress().step(tr("Locating the clients")):
        table = places_table(day, suffix)
    with replacing(target) as file:
        file.write(table)
    path = target.resolve()
    path = path.relative_to(day.folder) if path.is_relative_to(day.folder) else path
    said = tr(
        "Wrote {file}. Correct the coordinates there, then add this under [clients]: {setting}",
        file=target,
        setting=f"places = {json.dumps(path.as_posix(), ensure_ascii=False)}",
    )
    say(out, [said])
    return DONE


def _as_json(client: Client, measures: list[str]) -> dict[str, Any]:
    """An amount is a number, or a table where there are several measures."""

    def by_measure(amounts: tuple[float, ...]) -> float | dict[str, float]:
        named = dict(zip(measures, amounts or [0] * len(measures), strict=True))
        return named[DEMAND] if measures == [DEMAND] else named

    amounts = {"demand": by_measure(client.demand), "pickup": by_measure(client.pickup)}
    return asdict(client) | amounts

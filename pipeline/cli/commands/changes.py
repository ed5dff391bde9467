"""`clear`: a day's record of changes."""

import datetime
from pathlib import Path

from geodata.language import tr
from pipeline.cli.commands import DONE
from pipeline.cli.commands.shared import command_line, open_workspace
from pipeline.cli.terminal import out, say
from pipeline.workspace.changes import clear_changes


def clear(config: Path, date: datetime.date | None, scenario: str) -> int:
    day = open_workspace(config).day(date, scenario)
    if kept := clear_changes(day):
        said = tr(
            "The changes to {date} no longer count, and are kept in {file}. "
            "To plan the day from its order file alone, run: {command}",
            date=day.date,
            file=kept,
            command=command_line("plan", config, "--date", day.date),
        )
    else:
        said = tr("{date} has no changes to clear. For another day, give --date.", date=day.date)
    say(out, [said])
    return DONE

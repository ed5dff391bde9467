"""`whatif`: scenarios and sweeps."""

import datetime
from pathlib import Path
from typing import Any

from pipeline.assets.runs import make_whatif
from pipeline.cli.commands import DONE, LEFT_OUT
from pipeline.cli.commands.shared import open_workspace, solve_settings
from pipeline.cli.reports import print_study
from pipeline.cli.terminal import TerminalProgress
from pipeline.site.publishing import PAGE
from pipeline.whatif.analysis import Question
from pipeline.workspace.workspace import BASE


def whatif(
    config: Path,
    date: datetime.date | None,
    scenarios: list[str],
    sections: dict[str, dict[str, Any]],
    folder: Path | None,
    options: dict[str, Any],
) -> int:
    """`sections` has the flags that overrule settings, by section."""
    workspace = open_workspace(config).solving_with(**solve_settings(options))
    for section, flags in sections.items():
        workspace = workspace.changing(section, **flags)
    day = workspace.day(date, BASE, folder)
    question = Question(tuple(scenarios), every_solver=bool(options["solvers"]))
    study = make_whatif(workspace, day, question, TerminalProgress())
    print_study(study, day.study_out / PAGE)
    return LEFT_OUT if study.scenarios[0].unserved else DONE

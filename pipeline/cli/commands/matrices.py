"""`matrix`: the travel between all stops, for other programs."""

import datetime
from pathlib import Path

import numpy as np

from geodata.language import tr
from pipeline.assets.runs import make_matrix
from pipeline.cli.commands import DONE
from pipeline.cli.commands.shared import open_workspace
from pipeline.cli.terminal import TerminalProgress, out, say, say_notes, say_warnings
from pipeline.storage.files import check_target, replacing

_ARRAYS = ("ids", "drive_s", "audit_s", "distance_m", "crossings")


def matrix(config: Path, date: datetime.date | None, scenario: str, target: Path) -> int:
    workspace = open_workspace(config)
    check_target(target)
    travel = make_matrix(workspace, workspace.day(date, scenario), TerminalProgress())
    with replacing(target) as file:
        np.savez(file, allow_pickle=False, **{name: getattr(travel, name) for name in _ARRAYS})
    say_notes(out, travel.notes)
    for stop, why in travel.unreachable.items():
        warning = tr("{stop} cannot be reached: {why}.", stop=travel.ids[stop], why=why)
        say_warnings(out, [warning])
    wrote = tr(
        "Wrote the matrices between {stops:,} stops to {file}", stops=len(travel.ids), file=target
    )
    say(out, [wrote])
    return DONE

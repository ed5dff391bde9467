"""`matrix`: the travel between all stops. It does without Dagster, which is slow to start."""

import datetime
import uuid
from pathlib import Path

import numpy as np

from geodata.errors import InputError
from geodata.language import tr
from geodata.travel.matrix import TravelMatrix
from pipeline.cli.commands import DONE
from pipeline.cli.commands.shared import open_workspace
from pipeline.cli.terminal import TerminalProgress, out, say, say_notes, say_warnings
from pipeline.planning.checking import Report
from pipeline.storage.files import check_target, replacing, write_text
from pipeline.workspace import inputs, road_inputs
from pipeline.workspace.day_orders import load_orders
from pipeline.workspace.housekeeping import run_folder, tidy
from pipeline.workspace.orders import doubts_about
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import Day

_ARRAYS = ("ids", "drive_s", "audit_s", "distance_m", "crossings")


def matrix(config: Path, date: datetime.date | None, scenario: str, target: Path) -> int:
    workspace = open_workspace(config)
    check_target(target)
    run = uuid.uuid4().hex
    write_text(run_folder(workspace.folder, run) / "began", "")  # so no other run prunes its cache
    try:
        travel = _travel(workspace.day(date, scenario))
    finally:
        tidy(workspace, run)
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


def _travel(day: Day) -> TravelMatrix:
    """The faults of all the files are found before any is reported."""
    progress, found = TerminalProgress(), Report()
    with progress.step(tr("Reading clients")):
        if orders := found.attempt(lambda: load_orders(day)):
            found.problems += doubts_about(day, orders)
    with progress.step(tr("Reading zones")):
        found.attempt(lambda: inputs.check_zone_names(day, inputs.load_zones(day).value))
    with progress.step(tr("Reading roads")) as report:
        found.attempt(lambda: road_inputs.load_roads(day, lambda: load_orders(day), report))
    if found.problems:
        raise InputError(*dict.fromkeys(found.problems))
    with progress.step(tr("Joining stops to the roads")):
        terrain = Terrain.of(day, orders)
    with progress.step(tr("Finding paths between stops")) as report:
        return terrain.matrix(report=report).value

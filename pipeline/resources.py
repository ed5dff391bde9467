"""What the assets share: the workspace, and the passing of values between them."""

import datetime
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import dagster as dg

from geodata.clients import Orders
from geodata.errors import InputError
from geodata.network import BorderNetwork
from geodata.plan import Baseline, Plan
from geodata.roads.model import Roads
from geodata.stop_network import StopNetwork
from geodata.study import Study
from geodata.travel import TravelMatrix
from geodata.work import Report
from geodata.zones import Zones
from pipeline.failures import RunError
from pipeline.files import write_text
from pipeline.progress import Progress
from pipeline.publishing import Files
from pipeline.solving import Outcome
from pipeline.starting import Start
from pipeline.store import Stored
from pipeline.whatif.study import Question
from pipeline.workspace import Job, Workspace
from solvers import Problem

INPUT_PROBLEMS = "input_problems"

_KINDS: dict[str, type] = {
    kind.__name__: kind
    for kind in (
        Orders,
        Zones,
        Roads,
        BorderNetwork,
        StopNetwork,
        TravelMatrix,
        Problem,
        Start,
        Outcome,
        Baseline,
        Plan,
        Study,
        Files,
    )
}


@dataclass(frozen=True)
class Planner:
    """The workspace that a run plans, and where its results and its progress go."""

    workspace: Workspace
    out: Path | None = None
    progress: Progress = field(default_factory=Progress)
    question: Question = field(default_factory=Question)

    def job(self, partition: str) -> Job:
        date, scenario = partition.split("|")
        return self.workspace.job(datetime.date.fromisoformat(date), scenario, self.out)

    @contextmanager
    def step(self, doing: str, seconds: float | None = None) -> Iterator[Report]:
        with explaining_failures(), self.progress.step(doing, seconds) as report:
            yield report


@contextmanager
def explaining_failures() -> Iterator[None]:
    """Turn the failures that users can mend into Dagster's own kind."""
    try:
        yield
    except InputError as error:
        problems = dg.MetadataValue.json(list(error.problems))
        raise dg.Failure(str(error), {INPUT_PROBLEMS: problems}, allow_retries=False) from error
    except (RunError, OSError) as error:
        raise dg.Failure(str(error)) from error


class StoredIOManager(dg.IOManager):
    """Assets return Stored values, or None. This notes which one each partition has."""

    def __init__(self, planner: Planner) -> None:
        self._planner = planner

    def handle_output(self, context: dg.OutputContext, obj: Stored | None) -> None:
        job = self._planner.job(context.partition_key)
        note = obj and {"file": obj.path.name, "kind": obj.kind.__name__}
        write_text(_note_path(job, context.asset_key), json.dumps(note))

    def load_input(self, context: dg.InputContext) -> Stored | None:
        return latest(self._planner.job(context.partition_key), context.asset_key)


def latest(job: Job, asset: dg.AssetKey) -> Stored | None:
    """The value that an asset last had for a job."""
    note = json.loads(_note_path(job, asset).read_text())
    return note and Stored(job.store.folder / note["file"], _KINDS[note["kind"]])


def partition_folder(job: Job) -> Path:
    return job.state / "assets" / job.date.isoformat() / job.scenario


def _note_path(job: Job, asset: dg.AssetKey) -> Path:
    return partition_folder(job) / f"{asset.path[-1]}.json"
